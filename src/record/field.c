#include "record/field.h"

#include <string.h>

#include "base/text.h"

/* Each NAME is the record ms_field_NAME: in usual_fields.c, or else in fields/NAME.c. */
/* clang-format off */
#define USUAL(X) X(voltage) X(extracellular) X(calcium) X(stretch) X(tension) X(active_strain) \
                 X(variable) X(activation) X(repolarisation) X(displacement)
/* clang-format on */
#define FIELDS(X) X(cauchy_stress) X(fibre_stress) X(green_strain) X(jacobian)

#define DECLARE(name) extern const ms_output_field ms_field_##name;
#define LIST(name) &ms_field_##name,
USUAL(DECLARE)
FIELDS(DECLARE)
static const ms_output_field *const all[] = {USUAL(LIST) FIELDS(LIST)};

/* The files hold these arrays whenever output.fields names anything, so it may name them too. */
static const char arrays_of_mesh[] = "tag fibre sheet normal";

const ms_output_field *ms_output_field_at(int index)
{
  return index < MS_COUNT(all) ? all[index] : NULL;
}

static bool exists(const ms_output_field *field, const ms_simulation *simulation)
{
  if (field->at_point)
    return simulation->problem.mech != NULL;
  if (field->stored)
    return field->stored(simulation) != NULL;
  return field->exists(simulation);
}

/* Marks the field of this name, if the case can have it. */
static ms_status request(const ms_simulation *simulation, const char *name, bool *is_requested)
{
  ms_suggestion suggestion = {.word = name};
  char choices[600] = "";
  for (int f = 0; f < MS_COUNT(all); f++) {
    const char *own = all[f]->quantity.name;
    if (ms_text_alike(own, name)) {
      is_requested[f] = true;
      if (!exists(all[f], simulation))
        return ms_fail(MS_ERROR_INPUT, "the field '%s' needs %s", own, all[f]->needs);
      return MS_OK;
    }
    ms_suggestion_offer(&suggestion, own);
    if (all[f]->use == MS_FIELD_ON_REQUEST)
      ms_text_append(choices, sizeof choices, "%s%s", *choices ? ", " : "", own);
  }
  return ms_fail(MS_ERROR_INPUT,
                 "there is no field '%s'%s Beyond the usual ones there are %s; a model's variables "
                 "belong in output.variables",
                 name, *suggestion.hint ? suggestion.hint : ".", choices);
}

ms_status ms_output_fields_choose(ms_pool *pool, const ms_simulation *simulation,
                                  ms_output_fields *fields)
{
  static const char key[] = "output.fields";
  const char *list = ms_case_text(simulation->settings, key);
  bool is_requested[MS_COUNT(all)] = {0};
  char *rest;
  MS_TRY(ms_text_copy(pool, list ? list : "", &rest));
  while (rest) {
    const char *word = strsep(&rest, ",; \t");
    if (*word && ms_text_index(word, arrays_of_mesh) < 0)
      MS_TRY(ms_case_blame(simulation->settings, key, request(simulation, word, is_requested)));
  }
  if (list && !simulation->geometry)
    return ms_case_fail(simulation->settings, key, "only a mesh has files of fields");
  for (int f = 0; f < MS_COUNT(all); f++)
    if (is_requested[f] || (all[f]->use != MS_FIELD_ON_REQUEST && exists(all[f], simulation)))
      MS_APPEND(pool, *fields, all[f]);
  return MS_OK;
}

ms_status ms_output_fields_check(const ms_simulation *simulation)
{
  MS_SCRATCH(scratch);
  return ms_output_fields_choose(&scratch, simulation, &(ms_output_fields){0});
}
