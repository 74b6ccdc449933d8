#include "mesh/anatomy/laplace.h"

#include "linalg/direct.h"
#include "mesh/assemble.h"

/* K u = 0 at the free nodes. The fixed values move to the right side, so K stays symmetric. */
ms_status ms_laplace_solve(const ms_mesh *mesh, const bool *fixed, int count, double *fields)
{
  MS_SCRATCH(scratch);
  const size_t nodes = (size_t)mesh->node_count;
  const ms_mat3 identity = ms_mat3_identity();
  ms_matrix stiffness;
  ms_direct *solver;
  double *loads;
  MS_NEW(&scratch, loads, nodes * count);
  MS_TRY(ms_mesh_matrix(&scratch, mesh, &stiffness));
  for (int e = 0; e < mesh->element_count; e++)
    ms_mesh_add_stiffness(mesh, e, MS_MASS_CONSISTENT, &identity, &stiffness);
  for (int row = 0; row < stiffness.rows; row++) {
    for (int n = stiffness.start[row]; n < stiffness.start[row + 1]; n++) {
      const int column = stiffness.column[n];
      const double coupling = fixed[row] ? -(row == column) : stiffness.values[n];
      if (fixed[column])
        for (int f = 0; f < count; f++)
          loads[f * nodes + row] -= coupling * fields[f * nodes + column];
      if (fixed[row] || fixed[column])
        stiffness.values[n] = row == column;
    }
  }
  MS_TRY(ms_direct_create(&scratch, &ms_factorisation_cholesky, &stiffness, &solver));
  MS_TRY(ms_direct_factor(solver, NULL));
  for (int f = 0; f < count; f++)
    ms_direct_solve(solver, loads + f * nodes, fields + f * nodes);
  return MS_OK;
}

ms_status ms_laplace_gradient(const ms_mesh *mesh, const double *field, ms_vec3 *gradient)
{
  MS_SCRATCH(scratch);
  const ms_quadrature *rule = &mesh->element->stiffness_rule;
  double *volumes;
  MS_NEW(&scratch, volumes, mesh->node_count);
  for (int n = 0; n < mesh->node_count; n++)
    gradient[n] = (ms_vec3){{0}};
  for (int e = 0; e < mesh->element_count; e++) {
    const int *nodes = ms_mesh_element(mesh, e);
    ms_vec3 x[MS_MAX_NODES];
    ms_mesh_element_nodes(mesh, e, x);
    for (int q = 0; q < rule->count; q++) {
      ms_shape shape;
      ms_vec3 slope = {0};
      const double volume =
          rule->points[q].weight * ms_element_map(mesh->element, x, rule->points[q].local, &shape);
      for (int a = 0; a < mesh->element->node_count; a++)
        slope = ms_vec3_add(slope, field[nodes[a]], shape.gradient[a]);
      for (int a = 0; a < mesh->element->node_count; a++) {
        /* A quadratic shape function is negative in places. */
        const double weight =
            volume * shape.value[a] * (mesh->element->order == 2 ? shape.value[a] : 1);
        gradient[nodes[a]] = ms_vec3_add(gradient[nodes[a]], weight, slope);
        volumes[nodes[a]] += weight;
      }
    }
  }
  for (int n = 0; n < mesh->node_count; n++)
    gradient[n] = ms_vec3_scale(1 / volumes[n], gradient[n]);
  return MS_OK;
}
