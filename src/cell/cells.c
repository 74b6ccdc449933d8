#include "cell/cells.h"

#include <math.h>

#include "base/interrupt.h"
#include "base/vector.h"
#include "cell/pass/pass.h"

ms_status ms_cells_create(ms_pool *pool, const ms_cells_settings *settings, ms_cells **result)
{
  MS_NEW(pool, *result, 1);
  ms_cells *cells = *result;
  *cells = (ms_cells){.settings = *settings, .failed_cell = -1};
  cells->thread_count = settings->count > MS_CELL_CHUNK ? ms_machine_threads() : 1;
  MS_NEW(pool, cells->current, settings->count);
  MS_NEW(pool, cells->zeros, settings->count);
  const size_t ones = settings->ignores_stretch ? (size_t)settings->count : 0;
  MS_NEW(pool, cells->ones, ones);
  ms_vector_fill(ones, 1, cells->ones);
  MS_TRY(ms_schedule_create(pool, settings->stimulus_count, settings->stimuli,
                            sizeof *settings->stimuli, &cells->schedule));
  MS_TRY(ms_cells_form_groups(pool, cells));
  /* A step of fixed order costs less than sending the cell. */
  if (!settings->may_lend || settings->integrator->fixed_order)
    return MS_OK;
  return ms_work_stealing_create(pool, settings->ranks, ms_stealing_room(cells), &cells->stealing);
}

ms_status ms_cells_declare(const ms_cells *cells, ms_state_table *table, ms_cells_state *state)
{
  const ms_place place = cells->settings.place;
  const size_t count = (size_t)cells->settings.count;
  /* An odd number of cache lines keeps a cell's states out of one cache set. */
  state->stride = count == 1 ? 1 : (((count + 7) / 8) | 1) * 8;
  MS_TRY(ms_state_declare_laid_out(table, (ms_state_layout){place, 1, cells->row_count},
                                   "cell.states", "", state->stride * cells->row_count,
                                   &state->states));
  MS_TRY(ms_state_declare_at(table, place, "cell.steps", "ms", count, &state->steps));
  MS_TRY(ms_state_declare_at(table, place, "cell.stretch", "", count, &state->stretch));
  MS_TRY(
      ms_state_declare_at(table, place, "cell.stretch_rate", "1/ms", count, &state->stretch_rate));
  MS_TRY(ms_state_declare_at(table, place, "cell.stretch_bend", "1/ms^2", count,
                             &state->stretch_curvature));
  MS_TRY(ms_state_declare_at(table, place, "cell.calcium", "uM", count, &state->calcium));
  MS_NEW(table->pool, state->phase, state->stride);
  state->path = MS_PATH_LAST_RATE;
  state->smoothing = state->asleep = state->start_voltage = state->lag = NULL;
  if (cells->settings.is_smoothed)
    MS_TRY(ms_state_declare_at(table, place, "cell.smoothing", "", count, &state->smoothing));
  if (cells->settings.quiet_change > 0) {
    MS_TRY(ms_state_declare_at(table, place, "cell.asleep", "", count, &state->asleep));
    MS_TRY(ms_state_declare_at(table, place, "cell.start_voltage", "mV", count,
                               &state->start_voltage));
    MS_TRY(ms_state_declare(table, "cell.lag", "ms", 1, &state->lag));
    ms_vector_fill(count, INFINITY, state->start_voltage);
  }
  ms_vector_fill(count, 1, state->stretch);
  for (int g = 0; g < cells->groups.count; g++)
    ms_cell_group_fill(&cells->groups.items[g], cells->groups.items[g].model->initial, state);
  return MS_OK;
}

void ms_cells_stimulate(ms_cells *cells, double time, double end)
{
  const ms_cells_settings *settings = &cells->settings;
  const ms_flowing flowing = ms_schedule_flowing(cells->schedule, time, end);
  double until;
  if (cells->is_stimulated)
    ms_vector_fill((size_t)settings->count, 0, cells->current);
  cells->is_stimulated = false;
  for (int s = 0; s < flowing.count; s++) {
    const ms_stimulus *stimulus = &settings->stimuli[flowing.indices[s]];
    const double current = end > time ? ms_pulse_mean(&stimulus->pulse, time, end)
                                      : ms_pulse_current(&stimulus->pulse, time, &until);
    if (current == 0)
      continue;
    const int count = stimulus->cells ? stimulus->count : settings->count;
    for (int i = 0; i < count; i++)
      cells->current[stimulus->cells ? stimulus->cells[i] : i] +=
          stimulus->shares ? stimulus->shares[i] * current : current;
    cells->is_stimulated = true;
  }
}

void ms_cells_set_phase(ms_cells_state *state, int phase)
{
  ms_vector_fill(state->stride, 1 + phase, state->phase);
}

static ms_cell_range range_of(const ms_cells *cells, ms_cells_state *state, ms_cell_selection which,
                              double duration)
{
  const double longest = cells->settings.step > 0 ? cells->settings.step : INFINITY;
  const double *rate = ms_cells_stretch_rate(cells, state);
  return (ms_cell_range){
      .stride = state->stride,
      .states = state->states,
      .steps = state->steps,
      .inputs = {which == MS_CELLS_AWAKE ? cells->current : cells->zeros,
                 ms_cells_stretch(cells, state), rate, state->calcium,
                 ms_cells_smoothing(cells, state),
                 state->path == MS_PATH_STILL ? rate : cells->zeros, state->phase},
      .stretch_curvature = state->path == MS_PATH_EXTRAPOLATED && !cells->settings.ignores_stretch
                               ? state->stretch_curvature
                               : NULL,
      .duration = duration,
      .parts =
          ms_time_parts(duration, which == MS_CELLS_AWAKE ? longest : cells->settings.quiet_step)};
}

static ms_status integrate_group(ms_cells *cells, ms_cell_group *group, ms_cells_state *state,
                                 ms_cell_selection which, ms_cell_range range)
{
  const ms_integrator *integrator = cells->settings.integrator;
  /* Few cells wake at a time, and each time after another delay. */
  if (which != MS_CELLS_WAKING || !integrator->fixed_order)
    MS_TRY(ms_cell_group_find_tables(group, integrator, &range));
  cells->failed_cell = ms_cell_pass_run(&(ms_cell_pass){
      .cells = cells, .group = group, .state = state, .which = which, .range = range});
  if (cells->failed_cell < 0)
    return MS_OK;
  return ms_error_because(
      MS_CAUSE_CELLS,
      ms_fail(MS_ERROR_NUMERICAL,
              integrator->fixed_order
                  ? "the cell equations are not finite; the step may be too long for %s"
                  : "the cell equations are not finite, or no step of %s meets the tolerance",
              integrator->scheme.name));
}

static ms_status integrate_range(ms_cells *cells, ms_cells_state *state, ms_cell_selection which,
                                 ms_cell_range range)
{
  cells->failed_cell = -1;
  if (!cells->settings.ranks) /* a rank that stopped alone would leave the others waiting */
    MS_TRY(ms_interrupt_check());
  for (int g = 0; g < cells->groups.count; g++)
    MS_TRY(integrate_group(cells, &cells->groups.items[g], state, which, range));
  return MS_OK;
}

static ms_status integrate(ms_cells *cells, ms_cells_state *state, ms_cell_selection which,
                           double duration)
{
  return integrate_range(cells, state, which, range_of(cells, state, which, duration));
}

ms_status ms_cells_solve_stage(ms_cells *cells, ms_cells_state *state, const ms_cells_stage *stage)
{
  ms_cell_range range = range_of(cells, state, MS_CELLS_AWAKE, stage->dt);
  range.parts = 1;
  range.held = stage->held;
  range.voltage_rates = stage->voltage_rates;
  range.jumps = stage->jumps;
  ms_cells_stimulate(cells, stage->from, stage->to);
  return integrate_range(cells, state, MS_CELLS_AWAKE, range);
}

/* At the start of a step no time is owed, so a stimulated cell only has to be marked. */
static ms_status wake(ms_cells *cells, ms_cells_state *state)
{
  if (*state->lag > 0)
    return integrate(cells, state, MS_CELLS_WAKING, *state->lag);
  for (int cell = 0; cell < cells->settings.count; cell++)
    state->asleep[cell] = cells->current[cell] != 0 ? 0 : state->asleep[cell];
  return MS_OK;
}

static void move_stretch(size_t count, ms_cells_state *state, double dt)
{
  ms_vector_combine(count, dt, state->stretch_rate, 1, state->stretch);
  ms_vector_combine(count, dt * dt, state->stretch_curvature, 1, state->stretch);
  ms_vector_combine(count, 2 * dt, state->stretch_curvature, 1, state->stretch_rate);
}

ms_status ms_cells_advance(ms_cells *cells, ms_cells_state *state, double time, double dt)
{
  for (double done = 0; done < dt;) {
    ms_cells_stimulate(cells, time + done, time);
    const double change = ms_schedule_next_edge(cells->schedule, time + done) - time;
    const double stop = change < dt - MS_TIME_RESOLUTION ? change : dt;
    if (state->lag)
      MS_TRY(wake(cells, state));
    MS_TRY(integrate(cells, state, MS_CELLS_AWAKE, stop - done));
    if (state->lag)
      *state->lag += stop - done;
    if (state->path == MS_PATH_EXTRAPOLATED)
      move_stretch((size_t)cells->settings.count, state, stop - done);
    done = stop;
  }
  return MS_OK;
}

ms_status ms_cells_synchronise(ms_cells *cells, ms_cells_state *state)
{
  if (!state->lag)
    return MS_OK;
  const double *voltage = ms_cells_voltage(cells, state);
  MS_TRY(integrate(cells, state, MS_CELLS_ASLEEP, *state->lag));
  *state->lag = 0;
#pragma omp parallel for num_threads(cells->thread_count)
  for (int cell = 0; cell < cells->settings.count; cell++) {
    state->asleep[cell] =
        fabs(voltage[cell] - state->start_voltage[cell]) < cells->settings.quiet_change;
    state->start_voltage[cell] = voltage[cell];
  }
  return MS_OK;
}

static double kernel_operations(const ms_model *code, ms_kernel_kind kind)
{
  const int cubic = 6; /* operations to read a table; no function that it replaces takes fewer */
  const ms_split_kernel *kernel = &code->kernels[0]->split[kind];
  return kernel->operations + cubic * kernel->column_count;
}

double ms_cells_step_operations(const ms_cells_settings *settings)
{
  const ms_model *code = settings->model->code;
  const int order = settings->integrator->fixed_order;
  if (order > 0)
    return order * kernel_operations(code, order == 1 ? MS_KERNEL_RUSH_LARSEN : MS_KERNEL_GENERAL);
  /* Each of three stages takes the rates and two solves; the error takes one more. */
  return kernel_operations(code, MS_KERNEL_JACOBIAN) +
         3 * kernel_operations(code, MS_KERNEL_RATES) + 7 * 2 * code->factor_count;
}
