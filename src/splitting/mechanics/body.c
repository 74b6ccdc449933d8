/* Tissue of finite elements, by Newton's method. */
#include "splitting/state.h"

static ms_status declare(const ms_problem *problem, ms_state *state)
{
  return ms_mech_declare(problem->mech, &state->table, &state->deformation);
}

static void predict(const ms_problem *problem, const ms_state *state, double dt,
                    ms_mech_loads *loads)
{
  if (problem->tension && loads->time > 0) /* the preload has no tension */
    loads->strictness = ms_tension_strictness(problem->tension, &state->tension);
  ms_mech_predict(problem->mech, &state->deformation, dt);
}

static ms_status solve(ms_stepper *stepper, const ms_mech_loads *loads)
{
  return ms_mech_solve(stepper->problem->mech, &stepper->state->deformation, loads,
                       stepper->stricter, &stepper->statistics->newton);
}

static ms_status verify(const ms_problem *problem, const ms_state *state)
{
  return ms_ranks_agree(problem->ranks,
                        ms_mech_check_continuity(problem->mech, &state->deformation));
}

static ms_cavities trial_cavities(const ms_problem *problem)
{
  const ms_mech *mech = problem->mech;
  return (ms_cavities){mech->equations.volumes, ms_mech_pressures(mech, mech->trial)};
}

static void accept_trial(const ms_problem *problem, ms_state *state, double dt)
{
  ms_mech_accept(problem->mech, &state->deformation, dt);
}

static ms_vec3 position(const ms_problem *problem, int point)
{
  const ms_mesh *mesh = problem->mech->equations.model.mesh;
  return ms_mesh_element_centre(mesh, point / mesh->element->stiffness_rule.count);
}

const ms_mechanics ms_mechanics_body = {.declare = declare,
                                        .predict = predict,
                                        .solve = solve,
                                        .verify = verify,
                                        .trial_cavities = trial_cavities,
                                        .accept = accept_trial,
                                        .position = position};
