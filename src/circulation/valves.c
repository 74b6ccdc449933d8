#include "circulation/valves.h"

ms_status ms_valves_read(ms_pool *pool, const ms_key_reader *keys, ms_circulation *circulation,
                         ms_windkessel **windkessels)
{
  MS_NEW(pool, *windkessels, circulation->count);
  circulation->constants = *windkessels;
  for (int v = 0; v < circulation->count; v++) {
    const char *name = circulation->ventricles[v].name;
    const double filling = circulation->ventricles[v].filling_pressure,
                 arterial = ms_circulation_number(keys, name, "arterial_pressure");
    (*windkessels)[v] =
        (ms_windkessel){.arterial_pressure = arterial,
                        .compliance = ms_circulation_number(keys, name, "compliance"),
                        .resistance = ms_circulation_number(keys, name, "resistance"),
                        .venous_pressure = ms_circulation_number(keys, name, "venous_pressure"),
                        .impedance = ms_circulation_number(keys, name, "impedance")};
    if (filling >= arterial)
      return MS_REFUSE_KEY(keys, ms_circulation_key(name, "filling_pressure").text,
                           "%g kPa would open both valves, since the artery starts at %g kPa; a "
                           "bare number is in kPa, not mmHg",
                           filling, arterial);
  }
  return MS_OK;
}

ms_status ms_valves_declare(const ms_circulation *circulation, ms_state_table *table,
                            ms_circulation_state *state)
{
  const size_t count = (size_t)circulation->count;
  const ms_windkessel *windkessels = circulation->constants;
  ms_valves *valves;
  MS_NEW(table->pool, valves, 1);
  MS_TRY(ms_state_declare(table, "circulation.phases", "", count, &state->phases));
  MS_TRY(ms_state_declare(table, "circulation.pressures", "kPa", count, &valves->pressures));
  MS_TRY(ms_state_declare(table, "circulation.inflows", "mL/ms", count, &valves->inflows));
  MS_TRY(ms_state_declare(table, "circulation.last_step", "ms", 1, &valves->last_step));
  MS_TRY(ms_state_declare(table, "circulation.volumes", "mL", count, &state->volumes));
  MS_TRY(ms_state_declare(table, "circulation.arterial_pressures", "kPa", count,
                          &valves->arterial_pressures));
  for (size_t v = 0; v < count; v++) {
    state->phases[v] = MS_PHASE_CONTRACTION;
    valves->arterial_pressures[v] = windkessels[v].arterial_pressure;
  }
  state->evolving[0] = state->volumes;
  state->evolving[1] = valves->arterial_pressures;
  state->own = valves;
  return MS_OK;
}

void ms_valves_start(const ms_circulation *circulation, const ms_circulation_state *state,
                     ms_cavities cavities)
{
  ms_valves *valves = state->own;
  for (int v = 0; v < circulation->count; v++) {
    state->volumes[v] = cavities.volumes[v];
    valves->pressures[v] = cavities.pressures[v];
  }
}

void ms_valves_begin(const ms_circulation_step *step)
{
  for (int v = 0; v < step->circulation->count; v++) {
    ms_valves_of(step)->phases[v] = (ms_phase)step->state->phases[v];
    ms_valves_of(step)->tried[v] = 0;
  }
}

/* Over the step, the artery takes in this many mL for each kPa above its idle pressure. */
static double arterial_capacity(const ms_circulation_step *step, int v)
{
  const ms_windkessel *artery = ms_windkessel_of(step, v);
  return artery->compliance + step->theta * (step->dt / artery->resistance);
}

double ms_valves_idle_artery(const ms_circulation_step *step, int v)
{
  const ms_windkessel *artery = ms_windkessel_of(step, v);
  const double leak = step->dt / artery->resistance,
               before = ms_valves_of(step)->arterial_pressures[v];
  return before - leak * (before - artery->venous_pressure) / arterial_capacity(step, v);
}

/* The pressure lost in the impedance at the step's end is `per_volume` for each mL that the step
 * ejects, plus the result. For the second order, the flow there is extrapolated from two steps. */
static double impedance_loss(const ms_circulation_step *step, int v, double *per_volume)
{
  const ms_valves *valves = ms_valves_of(step);
  const double impedance = ms_windkessel_of(step, v)->impedance;
  const bool extrapolates = step->theta < 1 && step->state->phases[v] == MS_PHASE_EJECTION;
  const double reach = extrapolates ? step->dt / (step->dt + *valves->last_step) : 0;
  *per_volume = impedance * (1 + reach) / step->dt;
  return impedance * reach * valves->inflows[v];
}

ms_ventricle_law ms_valves_law(const ms_circulation_step *step, int v)
{
  const double volume = step->state->volumes[v];
  if (ms_valves_of(step)->phases[v] != MS_PHASE_EJECTION)
    return (ms_ventricle_law){1, 0, volume};
  double per_volume, capacity = arterial_capacity(step, v);
  const double outside = ms_valves_idle_artery(step, v) + impedance_loss(step, v, &per_volume);
  capacity /= 1 + capacity * per_volume;
  return (ms_ventricle_law){1, capacity, volume + capacity * outside};
}

/* Where the pressure across the valve, or the flow through it, passes zero on a straight line. */
static double event_fraction(const ms_circulation_step *step, int v, ms_phase wanted, double inflow,
                             double pressure)
{
  const ms_valves *valves = ms_valves_of(step);
  if (ms_phase_is_isovolumic(wanted)) {
    const double before = valves->inflows[v], now = inflow / step->dt, last = *valves->last_step;
    return fmax((before / (before - now) * (last + step->dt) - last) / (2 * step->dt), 0);
  }
  const bool ejects = wanted == MS_PHASE_EJECTION;
  const double filling = ms_windkessel_of(step, v)->inflow_pressure;
  const double before = valves->pressures[v] - (ejects ? valves->arterial_pressures[v] : filling);
  const double now = pressure - (ejects ? ms_valves_idle_artery(step, v) : filling);
  return before * now < 0 ? before / (before - now) : 0;
}

static unsigned valve_bit(ms_phase phase)
{
  return ms_phase_is_isovolumic(phase) ? 1 : 1U << phase;
}

bool ms_valves_revise(ms_circulation_step *step, ms_cavities cavities, ms_phase_rule *rule)
{
  ms_valves *valves = ms_valves_of(step);
  bool has_switched = false;
  for (int v = 0; v < step->circulation->count; v++) {
    const double inflow = cavities.volumes[v] - step->state->volumes[v],
                 pressure = cavities.pressures[v];
    ms_phase wanted = inflow > 0 ? MS_PHASE_RELAXATION : MS_PHASE_EJECTION;
    if (valves->phases[v] != MS_PHASE_EJECTION)
      wanted = rule(step, v, inflow, pressure);
    valves->tried[v] |= valve_bit(valves->phases[v]);
    if (valves->tried[v] & valve_bit(wanted))
      continue;
    step->first_event = fmin(step->first_event, event_fraction(step, v, wanted, inflow, pressure));
    valves->phases[v] = wanted;
    has_switched = true;
  }
  return has_switched;
}

void ms_valves_accept(const ms_circulation_step *step, ms_cavities cavities)
{
  const ms_circulation_state *state = step->state;
  ms_valves *valves = ms_valves_of(step);
  for (int v = 0; v < step->circulation->count; v++) {
    double per_volume;
    const double lag = impedance_loss(step, v, &per_volume),
                 loss = lag + per_volume * (state->volumes[v] - cavities.volumes[v]);
    valves->arterial_pressures[v] = valves->phases[v] == MS_PHASE_EJECTION
                                        ? cavities.pressures[v] - loss
                                        : ms_valves_idle_artery(step, v);
    state->phases[v] = valves->phases[v];
    valves->pressures[v] = cavities.pressures[v];
    valves->inflows[v] = (cavities.volumes[v] - state->volumes[v]) / step->dt;
    /* A closed ventricle aims at the volume it closed with, so Newton's error cannot add up. */
    if (!ms_phase_is_isovolumic(valves->phases[v]))
      state->volumes[v] = cavities.volumes[v];
  }
  *valves->last_step = step->dt;
}

/* clang-format off */
const ms_quantity ms_valves_column_rows[] = {
  {"VENTRICLE_windkessel_pressure_kPa", "kPa", "", "With an impedance, the pressure behind it"}, {0}};
/* clang-format on */

/* Without an impedance, the Windkessel's pressure is the ventricle's while that ejects. */
void ms_valves_columns(const ms_circulation *circulation, const ms_circulation_state *state,
                       ms_cavities cavities, const ms_column_sink *sink)
{
  const ms_windkessel *windkessels = circulation->constants;
  const ms_valves *valves = state->own;
  (void)cavities;
  for (int v = 0; v < circulation->count; v++)
    if (windkessels[v].impedance > 0)
      sink->put(sink->context, circulation->ventricles[v].name, "windkessel_pressure_kPa",
                valves->arterial_pressures[v]);
}
