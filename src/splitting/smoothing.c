#include "splitting/smoothing.h"

#include "base/vector.h"
#include "mesh/assemble.h"

ms_status ms_smoothing_create(ms_pool *pool, const ms_mesh *mesh, double area,
                              ms_smoothing **result)
{
  MS_SCRATCH(scratch);
  const ms_mat3 tensor = {{{area, 0, 0}, {0, area, 0}, {0, 0, area}}};
  double *sums;
  MS_NEW(&scratch, sums, mesh->node_count);
  MS_NEW(pool, *result, 1);
  ms_smoothing *s = *result;
  MS_TRY(ms_mesh_matrix(pool, mesh, &s->stiffness));
  MS_TRY(ms_mesh_node_volumes(pool, mesh, &s->factors));
  for (int e = 0; e < mesh->element_count; e++)
    ms_mesh_add_stiffness(mesh, e, MS_MASS_LUMPED, &tensor, &s->stiffness);
  for (int n = 0; n < mesh->node_count; n++)
    for (int k = s->stiffness.start[n]; k < s->stiffness.start[n + 1]; k++)
      sums[n] += fabs(s->stiffness.values[k]);
  ms_halo_sum(mesh->halo, 1, s->factors);
  ms_halo_sum(mesh->halo, 1, sums);
  for (int n = 0; n < mesh->node_count; n++) { /* Gershgorin's bound */
    s->greatest = fmax(s->greatest, sums[n] / s->factors[n]);
    s->factors[n] = -1 / s->factors[n];
  }
  s->greatest = ms_ranks_greatest(ms_mesh_ranks(mesh), s->greatest);
  return MS_OK;
}

void ms_smoothing_apply(const ms_smoothing *s, const double *values, double *result)
{
  ms_matrix_apply(&s->stiffness, values, result);
  ms_halo_sum(s->stiffness.halo, 1, result);
  ms_vector_multiply((size_t)s->stiffness.rows, s->factors, result, result);
}
