/* The whole table of keys. */
#include "case/table/rows.h"
#include "mech/material/material.h"

/* The laws' own parameters follow the table. Laws that share theirs are listed together. */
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
  for (int i = 0; ms_laws(i); i++) {
    const ms_law *law = (const ms_law *)ms_laws(i);
    if (i > 0 && law->parameters == ((const ms_law *)ms_laws(i - 1))->parameters)
      continue;
    if (index < law->parameter_count) {
      const ms_parameter *parameter = &law->parameters[index];
      *key = (ms_key){parameter->name, parameter->fallback, parameter->summary,
                      NUMBER(parameter->unit, POSITIVE)};
      key->range = parameter->may_be_zero ? MS_RANGE_NOT_NEGATIVE : MS_RANGE_POSITIVE;
      return true;
    }
    index -= law->parameter_count;
  }
  return false;
}
