#include "splitting/quadrature.h"

#include "base/vector.h"

enum { MOST_ITERATIONS = 200 };

ms_status ms_quadrature_space_lay_out(ms_pool *pool, const ms_mesh *mesh, const ms_quadrature *rule,
                                      ms_quadrature_space *s)
{
  MS_SCRATCH(scratch);
  *s = (ms_quadrature_space){
      .mesh = mesh, .rule = rule, .count = (size_t)mesh->element_count * rule->count};
  const int size = mesh->element->node_count, count = (int)s->count;
  ms_matrix_entry *entries;
  MS_NEW(pool, s->volumes, s->count);
  MS_NEW(&scratch, entries, s->count * size);
  for (int cell = 0; cell < count; cell++) {
    const ms_quadrature_point *point = &rule->points[cell % rule->count];
    ms_vec3 x[MS_MAX_NODES];
    ms_shape shape;
    ms_mesh_element_nodes(mesh, cell / rule->count, x);
    s->volumes[cell] = point->weight * ms_element_map(mesh->element, x, point->local, &shape);
    for (int a = 0; a < size; a++)
      entries[(size_t)cell * size + a] =
          (ms_matrix_entry){cell, ms_mesh_element(mesh, cell / rule->count)[a], shape.value[a]};
  }
  MS_TRY(ms_matrix_of_entries(pool, count, mesh->node_count, count * size, entries, &s->spread));
  MS_TRY(ms_matrix_transpose(pool, &s->spread, &s->gather));
  for (int n = 0; n < s->gather.start[s->gather.rows]; n++)
    s->gather.values[n] *= s->volumes[s->gather.column[n]];
  s->gather.halo = mesh->halo;
  return MS_OK;
}

static void apply_mass(void *context, const double *x, double *y)
{
  ms_matrix_apply_whole(&((const ms_quadrature_space *)context)->mass, x, y);
}

static void divide_by_lumped_mass(void *context, const double *r, double *z)
{
  const ms_quadrature_space *s = context;
  ms_vector_multiply((size_t)s->mesh->node_count, s->inverse_volumes, r, z);
}

ms_status ms_quadrature_space_create(ms_pool *pool, const ms_mesh *mesh, ms_mass mass,
                                     double tolerance, ms_quadrature_space **result)
{
  MS_NEW(pool, *result, 1);
  ms_quadrature_space *s = *result;
  MS_TRY(ms_quadrature_space_lay_out(pool, mesh, &mesh->element->stiffness_rule, s));
  s->tolerance = tolerance;
  MS_NEW(pool, s->at_cells, s->count);
  MS_NEW(pool, s->at_nodes, mesh->node_count);
  MS_NEW(pool, s->r, mesh->node_count);
  MS_NEW(pool, s->inverse_volumes, mesh->node_count);
  ms_vector_fill(s->count, 1, s->at_cells);
  ms_matrix_apply(&s->gather, s->at_cells, s->r);
  ms_halo_sum(mesh->halo, 1, s->r);
  for (int n = 0; n < mesh->node_count; n++)
    s->inverse_volumes[n] = 1 / s->r[n];
  if (mass == MS_MASS_LUMPED)
    return MS_OK;
  MS_TRY(ms_mesh_matrix(pool, mesh, &s->mass));
  for (int e = 0; e < mesh->element_count; e++)
    ms_mesh_add_mass(mesh, e, mass, &s->mass);
  MS_TRY(ms_matrix_allow_runs(pool, &s->mass));
  s->projection = (ms_operator){s, apply_mass, divide_by_lumped_mass, mesh->halo, 1};
  return ms_cg_create(pool, (size_t)mesh->node_count, &s->cg);
}

ms_vec3 ms_quadrature_space_position(const ms_quadrature_space *s, int cell)
{
  const ms_quadrature *rule = s->rule;
  return ms_mesh_position(s->mesh, cell / rule->count, rule->points[cell % rule->count].local);
}

void ms_quadrature_space_average(const ms_quadrature_space *s, const double *at_cells,
                                 double *at_nodes)
{
  ms_matrix_apply(&s->gather, at_cells, s->r);
  ms_halo_sum(s->mesh->halo, 1, s->r);
  ms_vector_multiply((size_t)s->mesh->node_count, s->inverse_volumes, s->r, at_nodes);
}

ms_status ms_quadrature_space_project(const ms_quadrature_space *s, const double *at_cells,
                                      double scale, double *at_nodes)
{
  const ms_halo *halo = s->mesh->halo;
  ms_quadrature_space_average(s, at_cells, at_nodes);
  if (!s->cg)
    return MS_OK;
  const double norm = ms_halo_norm(halo, 1, (size_t)s->mesh->node_count, s->r);
  const ms_krylov_goal goal = {
      .residual = 1e-13 * norm, .update = s->tolerance / scale, .iterations = MOST_ITERATIONS};
  ms_matrix_residual_whole(&s->mass, s->r, at_nodes, s->r);
  const ms_krylov_result result = ms_cg_solve(s->cg, &s->projection, goal, s->r, at_nodes);
  ms_halo_copy_owned(halo, 1, at_nodes);
  if (!result.converged)
    return ms_fail(MS_ERROR_NUMERICAL, "the cells' currents could not be taken to the nodes");
  return MS_OK;
}

ms_status ms_quadrature_space_zones(ms_pool *pool, const ms_quadrature_space *quadrature,
                                    const ms_zones *of_elements, const ms_mesh_location *centres,
                                    ms_zones *zones)
{
  int *of;
  *zones = *of_elements;
  if (!zones->of)
    return MS_OK;
  MS_NEW(pool, of, quadrature->count);
  for (int c = 0, each = quadrature->rule->count; c < (int)quadrature->count; c++)
    of[c] = zones->of[centres ? centres[c / each].element : c / each];
  zones->of = of;
  return MS_OK;
}
