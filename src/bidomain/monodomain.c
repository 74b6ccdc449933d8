/* One Euler step for the rate w = (v - v_old) / dt: (M + dt K) w = -K v_old, without dt K if
 * explicit. */
#include "base/vector.h"
#include "bidomain/scalar.h"

enum { LARGEST_DIRECT = 20000, POWER_ITERATIONS = 200 };
/* Below this ratio of dt K to M on the diagonal, Jacobi is cheaper than a V-cycle. */
static const double mild_stiffness = 10;

typedef struct {
  ms_scalar scalar; /* an explicit step has only its residual, and the mass's inverse diagonal */
  long assemblies;  /* that its matrix has seen */
} solver;

static bool needs_cycle(const ms_conduction *c, double *work)
{
  const double ratio = ms_scalar_stiffness(c, MS_MONODOMAIN, work);
  return c->settings.preconditioner || c->settings.is_block ||
         (ratio >= mild_stiffness &&
          (c->settings.largest_direct ||
           ms_mesh_total_nodes(&c->domain->meshes[0]) <= LARGEST_DIRECT));
}

static ms_status create(ms_pool *pool, ms_conduction *c)
{
  MS_SCRATCH(scratch);
  solver *s;
  double *work;
  MS_NEW(pool, s, 1);
  c->solver = s;
  if (c->settings.stepping == MS_STEPPING_EXPLICIT) {
    MS_NEW(pool, s->scalar.inverse_diagonal, c->count);
    MS_NEW(pool, s->scalar.r, c->count);
    ms_scalar_invert_diagonal(&c->rest.mass, s->scalar.inverse_diagonal);
    return MS_OK;
  }
  MS_NEW(&scratch, work, c->count);
  s->scalar.name = "monodomain";
  s->scalar.has_cycle = needs_cycle(c, work);
  s->scalar.rounding = ms_conduction_rounding(&c->rest.stiffness[MS_MONODOMAIN]);
  return ms_scalar_create(pool, c, &s->scalar);
}

static ms_status use_step(ms_conduction *c, solver *s, double dt)
{
  const bool is_same = ms_steps_are_same(dt, c->steps.system);
  if (is_same && s->assemblies == c->assemblies)
    return MS_OK;
  c->steps.system = is_same ? c->steps.system : dt;
  s->assemblies = c->assemblies;
  ms_scalar_set(&s->scalar, &c->now.mass, c->steps.system, &c->now.stiffness[MS_MONODOMAIN]);
  if (!s->scalar.multigrid || ms_steps_are_similar(dt, c->steps.cycle))
    return MS_OK;
  c->steps.cycle = dt;
  return ms_scalar_set_cycle(c, &s->scalar, &c->rest.mass, dt, &c->rest.stiffness[MS_MONODOMAIN]);
}

ms_status ms_monodomain_multigrid(ms_conduction *c, double dt, ms_multigrid **multigrid)
{
  *multigrid = ((solver *)c->solver)->scalar.multigrid;
  return use_step(c, c->solver, dt);
}

static ms_status resume(ms_conduction *c)
{
  const double system = c->steps.system, cycle = c->steps.cycle;
  c->steps.system = c->steps.cycle = 0;
  MS_TRY(cycle > 0 ? use_step(c, c->solver, cycle) : MS_OK);
  c->steps.system = 0;
  return system > 0 ? use_step(c, c->solver, system) : MS_OK;
}

static void find_explicit_rate(const ms_conduction *c, solver *s, double *rate)
{
  if (s->assemblies != c->assemblies)
    ms_scalar_invert_diagonal(&c->now.mass, s->scalar.inverse_diagonal);
  s->assemblies = c->assemblies;
  ms_halo_sum(c->mesh->halo, 1, s->scalar.r);
  ms_vector_multiply(c->count, s->scalar.inverse_diagonal, s->scalar.r, rate);
}

static ms_status step(ms_conduction *c, ms_conduction_state *state, double *voltage,
                      const ms_conduction_stage *stage, long *iterations)
{
  solver *s = c->solver;
  double *r = s->scalar.r;
  if (c->settings.sources[0].evaluate)
    ms_conduction_integrate(c, &c->settings.sources[0], stage->time, r);
  else
    ms_vector_fill(c->count, 0, r);
  ms_matrix_residual(&c->now.stiffness[MS_MONODOMAIN], r, voltage, r);
  if (c->settings.stepping == MS_STEPPING_EXPLICIT) {
    find_explicit_rate(c, s, state->diffusion);
  } else {
    MS_TRY(use_step(c, s, stage->dt));
    ms_matrix_residual(&s->scalar.system, r, state->diffusion, r);
    MS_TRY(ms_scalar_solve(c, &s->scalar, c->settings.tolerance / stage->dt, state->diffusion,
                           iterations));
  }
  ms_vector_combine(c->count, stage->dt + stage->onward, state->diffusion, 1, voltage);
  ms_halo_align(c->mesh->halo, 1, voltage);
  return MS_OK;
}

static double operations(const ms_conduction *c)
{
  return ms_scalar_operations(&((const solver *)c->solver)->scalar);
}

/* 2 over the largest eigenvalue of M^-1 K, which the power method approaches from below. */
double ms_monodomain_step_limit(const ms_conduction *c)
{
  const ms_scalar *s = &((const solver *)c->solver)->scalar;
  double *x = c->spare, largest = 0;
  ms_vector_to_single(c->count, 1, NULL, x);
  ms_halo_align(c->mesh->halo, 1, x);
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
               "waves along "
               "an axis",
               "Sundnes et al. 2006, Computing the Electrical Activity in the Heart"},
    .propagation = &ms_propagation_diffusion,
    .create = create,
    .resume = resume,
    .step = step,
    .operations = operations};
