#include "splitting/start.h"

#include "base/vector.h"
#include "splitting/control.h"
#include "splitting/exchange.h"
#include "splitting/stages.h"

static ms_status preload(ms_stepper *stepper)
{
  const ms_problem *problem = stepper->problem;
  const ms_observer *observer = stepper->observer;
  const int steps = problem->circulation.preload_steps;
  /* The tissue is softest at the start, so the first increments are the smallest. */
  for (int i = 0; i < steps; i++) {
    const double from = pow((double)i / steps, 2), to = pow((i + 1.0) / steps, 2);
    if (observer && observer->progress &&
        !observer->progress(observer->context, 0, problem->clock.end, "preload"))
      return ms_fail_interrupted();
    MS_TRY(ms_control_preload(stepper, from, to - from));
  }
  ms_mech_forget_motion(problem->mech, &stepper->state->deformation);
  return MS_OK;
}

/* The body's deformation at t = 0: its prestress, and then the filling of its ventricles. */
static ms_status load_body(ms_stepper *stepper)
{
  const ms_problem *problem = stepper->problem;
  ms_state *state = stepper->state;
  ms_statistics *statistics = stepper->statistics;
  const double start = ms_machine_seconds();
  if (problem->prestress.tolerance > 0)
    MS_TRY(ms_prestress_find(&problem->prestress, problem->mech, &state->deformation,
                             &statistics->newton, &statistics->prestress));
  ms_stepper_add_time(stepper, MS_STAGE_MECHANICS, start);
  if (problem->circulation.model->has_valves)
    MS_TRY(preload(stepper));
  statistics->preload_iterations = statistics->newton.iterations;
  statistics->preload_krylov_iterations = statistics->newton.krylov_iterations;
  if (problem->tension)
    ms_vector_copy((size_t)problem->tension->settings.count, state->deformation.stretch,
                   state->tension.stretch);
  return MS_OK;
}

ms_status ms_splitting_start(ms_stepper *stepper)
{
  const ms_problem *problem = stepper->problem;
  ms_state *state = stepper->state;
  MS_TRY(ms_stage_calcium(stepper, 0));
  if (problem->protocol.kind != MS_PROTOCOL_FREE)
    *state->cells.stretch = *state->tension.stretch = ms_protocol_stretch(&problem->protocol, 0);
  if (problem->prepace_beats) {
    const double start = ms_machine_seconds();
    MS_TRY(ms_cells_prepace(problem->cells, &state->cells, &problem->prepace_pulse,
                            problem->prepace_beats, stepper->prepacing));
    ms_stepper_add_time(stepper, MS_STAGE_PREPACING, start);
  }
  if (problem->quadrature)
    ms_quadrature_space_average(problem->quadrature,
                                ms_cells_voltage(problem->cells, &state->cells), state->voltage);
  for (int i = 0; i < problem->initial_field_count; i++) {
    const ms_initial_field *field = &problem->initial_fields[i];
    if (field->state == problem->cells->settings.model->code->voltage)
      ms_vector_copy(problem->maps.count, field->values, state->voltage);
    else
      ms_vector_copy((size_t)problem->cells->settings.count, field->values,
                     ms_cells_values(&state->cells, field->state));
  }
  if (ms_problem_has_membrane(problem))
    ms_vector_copy(problem->maps.count, state->voltage, state->maps.last_voltage);
  if (problem->conduction && problem->initial_field_count)
    MS_TRY(ms_conduction_settle(problem->conduction, &state->potentials, state->voltage));
  if (problem->mech)
    MS_TRY(load_body(stepper));
  if (problem->circulation.model->start)
    problem->circulation.model->start(&problem->circulation, &state->circulation,
                                      ms_state_cavities(problem, state));
  ms_exchange_share(problem, state);
  ms_exchange_feedback(problem, state);
  return ms_exchange_motion(problem, state);
}

ms_status ms_splitting_remember(const ms_problem *problem, ms_statistics *statistics,
                                ms_state_table *table)
{
  static const ms_member members[] = {MS_MEMBER(ms_statistics, steps),
                                      MS_MEMBER(ms_statistics, cut_steps),
                                      MS_MEMBER(ms_statistics, rejected_steps),
                                      MS_MEMBER(ms_statistics, diffusion_steps),
                                      MS_MEMBER(ms_statistics, cg_iterations),
                                      MS_MEMBER(ms_statistics, sweeps),
                                      MS_MEMBER(ms_statistics, preload_iterations),
                                      MS_MEMBER(ms_statistics, preload_krylov_iterations),
                                      MS_MEMBER(ms_statistics, block_iterations),
                                      MS_MEMBER(ms_statistics, pinned_cells),
                                      MS_MEMBER(ms_statistics, prestress.distance),
                                      MS_MEMBER(ms_statistics, prestress.solves),
                                      MS_MEMBER(ms_statistics, newton.iterations),
                                      MS_MEMBER(ms_statistics, newton.krylov_iterations),
                                      MS_MEMBER(ms_statistics, newton.factorisations),
                                      MS_MEMBER(ms_statistics, newton.backtracks),
                                      MS_MEMBER(ms_statistics, newton.history.count),
                                      MS_MEMBER(ms_statistics, newton.history.residuals),
                                      MS_MEMBER(ms_statistics, hardest.count),
                                      MS_MEMBER(ms_statistics, hardest.residuals),
                                      MS_MEMBER(ms_statistics, hardest_time),
                                      MS_MEMBER(ms_statistics, seconds),
                                      {0}};
  MS_TRY(
      ms_state_remember_structs(table, "statistics", members, sizeof *statistics, 1, statistics));
  if (problem->cells)
    MS_TRY(ms_state_remember(table, "cell.step_count", &problem->cells->step_count, sizeof(long)));
  if (problem->conduction)
    MS_TRY(ms_conduction_remember(problem->conduction, table));
  return problem->mech ? ms_bordered_remember(problem->mech->linear, table) : MS_OK;
}

void ms_splitting_collect_counts(const ms_problem *problem)
{
  if (!problem->cells)
    return;
  const double steps = ms_ranks_sum(problem->ranks, (double)problem->cells->step_count);
  problem->cells->step_count = ms_ranks_is_root(problem->ranks) ? (long)steps : 0;
}

ms_status ms_splitting_resume(const ms_problem *problem)
{
  if (problem->cells && !ms_ranks_is_root(problem->ranks))
    problem->cells->step_count = 0;
  if (problem->conduction && problem->conduction->settings.propagation->resume)
    MS_TRY(problem->conduction->settings.propagation->resume(problem->conduction));
  return problem->mech ? ms_bordered_resume(problem->mech->linear) : MS_OK;
}
