/* Methods that a program adds to one case. */
#include <string.h>

#include "base/text.h"
#include "case/case.h"
#include "mech/material/material.h"
#include "tension/update.h"

const ms_scheme *ms_case_registered(const ms_case *settings, ms_family *family, const char *name)
{
  for (int i = 0; i < settings->registered.count; i++) {
    const ms_registered_method *method = &settings->registered.items[i];
    if (method->family == family && ms_text_equal(method->scheme->name, name))
      return method->scheme;
  }
  return NULL;
}

ms_status ms_case_register(ms_case *settings, const ms_registered_method *method)
{
  ms_registered_method copy = *method;
  copy.scheme = ms_pool_allocate(&settings->pool, 1, method->bytes);
  if (!copy.scheme)
    return ms_fail_memory();
  memcpy(copy.scheme, method->scheme, method->bytes);
  MS_APPEND(&settings->pool, settings->registered, copy);
  return MS_OK;
}

static ms_status add(ms_case *settings, const char *key, bool has_function,
                     const ms_registered_method *method)
{
  const char *name = method->scheme->name;
  if (!name || !*name || name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-_")])
    return ms_fail(MS_ERROR_INPUT, "%s: a method needs a name of small letters, digits, - and _",
                   key);
  if (!has_function)
    return ms_fail(MS_ERROR_INPUT, "%s: the method '%s' lacks its function", key, name);
  if (ms_text_equal(name, "none") || ms_family_index(method->family, name) >= 0 ||
      ms_case_registered(settings, method->family, name))
    return ms_fail(MS_ERROR_INPUT, "%s: the name '%s' is taken", key, name);
  return ms_case_register(settings, method);
}

ms_status ms_case_register_update(ms_case *settings, const ms_user_update *update)
{
  ms_tension_update record = {
      .scheme = {update->name, "", update->citation ? update->citation : ""},
      .order = update->extrapolates ? 2 : 1,
      .path = update->extrapolates ? MS_PATH_EXTRAPOLATED : MS_PATH_LAST_RATE,
      .follows_path = update->extrapolates,
      .respond = update->respond};
  return add(settings, "tension.update", update->respond != NULL,
             &(ms_registered_method){ms_tension_updates, &record.scheme, sizeof record});
}

ms_status ms_case_register_material(ms_case *settings, const ms_user_material *material)
{
  ms_user_law record = ms_user_law_of(material);
  return add(settings, "mechanics.law", material->stress != NULL,
             &(ms_registered_method){ms_laws, &record.law.scheme, sizeof record});
}
