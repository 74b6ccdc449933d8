#include "tension/update.h"

/* Each NAME here is the record ms_update_NAME, in updates/NAME.c. */
#define UPDATES(X) X(fixed) X(fe) X(be) X(xsl) X(grl) X(exp2)

#define DECLARE(name) extern const ms_tension_update ms_update_##name;
#define LIST(name) &ms_update_##name,
UPDATES(DECLARE)

const ms_scheme *ms_tension_updates(int index)
{
  static const ms_tension_update *const all[] = {UPDATES(LIST)};
  return index < MS_COUNT(all) ? &all[index]->scheme : NULL;
}

const ms_tension_update *ms_tension_update_named(const char *name)
{
  const int index = ms_family_index(ms_tension_updates, name);
  return index < 0 ? NULL : (const ms_tension_update *)ms_tension_updates(index);
}
