#include "splitting/stages.h"

#include "base/vector.h"
#include "splitting/exchange.h"

ms_status ms_stage_calcium(const ms_stepper *stepper, double time)
{
  const ms_problem *problem = stepper->problem;
  const double calcium = ms_course_at(&problem->calcium, time, 0);
  if (!(calcium >= 0 && isfinite(calcium)))
    return ms_fail(MS_ERROR_INPUT, "calcium.course gives %g uM at t = %g ms", calcium, time);
  if (problem->calcium.evaluate)
    ms_vector_fill((size_t)problem->cells->settings.count, calcium, stepper->state->cells.calcium);
  return MS_OK;
}

/* Says where a cell failed, and tells the other ranks, since it fails on one alone. */
static ms_status locate_failure(const ms_problem *problem, ms_status status)
{
  if (status && problem->hierarchy && problem->cells->failed_cell >= 0) {
    const ms_vec3 x = ms_problem_cell_position(problem, problem->cells->failed_cell);
    status =
        ms_error_prefix(status, "in the cell at (%.4g, %.4g, %.4g) mm", x.at[0], x.at[1], x.at[2]);
  }
  return ms_ranks_agree(problem->ranks, status);
}

/* Cells at the quadrature points take the nodes' voltage, and the nodes then take their change. */
static void interpolate_voltage(const ms_problem *problem, ms_state *state)
{
  if (!problem->quadrature)
    return;
  ms_matrix_apply(&problem->quadrature->spread, state->voltage, problem->quadrature->at_cells);
  ms_vector_copy(problem->quadrature->count, problem->quadrature->at_cells,
                 ms_cells_voltage(problem->cells, &state->cells));
}

static ms_status project_voltage(const ms_problem *problem, ms_state *state)
{
  const ms_quadrature_space *quadrature = problem->quadrature;
  if (!quadrature)
    return MS_OK;
  ms_vector_combine(quadrature->count, 1, ms_cells_voltage(problem->cells, &state->cells), -1,
                    quadrature->at_cells);
  MS_TRY(ms_quadrature_space_project(quadrature, quadrature->at_cells, 1, quadrature->at_nodes));
  ms_vector_combine(problem->maps.count, 1, quadrature->at_nodes, 1, state->voltage);
  return MS_OK;
}

static void advance_stretch_currents(const ms_problem *problem, ms_state *state, double dt)
{
  if (ms_problem_has_membrane(problem))
    ms_stretch_currents_advance(&problem->stretch_currents, (size_t)problem->cells->settings.count,
                                state->cells.stretch, dt,
                                ms_cells_voltage(problem->cells, &state->cells));
}

ms_status ms_stage_cells(ms_stepper *stepper, double time, double dt)
{
  const ms_problem *problem = stepper->problem;
  ms_state *state = stepper->state;
  const double start = ms_machine_seconds();
  MS_TRY(ms_stage_calcium(stepper, time + dt / 2));
  interpolate_voltage(problem, state);
  advance_stretch_currents(problem, state, dt / 2);
  MS_TRY(locate_failure(problem, ms_cells_advance(problem->cells, &state->cells, time, dt)));
  advance_stretch_currents(problem, state, dt / 2);
  MS_TRY(project_voltage(problem, state));
  ms_stepper_add_time(stepper, MS_STAGE_CELLS, start);
  return ms_stage_calcium(stepper, time + dt);
}

ms_status ms_stage_wake_cells(ms_stepper *stepper)
{
  const ms_problem *problem = stepper->problem;
  const double start = ms_machine_seconds();
  if (!stepper->state->cells.lag)
    return MS_OK;
  interpolate_voltage(problem, stepper->state);
  MS_TRY(locate_failure(problem, ms_cells_synchronise(problem->cells, &stepper->state->cells)));
  MS_TRY(project_voltage(problem, stepper->state));
  ms_stepper_add_time(stepper, MS_STAGE_CELLS, start);
  return MS_OK;
}

ms_status ms_stage_implicit_cells(ms_stepper *stepper, const ms_conduction_stage *stage,
                                  double *voltage_rates, double *jumps)
{
  const ms_problem *problem = stepper->problem;
  const double start = ms_machine_seconds();
  if (!problem->cells)
    return MS_OK;
  ms_cells_stage own = {.dt = stage->dt,
                        .from = stage->from,
                        .to = stage->to,
                        .held = ms_exchange_fed_states(problem)};
  own.voltage_rates = voltage_rates;
  own.jumps = jumps;
  MS_TRY(ms_stage_calcium(stepper, stage->time));
  interpolate_voltage(problem, stepper->state);
  MS_TRY(
      locate_failure(problem, ms_cells_solve_stage(problem->cells, &stepper->state->cells, &own)));
  ms_stepper_add_time(stepper, MS_STAGE_CELLS, start);
  return MS_OK;
}

ms_status ms_stage_implicit_diffusion(ms_stepper *stepper, const ms_conduction_stage *stage)
{
  ms_state *state = stepper->state;
  const double start = ms_machine_seconds();
  if (!stepper->problem->conduction)
    return MS_OK;
  stepper->statistics->diffusion_steps++;
  MS_TRY(stepper->problem->conduction->settings.propagation->solve_stage(
      stepper->problem->conduction, &state->potentials, state->voltage, stage,
      &stepper->statistics->cg_iterations));
  ms_stepper_add_time(stepper, MS_STAGE_BIDOMAIN, start);
  return MS_OK;
}

ms_status ms_stage_diffusion(ms_stepper *stepper, int order, double time, double dt)
{
  const ms_problem *problem = stepper->problem;
  if (!problem->conduction)
    return MS_OK;
  const double start = ms_machine_seconds();
  stepper->statistics->diffusion_steps++;
  const ms_status status = problem->conduction->settings.propagation->advance(
      problem->conduction, &stepper->state->potentials, stepper->state->voltage, order, time, dt,
      &stepper->statistics->cg_iterations);
  ms_stepper_add_time(stepper, MS_STAGE_BIDOMAIN, start);
  return status;
}

static void log_membrane(const ms_problem *problem, const ms_state *state, double time)
{
  ms_membrane_log *log = state->log;
  const double *calcium = ms_cells_calcium(problem->cells, &state->cells);
  while (log->count > 0 && log->samples[log->count - 1].time > *state->maps.last_time)
    log->count--; /* that sample is of a step that was undone */
  if (log->count == log->capacity)
    log->count--;
  log->samples[log->count++] =
      (ms_membrane_sample){time, *state->voltage, calcium ? *calcium : NAN};
}

void ms_stage_maps(const ms_stepper *stepper, double time, double surplus)
{
  const ms_problem *problem = stepper->problem;
  ms_state *state = stepper->state;
  if (state->log)
    log_membrane(problem, state, time);
  if (ms_problem_has_membrane(problem))
    ms_activation_record(&problem->maps, &state->maps, state->voltage, state->potentials.diffusion,
                         surplus, time);
}
