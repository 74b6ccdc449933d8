/* Backward differences of the first or the second order, on uneven steps. */
#include "base/vector.h"
#include "splitting/exchange.h"
#include "splitting/schemes/monolithic/monolithic.h"

/* BDF2 is zero-stable while a step is under 1 + sqrt(2) times the last. */
static const double stable_ratio = 2.4;
static const double longest_guess = 20;   /* mV; the farthest that a voltage is extrapolated */
static const double voltage_scale = 1000; /* mV that count as a stretch of 1 in a step's error */

static ms_status add_array(ms_state *state, double *values)
{
  ms_pool *pool = state->table.pool;
  ms_bdf_array array = {.values = values, .count = ms_state_entry_of(&state->table, values)->count};
  MS_NEW(pool, array.base, array.count);
  MS_NEW(pool, array.guess, array.count);
  MS_TRY(ms_state_declare_like(&state->table, values, "monolithic.earlier", &array.earlier));
  MS_APPEND(pool, ms_monolithic_of(state)->arrays, array);
  return MS_OK;
}

/* The history of the state's array that holds `values`, from there on; empty if none does. */
static ms_bdf_array history_of(const ms_monolithic *m, double *values)
{
  for (int a = 0; values && a < m->arrays.count; a++) {
    const ms_bdf_array *array = &m->arrays.items[a];
    const size_t offset = ((size_t)values - (size_t)array->values) / sizeof *values;
    if (offset < array->count)
      return (ms_bdf_array){values, array->base + offset, array->guess + offset,
                            array->earlier + offset, array->count - offset};
  }
  return (ms_bdf_array){0};
}

static ms_status declare(const ms_problem *problem, ms_state *state)
{
  ms_pool *pool = state->table.pool;
  const ms_evolving evolving = ms_state_evolving(problem, state);
  const ms_monolithic_settings *settings = problem->scheme_settings;
  ms_monolithic *m;
  MS_NEW(pool, m, 1);
  state->scheme = m;
  ms_coupled *s = &m->system;
  for (int a = 0; a < evolving.count; a++)
    MS_TRY(add_array(state, evolving.arrays[a]));
  if (settings->is_semi_implicit && ms_problem_contracts(problem))
    MS_TRY(add_array(state, state->tension.rate));
  MS_TRY(ms_state_declare(&state->table, "monolithic.last_step", "ms", 1, &m->last_step));
  MS_TRY(ms_state_declare(&state->table, "monolithic.is_smooth", "", 1, &m->is_smooth));
  if (!problem->cells)
    return MS_OK;
  MS_TRY(ms_coupled_create(pool, problem, state, s));
  s->cell_bases = history_of(m, state->cells.states).base;
  s->voltage_base = history_of(m, state->voltage).base;
  s->point_bases = history_of(m, state->tension.points.states).base;
  s->guessed_rates = history_of(m, state->tension.rate).guess;
  MS_TRY(ms_coupled_preconditioner_create(pool, s, &m->preconditioner));
  if (!settings->is_semi_implicit)
    MS_TRY(ms_gmres_create(pool, s->size, &m->gmres));
  MS_NEW(pool, m->residual, s->size);
  MS_NEW(pool, m->change, s->size);
  MS_NEW(pool, m->work, s->size);
  MS_NEW(pool, m->last_changes, s->cell_count);
  MS_NEW(pool, m->cell_rates, s->cell_count);
  MS_NEW(pool, m->deviations, problem->maps.count + s->point_count);
  MS_NEW(pool, m->jumps, s->cell_count);
  return MS_OK;
}

/* The base and the guess both lie on the line through the last two values. */
static void extrapolate(const ms_bdf_array *array, double to_base, double to_guess)
{
#pragma omp parallel for if (array->count > MS_THREADED_LENGTH)
  for (size_t i = 0; i < array->count; i++) {
    const double now = array->values[i], change = now - array->earlier[i];
    array->base[i] = now + to_base * change;
    array->guess[i] = now + to_guess * change;
    array->earlier[i] = now;
  }
}

/* A guess takes no concentration below zero, and does not carry a whole upstroke on. */
static void start_cells(const ms_problem *problem, ms_state *state)
{
  const ms_monolithic *m = ms_monolithic_of(state);
  const ms_bdf_array cells = history_of(m, state->cells.states);
  const ms_bdf_array voltage = history_of(m, state->voltage);
  const ms_bdf_array points = history_of(m, state->tension.points.states);
  for (size_t i = 0; i < cells.count; i++)
    cells.values[i] = cells.guess[i] * cells.values[i] > 0 ? cells.guess[i] : cells.values[i];
  for (size_t n = 0; voltage.guess && n < problem->maps.count; n++)
    voltage.values[n] = fmin(fmax(voltage.guess[n], voltage.earlier[n] - longest_guess),
                             voltage.earlier[n] + longest_guess);
  ms_vector_copy(points.count, points.guess, points.values);
}

/* With w the ratio of this step to the last, BDF2 is a backward-Euler step of dt (1 + w) / (1 + 2
 * w) from the base y + w^2 / (1 + 2 w) (y - y_earlier). With w = 0 it is BDF1, which is taken after
 * a valve or a stimulus has switched. */
ms_status ms_monolithic_begin(ms_stepper *stepper, double time, double dt)
{
  const ms_problem *problem = stepper->problem;
  const ms_monolithic_settings *settings = problem->scheme_settings;
  ms_state *state = stepper->state;
  ms_monolithic *m = ms_monolithic_of(state);
  const double last = *m->last_step;
  const double ratio = last > 0 && dt < stable_ratio * last ? dt / last : 0;
  const bool is_second_order = settings->order == 2 && *m->is_smooth != 0 && ratio > 0 &&
                               !ms_problem_meets_edge(problem, time - last, time, time + dt);
  const double w = is_second_order ? ratio : 0;
  const double to_guess = settings->is_semi_implicit && settings->order == 1 ? 0 : ratio;
  for (int a = 0; a < m->arrays.count; a++) {
    const ms_bdf_array *array = &m->arrays.items[a];
    extrapolate(array, w * w / (1 + 2 * w), to_guess);
    /* The mechanics and the circulation take their state for the start of the step. */
    if (array->values != state->cells.states && array->values != state->voltage)
      ms_vector_copy(array->count, array->base, array->values);
  }
  ms_state_forget_last_step(problem, state);
  *m->last_step = dt;
  m->system.stage = (ms_conduction_stage){
      .dt = dt * (1 + w) / (1 + 2 * w), .time = time + dt, .from = time, .to = time + dt};
  if (!problem->cells)
    return MS_OK;
  start_cells(problem, state);
  m->guess =
      history_of(m, problem->mech ? state->deformation.unknowns : state->tension.stretch).guess;
  m->distrusts_cells =
      !settings->is_semi_implicit &&
      ms_coupled_cells_jumped(&m->system, history_of(m, state->cells.states).earlier);
  MS_TRY(ms_stage_calcium(stepper, time + dt));
  return ms_coupled_begin(&m->system);
}

/* As a root mean square over all ranks. */
static double distance_from_guess(const ms_problem *problem, const ms_state *state, double *values,
                                  const ms_halo *halo, size_t count)
{
  const double *guess = history_of(ms_monolithic_of(state), values).guess;
  double *deviations = ms_monolithic_of(state)->deviations;
  for (size_t i = 0; guess && i < count; i++)
    deviations[i] = values[i] - guess[i];
  if (halo)
    return ms_halo_norm(halo, 1, count, deviations) / sqrt(halo->total);
  const double sum = ms_ranks_sum(problem->ranks, ms_vector_dot(count, deviations, deviations));
  return sqrt(sum / ms_ranks_sum(problem->ranks, (double)count));
}

/* How far the stretch, or the voltage in volts, ended from its extrapolation along a line. */
static double estimate_error(const ms_stepper *stepper, double dt, int *order)
{
  const ms_problem *problem = stepper->problem;
  const ms_state *state = stepper->state;
  (void)dt;
  *order = 1;
  const ms_halo *halo = problem->conduction ? problem->conduction->tissue_elements->halo : NULL;
  const double stretch = distance_from_guess(problem, state, state->tension.stretch, NULL,
                                             (size_t)problem->tension->settings.count);
  if (!ms_problem_has_membrane(problem))
    return stretch;
  const double voltage =
      distance_from_guess(problem, state, state->voltage, halo, problem->maps.count);
  return fmax(stretch, voltage / voltage_scale);
}

/* A step must also resolve the upstroke that a stimulus is about to start. */
static double longest_step(const ms_problem *problem, const ms_state *state)
{
  const double last = *ms_monolithic_of(state)->last_step, longest = last > 0 ? 2 * last : INFINITY;
  return ms_problem_is_stimulated(problem, *state->time) ? fmin(longest, problem->clock.ep_dt)
                                                         : longest;
}

/* All the ventricles' phases in one number, which changes when a valve switches. */
static unsigned phases_of(const ms_problem *problem, const ms_state *state)
{
  unsigned phases = 0;
  for (int v = 0; v < ms_circulation_ventricle_count(&problem->circulation); v++)
    phases = 4 * phases + ms_state_ventricle(problem, state, v).phase;
  return phases;
}

static ms_status take_step(ms_stepper *stepper, double time, double dt)
{
  const ms_problem *problem = stepper->problem;
  ms_state *state = stepper->state;
  const unsigned phases = phases_of(problem, state);
  ms_exchange_phase(problem, state);
  MS_TRY(ms_monolithic_begin(stepper, time, dt));
  const double h = ms_monolithic_of(state)->system.stage.dt;
  ms_equilibrium *solve = problem->cells ? ms_monolithic_solve : problem->mechanics->solve;
  if (ms_problem_has_mechanics_stage(problem))
    MS_TRY(ms_stage_deform(stepper, solve, 1, time + dt - h, h));
  else
    MS_TRY(ms_monolithic_solve(stepper, NULL));
  *ms_monolithic_of(state)->is_smooth = phases == phases_of(problem, state);
  ms_stage_maps(stepper, time + dt, 0);
  return MS_OK;
}

static double counted_seconds(const double *seconds)
{
  return seconds[MS_STAGE_CELLS] + seconds[MS_STAGE_BIDOMAIN] + seconds[MS_STAGE_MECHANICS];
}

static ms_status advance(ms_stepper *stepper, double time, double dt)
{
  const ms_problem *problem = stepper->problem;
  const long steps =
      problem->cells && problem->clock.tolerance == 0 ? ms_problem_substeps(problem, dt) : 1;
  double *seconds = stepper->statistics->seconds;
  const double before = counted_seconds(seconds), start = ms_machine_seconds();
  ms_status status = MS_OK;
  for (long i = 0; !status && i < steps; i++)
    status = take_step(stepper, time + (double)i * dt / (double)steps, dt / (double)steps);
  /* The cells and the potentials have counted their own time, inside that of the whole solve. */
  const ms_stage rest = ms_problem_deforms(problem) ? MS_STAGE_MECHANICS : MS_STAGE_CELLS;
  seconds[rest] += ms_machine_seconds() - start + before - counted_seconds(seconds);
  if (!status && !ms_problem_deforms(problem))
    ms_exchange_share(problem, stepper->state);
  return status;
}

const ms_splitting ms_splitting_monolithic = {
    .scheme = {"monolithic",
               "All the physics in one Newton system, by backward differences of order 1 or 2",
               "Gerbi, Dede and Quarteroni 2018"},
    .order = 2,
    .advance = advance,
    .estimate = &(const ms_error_estimate){estimate_error, longest_step},
    .is_unsplit = true,
    .is_fully_implicit = true,
    .read = ms_monolithic_read,
    .declare = declare,
    .reference_keys = ms_monolithic_reference_keys};
