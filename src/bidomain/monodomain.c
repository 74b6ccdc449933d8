/* One Euler step for the rate w = (v - v_old) / dt: (M + dt K) w = -K v_old, without dt K if
 * explicit. */
#include "base/vector.h"
#include "bidomain/conduction.h"
#include "linalg/multigrid.h"

enum { MOST_ITERATIONS = 2000, LARGEST_DIRECT = 20000, POWER_ITERATIONS = 200 };
/* Below this ratio of dt K to M on the diagonal, Jacobi is cheaper than a V-cycle. */
static const double mild_stiffness = 10;

typedef struct {
  size_t count;
  ms_matrix stiffness, system, operators[MS_MAX_LEVELS];

  double rounding; /* a residual this small is rounding error */
  double *inverse_diagonal, *r;
  ms_multigrid *multigrid; /* NULL for Jacobi */
  ms_cg *cg;
} solver;

static void invert_diagonal(const solver *s, const ms_matrix *matrix)
{
  ms_matrix_diagonal(matrix, s->inverse_diagonal);
  for (size_t n = 0; n < s->count; n++)
    s->inverse_diagonal[n] = 1 / s->inverse_diagonal[n];
}

static ms_status create_implicit(ms_pool *pool, const ms_conduction *c, solver *s)
{
  ms_matrix_diagonal(&s->stiffness, s->r);
  const double ratio = c->settings.longest_step *
                       ms_halo_dot(c->mesh->halo, 1, s->count, s->r, s->inverse_diagonal) /
                       ms_mesh_total_nodes(c->mesh);
  s->rounding = ms_conduction_rounding(&s->stiffness);
  MS_TRY(ms_matrix_like(pool, &c->mass, 1, &s->system));
  MS_TRY(ms_matrix_allow_runs(pool, &s->system));
  MS_TRY(ms_cg_create(pool, s->count, &s->cg));
  if (!c->settings.preconditioner &&
      (ratio < mild_stiffness || (!c->settings.largest_direct &&
                                  ms_mesh_total_nodes(&c->domain->meshes[0]) > LARGEST_DIRECT)))
    return MS_OK;
  return ms_conduction_multigrid(pool, c, 1, s->operators, &s->multigrid);
}

static ms_status create(ms_pool *pool, ms_conduction *c)
{
  solver *s;
  MS_NEW(pool, s, 1);
  c->solver = s;
  s->count = c->count;
  MS_NEW(pool, s->inverse_diagonal, s->count);
  MS_NEW(pool, s->r, s->count);
  MS_TRY(ms_conduction_stiffness(pool, c, MS_MONODOMAIN, &s->stiffness));
  MS_TRY(ms_matrix_allow_runs(pool, &s->stiffness));
  invert_diagonal(s, &c->mass);
  return c->settings.is_explicit ? MS_OK : create_implicit(pool, c, s);
}

static ms_status use_step(ms_conduction *c, solver *s, double dt)
{
  const size_t entries = ms_matrix_value_count(&s->system);
  if (fabs(dt - c->steps.system) <= 1e-9 * dt)
    return MS_OK;
  c->steps.system = dt;
  ms_vector_copy(entries, c->mass.values, s->system.values);
  ms_vector_combine(entries, dt, s->stiffness.values, 1, s->system.values);
  ms_matrix_find_runs(&s->system);
  invert_diagonal(s, &s->system);
  /* An adaptive step changes all the time, and the V-cycle of a similar step still serves. */
  if (!s->multigrid || (dt < 2.5 * c->steps.cycle && c->steps.cycle < 2.5 * dt))
    return MS_OK;
  c->steps.cycle = dt;
  ms_vector_copy(entries, s->system.values, s->operators[c->domain->level_count - 1].values);
  return ms_multigrid_update(s->multigrid);
}

static ms_status resume(ms_conduction *c)
{
  const double system = c->steps.system, cycle = c->steps.cycle;
  c->steps.system = c->steps.cycle = 0;
  MS_TRY(cycle > 0 ? use_step(c, c->solver, cycle) : MS_OK);
  c->steps.system = 0;
  return system > 0 ? use_step(c, c->solver, system) : MS_OK;
}

static void apply(void *context, const double *x, double *y)
{
  ms_matrix_apply_whole(&((const solver *)context)->system, x, y);
}

static void precondition(void *context, const double *r, double *z)
{
  const solver *s = context;
  if (s->multigrid)
    ms_multigrid_cycle(s->multigrid, r, z);
  else
    ms_vector_multiply(s->count, s->inverse_diagonal, r, z);
}

static ms_status step(ms_conduction *c, ms_conduction_state *state, double *voltage,
                      const ms_conduction_stage *stage, long *iterations)
{
  solver *s = c->solver;
  if (c->settings.sources[0].evaluate)
    ms_conduction_integrate(c, &c->settings.sources[0], stage->time, s->r);
  else
    ms_vector_fill(s->count, 0, s->r);
  ms_matrix_residual(&s->stiffness, s->r, voltage, s->r);
  if (c->settings.is_explicit) {
    ms_halo_sum(c->mesh->halo, 1, s->r);
    precondition(s, s->r, state->diffusion);
  } else {
    const ms_krylov_goal goal = {.residual = s->rounding,
                                 .update = c->settings.tolerance / stage->dt,
                                 .iterations = MOST_ITERATIONS,
                                 .conditioning = &c->conditioning};
    MS_TRY(use_step(c, s, stage->dt));
    ms_matrix_residual(&s->system, s->r, state->diffusion, s->r);
    ms_halo_sum(c->mesh->halo, 1, s->r);
    const ms_krylov_result result =
        ms_cg_solve(s->cg, &(ms_operator){s, apply, precondition, c->mesh->halo, 1}, goal, s->r,
                    state->diffusion);
    MS_TRY(ms_multigrid_take_error(s->multigrid));
    ms_halo_align(c->mesh->halo, 1, state->diffusion);
    *iterations += result.iterations;
    if (!result.converged)
      return ms_fail(MS_ERROR_NUMERICAL, "the monodomain solve did not converge in %d iterations",
                     result.iterations);
  }
  ms_vector_combine(s->count, stage->dt, state->diffusion, 1, voltage);
  ms_halo_align(c->mesh->halo, 1, voltage);
  return MS_OK;
}

static double operations(const ms_conduction *c)
{
  const solver *s = c->solver;
  return 2 * (double)ms_matrix_value_count(&s->system) +
         (s->multigrid ? ms_multigrid_cycle_operations(s->multigrid) : 0);
}

/* 2 over the largest eigenvalue of M^-1 K, which the power method approaches from below. */
double ms_monodomain_step_limit(const ms_conduction *c)
{
  const solver *s = c->solver;
  double *x = c->spare, largest = 0;
  ms_vector_roughen(s->count, 1, NULL, x);
  ms_halo_align(c->mesh->halo, 1, x);
  for (int i = 0; i < POWER_ITERATIONS; i++) {
    ms_vector_combine(s->count, 0, x, 1 / ms_halo_norm(c->mesh->halo, 1, s->count, x), x);
    ms_matrix_apply_whole(&s->stiffness, x, s->r);
    ms_vector_multiply(s->count, s->inverse_diagonal, s->r, x);
    largest = ms_halo_norm(c->mesh->halo, 1, s->count, x);
  }
  return 2 / (1.01 * largest);
}

const ms_tissue_model ms_tissue_monodomain = {
    {"monodomain",
     "One potential; exact where both spaces have the same anisotropy, and for plane waves along "
     "an axis",
     "Sundnes et al. 2006, Computing the Electrical Activity in the Heart"},
    false,
    create,
    resume,
    step,
    operations};
