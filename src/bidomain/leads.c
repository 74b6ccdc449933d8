/* The lead fields of a pseudo-ECG. */
#include "bidomain/conduction.h"

ms_status ms_conduction_leads(ms_pool *pool, const ms_conduction *c, double medium, int count,
                              const ms_vec3 *positions, double **weights)
{
  MS_SCRATCH(scratch);
  ms_matrix stiffness;
  double *field;
  MS_TRY(ms_conduction_stiffness(&scratch, c, MS_INTRACELLULAR, &stiffness));
  MS_NEW(&scratch, field, c->mesh->node_count);
  for (int lead = 0; lead < count; lead++) {
    for (size_t n = 0; n < c->count; n++)
      field[c->nodes[n]] =
          -1 / (4 * M_PI * medium * ms_vec3_distance(c->mesh->nodes[c->nodes[n]], positions[lead]));
    ms_matrix_apply(&stiffness, field, c->spare);
    MS_NEW(pool, weights[lead], c->count);
    for (size_t n = 0; n < c->count; n++)
      weights[lead][n] = c->spare[c->nodes[n]];
  }
  return MS_OK;
}
