/* The stage of the tension, the mechanics and the circulation, which are solved together. */
#include "splitting/exchange.h"
#include "splitting/stages.h"

/* The share of all the blood by which a cavity's volume may miss what a closed loop gives it. */
static const double blood_tolerance = 2e-9;

static ms_active updated_tension(const void *context, int point, double stretch)
{
  const ms_stepper *stepper = context;
  const ms_tension_value tension =
      ms_tension_evaluate(stepper->problem->tension, &stepper->state->tension, point, stretch);
  return (ms_active){tension.value, tension.slope};
}

static ms_cavity_equation circulation_law(const void *context, int cavity, double volume,
                                          double pressure)
{
  const ms_circulation_step *step = context;
  const ms_ventricle_law law = step->circulation->model->law(step, cavity);
  return (ms_cavity_equation){law.volume_factor * volume + law.pressure_factor * pressure -
                                  law.right,
                              law.volume_factor, law.pressure_factor};
}

/* Solves for the deformation under these loads and the circulation's laws, and accepts both. If the
 * solution switches a valve, the circulation revises its laws and the solve is repeated. */
static ms_status equilibrate(ms_stepper *stepper, ms_equilibrium *solve, ms_mech_loads loads,
                             ms_circulation_step *step)
{
  const ms_problem *problem = stepper->problem;
  const ms_mechanics *mechanics = problem->mechanics;
  const ms_circulation_model *circulation = step->circulation->model;
  ms_state *state = stepper->state;
  const ms_cavities cavities =
      mechanics->trial_cavities ? mechanics->trial_cavities(problem) : (ms_cavities){0};
  loads.cavity_context = step;
  loads.cavity_law = circulation_law;
  if (circulation->blood)
    loads.cavity_tolerance = blood_tolerance * circulation->blood(step->circulation, step->state,
                                                                  state->deformation.volumes);
  if (circulation->begin)
    circulation->begin(step);
  if (mechanics->predict)
    mechanics->predict(problem, state, step->dt, &loads);
  do {
    if (solve)
      MS_TRY(solve(stepper, &loads));
    if (mechanics->verify)
      MS_TRY(mechanics->verify(problem, state));
  } while (circulation->revise && circulation->revise(step, cavities));
  stepper->valve_fraction = step->first_event;
  if (circulation->accept)
    circulation->accept(step, cavities);
  if (mechanics->accept)
    mechanics->accept(problem, state, step->dt);
  return MS_OK;
}

static ms_status deform(ms_stepper *stepper, ms_equilibrium *solve, int order, double end,
                        double dt)
{
  const ms_problem *problem = stepper->problem;
  ms_state *state = stepper->state;
  const ms_active prescribed = {ms_prescribed_tension(problem, end), 0};
  ms_mech_loads loads = {.time = end, .active = {&prescribed, ms_constant_tension}};
  if (problem->tension)
    loads.active = (ms_active_source){stepper, updated_tension};
  /* A circulation that runs alone has no splitting to lower its order. */
  ms_circulation_step step = {.circulation = &problem->circulation,
                              .state = &state->circulation,
                              .start = end - dt,
                              .end = end,
                              .dt = dt,
                              .theta = solve ? 1.0 / order : 0.5,
                              .first_event = 1};
  MS_TRY(equilibrate(stepper, solve, loads, &step));
  if (problem->tension)
    ms_tension_commit(problem->tension, &state->tension, state->deformation.stretch, dt);
  return MS_OK;
}

/* Ends a part of the stage: the ranks agree on its outcome, and its time is counted. */
static ms_status conclude(ms_stepper *stepper, double start, ms_status status)
{
  status = ms_ranks_agree(stepper->problem->ranks, status);
  stepper->worth_cutting = status && ms_error_kind_of(status) == MS_ERROR_NUMERICAL;
  ms_stepper_add_time(stepper, MS_STAGE_MECHANICS, start);
  return status;
}

ms_status ms_stage_deform(ms_stepper *stepper, ms_equilibrium *solve, int order, double time,
                          double dt)
{
  double start = ms_machine_seconds();
  MS_TRY(conclude(stepper, start, deform(stepper, solve, order, time + dt, dt)));
  start = ms_machine_seconds();
  ms_exchange_feedback(stepper->problem, stepper->state);
  return conclude(stepper, start, ms_exchange_motion(stepper->problem, stepper->state));
}

static ms_status locate_failure(const ms_problem *problem, int point, ms_status status)
{
  if (!status || point < 0 || !problem->mechanics->position)
    return status;
  const ms_vec3 x = problem->mechanics->position(problem, point);
  return ms_error_prefix(status, "at (%.4g, %.4g, %.4g) mm", x.at[0], x.at[1], x.at[2]);
}

static ms_status begin_tension_step(const ms_problem *problem, ms_state *state, double dt)
{
  const ms_status status = ms_tension_begin(problem->tension, &state->tension, dt);
  MS_TRY(ms_ranks_agree(problem->ranks,
                        locate_failure(problem, problem->tension->points->failed_cell, status)));
  ms_exchange_slow_states(problem, state, problem->tension->settings.update->follows_path);
  return MS_OK;
}

/* An unstable update may settle into a bounded zigzag that Newton solves without complaint. By then
 * the state is spoilt, so a shorter step would only hide it. */
static ms_status check_for_ringing(const ms_problem *problem, const ms_state *state)
{
  if (!problem->tension || problem->protocol.kind == MS_PROTOCOL_LENGTH)
    return MS_OK;
  const int point = ms_tension_ringing_point(problem->tension, &state->tension);
  if (point < 0)
    return MS_OK;
  const ms_status failure = ms_fail(MS_ERROR_NUMERICAL,
                                    "the stretch swings from step to step, so the update '%s' is "
                                    "unstable at this step size",
                                    problem->tension->settings.update->scheme.name);
  return locate_failure(problem, point, failure);
}

ms_status ms_stage_mechanics(ms_stepper *stepper, int order, double time, double dt)
{
  const ms_problem *problem = stepper->problem;
  const double start = ms_machine_seconds();
  if (!ms_problem_has_mechanics_stage(problem)) {
    ms_exchange_share(problem, stepper->state);
    return MS_OK;
  }
  if (problem->tension)
    MS_TRY(conclude(stepper, start, begin_tension_step(problem, stepper->state, dt)));
  MS_TRY(ms_stage_deform(stepper, problem->mechanics->solve, order, time, dt));
  return ms_ranks_agree(problem->ranks, check_for_ringing(problem, stepper->state));
}

/* The preload is a ramp of the passive tissue, whose time is the fraction of the load. */
ms_status ms_stage_preload(ms_stepper *stepper, double from, double increment)
{
  const double start = ms_machine_seconds();
  ms_circulation ramp = stepper->problem->circulation;
  ramp.model = &ms_circulation_ramp;
  ramp.end = 1;
  ms_circulation_step step = {
      .circulation = &ramp, .end = from + increment, .dt = increment, .first_event = 1};
  return conclude(
      stepper, start,
      equilibrate(stepper, stepper->problem->mechanics->solve, (ms_mech_loads){0}, &step));
}
