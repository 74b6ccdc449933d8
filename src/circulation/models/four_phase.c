/* The cycle of Gerbi et al. 2018, section 4.1. The artery always opens at its first pressure, and
 * filling is a straight rise of the pressure, up to the end of the cycle. */
#include "base/times.h"
#include "circulation/valves.h"

static ms_status read_constants(ms_pool *pool, const ms_key_reader *keys,
                                ms_circulation *circulation)
{
  ms_windkessel *windkessels;
  MS_TRY(ms_valves_read(pool, keys, circulation, &windkessels));
  for (int v = 0; v < circulation->count; v++)
    windkessels[v].inflow_pressure =
        ms_circulation_number(keys, circulation->ventricles[v].name, "relaxed_pressure");
  return MS_OK;
}

static ms_status declare(const ms_circulation *circulation, ms_state_table *table,
                         ms_circulation_state *state)
{
  MS_TRY(ms_valves_declare(circulation, table, state));
  ms_valves *valves = state->own;
  return ms_state_declare(table, "circulation.phase_starts", "ms", (size_t)circulation->count,
                          &valves->phase_starts);
}

static double cycle_end(const ms_circulation *circulation, double time)
{
  return circulation->cycle * (floor((time - MS_TIME_RESOLUTION) / circulation->cycle) + 1);
}

/* A new cycle starts with a contraction, unless the last ejection is still under way. */
static void begin(const ms_circulation_step *step)
{
  ms_valves *valves = ms_valves_of(step);
  ms_valves_begin(step);
  for (int v = 0; v < step->circulation->count; v++)
    if (valves->phases[v] != MS_PHASE_EJECTION &&
        step->start + step->dt >
            cycle_end(step->circulation, valves->phase_starts[v]) + MS_TIME_RESOLUTION)
      valves->phases[v] = MS_PHASE_CONTRACTION;
}

static double phase_start(const ms_circulation_step *step, int v)
{
  const ms_valves *valves = ms_valves_of(step);
  return valves->phases[v] == step->state->phases[v] ? valves->phase_starts[v]
                                                     : step->start + step->dt;
}

static ms_ventricle_law law(const ms_circulation_step *step, int v)
{
  if (ms_valves_of(step)->phases[v] != MS_PHASE_FILLING)
    return ms_valves_law(step, v);
  const double low = ms_windkessel_of(step, v)->inflow_pressure,
               high = step->circulation->ventricles[v].filling_pressure;
  const double start = phase_start(step, v), elapsed = step->start + step->dt - start,
               span = fmax(cycle_end(step->circulation, start) - start, MS_TIME_RESOLUTION);
  return (ms_ventricle_law){0, 1, low + (high - low) * elapsed / span};
}

/* The phases go forward. But a wall that rings can end the ejection at once, so that starts again
 * if the pressure passes the one at which it ended. */
static ms_phase next_phase(const ms_circulation_step *step, int v, double inflow, double pressure)
{
  const ms_phase phase = ms_valves_of(step)->phases[v];
  (void)inflow;
  if (ms_phase_is_isovolumic(phase) && pressure > ms_valves_of(step)->arterial_pressures[v])
    return MS_PHASE_EJECTION;
  if (phase == MS_PHASE_RELAXATION && pressure < ms_windkessel_of(step, v)->inflow_pressure)
    return MS_PHASE_FILLING;
  return phase;
}

static bool revise(ms_circulation_step *step, ms_cavities cavities)
{
  return ms_valves_revise(step, cavities, next_phase);
}

/* The artery does not drain. It keeps its pressure through relaxation, and is then reset. */
static void accept_step(const ms_circulation_step *step, ms_cavities cavities)
{
  ms_valves *valves = ms_valves_of(step);
  double kept[MS_MAX_VENTRICLES] = {0};
  for (int v = 0; v < step->circulation->count; v++) {
    valves->phase_starts[v] = phase_start(step, v);
    kept[v] = valves->phases[v] == MS_PHASE_RELAXATION
                  ? valves->arterial_pressures[v]
                  : ms_windkessel_of(step, v)->arterial_pressure;
  }
  ms_valves_accept(step, cavities);
  for (int v = 0; v < step->circulation->count; v++)
    if (valves->phases[v] != MS_PHASE_EJECTION)
      valves->arterial_pressures[v] = kept[v];
}

const ms_circulation_model ms_circulation_four_phase = {
    .scheme = {"four-phase", "A timed cycle of four phases, with a Windkessel in ejection",
               "Gerbi, Dede and Quarteroni 2018, section 4.1"},
    .has_valves = true,
    .has_cycle = true,
    .names_phases = true,
    .read = read_constants,
    .declare = declare,
    .start = ms_valves_start,
    .begin = begin,
    .law = law,
    .revise = revise,
    .accept = accept_step,
    .columns = ms_valves_columns,
    .column_rows = ms_valves_column_rows};
