#include "bidomain/activation.h"

#include <math.h>

#include "base/vector.h"

static const double shortest_cycle = 40; /* ms; an upstroke sooner than this is part of the last */

ms_status ms_activation_declare(const ms_activation *maps, ms_state_table *table,
                                const double *voltage, ms_activation_state *state)
{
  const ms_place nodes = MS_AT_CELLS;
  const size_t n = maps->count;
  MS_TRY(ms_state_declare(table, "maps.last_time", "ms", 1, &state->last_time));
  MS_TRY(ms_state_declare_at(table, nodes, "maps.last_voltage", "mV", n, &state->last_voltage));
  MS_TRY(ms_state_declare_at(table, nodes, "maps.activation", "ms", n, &state->activation));
  MS_TRY(ms_state_declare_at(table, nodes, "maps.repolarisation", "ms", n, &state->repolarisation));
  if (maps->counts) {
    MS_TRY(ms_state_declare_at(table, nodes, "maps.upstrokes", "", n, &state->upstrokes));
    MS_TRY(ms_state_declare_at(table, nodes, "maps.first", "ms", n, &state->first));
    MS_TRY(ms_state_declare_at(table, nodes, "maps.latest", "ms", n, &state->latest));
  }
  ms_vector_copy(n, voltage, state->last_voltage);
  ms_vector_fill(n, NAN, state->activation);
  ms_vector_fill(n, NAN, state->repolarisation);
  return MS_OK;
}

static void note_upstroke(const ms_activation *maps, ms_activation_state *state, size_t node,
                          double time)
{
  if (isnan(state->activation[node]))
    state->activation[node] = time;
  if (!maps->counts || time < maps->counted_from ||
      (state->upstrokes[node] > 0 && time < state->latest[node] + shortest_cycle))
    return;
  if (state->upstrokes[node]++ == 0)
    state->first[node] = time;
  state->latest[node] = time;
}

void ms_activation_record(const ms_activation *maps, ms_activation_state *state,
                          const double *voltage, const double *rate, double surplus, double time)
{
  const double start = *state->last_time, dt = time - start;
  const double upward = maps->upward, downward = maps->downward;
#pragma omp parallel for if (maps->count > MS_THREADED_LENGTH)
  for (size_t n = 0; n < maps->count; n++) {
    const double before = state->last_voltage[n], now = voltage[n] - (rate ? surplus * rate[n] : 0);
    /* Crossings are rare, so the maps are seldom read. */
    if (before < upward && now >= upward)
      note_upstroke(maps, state, n, start + dt * (upward - before) / (now - before));
    else if (before > downward && now <= downward && !isnan(state->activation[n]) &&
             isnan(state->repolarisation[n]))
      state->repolarisation[n] = start + dt * (downward - before) / (now - before);
    state->last_voltage[n] = now;
  }
  *state->last_time = time;
}
