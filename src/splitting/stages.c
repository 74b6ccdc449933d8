#include "splitting/stages.h"

#include "mech/uniaxial.h"

static void charge(const ms_stepper *stepper, ms_stage stage, double since)
{
  stepper->statistics->seconds[stage] += ms_machine_seconds() - since;
}

ms_status ms_stage_cells(ms_stepper *stepper, double time, double dt)
{
  const ms_problem *problem = stepper->problem;
  const double start = ms_machine_seconds();
  const ms_status status = ms_cells_advance(problem->cells, &stepper->state->cells, time, dt);
  charge(stepper, MS_STAGE_CELLS, start);
  if (!status || !problem->hierarchy)
    return status;
  const ms_vec3 x = ms_hierarchy_finest(problem->hierarchy)->nodes[problem->cells->failed_cell];
  return ms_error_prefix(status, "in the cell at (%.4g, %.4g, %.4g) mm", x.at[0], x.at[1], x.at[2]);
}

ms_status ms_stage_diffusion(ms_stepper *stepper, double time, double dt)
{
  const ms_problem *problem = stepper->problem;
  const double start = ms_machine_seconds();
  double *voltage = ms_state_voltage(problem, stepper->state);
  if (problem->bidomain) {
    stepper->statistics->diffusion_steps++;
    MS_TRY(ms_bidomain_advance(problem->bidomain, &stepper->state->potentials, voltage, dt,
                               &stepper->statistics->cg_iterations));
  }
  ms_activation_record(&problem->maps, &stepper->state->maps, voltage, time, dt);
  charge(stepper, problem->bidomain ? MS_STAGE_BIDOMAIN : MS_STAGE_CELLS, start);
  return MS_OK;
}

/* The cells' copy of one of the tension model's states. */
static double *cell_copy(const ms_stepper *stepper, int index)
{
  const ms_model *code = stepper->problem->cells->settings.model->code;
  return ms_cells_values(&stepper->state->cells,
                         code->state_count - code->tension_state_count + index);
}

static void states_to_points(const ms_stepper *stepper, int count, const int *indices)
{
  const ms_problem *problem = stepper->problem;
  for (int i = 0; i < count; i++)
    ms_transfer_to_points(
        &problem->transfer, cell_copy(stepper, indices[i]),
        ms_tension_values(problem->tension, &stepper->state->tension, indices[i]));
}

void ms_stage_share_states(const ms_stepper *stepper)
{
  const ms_tension *tension = stepper->problem->tension;
  if (!tension)
    return;
  states_to_points(stepper, tension->split->slow_count, tension->split->slow);
  states_to_points(stepper, tension->split->fast_count, tension->split->fast);
  ms_tension_refresh(tension, &stepper->state->tension);
}

void ms_stage_feedback(const ms_stepper *stepper)
{
  const ms_problem *problem = stepper->problem;
  ms_state *state = stepper->state;
  if (!problem->tension || !problem->material)
    return;
  const ms_model_tension *split = problem->tension->split;
  ms_transfer_to_nodes(&problem->transfer, state->tension.stretch, state->cells.stretch);
  ms_transfer_to_nodes(&problem->transfer, state->tension.stretch_rate, state->cells.stretch_rate);
  for (int i = 0; i < split->fast_count; i++)
    ms_transfer_to_nodes(&problem->transfer,
                         ms_tension_values(problem->tension, &state->tension, split->fast[i]),
                         cell_copy(stepper, split->fast[i]));
}

static ms_active updated_tension(const void *context, int point, double stretch)
{
  const ms_stepper *stepper = context;
  const ms_tension_value tension =
      ms_tension_evaluate(stepper->problem->tension, &stepper->state->tension, point, stretch);
  return (ms_active){tension.value, tension.slope};
}

static ms_cavity_equation valve_law(const void *context, int cavity, double volume, double pressure)
{
  const ms_ventricle_law law = ms_circulation_law(context, cavity);
  return (ms_cavity_equation){law.volume_factor * volume + law.pressure_factor * pressure -
                                  law.right,
                              law.volume_factor, law.pressure_factor};
}

static ms_cavity_equation pressure_law(const void *context, int cavity, double volume,
                                       double pressure)
{
  (void)volume;
  return (ms_cavity_equation){pressure - ((const double *)context)[cavity], 0, 1};
}

/* The cavities hold `fraction` of their filling pressures. */
static ms_status solve_at_pressures(ms_stepper *stepper, ms_mech_loads loads, double fraction,
                                    double dt)
{
  const ms_problem *problem = stepper->problem;
  double pressures[MS_MAX_VENTRICLES] = {0};
  for (int v = 0; v < problem->circulation.count; v++)
    pressures[v] = fraction * problem->circulation.ventricles[v].filling_pressure;
  loads.cavity_context = pressures;
  loads.cavity_law = pressure_law;
  ms_mech_predict(problem->mech, &stepper->state->deformation, dt);
  MS_TRY(ms_mech_solve(problem->mech, &stepper->state->deformation, &loads,
                       &stepper->statistics->newton));
  ms_mech_accept(problem->mech, &stepper->state->deformation, dt);
  return MS_OK;
}

/* Valves switch between solves, never between Newton's iterations. */
static ms_status solve_with_valves(ms_stepper *stepper, ms_mech_loads loads, double dt)
{
  ms_mech *mech = stepper->problem->mech;
  ms_state *state = stepper->state;
  ms_circulation_step step =
      ms_circulation_begin(&stepper->problem->circulation, &state->circulation, dt);
  const double *volumes = mech->equations.volumes,
               *pressures = ms_mech_pressures(mech, mech->trial);
  loads.cavity_context = &step;
  loads.cavity_law = valve_law;
  ms_mech_predict(mech, &state->deformation, dt);
  do
    MS_TRY(ms_mech_solve(mech, &state->deformation, &loads, &stepper->statistics->newton));
  while (ms_circulation_switch_valves(&step, volumes, pressures));
  ms_circulation_accept(&step, volumes, pressures, &state->circulation);
  ms_mech_accept(mech, &state->deformation, dt);
  return MS_OK;
}

static ms_status deform(ms_stepper *stepper, double time, double dt)
{
  const ms_problem *problem = stepper->problem;
  ms_tension_state *tension = &stepper->state->tension;
  const ms_mech_loads loads = {.time = time + dt,
                               .active = {stepper, problem->tension ? updated_tension : NULL}};
  double cell_stretch;
  if (problem->tension) {
    ms_tension_begin(problem->tension, tension, dt);
    states_to_points(stepper, problem->tension->split->slow_count, problem->tension->split->slow);
  }
  if (!problem->mech) {
    cell_stretch = *tension->stretch + dt * *tension->stretch_rate;
    MS_TRY(ms_uniaxial_solve(problem->material, &loads.active, &problem->newton, &cell_stretch,
                             &stepper->statistics->newton));
  } else if (problem->preload_steps) {
    MS_TRY(solve_with_valves(stepper, loads, dt));
  } else {
    MS_TRY(solve_at_pressures(stepper, loads, loads.time / problem->clock.end, dt));
  }
  if (problem->tension)
    ms_tension_commit(problem->tension, tension,
                      problem->mech ? stepper->state->deformation.stretch : &cell_stretch, dt);
  return MS_OK;
}

ms_status ms_stage_mechanics(ms_stepper *stepper, double time, double dt)
{
  if (!stepper->problem->material) {
    ms_stage_share_states(stepper);
    return MS_OK;
  }
  const double start = ms_machine_seconds();
  const ms_status status = deform(stepper, time, dt);
  stepper->worth_cutting = status && ms_error_kind_of(status) == MS_ERROR_NUMERICAL;
  charge(stepper, MS_STAGE_MECHANICS, start);
  return status;
}

ms_status ms_stage_preload(ms_stepper *stepper, double from, double increment)
{
  const double start = ms_machine_seconds();
  const ms_status status =
      solve_at_pressures(stepper, (ms_mech_loads){0}, from + increment, increment);
  stepper->worth_cutting = status && ms_error_kind_of(status) == MS_ERROR_NUMERICAL;
  charge(stepper, MS_STAGE_MECHANICS, start);
  return status;
}
