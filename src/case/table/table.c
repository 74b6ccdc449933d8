/* The whole table of keys: its own rows, and then the parameters that methods bring. */
#include "case/table/rows.h"
#include "circulation/circulation.h"
#include "mech/material/material.h"
#include "splitting/scheme.h"

/* False if the index is past these parameters; it then counts from the next ones. */
static bool find_parameter(int count, const ms_parameter *parameters, int *index, ms_key *key)
{
  if (*index >= count) {
    *index -= count;
    return false;
  }
  const ms_parameter *parameter = &parameters[*index];
  *key = (ms_key){parameter->name, parameter->fallback, parameter->summary,
                  NUMBER(parameter->unit, ANY)};
  key->range = parameter->range;
  return true;
}

/* Laws that share their parameters are listed together. */
static bool find_law_parameter(int *index, ms_key *key)
{
  for (int i = 0; ms_laws(i); i++) {
    const ms_law *law = (const ms_law *)ms_laws(i);
    if (i > 0 && law->parameters == ((const ms_law *)ms_laws(i - 1))->parameters)
      continue;
    if (find_parameter(law->parameter_count, law->parameters, index, key)) {
      key->may_differ_by_region = true;
      return true;
    }
  }
  return false;
}

bool ms_key_at(int index, ms_key *key)
{
  static const ms_key *const parts[] = {ms_run_keys,    ms_mesh_keys,      ms_cells_keys,
                                        ms_tissue_keys, ms_mechanics_keys, ms_circulation_keys};
  for (int p = 0; p < MS_COUNT(parts); p++) {
    for (const ms_key *row = parts[p]; row->pattern; row++) {
      if (index-- > 0)
        continue;
      *key = *row;
      return true;
    }
  }
  if (find_law_parameter(&index, key))
    return true;
  for (int i = 0; ms_circulation_models(i); i++) {
    const ms_circulation_model *model = (const ms_circulation_model *)ms_circulation_models(i);
    if (find_parameter(model->parameter_count, model->parameters, &index, key))
      return true;
  }
  for (int i = 0; ms_splittings(i); i++) {
    const ms_splitting *scheme = (const ms_splitting *)ms_splittings(i);
    if (find_parameter(scheme->parameter_count, scheme->parameters, &index, key))
      return true;
  }
  return false;
}
