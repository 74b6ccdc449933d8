/* Each ventricle fills from a constant pressure, through a resistance, and ejects into a
 * Windkessel. */
#include "circulation/valves.h"

/* A full ventricle at rest sits at its filling pressure. This many kPa keep that valve from
 * fluttering. */
static const double opening_pressure = 1e-3;

static ms_status read_constants(ms_pool *pool, const ms_key_reader *keys,
                                ms_circulation *circulation)
{
  ms_windkessel *windkessels;
  MS_TRY(ms_valves_read(pool, keys, circulation, &windkessels));
  for (int v = 0; v < circulation->count; v++) {
    const ms_ventricle *ventricle = &circulation->ventricles[v];
    windkessels[v].inflow_pressure = ventricle->filling_pressure;
    windkessels[v].inflow_resistance =
        ms_circulation_number(keys, ventricle->name, "filling_resistance");
  }
  return MS_OK;
}

/* In filling, dV/dt = (p_fill - p) / R by the theta method. */
static ms_ventricle_law law(const ms_circulation_step *step, int v)
{
  const ms_valves *valves = ms_valves_of(step);
  if (valves->phases[v] != MS_PHASE_FILLING)
    return ms_valves_law(step, v);
  const double outside = ms_windkessel_of(step, v)->inflow_pressure,
               conductance = step->dt / ms_windkessel_of(step, v)->inflow_resistance,
               capacity = step->theta * conductance;
  const double volume =
      step->state->volumes[v] + (conductance - capacity) * fmax(outside - valves->pressures[v], 0);
  return (ms_ventricle_law){1, capacity, volume + capacity * outside};
}

static ms_phase next_phase(const ms_circulation_step *step, int v, double inflow, double pressure)
{
  const ms_phase phase = ms_valves_of(step)->phases[v];
  if (phase == MS_PHASE_FILLING)
    return inflow < 0 ? MS_PHASE_CONTRACTION : MS_PHASE_FILLING;
  if (pressure > ms_valves_idle_artery(step, v))
    return MS_PHASE_EJECTION;
  const double margin = phase == MS_PHASE_CONTRACTION ? opening_pressure : 0;
  return pressure < ms_windkessel_of(step, v)->inflow_pressure - margin ? MS_PHASE_FILLING : phase;
}

static bool revise(ms_circulation_step *step, ms_cavities cavities)
{
  return ms_valves_revise(step, cavities, next_phase);
}

const ms_circulation_model ms_circulation_windkessel = {
    .scheme = {"windkessel", "A filling pressure, two valves and a Windkessel for each ventricle",
               ""},
    .has_valves = true,
    .read = read_constants,
    .declare = ms_valves_declare,
    .start = ms_valves_start,
    .begin = ms_valves_begin,
    .law = law,
    .revise = revise,
    .accept = ms_valves_accept,
    .columns = ms_valves_columns,
    .column_rows = ms_valves_column_rows};
