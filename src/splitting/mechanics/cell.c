/* One cell, which is free, or held or loaded by a protocol. Its only unknown is its stretch. */
#include "mech/uniaxial.h"
#include "splitting/state.h"

/* The trial stretch is work space: the tension's state keeps the accepted one. */
static ms_status declare(const ms_problem *problem, ms_state *state)
{
  (void)problem;
  MS_NEW(state->table.pool, state->deformation.stretch, 1);
  return MS_OK;
}

static void predict(const ms_problem *problem, const ms_state *state, double dt,
                    ms_mech_loads *loads)
{
  (void)problem, (void)loads;
  *state->deformation.stretch = *state->tension.stretch + dt * *state->tension.rate;
}

/* An afterloaded cell stays at its held length until its stress there exceeds the load. */
static ms_status solve(ms_stepper *stepper, const ms_mech_loads *loads)
{
  const ms_protocol *protocol = &stepper->problem->protocol;
  const ms_material *material = stepper->problem->material;
  const ms_newton_settings *newton = &stepper->problem->newton;
  ms_newton_counts *counts = &stepper->statistics->newton;
  double *stretch = stepper->state->deformation.stretch, slope;
  if (protocol->kind == MS_PROTOCOL_FREE)
    return ms_uniaxial_solve(material, &loads->active, 0, newton, stretch, counts);
  const double held = ms_protocol_stretch(protocol, loads->time);
  if (!(held > 0 && isfinite(held)))
    return ms_fail(MS_ERROR_INPUT, "protocol.course gives a stretch of %g", held);
  if (protocol->kind == MS_PROTOCOL_AFTERLOAD &&
      loads->time > protocol->release_time + MS_TIME_RESOLUTION) {
    const double load =
        protocol->afterload + ms_uniaxial_stress(material, &(ms_active_source){0}, held, &slope);
    *stretch = fmin(*stretch, held);
    if (ms_uniaxial_stress(material, &loads->active, held, &slope) > load)
      return ms_uniaxial_solve(material, &loads->active, load, newton, stretch, counts);
  }
  *stretch = held;
  return MS_OK;
}

const ms_mechanics ms_mechanics_cell = {.declare = declare, .predict = predict, .solve = solve};
