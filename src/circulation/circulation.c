#include "circulation/circulation.h"

#include <stdio.h>

#define CIRCULATIONS(X) X(ramp) X(windkessel) X(four_phase) X(closed_loop)

#define DECLARE(name) extern const ms_circulation_model ms_circulation_##name;
#define LIST(name) &ms_circulation_##name,
CIRCULATIONS(DECLARE)

const ms_scheme *ms_circulation_models(int index)
{
  static const ms_circulation_model *const all[] = {CIRCULATIONS(LIST)};
  return index < MS_COUNT(all) ? &all[index]->scheme : NULL;
}

const char *ms_phase_name(ms_phase phase)
{
  static const char *const names[] = {"isovolumic contraction", "ejection", "isovolumic relaxation",
                                      "filling"};
  return names[phase];
}

ms_circulation_key_name ms_circulation_key(const char *part, const char *field)
{
  ms_circulation_key_name key;
  snprintf(key.text, sizeof key.text, "circulation.%s.%s", part, field);
  return key;
}

double ms_circulation_number(const ms_key_reader *keys, const char *part, const char *field)
{
  return MS_READ_NUMBER(keys, ms_circulation_key(part, field).text);
}
