#include "cell/cells.h"

#include <limits.h>
#include <math.h>

#include "base/vector.h"
#include "cell/groups.h"

ms_status ms_cells_create(ms_pool *pool, const ms_cells_settings *settings, ms_cells **result)
{
  MS_NEW(pool, *result, 1);
  ms_cells *cells = *result;
  *cells = (ms_cells){.settings = *settings, .failed_cell = -1};
  cells->thread_count = settings->count > MS_CELL_CHUNK ? ms_machine_threads() : 1;
  MS_NEW(pool, cells->current, settings->count);

  MS_NEW(pool, cells->zeros, settings->count);
  return ms_cells_form_groups(pool, cells);
}

ms_status ms_cells_declare(const ms_cells *cells, ms_state_table *table, ms_cells_state *state)
{

  const size_t count = (size_t)cells->settings.count;
  /* An odd number of cache lines keeps a cell's states out of one cache set. */
  state->stride = count == 1 ? 1 : (((count + 7) / 8) | 1) * 8;
  MS_TRY(
      ms_state_declare(table, "cell.states", "", state->stride * cells->row_count, &state->states));
  MS_TRY(ms_state_declare(table, "cell.steps", "ms", count, &state->steps));
  MS_TRY(ms_state_declare(table, "cell.stretch", "", count, &state->stretch));
  MS_TRY(ms_state_declare(table, "cell.stretch_rate", "1/ms", count, &state->stretch_rate));
  MS_TRY(ms_state_declare(table, "cell.stretch_bend", "1/ms^2", count, &state->stretch_bend));
  MS_TRY(ms_state_declare(table, "cell.calcium", "uM", count, &state->calcium));
  ms_vector_fill(count, 1, state->stretch);
  for (int g = 0; g < cells->groups.count; g++)
    ms_cell_group_fill(&cells->groups.items[g], cells->groups.items[g].model->initial, state);
  return MS_OK;
}

/* Sets the currents that flow from `time` on, and returns when they next change. */
static double apply_stimuli(ms_cells *cells, double time)
{
  const ms_cells_settings *settings = &cells->settings;
  double next = INFINITY, until;
  ms_vector_fill((size_t)settings->count, 0, cells->current);
  for (int s = 0; s < settings->stimulus_count; s++) {
    const ms_stimulus *stimulus = &settings->stimuli[s];
    const double current = ms_pulse_current(&stimulus->pulse, time, &until);
    const int count = stimulus->cells ? stimulus->count : settings->count;
    for (int i = 0; current != 0 && i < count; i++)
      cells->current[stimulus->cells ? stimulus->cells[i] : i] +=
          stimulus->shares ? stimulus->shares[i] * current : current;
    next = fmin(next, until);
  }
  return next;
}

static int integrate(ms_cells *cells, const ms_cell_group *group, ms_cells_state *state,
                     double duration)
{
  const int count = group->count;
  const long parts = cells->settings.step > 0 ? ms_time_parts(duration, cells->settings.step) : 1;
  int failed = INT_MAX;
  long steps = 0;
#pragma omp parallel for schedule(dynamic) num_threads(cells->thread_count) reduction(min : failed) reduction(+ : steps)
  for (int first = 0; first < count; first += MS_CELL_CHUNK) {
    const ms_cell_range range = {
        .first = first,
        .last = first + MS_CELL_CHUNK < count ? first + MS_CELL_CHUNK : count,
        .stride = state->stride,
        .states = state->states,
        .steps = state->steps,
        .inputs = {cells->current, state->stretch, state->stretch_rate, state->calcium,
                   cells->withholds_rate ? state->stretch_rate : cells->zeros},
        .stretch_bend = cells->stretch_moves ? state->stretch_bend : NULL,
        .duration = duration,
        .parts = parts};
    const int cell = ms_cell_group_advance(group, &range, &steps, cells->settings.integrator);
    if (cell >= 0 && cell < failed)
      failed = cell;
  }
  cells->step_count += steps;
  return failed == INT_MAX ? -1 : failed;
}

static void move_stretch(size_t count, ms_cells_state *state, double dt)
{
  ms_vector_combine(count, dt, state->stretch_rate, 1, state->stretch);
  ms_vector_combine(count, dt * dt, state->stretch_bend, 1, state->stretch);
  ms_vector_combine(count, 2 * dt, state->stretch_bend, 1, state->stretch_rate);
}

ms_status ms_cells_advance(ms_cells *cells, ms_cells_state *state, double time, double dt)
{
  for (double done = 0; done < dt;) {
    const double change = apply_stimuli(cells, time + done) - time;
    const double stop = change < dt - MS_TIME_RESOLUTION ? change : dt;
    cells->failed_cell = -1;
    for (int g = 0; g < cells->groups.count && cells->failed_cell < 0; g++)
      cells->failed_cell = integrate(cells, &cells->groups.items[g], state, stop - done);
    if (cells->failed_cell >= 0)
      return ms_fail(
          MS_ERROR_NUMERICAL,
          cells->settings.integrator->fixed_order
              ? "the cell equations are not finite; the step may be too long for %s"
              : "the cell equations are not finite, or no step of %s meets the tolerance",
          cells->settings.integrator->scheme.name);
    if (cells->stretch_moves)
      move_stretch((size_t)cells->settings.count, state, stop - done);
    done = stop;
  }
  return MS_OK;
}
