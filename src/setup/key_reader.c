/* Lets the methods below the layer of cases read their keys. */
#include "setup/simulation.h"

static double number(void *context, const char *key)
{
  return ms_case_number(((ms_simulation *)context)->settings, key);
}

static bool is(void *context, const char *key, const char *word)
{
  return ms_case_is(((ms_simulation *)context)->settings, key, word);
}

static ms_status course(void *context, const char *key, ms_function *function)
{
  return ms_setup_formula(context, key, MS_FORMULA_COURSE, function);
}

static ms_status blame(void *context, const char *key, ms_status error)
{
  return ms_case_blame(((ms_simulation *)context)->settings, key, error);
}

ms_key_reader ms_setup_key_reader(ms_simulation *simulation)
{
  return (ms_key_reader){simulation, number, is, course, blame};
}
