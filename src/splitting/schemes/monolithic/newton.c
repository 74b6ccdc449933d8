/* Newton's method on the whole system. Three things would defeat the plain one. An upstroke or a
 * release of calcium leaves no solution near the guess, so the voltage's slope is damped and the
 * cells are solved for by themselves until the changes are small. And where a model has a switch
 * there may be no solution at all, so a cell that goes back and forth has its voltage pinned. */
#include "base/interrupt.h"
#include "base/vector.h"
#include "splitting/schemes/monolithic/monolithic.h"

enum { MOST_BACKTRACKS = 8, MOST_GMRES = 5 * MS_GMRES_ITERATIONS, FIRST_PIN = 3 };

static const double longest_change = 20, small_change = 1; /* mV */
/* A damped voltage keeps this share of its capacitive slope. */
static const double least_slope = 0.2;
/* Forcing terms, or reductions of the linear residual: the loosest that is asked of GMRES, that
 * asked of each block, and that of a semi-implicit step. */
static const double loosest_forcing = 1e-2, block_forcing = 1e-2, linear_forcing = 1e-6;
static const double reported_scale = 10; /* kPa, as which a weighted norm of 1 is reported */

typedef struct {
  ms_stepper *stepper;
  ms_monolithic *m;
  ms_coupled *s;
  int iteration;
  double norm, target;
  double largest; /* mV; the largest change of a voltage in the last iteration */
} newton;

static ms_ranks *ranks_of(const newton *n)
{
  return n->s->problem->ranks;
}

/* Gives all ranks the status, and says whether it is a numerical error. */
static bool is_numerical(const newton *n, ms_status *status)
{
  *status = ms_ranks_agree(ranks_of(n), *status);
  return *status && ms_error_kind_of(*status) == MS_ERROR_NUMERICAL;
}

static void recover(const newton *n, ms_status status)
{
  ms_error_free(status);
  ms_ranks_recover(ranks_of(n));
}

/* Solves the cells' block from its bases, with the voltage and the stretch as they stand. */
static ms_status solve_cells_alone(const newton *n)
{
  const ms_coupled *s = n->s;
  for (int row = 0; row < s->problem->cells->row_count; row++)
    if (!s->held[row])
      ms_vector_copy(s->cell_count, s->cell_bases + row * s->state->cells.stride,
                     ms_cells_values(&s->state->cells, row));
  return ms_stage_implicit_cells(n->stepper, &s->stage, n->m->cell_rates, n->m->jumps);
}

static ms_status evaluate_residual(newton *n, bool reweights)
{
  ms_monolithic *m = n->m;
  if (m->distrusts_cells)
    MS_TRY(solve_cells_alone(n));
  MS_TRY(ms_coupled_evaluate(n->s, n->stepper->statistics, m->residual));
  if (reweights || m->distrusts_cells)
    ms_coupled_weights(n->s, m->preconditioner.weights);
  m->distrusts_cells = false;
  ms_vector_multiply(n->s->size, m->preconditioner.weights, m->residual, m->work);
  n->norm = ms_halo_norm(n->s->halo, 1, n->s->size, m->work);
  return isfinite(n->norm) ? MS_OK : ms_fail(MS_ERROR_NUMERICAL, "the equations are not finite");
}

static void apply(void *context, const double *x, double *y)
{
  const newton *n = context;
  ms_coupled_apply(n->s, x, y);
  ms_vector_multiply(n->s->size, n->m->preconditioner.weights, y, y);
}

/* GMRES passes weighted residuals of norm 1, so the blocks' tolerance is a reduction. */
static void precondition(void *context, const double *r, double *z)
{
  const newton *n = context;
  const double *weights = n->m->preconditioner.weights;
#pragma omp parallel for if (n->s->size > MS_THREADED_LENGTH)
  for (size_t i = 0; i < n->s->size; i++)
    n->m->residual[i] = weights[i] > 0 ? r[i] / weights[i] : 0;
  ms_coupled_precondition(&n->m->preconditioner, block_forcing, n->m->residual, z);
}

static ms_status take_failure(const newton *n)
{
  const ms_status status = n->s->failure;
  n->s->failure = MS_OK;
  return status;
}

/* Adds a conductance to the Jacobian where a regenerative current would cancel the capacitance. The
 * damping vanishes with the changes, so the convergence stays quadratic. */
static void damp(const newton *n)
{
  const double share = fmin(n->largest / small_change, 1);
  const double most = (1 - least_slope) / n->s->stage.dt;
  for (size_t c = 0; c < n->s->current_count; c++)
    n->s->damping[c] = share * fmax(n->m->preconditioner.slopes[c] - most, 0);
}

/* Solves J change = residual inexactly. The weighted residual is in `work`. */
static ms_status find_change(newton *n)
{
  ms_monolithic *m = n->m;
  ms_newton_counts *counts = &n->stepper->statistics->newton;
  const double forcing = fmin(loosest_forcing, fmax(n->norm, 0.1 * n->target / n->norm));
  ms_coupled_preconditioner_update(&m->preconditioner);
  damp(n);
  const ms_operator jacobian = {n, apply, precondition, n->s->halo, 1};
  const ms_krylov_goal goal = {
      .reduction = fmax(forcing, 1e-8), .residual = 1e-3 * n->target, .iterations = MOST_GMRES};
  const ms_krylov_result result = ms_gmres_solve(m->gmres, &jacobian, goal, m->work, m->change);
  counts->iterations++;
  counts->krylov_iterations += result.iterations;
  MS_TRY(take_failure(n));
  if (result.converged || result.reduction < 0.5)
    return MS_OK;
  return ms_fail(MS_ERROR_NUMERICAL, "GMRES did not converge on the whole system");
}

/* Clips the changes of the voltage, notes the largest, and returns whether any was clipped. */
static bool limit_voltage(newton *n)
{
  const ms_coupled *s = n->s;
  const int width = s->problem->conduction ? s->potentials.width : 1;
  double *change = n->m->change + s->start[MS_BLOCK_POTENTIALS];
  n->largest = 0;
  for (size_t i = 0; i < ms_coupled_size(s, MS_BLOCK_POTENTIALS); i += width) {
    n->largest = fmax(n->largest, fabs(change[i]));
    change[i] = fmin(fmax(change[i], -longest_change), longest_change);
  }
  n->largest = ms_ranks_greatest(ranks_of(n), n->largest);
  return n->largest > longest_change;
}

static bool undoes(double change, double earlier)
{
  return fabs(change + earlier) < 0.5 * fabs(earlier);
}

/* Where a change undoes one of the last two, the cell's model sees the midpoint of that swing from
 * then on. The last move has left its change of the voltage in the work space. */
static void pin_cells(const newton *n)
{
  const ms_coupled *s = n->s;
  if (!ms_problem_has_membrane(s->problem))
    return;
  const double *changes = ms_coupled_at_cells(s, s->voltage);
  double pinned = 0;
  for (size_t c = 0; c < s->cell_count; c++) {
    const double change = changes[c];
    double *last = n->m->last_changes[c];
    const bool swings = undoes(change, last[0]) || undoes(change, last[1]);
    last[1] = last[0];
    last[0] = change;
    if (n->iteration < FIRST_PIN || s->unpinned[c] == 0 || !swings ||
        fabs(change) < 0.05 * fmin(n->largest, small_change) || fabs(change) > 5 * small_change)
      continue;
    s->unpinned[c] = 0;
    s->seen_voltage[c] -= change / 2;
    pinned++;
  }
  n->stepper->statistics->pinned_cells += (long)ms_ranks_sum(ranks_of(n), pinned);
}

/* One iteration, whose move is halved while the residual cannot be evaluated. */
static ms_status iterate(newton *n)
{
  ms_monolithic *m = n->m;
  const size_t cells = ms_coupled_size(n->s, MS_BLOCK_CELLS);
  if (!ranks_of(n))
    MS_TRY(ms_interrupt_check());
  MS_TRY(find_change(n));
  const bool is_limited = limit_voltage(n);
  ms_vector_copy(cells, n->s->state->cells.states, m->work);
  ms_coupled_move(n->s, -1, m->change);
  pin_cells(n);
  const bool has_jumped = is_limited || ms_coupled_cells_jumped(n->s, m->work);
  for (int cut = 1;; cut++) {
    m->distrusts_cells = has_jumped || cut > 1;
    ms_status status = evaluate_residual(n, false);
    if (!is_numerical(n, &status) || cut > MOST_BACKTRACKS)
      return status;
    recover(n, status);
    n->stepper->statistics->newton.backtracks++;
    ms_coupled_move(n->s, ldexp(1, -cut), m->change);
  }
}

static bool cavities_hold(const newton *n)
{
  const ms_mech *mech = n->s->problem->mech;
  bool hold = true;
  for (int c = 0; mech && c < mech->equations.model.cavity_count; c++)
    hold &= ms_mech_cavity_miss(mech, &n->s->loads, c) <= 1;
  return hold;
}

/* One iteration is always taken, since the guess's error would add up from step to step. */
static ms_status converge(newton *n)
{
  const ms_monolithic_settings *settings = n->s->settings;
  ms_newton_counts *counts = &n->stepper->statistics->newton;
  n->target = settings->tolerance * fmin(n->s->stage.to - n->s->stage.from, 1);
  for (n->largest = small_change; n->iteration < settings->iterations; n->iteration++) {
    MS_TRY(iterate(n));
    ms_newton_note(counts, reported_scale * n->norm);
    if (n->norm > n->target)
      continue;
    if (cavities_hold(n))
      return MS_OK;
    n->target = n->norm / 10;
  }
  return ms_fail(MS_ERROR_NUMERICAL,
                 "Newton's method did not converge within monolithic.max_iterations");
}

/* The semi-implicit step is one sweep of the preconditioner. The residual is then evaluated again,
 * for the stretches and the volumes that this leaves. */
static ms_status take_linear_step(newton *n)
{
  ms_coupled_preconditioner_update(&n->m->preconditioner);
  ms_coupled_precondition(&n->m->preconditioner, linear_forcing * n->norm, n->m->residual,
                          n->m->change);
  n->stepper->statistics->newton.iterations++;
  MS_TRY(take_failure(n));
  ms_coupled_move(n->s, -1, n->m->change);
  return evaluate_residual(n, false);
}

/* Starts the mechanics from these unknowns, but for those that are prescribed. */
static void place_motion(const newton *n, const double *values)
{
  const ms_problem *problem = n->s->problem;
  if (problem->mech) {
    ms_vector_copy(problem->mech->equations.size, values, problem->mech->trial);
    ms_mech_hold(problem->mech, n->s->stage.time);
  } else if (problem->protocol.kind != MS_PROTOCOL_FREE) {
    *n->s->state->deformation.stretch = ms_protocol_stretch(&problem->protocol, n->s->stage.time);
  } else if (ms_problem_contracts(problem)) {
    *n->s->state->deformation.stretch = *values;
  }
}

static ms_status solve(newton *n)
{
  ms_monolithic *m = n->m;
  const ms_problem *problem = n->s->problem;
  ms_newton_counts *counts = &n->stepper->statistics->newton;
  if (m->guess)
    place_motion(n, m->guess);
  m->guess = NULL;
  ms_status status = evaluate_residual(n, true);
  if (is_numerical(n, &status) && !n->s->settings->is_semi_implicit) {
    recover(n, status);
    place_motion(n,
                 problem->mech ? n->s->state->deformation.unknowns : n->s->state->tension.stretch);
    m->distrusts_cells = true;
    status = evaluate_residual(n, true);
  }
  MS_TRY(status);
  counts->history.count = 0;
  ms_newton_note(counts, reported_scale * n->norm);
  if (n->s->settings->is_semi_implicit)
    MS_TRY(take_linear_step(n));
  else
    MS_TRY(converge(n));
  if (n->s->potentials.width > 1)
    ms_extracellular_finish(problem->conduction, &n->s->state->potentials);
  return MS_OK;
}

ms_status ms_monolithic_solve(ms_stepper *stepper, const ms_mech_loads *loads)
{
  ms_monolithic *m = ms_monolithic_of(stepper->state);
  newton n = {.stepper = stepper, .m = m, .s = &m->system};
  m->preconditioner.statistics = stepper->statistics;
  m->system.loads = loads ? *loads : (ms_mech_loads){0};
  ms_status status = solve(&n);
  stepper->worth_cutting = is_numerical(&n, &status);
  return status;
}
