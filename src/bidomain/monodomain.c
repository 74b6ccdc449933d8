/* One Euler step for the rate w = (v - v_old) / dt: (M + dt K) w = -K v_old, without dt K if
 * explicit. */
#include "base/vector.h"
#include "bidomain/solver.h"

enum { LARGEST_DIRECT = 20000, POWER_ITERATIONS = 200 };
/* Below this ratio of dt K to M on the diagonal, Jacobi is cheaper than a V-cycle. */
static const double mild_stiffness = 10;

static bool needs_cycle(const ms_conduction *c, double *work)
{
  const double ratio = ms_diffusion_number(c, MS_MONODOMAIN, work);
  return c->settings.preconditioner || c->settings.is_block ||
         (ratio >= mild_stiffness &&
          (c->settings.largest_direct ||
           ms_mesh_total_nodes(&c->domain->meshes[0]) <= LARGEST_DIRECT));
}

static ms_status create(ms_pool *pool, ms_conduction *c)
{
  MS_SCRATCH(scratch);
  ms_potential_solver *s;
  double *work;
  MS_NEW(pool, s, 1);
  c->solver = s;
  if (c->settings.stepping == MS_STEPPING_EXPLICIT) { /* which needs only the mass's inverse */
    MS_NEW(pool, s->inverse_diagonal, c->count);
    MS_NEW(pool, s->r, c->count);
    ms_invert_diagonal(&c->rest.mass, s->inverse_diagonal);
    return MS_OK;
  }
  MS_NEW(&scratch, work, c->count);
  s->name = "monodomain";
  s->width = 1;
  s->has_cycle = needs_cycle(c, work);
  s->rounding = ms_conduction_rounding(&c->rest.stiffness[MS_MONODOMAIN]);
  return ms_potential_create(pool, c, s);
}

/* Makes the system that of this step. The V-cycle is kept while the step stays similar. */
static ms_status use_step(ms_conduction *c, double dt)
{
  ms_potential_solver *s = c->solver;
  const bool has_changed = ms_potential_use_step(c, s, MS_MONODOMAIN, dt);
  if (!has_changed || !s->multigrid || ms_steps_are_similar(dt, c->steps.cycle))
    return MS_OK;
  c->steps.cycle = dt;
  return ms_potential_set_cycle(c, s, &c->rest.mass, dt, &c->rest.stiffness[MS_MONODOMAIN]);
}

static ms_status ready_multigrid(ms_conduction *c, double dt, ms_multigrid **multigrid)
{
  *multigrid = ((ms_potential_solver *)c->solver)->multigrid;
  return use_step(c, dt);
}

static ms_status resume(ms_conduction *c)
{
  const double system = c->steps.system, cycle = c->steps.cycle;
  c->steps.system = c->steps.cycle = 0;
  if (cycle > 0)
    MS_TRY(use_step(c, cycle));
  c->steps.system = 0;
  return system > 0 ? use_step(c, system) : MS_OK;
}

static void find_explicit_rate(const ms_conduction *c, ms_potential_solver *s, double *rate)
{
  if (s->assemblies != c->assemblies)
    ms_invert_diagonal(&c->now.mass, s->inverse_diagonal);
  s->assemblies = c->assemblies;
  ms_halo_sum(c->mesh->halo, 1, s->r);
  ms_vector_multiply(c->count, s->inverse_diagonal, s->r, rate);
}

static ms_status step(ms_conduction *c, ms_conduction_state *state, double *voltage,
                      const ms_conduction_stage *stage, long *iterations)
{
  ms_potential_solver *s = c->solver;
  if (c->settings.sources[0].evaluate)
    ms_conduction_integrate(c, &c->settings.sources[0], stage->time, s->r);
  else
    ms_vector_fill(c->count, 0, s->r);
  ms_matrix_residual(&c->now.stiffness[MS_MONODOMAIN], s->r, voltage, s->r);
  if (c->settings.stepping == MS_STEPPING_EXPLICIT) {
    find_explicit_rate(c, s, state->diffusion);
  } else {
    MS_TRY(use_step(c, stage->dt));
    ms_matrix_residual(&s->system, s->r, state->diffusion, s->r);
    const ms_krylov_goal goal = {.update = c->settings.tolerance / stage->dt};
    MS_TRY(ms_potential_solve(c, s, goal, state->diffusion, iterations));
  }
  ms_vector_combine(c->count, stage->dt + stage->onward, state->diffusion, 1, voltage);
  ms_halo_copy_owned(c->mesh->halo, 1, voltage);
  return MS_OK;
}

static double operations(const ms_conduction *c)
{
  return ms_potential_operations(c->solver);
}

/* 2 over the largest eigenvalue of M^-1 K, which the power method approaches from below. */
double ms_monodomain_step_limit(const ms_conduction *c)
{
  const ms_potential_solver *s = c->solver;
  double *x = c->spare, largest = 0;
  ms_vector_pseudorandom(c->count, 1, NULL, x);
  ms_halo_copy_owned(c->mesh->halo, 1, x);
  for (int i = 0; i < POWER_ITERATIONS; i++) {
    ms_vector_combine(c->count, 0, x, 1 / ms_halo_norm(c->mesh->halo, 1, c->count, x), x);
    ms_matrix_apply_whole(&c->rest.stiffness[MS_MONODOMAIN], x, s->r);
    ms_vector_multiply(c->count, s->inverse_diagonal, s->r, x);
    largest = ms_halo_norm(c->mesh->halo, 1, c->count, x);
  }
  return 2 / (1.01 * largest);
}

const ms_tissue_model ms_tissue_monodomain = {
    .scheme = {"monodomain",
               "One potential; exact where both spaces have the same anisotropy, and for plane "
               "waves along an axis",
               "Sundnes et al. 2006, Computing the Electrical Activity in the Heart"},
    .propagation = &ms_propagation_diffusion,
    .create = create,
    .resume = resume,
    .step = step,
    .multigrid = ready_multigrid,
    .operations = operations};
