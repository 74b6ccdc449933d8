/* The bidomain as two solves. The parabolic one takes the last ue,
 *   (M + dt Ki) w = -Ki (v_old + ue),   v = v_old + dt w,
 * and the elliptic one then finds the ue of that v: (Ki + Ke) ue = -Ki v + the currents. */
#include "base/vector.h"
#include "bidomain/extracellular.h"
#include "bidomain/scalar.h"

typedef struct {
  ms_scalar parabolic, elliptic;
  long assemblies; /* that their matrices have seen */
  double slowness; /* of Jacobi, whose last update understates its error by about this */
  double *shares, *wide;
  bool has_cycle;
} solver;

static ms_status create(ms_pool *pool, ms_conduction *c)
{
  const ms_conduction_settings *settings = &c->settings;
  solver *s;
  MS_NEW(pool, s, 1);
  c->solver = s;
  MS_NEW(pool, s->wide, c->mesh->node_count);
  MS_TRY(ms_extracellular_shares(pool, c, &s->shares));
  s->assemblies = -1;
  s->slowness = sqrt(1 + ms_scalar_stiffness(c, MS_INTRACELLULAR, s->wide));
  s->parabolic =
      (ms_scalar){.name = "parabolic",
                  .rounding = ms_conduction_rounding(&c->rest.stiffness[MS_INTRACELLULAR])};
  s->elliptic =
      (ms_scalar){.name = "elliptic",
                  .has_cycle = true,
                  .floats = !settings->grounded,
                  .held = settings->grounded,
                  .rounding = s->parabolic.rounding +
                              ms_conduction_rounding(&c->rest.stiffness[MS_EXTRACELLULAR])};
  MS_TRY(ms_scalar_create(pool, c, &s->parabolic));
  return ms_scalar_create(pool, c, &s->elliptic);
}

static ms_status use_step(ms_conduction *c, solver *s, double dt)
{
  const ms_matrix *now = c->now.stiffness, *rest = c->rest.stiffness;
  const bool is_same = ms_steps_are_same(dt, c->steps.system),
             has_moved = s->assemblies != c->assemblies;
  c->steps.system = is_same ? c->steps.system : dt;
  s->assemblies = c->assemblies;
  if (!is_same || has_moved)
    ms_scalar_set(&s->parabolic, &c->now.mass, c->steps.system, &now[MS_INTRACELLULAR]);
  if (has_moved)
    ms_scalar_set(&s->elliptic, &now[MS_INTRACELLULAR], 1, &now[MS_EXTRACELLULAR]);
  MS_TRY(s->has_cycle ? MS_OK
                      : ms_scalar_set_cycle(c, &s->elliptic, &rest[MS_INTRACELLULAR], 1,
                                            &rest[MS_EXTRACELLULAR]));
  s->has_cycle = true;
  return MS_OK;
}

/* It solves for the change of the rate, since a rank may have a node of the tissue only in its
 * bath, and so no guess for it. */
static ms_status solve_parabolic(ms_conduction *c, solver *s, ms_conduction_state *state,
                                 double *voltage, const ms_conduction_stage *stage,
                                 long *iterations)
{
  const size_t count = (size_t)c->mesh->node_count;
  double *r = s->parabolic.r;
  ms_vector_fill(count, 0, r);
  ms_extracellular_add_sources(c, s->shares, stage, 0, 1, r, s->wide);
  ms_conduction_widen(c, voltage, s->wide);
  ms_vector_combine(count, 1, state->whole, 1, s->wide);
  ms_matrix_residual(&c->now.stiffness[MS_INTRACELLULAR], r, s->wide, r);
  ms_conduction_widen(c, state->diffusion, s->wide);
  ms_matrix_residual(&s->parabolic.system, r, s->wide, r);
  ms_vector_fill(count, 0, s->wide);
  MS_TRY(ms_scalar_solve(c, &s->parabolic, c->settings.tolerance / (stage->dt * s->slowness),
                         s->wide, iterations));
#pragma omp parallel for if (c->count > MS_THREADED_LENGTH)
  for (size_t i = 0; i < c->count; i++) {
    state->diffusion[i] += s->wide[c->nodes[i]];
    voltage[i] += (stage->dt + stage->onward) * state->diffusion[i];
  }
  ms_halo_align(ms_hierarchy_finest(c->settings.hierarchy)->halo, 1, voltage);
  return MS_OK;
}

static ms_status step(ms_conduction *c, ms_conduction_state *state, double *voltage,
                      const ms_conduction_stage *stage, long *iterations)
{
  solver *s = c->solver;
  double *r = s->elliptic.r;
  ms_conduction_stage end = *stage;
  end.time += stage->onward;
  MS_TRY(use_step(c, s, stage->dt));
  MS_TRY(solve_parabolic(c, s, state, voltage, stage, iterations));
  ms_vector_fill((size_t)c->mesh->node_count, 0, r);
  ms_extracellular_add_sources(c, s->shares, &end, 1, 1, r, s->wide);
  ms_conduction_widen(c, voltage, s->wide);
  ms_matrix_residual(&c->now.stiffness[MS_INTRACELLULAR], r, s->wide, r);
  ms_matrix_residual(&s->elliptic.system, r, state->whole, r);
  MS_TRY(ms_scalar_solve(c, &s->elliptic, c->settings.tolerance, state->whole, iterations));
  ms_extracellular_finish(c, s->shares, state);
  return MS_OK;
}

/* Its first step makes the matrices. */
static ms_status resume(ms_conduction *c)
{
  ((solver *)c->solver)->assemblies = -1;
  return MS_OK;
}

/* An iteration of the cheaper solve. */
static double operations(const ms_conduction *c)
{
  return ms_scalar_operations(&((const solver *)c->solver)->parabolic);
}

const ms_tissue_model ms_tissue_decoupled = {
    .scheme = {"decoupled bidomain", "A parabolic solve for v, and an elliptic one for ue",
               "Augustin et al. 2016, equations 38-42"},
    .propagation = &ms_propagation_diffusion,
    .has_extracellular = true,
    .create = create,
    .resume = resume,
    .step = step,
    .operations = operations};
