/* The bidomain as two solves. The parabolic one takes the last ue,
 *   (M + dt Ki) w = -Ki (v_old + ue),   v = v_old + dt w,
 * and the elliptic one then finds the ue of that v: (Ki + Ke) ue = -Ki v + the currents. */
#include "base/vector.h"
#include "bidomain/solver.h"

typedef struct {
  ms_potential_solver parabolic, elliptic;
  double slowness; /* Jacobi's last update understates its error by about this factor */
  double *wide;    /* work space, on the tissue and its bath */
  bool has_cycle;  /* the elliptic solve's V-cycle has been set up */
} solver;

static ms_status create(ms_pool *pool, ms_conduction *c)
{
  solver *s;
  MS_NEW(pool, s, 1);
  c->solver = s;
  MS_NEW(pool, s->wide, c->mesh->node_count);
  s->slowness = sqrt(1 + ms_diffusion_number(c, MS_INTRACELLULAR, s->wide));
  const double inside = ms_conduction_rounding(&c->rest.stiffness[MS_INTRACELLULAR]);
  const double outside = ms_conduction_rounding(&c->rest.stiffness[MS_EXTRACELLULAR]);
  s->parabolic =
      (ms_potential_solver){.name = "parabolic", .width = 1, .assemblies = -1, .rounding = inside};
  s->elliptic = (ms_potential_solver){.name = "elliptic",
                                      .width = 1,
                                      .has_cycle = true,
                                      .floats = !c->settings.grounded,
                                      .held = c->settings.grounded,
                                      .rounding = inside + outside};
  MS_TRY(ms_potential_create(pool, c, &s->parabolic));
  return ms_potential_create(pool, c, &s->elliptic);
}

static ms_status use_step(ms_conduction *c, solver *s, double dt)
{
  const ms_matrix *now = c->now.stiffness, *rest = c->rest.stiffness;
  const bool has_moved = s->parabolic.assemblies != c->assemblies;
  ms_potential_use_step(c, &s->parabolic, MS_INTRACELLULAR, dt);
  if (has_moved)
    ms_potential_set(&s->elliptic, &now[MS_INTRACELLULAR], 1, &now[MS_EXTRACELLULAR]);
  if (!s->has_cycle)
    MS_TRY(ms_potential_set_cycle(c, &s->elliptic, &rest[MS_INTRACELLULAR], 1,
                                  &rest[MS_EXTRACELLULAR]));
  s->has_cycle = true;
  return MS_OK;
}

/* The unknown is the change of the rate w, since a rank may have a node of the tissue only in its
 * bath, and so no guess for it. */
static ms_status solve_parabolic(ms_conduction *c, solver *s, ms_conduction_state *state,
                                 double *voltage, const ms_conduction_stage *stage,
                                 long *iterations)
{
  const size_t count = (size_t)c->mesh->node_count;
  double *r = s->parabolic.r;
  ms_vector_fill(count, 0, r);
  ms_conduction_add_sources(c, stage, 0, 1, r, s->wide);
  ms_conduction_widen(c, voltage, s->wide);
  ms_vector_combine(count, 1, state->whole, 1, s->wide);
  ms_matrix_residual(&c->now.stiffness[MS_INTRACELLULAR], r, s->wide, r);
  ms_conduction_widen(c, state->diffusion, s->wide);
  ms_matrix_residual(&s->parabolic.system, r, s->wide, r);
  ms_vector_fill(count, 0, s->wide);
  const ms_krylov_goal goal = {.update = c->settings.tolerance / (stage->dt * s->slowness)};
  MS_TRY(ms_potential_solve(c, &s->parabolic, goal, s->wide, iterations));
#pragma omp parallel for if (c->count > MS_THREADED_LENGTH)
  for (size_t i = 0; i < c->count; i++) {
    state->diffusion[i] += s->wide[c->nodes[i]];
    voltage[i] += (stage->dt + stage->onward) * state->diffusion[i];
  }
  ms_halo_copy_owned(ms_hierarchy_finest(c->settings.hierarchy)->halo, 1, voltage);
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
  ms_conduction_add_sources(c, &end, 1, 1, r, s->wide);
  ms_conduction_widen(c, voltage, s->wide);
  ms_matrix_residual(&c->now.stiffness[MS_INTRACELLULAR], r, s->wide, r);
  ms_matrix_residual(&s->elliptic.system, r, state->whole, r);
  const ms_krylov_goal goal = {.update = c->settings.tolerance};
  MS_TRY(ms_potential_solve(c, &s->elliptic, goal, state->whole, iterations));
  ms_extracellular_finish(c, state);
  return MS_OK;
}

/* Counts each iteration as one of the parabolic solve, which is the cheaper. */
static double operations(const ms_conduction *c)
{
  return ms_potential_operations(&((const solver *)c->solver)->parabolic);
}

const ms_tissue_model ms_tissue_decoupled = {
    .scheme = {"decoupled bidomain", "A parabolic solve for v, and an elliptic one for ue",
               "Augustin et al. 2016, equations 38-42"},
    .propagation = &ms_propagation_diffusion,
    .has_extracellular = true,
    .is_decoupled = true,
    .create = create,
    .step = step,
    .operations = operations};
