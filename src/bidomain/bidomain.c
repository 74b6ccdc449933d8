/* One backward-Euler step for both potentials,
 *   [M/dt + Ki, Ki; Ki, Ki + Ke] [v; ue] = [M v_old / dt; the electrodes' currents].
 * In a bath there is only ue. The v of its nodes and the ue of grounded ones are held at zero. */
#include "base/vector.h"
#include "bidomain/extracellular.h"

enum { MOST_ITERATIONS = 1000 };

typedef struct {
  ms_conduction *conduction;
  size_t count;                                /* of nodes, with the bath's */
  ms_matrix operators[MS_MAX_LEVELS], *system; /* the last of those, unless the tissue deforms */
  long assemblies;                             /* then: those that it has seen, and its step */
  double step;
  double shift;    /* the mass matrix's extra weight, for a step a little off the operators' */
  double rounding; /* a residual this small is rounding error */
  double *shares;  /* of the tissue's volume, by node; a partial vector */
  bool *held;      /* by unknown; NULL if none is */
  double *x, *r, *load, *wide_spare;
  ms_multigrid *multigrid;
  ms_cg *cg;
} solver;

static ms_status find_held(ms_pool *pool, const ms_conduction *c, solver *s)
{
  const ms_conduction_settings *settings = &c->settings;
  if (!settings->whole && !settings->grounded)
    return MS_OK;
  MS_NEW(pool, s->held, 2 * s->count);
  ms_vector_copy(s->count, s->shares, s->load);
  ms_halo_sum(c->mesh->halo, 1, s->load);
  for (size_t n = 0; n < s->count; n++) {
    s->held[2 * n] = settings->whole && s->load[n] == 0;
    s->held[2 * n + 1] = settings->grounded && settings->grounded[n];
  }
  return MS_OK;
}

static ms_status create(ms_pool *pool, ms_conduction *c)
{
  solver *s;
  MS_NEW(pool, s, 1);
  c->solver = s;
  s->conduction = c;
  s->count = (size_t)c->mesh->node_count;
  s->system = &s->operators[c->domain->level_count - 1];
  if (c->settings.form) {
    MS_NEW(pool, s->system, 1);
    MS_TRY(ms_matrix_like(pool, &c->rest.mass, 2, s->system));
  }
  MS_TRY(ms_extracellular_shares(pool, c, &s->shares));
  MS_NEW(pool, s->load, s->count);
  MS_NEW(pool, s->x, 2 * s->count);
  MS_NEW(pool, s->r, 2 * s->count);
  MS_NEW(pool, s->wide_spare, 2 * s->count);
  MS_TRY(find_held(pool, c, s));
  MS_TRY(ms_conduction_multigrid(pool, c, 2, !c->settings.grounded, s->operators, &s->multigrid));
  return ms_cg_create(pool, 2 * s->count, &s->cg);
}

/* A held v gets next to no weight, so that coarse functions pay nothing for reaching into the bath.
 */
static void uncouple_held(const solver *s, const ms_matrix *system)
{
  for (int row = 0; row < system->rows; row++) {
    for (int n = system->start[row]; n < system->start[row + 1]; n++) {
      const int column = system->column[n];
      double *block = ms_matrix_block(system, n);
      for (int k = 0; k < 4; k++)
        if ((s->held[2 * row + k / 2] || s->held[2 * column + k % 2]) && !(row == column && k == 3))
          block[k] = row == column && k == 0 ? 1e-8 * block[3] : 0;
    }
  }
}

static void fill(const solver *s, const ms_tissue_matrices *from, double dt,
                 const ms_matrix *system)
{
  const int count = system->start[system->rows];
#pragma omp parallel for if (count > MS_THREADED_LENGTH)
  for (int n = 0; n < count; n++) {
    double *block = ms_matrix_block(system, n);
    block[1] = block[2] = from->stiffness[MS_INTRACELLULAR].values[n];
    block[0] = block[1] + from->mass.values[n] / dt;
    block[3] = block[1] + from->stiffness[MS_EXTRACELLULAR].values[n];
  }
  if (s->held)
    uncouple_held(s, system);
}

static ms_status use_step(solver *s, double dt)
{
  ms_conduction *c = s->conduction;
  const ms_matrix *top = &s->operators[c->domain->level_count - 1];
  const bool similar = ms_steps_are_similar(dt, c->steps.system);
  s->shift = similar && s->system == top && !ms_steps_are_same(dt, c->steps.system)
                 ? 1 / dt - 1 / c->steps.system
                 : 0;
  if (s->system != top && (s->step != dt || s->assemblies != c->assemblies))
    fill(s, &c->now, dt, s->system);
  s->step = dt;
  s->assemblies = c->assemblies;
  if (similar)
    return MS_OK;
  fill(s, &c->rest, dt, top);
  s->rounding = ms_conduction_rounding(top);
  c->steps.system = 0;
  MS_TRY(ms_multigrid_update(s->multigrid));
  c->steps.system = dt;
  return MS_OK;
}

static void apply(void *context, const double *x, double *y)
{
  const solver *s = context;
  ms_matrix_apply(s->system, x, y);
  if (s->shift != 0) {
    ms_matrix_apply_each(&s->conduction->rest.mass, 2, x, s->wide_spare);
    for (size_t n = 0; n < s->count; n++)
      y[2 * n] += s->shift * s->wide_spare[2 * n];
  }
  ms_halo_exchange(s->system->halo, 2, y);
}

static void precondition(void *context, const double *r, double *z)
{
  const solver *s = context;
  ms_multigrid_cycle(s->multigrid, r, z);
  ms_vector_clear_marked(2 * s->count, s->held, z);
}

ms_status ms_bidomain_solve(ms_conduction *c, double dt, ms_krylov_goal goal, double *r, double *x,
                            ms_krylov_result *result)
{
  solver *s = c->solver;
  MS_TRY(use_step(s, dt));
  ms_vector_clear_marked(2 * s->count, s->held, r);
  *result =
      ms_cg_solve(s->cg, &(ms_operator){s, apply, precondition, c->mesh->halo, 2}, goal, r, x);
  MS_TRY(ms_multigrid_take_error(s->multigrid));
  if (result->converged)
    return MS_OK;
  return ms_fail(MS_ERROR_NUMERICAL, "the bidomain solve did not converge in %d iterations",
                 result->iterations);
}

ms_status ms_bidomain_multigrid(ms_conduction *c, double dt, ms_multigrid **multigrid)
{
  *multigrid = ((solver *)c->solver)->multigrid;
  return use_step(c->solver, dt);
}

/* A node of the tissue may lie only in the bath of another rank, which has no guess for it. */
static void share_guess(const solver *s)
{
  const ms_conduction *c = s->conduction;
  const ms_halo *tissue = ms_hierarchy_finest(c->settings.hierarchy)->halo;
  ms_vector_fill(s->count, 0, s->load);
  for (size_t i = 0; i < c->count; i++)
    s->load[c->nodes[i]] = s->x[2 * (size_t)c->nodes[i]];
  for (int i = 0; i < tissue->copy_count; i++)
    s->load[c->nodes[tissue->copies[i]]] = 0;
  ms_halo_sum(c->mesh->halo, 1, s->load);
  for (size_t n = 0; n < s->count; n++)
    s->x[2 * n] = s->load[n];
}

static void start_solve(const solver *s, const ms_conduction_state *state, const double *voltage,
                        const ms_conduction_stage *stage)
{
  const ms_conduction *c = s->conduction;
  if (c->settings.whole)
    ms_vector_fill(s->count, 0, c->spare);
#pragma omp parallel for if (s->count > MS_THREADED_LENGTH)
  for (size_t i = 0; i < c->count; i++) {
    const size_t n = (size_t)c->nodes[i];
    s->x[2 * n] = voltage[i] + stage->dt * state->diffusion[i];
    c->spare[n] = voltage[i] / stage->dt - s->shift * s->x[2 * n];
  }
  if (c->settings.whole && c->mesh->halo)
    share_guess(s);
  ms_matrix_apply(&c->now.mass, c->spare, s->load);
#pragma omp parallel for if (s->count > MS_THREADED_LENGTH)
  for (size_t n = 0; n < s->count; n++) {
    s->x[2 * n + 1] = state->whole[n];
    s->r[2 * n] = s->load[n];
    s->r[2 * n + 1] = 0;
  }
  ms_vector_clear_marked(2 * s->count, s->held, s->x);
  for (int equation = 0; equation < 2; equation++)
    ms_extracellular_add_sources(c, s->shares, stage, equation, 2, s->r + equation, s->load);
  ms_matrix_residual(s->system, s->r, s->x, s->r);
  ms_halo_sum(c->mesh->halo, 2, s->r);
}

static ms_status step(ms_conduction *c, ms_conduction_state *state, double *voltage,
                      const ms_conduction_stage *stage, long *iterations)
{
  solver *s = c->solver;
  MS_TRY(use_step(s, stage->dt));
  start_solve(s, state, voltage, stage);
  const ms_krylov_goal goal = {.residual = s->rounding,
                               .update = c->settings.tolerance,
                               .iterations = MOST_ITERATIONS,
                               .conditioning = &c->conditioning};
  ms_krylov_result result;
  MS_TRY(ms_bidomain_solve(c, stage->dt, goal, s->r, s->x, &result));
  *iterations += result.iterations;
  ms_halo_align(c->mesh->halo, 2, s->x);
#pragma omp parallel for if (s->count > MS_THREADED_LENGTH)
  for (size_t n = 0; n < s->count; n++)
    state->whole[n] = s->x[2 * n + 1];
  ms_extracellular_finish(c, s->shares, state);
#pragma omp parallel for if (s->count > MS_THREADED_LENGTH)
  for (size_t i = 0; i < c->count; i++) {
    const size_t n = (size_t)c->nodes[i];
    state->diffusion[i] = (s->x[2 * n] - voltage[i]) / stage->dt;
    voltage[i] = s->x[2 * n] + stage->onward * state->diffusion[i];
  }
  return MS_OK;
}

static ms_status resume(ms_conduction *c)
{
  const double dt = c->steps.system;
  c->steps.system = 0;
  return dt > 0 ? use_step(c->solver, dt) : MS_OK;
}

static double operations(const ms_conduction *c)
{
  const solver *s = c->solver;
  return 2 * (double)ms_matrix_value_count(s->system) + ms_multigrid_cycle_operations(s->multigrid);
}

const ms_tissue_model ms_tissue_bidomain = {
    .scheme =
        {"bidomain",
         "The membrane's and the extracellular potential, solved together; it may lie in a bath",
         "Sundnes et al. 2014, equations 2-3"},
    .propagation = &ms_propagation_diffusion,
    .has_extracellular = true,
    .create = create,
    .resume = resume,
    .step = step,
    .operations = operations};
