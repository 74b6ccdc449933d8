/* One backward-Euler step for both potentials,
 *   [M/dt + Ki, Ki; Ki, Ki + Ke] [v; ue] = [M v_old / dt; the electrodes' currents].
 * In a bath there is only ue. The v of its nodes and the ue of grounded ones are held at zero. */
#include "base/vector.h"
#include "bidomain/conduction.h"
#include "linalg/multigrid.h"

enum { MOST_ITERATIONS = 1000 };

typedef struct {
  ms_conduction *conduction;
  size_t count; /* of nodes, with the bath's */
  ms_matrix intracellular, extracellular;
  ms_matrix operators[MS_MAX_LEVELS], *system;
  double shift;    /* the mass matrix's extra weight, for a step a little off the operators' */
  double rounding; /* a residual this small is rounding error */
  double *shares;  /* of the tissue's volume, by node; a partial vector */
  bool *held;      /* by unknown; NULL if none is */
  double *x, *r, *load, *wide_spare;
  ms_multigrid *multigrid;
  ms_cg *cg;
} solver;

static ms_status assemble(ms_pool *pool, const ms_conduction *c, solver *s)
{
  const ms_conduction_settings *settings = &c->settings;
  const double sigma = settings->bath;
  const ms_mat3 bath = {{{sigma, 0, 0}, {0, sigma, 0}, {0, 0, sigma}}};
  MS_TRY(ms_conduction_stiffness(pool, c, MS_INTRACELLULAR, &s->intracellular));
  MS_TRY(ms_conduction_stiffness(pool, c, MS_EXTRACELLULAR, &s->extracellular));
  for (int e = ms_hierarchy_finest(settings->hierarchy)->element_count; e < c->mesh->element_count;
       e++)
    ms_mesh_add_stiffness(c->mesh, e, settings->mass, &bath, &s->extracellular);
  ms_vector_fill(s->count, 1, s->load);
  ms_matrix_apply(&c->mass, s->load, s->shares);
  ms_vector_combine(
      s->count, 0, s->load,
      1 / ms_ranks_sum(ms_mesh_ranks(c->mesh), ms_vector_dot(s->count, s->load, s->shares)),
      s->shares);
  if (!settings->whole && !settings->grounded)
    return MS_OK;
  MS_NEW(pool, s->held, 2 * s->count);
  ms_vector_copy(s->count, s->shares, s->load);
  ms_halo_sum(c->mesh->halo, 1, s->load);
  for (size_t n = 0; n < s->count; n++) {
    s->held[2 * n] = s->load[n] == 0;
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
  MS_NEW(pool, s->shares, s->count);
  MS_NEW(pool, s->load, s->count);
  MS_NEW(pool, s->x, 2 * s->count);
  MS_NEW(pool, s->r, 2 * s->count);
  MS_NEW(pool, s->wide_spare, 2 * s->count);
  MS_TRY(assemble(pool, c, s));
  MS_TRY(ms_conduction_multigrid(pool, c, 2, s->operators, &s->multigrid));
  return ms_cg_create(pool, 2 * s->count, &s->cg);
}

/* A held v gets next to no weight, so that coarse functions pay nothing for reaching into the bath.
 */
static void uncouple_held(const solver *s)
{
  const ms_matrix *system = s->system;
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

static void clear_held(const solver *s, double *vector)
{
  for (size_t i = 0; s->held && i < 2 * s->count; i++)
    vector[i] = s->held[i] ? 0 : vector[i];
}

static ms_status use_step(solver *s, double dt)
{
  /* An adaptive step changes all the time, and the V-cycle of a similar step still serves. */
  const bool similar =
      dt < 2.5 * s->conduction->steps.system && s->conduction->steps.system < 2.5 * dt;
  s->shift = similar && fabs(dt - s->conduction->steps.system) > 1e-9 * dt
                 ? 1 / dt - 1 / s->conduction->steps.system
                 : 0;
  if (similar)
    return MS_OK;
  const ms_matrix *mass = &s->conduction->mass;
  for (int n = 0; n < mass->start[mass->rows]; n++) {
    double *block = ms_matrix_block(s->system, n);
    block[1] = block[2] = s->intracellular.values[n];
    block[0] = block[1] + mass->values[n] / dt;
    block[3] = block[1] + s->extracellular.values[n];
  }
  if (s->held)
    uncouple_held(s);
  s->rounding = ms_conduction_rounding(s->system);
  s->conduction->steps.system = 0;
  MS_TRY(ms_multigrid_update(s->multigrid));
  s->conduction->steps.system = dt;
  return MS_OK;
}

static void apply(void *context, const double *x, double *y)
{
  const solver *s = context;
  ms_matrix_apply(s->system, x, y);
  if (s->shift != 0) {
    ms_matrix_apply_each(&s->conduction->mass, 2, x, s->wide_spare);
    for (size_t n = 0; n < s->count; n++)
      y[2 * n] += s->shift * s->wide_spare[2 * n];
  }
  ms_halo_exchange(s->system->halo, 2, y);
}

static void precondition(void *context, const double *r, double *z)
{
  const solver *s = context;
  ms_multigrid_cycle(s->multigrid, r, z);
  clear_held(s, z);
}

ms_status ms_bidomain_solve(ms_conduction *c, double dt, ms_krylov_goal goal, double *r, double *x,
                            ms_krylov_result *result)
{
  solver *s = c->solver;
  MS_TRY(use_step(s, dt));
  clear_held(s, r);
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

static void add_sources(const solver *s, const ms_conduction_stage *stage)
{
  const ms_conduction_settings *settings = &s->conduction->settings;
  for (int k = 0; k < 2; k++) {
    if (!settings->sources[k].evaluate)
      continue;
    ms_conduction_integrate(s->conduction, &settings->sources[k], stage->time, s->load);
    /* Without a ground no net current may enter, and the quadrature of a source leaves a little. */
    double net = 0;
    for (size_t n = 0; k == 1 && !settings->grounded && n < s->count; n++)
      net += s->load[n];
    net = ms_ranks_sum(ms_mesh_ranks(s->conduction->mesh), net);
    for (size_t n = 0; n < s->count; n++)
      s->r[2 * n + k] += s->load[n] - net * s->shares[n];
  }
  for (int e = 0; e < settings->electrode_count; e++) {
    const ms_electrode *electrode = &settings->electrodes[e];
    const double current = ms_pulse_mean(&electrode->pulse, stage->from, stage->to);
    for (int i = 0; i < electrode->count; i++)
      s->r[2 * electrode->nodes[i] + 1] += current * electrode->shares[i];
  }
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
  ms_matrix_apply(&c->mass, c->spare, s->load);
#pragma omp parallel for if (s->count > MS_THREADED_LENGTH)
  for (size_t n = 0; n < s->count; n++) {
    s->x[2 * n + 1] = state->whole[n];
    s->r[2 * n] = s->load[n];
    s->r[2 * n + 1] = 0;
  }
  clear_held(s, s->x);
  add_sources(s, stage);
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
  if (!c->settings.grounded) {
    ms_vector_fill(
        s->count,
        ms_ranks_sum(ms_mesh_ranks(c->mesh), ms_vector_dot(s->count, s->shares, state->whole)),
        s->load);
    ms_vector_combine(s->count, -1, s->load, 1, state->whole);
  }
#pragma omp parallel for if (s->count > MS_THREADED_LENGTH)
  for (size_t i = 0; i < c->count; i++) {
    const size_t n = (size_t)c->nodes[i];
    state->diffusion[i] = (s->x[2 * n] - voltage[i]) / stage->dt;
    voltage[i] = s->x[2 * n];
    state->extracellular[i] = state->whole[n];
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
    {"bidomain",
     "The membrane's and the extracellular potential, solved together; it may lie in a bath",
     "Sundnes et al. 2014, equations 2-3"},
    true,
    create,
    resume,
    step,
    operations};
