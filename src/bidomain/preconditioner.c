/* The V-cycle of the diffusion's solvers, or PETSc's preconditioner in its place. */
#include "base/vector.h"
#include "bidomain/diffusion.h"
#include "mesh/partition/partition.h"

double ms_conduction_rounding(const ms_matrix *matrix)
{
  const double voltage = 100; /* mV */
  const double squares =
      ms_vector_dot(ms_matrix_value_count(matrix), matrix->values, matrix->values);
  return 1e-14 * voltage * sqrt(ms_ranks_sum(ms_halo_ranks(matrix->halo), squares));
}

/* The smoother alone must handle the mass matrix, whose condition number after Jacobi is 27 for
 * hexahedra and 5 for tetrahedra. */
static int smoother_degree(const ms_conduction *c)
{
  const bool is_hard = c->mesh->element == &ms_hexahedron && c->settings.mass == MS_MASS_CONSISTENT;
  return c->settings.is_quadratic || is_hard ? 3 : 2;
}

static ms_petsc_settings settings_for_petsc(const ms_conduction *c, bool floats)
{
  const ms_conduction_settings *settings = &c->settings;
  ms_petsc_settings petsc = settings->petsc;
  const bool is_small = settings->largest_direct == 0 ||
                        ms_mesh_total_nodes(&c->domain->meshes[0]) <= settings->largest_direct;
  if (!settings->is_on_petsc)
    petsc.kind = NULL;
  else if (ms_preconditioner_is_petscs(settings->preconditioner))
    petsc.kind = settings->preconditioner;
  else
    petsc.kind = is_small ? &ms_coarse_factors : &ms_coarse_boomeramg;
  petsc.level_count = c->domain->level_count;
  petsc.prolongations = c->domain->prolongations;
  petsc.floats = floats;
  petsc.is_symmetric = true;
  return petsc;
}

ms_status ms_conduction_multigrid(ms_pool *pool, const ms_conduction *c, int block, bool floats,
                                  ms_matrix *operators, ms_multigrid **multigrid)
{
  const ms_preconditioner *kind = c->settings.preconditioner;
  const int count = c->domain->level_count;
  const int first = ms_preconditioner_is_petscs(kind) ? count - 1 : 0;
  const ms_mesh *coarsest = &c->domain->meshes[first];
  double **keys;
  MS_NEW(pool, keys, count);
  for (int l = first; l < count; l++) {
    ms_matrix pattern = c->rest.mass;
    if (l < count - 1)
      MS_TRY(ms_mesh_matrix(pool, &c->domain->meshes[l], &pattern));
    MS_TRY(ms_matrix_like(pool, &pattern, block, &operators[l]));
    MS_TRY(ms_matrix_allow_runs(pool, &operators[l]));
    if (l > first)
      MS_TRY(ms_mesh_node_keys(pool, &c->domain->meshes[l], &keys[l]));
  }
  /* With the keys and one ground, any number of ranks takes the same iterations. */
  const ms_multigrid_settings levels = {
      .level_count = count - first,
      .operators = operators + first,
      .prolongations = c->domain->prolongations,
      .smoother_degree = smoother_degree(c),
      .floating_component = floats && !(kind && kind->form == MS_PETSC_FIELDS) ? block - 1 : -1,
      .largest_direct = c->settings.largest_direct,
      .ground = ms_mesh_element_key(coarsest, 0) == 0 ? coarsest->elements[0] : -1,
      .keys = keys,
      .petsc = settings_for_petsc(c, floats)};
  return ms_multigrid_create(pool, &levels, multigrid);
}
