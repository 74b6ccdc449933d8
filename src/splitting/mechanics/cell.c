/* One cell, which is free, or held or loaded by a protocol. Its only unknown is its stretch. */
#include "splitting/state.h"

/* The trial is work space: the tension's state keeps the stretch from step to step. */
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

static ms_status solve(ms_stepper *stepper, const ms_mech_loads *loads)
{
  const ms_problem *problem = stepper->problem;
  return ms_protocol_solve(&problem->protocol, problem->material, &loads->active, &problem->newton,
                           loads->time, stepper->state->deformation.stretch,
                           &stepper->statistics->newton);
}

const ms_mechanics ms_mechanics_cell = {.declare = declare, .predict = predict, .solve = solve};
