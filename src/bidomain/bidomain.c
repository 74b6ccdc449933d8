/* One backward-Euler step for both potentials,
 *   [M/dt + Ki, Ki; Ki, Ki + Ke] [v; ue] = [M v_old / dt; the electrodes' currents].
 * In a bath there is only ue. The v of its nodes and the ue of grounded ones are held at zero. */
#include "base/vector.h"
#include "bidomain/solver.h"

typedef struct {
  ms_potential_solver cg; /* first, so that its product can find the rest */
  ms_conduction *conduction;
  size_t count;      /* of nodes, with the bath's */
  ms_matrix *system; /* the V-cycle's finest operator, unless the tissue deforms */
  double step;       /* that a deformed tissue's system is for */
  double shift;      /* the mass matrix's extra weight, for a step a little off the operators' */
  double *x, *load, *mass_product; /* x holds v and ue node by node */
} solver;

static void apply(void *context, const double *x, double *y)
{
  const solver *s = context;
  ms_matrix_apply(s->system, x, y);
  if (s->shift != 0) {
    ms_matrix_apply_each(&s->conduction->rest.mass, 2, x, s->mass_product);
    for (size_t n = 0; n < s->count; n++)
      y[2 * n] += s->shift * s->mass_product[2 * n];
  }
  ms_halo_exchange(s->system->halo, 2, y);
}

static ms_status find_held(ms_pool *pool, const ms_conduction *c, solver *s)
{
  bool *held;
  MS_NEW(pool, held, 2 * s->count);
  ms_vector_copy(s->count, c->shares, s->load);
  ms_halo_sum(c->mesh->halo, 1, s->load);
  for (size_t n = 0; n < s->count; n++) {
    held[2 * n] = c->settings.whole && s->load[n] == 0;
    held[2 * n + 1] = c->settings.grounded && c->settings.grounded[n];
  }
  s->cg.held = held;
  return MS_OK;
}

static ms_status create(ms_pool *pool, ms_conduction *c)
{
  solver *s;
  MS_NEW(pool, s, 1);
  c->solver = s;
  s->cg = (ms_potential_solver){.name = "bidomain",
                                .width = 2,
                                .has_cycle = true,
                                .floats = !c->settings.grounded,
                                .apply = apply};
  s->conduction = c;
  s->count = (size_t)c->mesh->node_count;
  s->system = c->settings.form ? &s->cg.system : &s->cg.operators[c->domain->level_count - 1];
  if (c->settings.form)
    MS_TRY(ms_matrix_like(pool, &c->rest.mass, 2, s->system));
  MS_NEW(pool, s->load, s->count);
  MS_NEW(pool, s->x, 2 * s->count);
  MS_NEW(pool, s->mass_product, 2 * s->count);
  if (c->settings.whole || c->settings.grounded)
    MS_TRY(find_held(pool, c, s));
  return ms_potential_create(pool, c, &s->cg);
}

/* A held v gets next to no weight, so that coarse functions may reach into the bath for free. */
static void uncouple_held(const bool *held, const ms_matrix *system)
{
  for (int row = 0; row < system->rows; row++) {
    for (int n = system->start[row]; n < system->start[row + 1]; n++) {
      const int column = system->column[n];
      double *block = ms_matrix_block(system, n);
      for (int k = 0; k < 4; k++)
        if ((held[2 * row + k / 2] || held[2 * column + k % 2]) && !(row == column && k == 3))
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
  if (s->cg.held)
    uncouple_held(s->cg.held, system);
}

/* Makes the system that of this step. The V-cycle is kept while the step stays similar. */
static ms_status use_step(solver *s, double dt)
{
  ms_conduction *c = s->conduction;
  const ms_matrix *top = &s->cg.operators[c->domain->level_count - 1];
  const bool similar = ms_steps_are_similar(dt, c->steps.system);
  const bool is_shifted = similar && s->system == top && !ms_steps_are_same(dt, c->steps.system);
  s->shift = is_shifted ? 1 / dt - 1 / c->steps.system : 0;
  if (s->system != top && (s->step != dt || s->cg.assemblies != c->assemblies))
    fill(s, &c->now, dt, s->system);
  s->step = dt;
  s->cg.assemblies = c->assemblies;
  if (similar)
    return MS_OK;
  fill(s, &c->rest, dt, top);
  s->cg.rounding = ms_conduction_rounding(top);
  c->steps.system = 0;
  MS_TRY(ms_multigrid_update(s->cg.multigrid));
  c->steps.system = dt;
  return MS_OK;
}

static ms_status ready_multigrid(ms_conduction *c, double dt, ms_multigrid **multigrid)
{
  *multigrid = ((solver *)c->solver)->cg.multigrid;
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

/* The guess goes on at the last step's rate; `r` becomes its residual. */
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
    s->cg.r[2 * n] = s->load[n];
    s->cg.r[2 * n + 1] = 0;
  }
  ms_vector_clear_marked(2 * s->count, s->cg.held, s->x);
  for (int equation = 0; equation < 2; equation++)
    ms_conduction_add_sources(c, stage, equation, 2, s->cg.r + equation, s->load);
  ms_matrix_residual(s->system, s->cg.r, s->x, s->cg.r);
}

static ms_status step(ms_conduction *c, ms_conduction_state *state, double *voltage,
                      const ms_conduction_stage *stage, long *iterations)
{
  solver *s = c->solver;
  MS_TRY(use_step(s, stage->dt));
  start_solve(s, state, voltage, stage);
  const ms_krylov_goal goal = {.update = c->settings.tolerance};
  MS_TRY(ms_potential_solve(c, &s->cg, goal, s->x, iterations));
#pragma omp parallel for if (s->count > MS_THREADED_LENGTH)
  for (size_t n = 0; n < s->count; n++)
    state->whole[n] = s->x[2 * n + 1];
  ms_extracellular_finish(c, state);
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
  return 2 * (double)ms_matrix_value_count(s->system) +
         ms_multigrid_cycle_operations(s->cg.multigrid);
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
    .multigrid = ready_multigrid,
    .operations = operations};
