#include "bidomain/bidomain.h"

#include "base/vector.h"
#include "linalg/multigrid.h"
#include "mesh/assemble.h"

enum { MOST_ITERATIONS = 200 };

struct ms_bidomain {
  ms_bidomain_settings settings;
  size_t count;
  ms_matrix mass, intracellular, extracellular;
  ms_matrix operators[MS_MAX_LEVELS], *system;
  double dt;       /* that the operators are for */
  double shift;    /* the mass matrix's extra weight, for a step that differs from that a little */
  double rounding; /* a residual this small is rounding error */
  double *shares;  /* of the volume, by node */
  double *x, *r, *spare, *wide_spare;
  ms_multigrid *multigrid;
  ms_cg *cg;
};

static ms_mat3 orthotropic(const ms_mat3 *frame, ms_vec3 values)
{
  ms_mat3 tensor = {0};
  for (int k = 0; k < 3; k++)
    ms_mat3_add_outer(&tensor, values.at[k], ms_mat3_row(frame, k), ms_mat3_row(frame, k));
  return tensor;
}

static ms_status assemble(ms_pool *pool, ms_bidomain *b)
{
  const ms_mesh *mesh = ms_hierarchy_finest(b->settings.hierarchy);
  MS_TRY(ms_mesh_matrix(pool, mesh, &b->mass));
  MS_TRY(ms_matrix_like(pool, &b->mass, 1, &b->intracellular));
  MS_TRY(ms_matrix_like(pool, &b->mass, 1, &b->extracellular));
  ms_mesh_add_mass(mesh, &b->mass);
  for (int e = 0; e < mesh->element_count; e++) {
    const ms_mat3 frame =
        ms_fibres_frame(b->settings.fibres, mesh, e, ms_element_centre(mesh->element));
    const ms_mat3 inside = orthotropic(&frame, b->settings.intracellular),
                  outside = orthotropic(&frame, b->settings.extracellular);
    ms_mesh_add_stiffness(mesh, e, &inside, &b->intracellular);
    ms_mesh_add_stiffness(mesh, e, &outside, &b->extracellular);
  }
  ms_vector_fill(b->count, 1, b->spare);
  ms_matrix_apply(&b->mass, b->spare, b->shares);
  ms_vector_combine(b->count, 0, b->spare, 1 / ms_vector_dot(b->count, b->spare, b->shares),
                    b->shares);
  return MS_OK;
}

ms_status ms_bidomain_create(ms_pool *pool, const ms_bidomain_settings *settings,
                             ms_bidomain **result)
{
  const ms_hierarchy *hierarchy = settings->hierarchy;
  const int finest = hierarchy->level_count - 1;
  MS_NEW(pool, *result, 1);
  ms_bidomain *b = *result;
  b->settings = *settings;
  b->count = (size_t)hierarchy->meshes[finest].node_count;
  b->system = &b->operators[finest];
  MS_NEW(pool, b->shares, b->count);
  MS_NEW(pool, b->spare, b->count);
  MS_NEW(pool, b->x, 2 * b->count);
  MS_NEW(pool, b->r, 2 * b->count);
  MS_NEW(pool, b->wide_spare, 2 * b->count);
  MS_TRY(assemble(pool, b));
  for (int l = 0; l <= finest; l++) {
    ms_matrix pattern = b->mass;
    if (l < finest)
      MS_TRY(ms_mesh_matrix(pool, &hierarchy->meshes[l], &pattern));
    MS_TRY(ms_matrix_like(pool, &pattern, 2, &b->operators[l]));
  }
  /* The smoother alone must handle the mass matrix, whose condition number after Jacobi is 27 for
   * hexahedra and 5 for tetrahedra. */
  const ms_multigrid_settings levels = {.level_count = hierarchy->level_count,
                                        .operators = b->operators,
                                        .prolongations = hierarchy->prolongations,
                                        .smoother_degree =
                                            hierarchy->meshes[0].element == &ms_hexahedron ? 3 : 2,
                                        .floating_component = 1};
  MS_TRY(ms_multigrid_create(pool, &levels, &b->multigrid));
  return ms_cg_create(pool, 2 * b->count, &b->cg);
}

ms_status ms_bidomain_declare(const ms_bidomain *bidomain, ms_state_table *table,
                              ms_bidomain_state *state)
{
  MS_TRY(ms_state_declare(table, "bidomain.extracellular", "mV", bidomain->count,
                          &state->extracellular));
  return ms_state_declare(table, "bidomain.diffusion", "mV/ms", bidomain->count, &state->diffusion);
}

static ms_status use_step(ms_bidomain *b, double dt)
{
  /* An adaptive step changes all the time, and the V-cycle of a similar step still serves. */
  const bool similar = dt < 2.5 * b->dt && b->dt < 2.5 * dt;
  b->shift = similar && fabs(dt - b->dt) > 1e-9 * dt ? 1 / dt - 1 / b->dt : 0;
  if (similar)
    return MS_OK;
  const int entries = b->mass.start[b->mass.rows];
  for (int n = 0; n < entries; n++) {
    double *block = ms_matrix_block(b->system, n);
    block[1] = block[2] = b->intracellular.values[n];
    block[0] = block[1] + b->mass.values[n] / dt;
    block[3] = block[1] + b->extracellular.values[n];
  }
  const double volts = 100; /* mV */
  b->rounding = 1e-14 * volts * ms_vector_norm(ms_matrix_value_count(b->system), b->system->values);
  b->dt = 0;
  MS_TRY(ms_multigrid_update(b->multigrid));
  b->dt = dt;
  return MS_OK;
}

static void apply(void *context, const double *x, double *y)
{
  const ms_bidomain *b = context;
  ms_matrix_apply(b->system, x, y);
  if (b->shift == 0)
    return;
  ms_matrix_apply_each(&b->mass, 2, x, b->wide_spare);
  for (size_t n = 0; n < b->count; n++)
    y[2 * n] += b->shift * b->wide_spare[2 * n];
}

static void precondition(void *context, const double *r, double *z)
{
  ms_multigrid_cycle(((ms_bidomain *)context)->multigrid, r, z);
}

ms_status ms_bidomain_solve(ms_bidomain *bidomain, double dt, ms_krylov_goal goal, double *r,
                            double *x, ms_krylov_result *result)
{
  MS_TRY(use_step(bidomain, dt));
  *result = ms_cg_solve(bidomain->cg, &(ms_operator){bidomain, apply, precondition}, goal, r, x);
  if (result->converged)
    return MS_OK;
  return ms_fail(MS_ERROR_NUMERICAL, "the bidomain solve did not converge in %d iterations",
                 result->iterations);
}

static void start_solve(ms_bidomain *b, const ms_bidomain_state *state, const double *voltage,
                        double dt)
{
#pragma omp parallel for if (b->count > MS_THREADED_LENGTH)
  for (size_t n = 0; n < b->count; n++) {
    b->x[2 * n] = voltage[n] + dt * state->diffusion[n];
    b->x[2 * n + 1] = state->extracellular[n];
    b->wide_spare[n] = voltage[n] / dt - b->shift * b->x[2 * n];
  }
  ms_matrix_apply(&b->mass, b->wide_spare, b->spare);
#pragma omp parallel for if (b->count > MS_THREADED_LENGTH)
  for (size_t n = 0; n < b->count; n++) {
    b->r[2 * n] = b->spare[n];
    b->r[2 * n + 1] = 0;
  }
  ms_matrix_residual(b->system, b->r, b->x, b->r);
}

ms_status ms_bidomain_advance(ms_bidomain *b, ms_bidomain_state *state, double *voltage, double dt,
                              long *iterations)
{
  MS_TRY(use_step(b, dt));
  start_solve(b, state, voltage, dt);
  const ms_krylov_goal goal = {
      .residual = b->rounding, .update = b->settings.tolerance, .iterations = MOST_ITERATIONS};
  ms_krylov_result result;
  MS_TRY(ms_bidomain_solve(b, dt, goal, b->r, b->x, &result));
  *iterations += result.iterations;
#pragma omp parallel for if (b->count > MS_THREADED_LENGTH)
  for (size_t n = 0; n < b->count; n++) {
    state->diffusion[n] = (b->x[2 * n] - voltage[n]) / dt;
    voltage[n] = b->x[2 * n];
    state->extracellular[n] = b->x[2 * n + 1];
  }
  ms_vector_fill(b->count, ms_vector_dot(b->count, b->shares, state->extracellular), b->spare);
  ms_vector_combine(b->count, -1, b->spare, 1, state->extracellular);
  return MS_OK;
}

ms_status ms_bidomain_advance_second_order(ms_bidomain *b, ms_bidomain_state *state,
                                           double *voltage, double dt, long *iterations)
{
  const double gamma = 1 - M_SQRT1_2;
  MS_TRY(ms_bidomain_advance(b, state, voltage, gamma * dt, iterations));
  ms_vector_combine(b->count, (1 - 2 * gamma) * dt, state->diffusion, 1, voltage);
  return ms_bidomain_advance(b, state, voltage, gamma * dt, iterations);
}

double ms_bidomain_resolving_edge(const ms_bidomain_settings *settings)
{
  const double upstroke = 1; /* ms; the front is about as thick as diffusion reaches in this time */
  double slowest = INFINITY;
  for (int k = 0; k < 3; k++)
    slowest =
        fmin(slowest, 1 / (1 / settings->intracellular.at[k] + 1 / settings->extracellular.at[k]));
  return sqrt(slowest * upstroke);
}
