#include "circulation/circulation.h"

#include <math.h>

#include "base/times.h"

/* A full ventricle at rest sits at its filling pressure. This many kPa keep that valve from
 * fluttering. */
static const double opening_pressure = 1e-3;

const char *ms_phase_name(ms_phase phase)
{
  static const char *const names[] = {"isovolumic contraction", "ejection", "isovolumic relaxation",
                                      "filling"};
  return names[phase];
}

ms_status ms_circulation_declare(const ms_circulation *circulation, ms_state_table *table,
                                 ms_circulation_state *state)
{
  const size_t count = (size_t)circulation->count;
  MS_TRY(ms_state_declare(table, "circulation.phases", "", count, &state->phases));
  MS_TRY(ms_state_declare(table, "circulation.pressures", "kPa", count, &state->pressures));
  MS_TRY(ms_state_declare(table, "circulation.inflows", "mL/ms", count, &state->inflows));
  MS_TRY(ms_state_declare(table, "circulation.phase_starts", "ms", count, &state->phase_starts));
  MS_TRY(ms_state_declare(table, "circulation.last_step", "ms", 1, &state->last_step));
  MS_TRY(ms_state_declare(table, "circulation.volumes", "mL", count, &state->volumes));
  MS_TRY(ms_state_declare(table, "circulation.arterial_pressures", "kPa", count,
                          &state->arterial_pressures));
  for (size_t v = 0; v < count; v++) {
    state->phases[v] = MS_PHASE_CONTRACTION;
    state->arterial_pressures[v] = circulation->ventricles[v].arterial_pressure;
  }
  return MS_OK;
}

static bool is_closed(ms_phase phase)
{
  return phase == MS_PHASE_CONTRACTION || phase == MS_PHASE_RELAXATION;
}

static unsigned valve_bit(ms_phase phase)
{
  return is_closed(phase) ? 1 : 1U << phase;
}

static double cycle_end(const ms_circulation *circulation, double time)
{
  return circulation->cycle * (floor((time - MS_TIME_RESOLUTION) / circulation->cycle) + 1);
}

ms_circulation_step ms_circulation_begin(const ms_circulation *circulation,
                                         const ms_circulation_state *state, int order, double time,
                                         double dt)
{
  ms_circulation_step step = {.circulation = circulation,
                              .state = state,
                              .time = time + dt,
                              .dt = dt,
                              .theta = 1.0 / order,
                              .first_event = 1};
  for (int v = 0; v < circulation->count; v++) {
    step.phases[v] = (ms_phase)state->phases[v];
    if (circulation->cycle > 0 && step.phases[v] != MS_PHASE_EJECTION &&
        step.time > cycle_end(circulation, state->phase_starts[v]) + MS_TIME_RESOLUTION)
      step.phases[v] = MS_PHASE_CONTRACTION;
    step.tried[v] = valve_bit(step.phases[v]);
  }
  return step;
}

/* Over the step the artery takes in `capacity` mL for each kPa above the pressure that it would
 * fall to with no inflow, which is returned. */
static double idle_arterial_pressure(const ms_circulation_step *step, int v, double *capacity)
{
  const ms_ventricle *ventricle = &step->circulation->ventricles[v];
  const double leak = step->dt / ventricle->resistance, before = step->state->arterial_pressures[v];
  *capacity = ventricle->compliance + step->theta * leak;
  return before - leak * (before - ventricle->venous_pressure) / *capacity;
}

/* The pressure lost in the impedance at the step's end is `per_volume` for each mL that the step
 * ejects, plus the result. For the second order, the flow there is extrapolated from two steps. */
static double impedance_loss(const ms_circulation_step *step, int v, double *per_volume)
{
  const double impedance = step->circulation->ventricles[v].impedance;
  const bool extrapolates = step->theta < 1 && step->state->phases[v] == MS_PHASE_EJECTION;
  const double reach = extrapolates ? step->dt / (step->dt + *step->state->last_step) : 0;
  *per_volume = impedance * (1 + reach) / step->dt;
  return impedance * reach * step->state->inflows[v];
}

static double phase_start(const ms_circulation_step *step, int v)
{
  return step->phases[v] == step->state->phases[v] ? step->state->phase_starts[v] : step->time;
}

static double rising_pressure(const ms_circulation_step *step, int v)
{
  const ms_ventricle *ventricle = &step->circulation->ventricles[v];
  const double start = phase_start(step, v), span = cycle_end(step->circulation, start) - start;
  return ventricle->relaxed_pressure + (ventricle->filling_pressure - ventricle->relaxed_pressure) *
                                           (step->time - start) / fmax(span, MS_TIME_RESOLUTION);
}

ms_ventricle_law ms_circulation_law(const ms_circulation_step *step, int v)
{
  const ms_ventricle *ventricle = &step->circulation->ventricles[v];
  if (step->phases[v] == MS_PHASE_FILLING && step->circulation->cycle > 0)
    return (ms_ventricle_law){0, 1, rising_pressure(step, v)};
  double capacity = 0, outside = 0, volume = step->state->volumes[v];
  if (step->phases[v] == MS_PHASE_EJECTION) {
    double per_volume;
    outside = idle_arterial_pressure(step, v, &capacity) + impedance_loss(step, v, &per_volume);
    capacity /= 1 + capacity * per_volume;
  } else if (step->phases[v] == MS_PHASE_FILLING) {
    const double conductance = step->dt / ventricle->filling_resistance;
    outside = ventricle->filling_pressure;
    capacity = step->theta * conductance;
    volume += (conductance - capacity) * fmax(outside - step->state->pressures[v], 0);
  }
  return (ms_ventricle_law){1, capacity, volume + capacity * outside};
}

/* In a cycle the phases go forward. But a wall that rings can end the ejection at once, so that
 * starts again if the pressure passes the one at which it ended. */
static ms_phase next_in_cycle(const ms_circulation_step *step, int v, double pressure)
{
  const ms_phase phase = step->phases[v];
  if (is_closed(phase) && pressure > step->state->arterial_pressures[v])
    return MS_PHASE_EJECTION;
  return phase == MS_PHASE_RELAXATION &&
                 pressure < step->circulation->ventricles[v].relaxed_pressure
             ? MS_PHASE_FILLING
             : phase;
}

static ms_phase wanted_phase(const ms_circulation_step *step, int v, double volume, double pressure)
{
  const double inflow = volume - step->state->volumes[v];
  double capacity;
  if (step->phases[v] == MS_PHASE_EJECTION)
    return inflow > 0 ? MS_PHASE_RELAXATION : MS_PHASE_EJECTION;
  if (step->circulation->cycle > 0)
    return next_in_cycle(step, v, pressure);
  if (step->phases[v] == MS_PHASE_FILLING)
    return inflow < 0 ? MS_PHASE_CONTRACTION : MS_PHASE_FILLING;
  if (pressure > idle_arterial_pressure(step, v, &capacity))
    return MS_PHASE_EJECTION;
  const double margin = step->phases[v] == MS_PHASE_CONTRACTION ? opening_pressure : 0;
  return pressure < step->circulation->ventricles[v].filling_pressure - margin ? MS_PHASE_FILLING
                                                                               : step->phases[v];
}

/* Where the pressure across the valve, or the flow through it, passes zero on a straight line. */
static double event_fraction(const ms_circulation_step *step, int v, ms_phase wanted, double volume,
                             double pressure)
{
  const ms_circulation_state *state = step->state;
  if (is_closed(wanted)) {
    const double before = state->inflows[v], now = (volume - state->volumes[v]) / step->dt,
                 last = *state->last_step;
    return fmax((before / (before - now) * (last + step->dt) - last) / (2 * step->dt), 0);
  }
  const bool ejects = wanted == MS_PHASE_EJECTION;
  const ms_ventricle *ventricle = &step->circulation->ventricles[v];
  const double filling =
      step->circulation->cycle > 0 ? ventricle->relaxed_pressure : ventricle->filling_pressure;
  double capacity;
  const double before = state->pressures[v] - (ejects ? state->arterial_pressures[v] : filling);
  const double now = pressure - (ejects ? idle_arterial_pressure(step, v, &capacity) : filling);
  return before * now < 0 ? before / (before - now) : 0;
}

bool ms_circulation_switch_valves(ms_circulation_step *step, const double *volumes,
                                  const double *pressures)
{
  bool switched = false;
  for (int v = 0; v < step->circulation->count; v++) {
    const ms_phase wanted = wanted_phase(step, v, volumes[v], pressures[v]);
    if (step->tried[v] & valve_bit(wanted))
      continue;
    step->tried[v] |= valve_bit(wanted);
    step->first_event =
        fmin(step->first_event, event_fraction(step, v, wanted, volumes[v], pressures[v]));
    step->phases[v] = wanted;
    switched = true;
  }
  return switched;
}

void ms_circulation_accept(const ms_circulation_step *step, const double *volumes,
                           const double *pressures, ms_circulation_state *state)
{
  for (int v = 0; v < step->circulation->count; v++) {
    double capacity, per_volume;
    const double idle = idle_arterial_pressure(step, v, &capacity),
                 lag = impedance_loss(step, v, &per_volume);
    const double loss = lag + per_volume * (state->volumes[v] - volumes[v]);
    state->arterial_pressures[v] = step->phases[v] == MS_PHASE_EJECTION ? pressures[v] - loss
                                   : step->circulation->cycle == 0      ? idle
                                   : step->phases[v] == MS_PHASE_RELAXATION
                                       ? state->arterial_pressures[v]
                                       : step->circulation->ventricles[v].arterial_pressure;
    state->phase_starts[v] = phase_start(step, v);
    state->phases[v] = step->phases[v];
    state->pressures[v] = pressures[v];
    state->inflows[v] = (volumes[v] - state->volumes[v]) / step->dt;
    /* A closed ventricle aims at the volume it closed with, so Newton's error cannot add up. */
    if (!is_closed(step->phases[v]))
      state->volumes[v] = volumes[v];
  }
  *state->last_step = step->dt;
}
