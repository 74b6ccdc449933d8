#include "splitting/splitting.h"

#include "base/vector.h"
#include "splitting/exchange.h"

const ms_scheme *ms_splittings(int index)
{
  static const ms_splitting *const all[] = {&ms_splitting_godunov,       &ms_splitting_strang,
                                            &ms_splitting_collifranzone, &ms_splitting_fbe111,
                                            &ms_splitting_ars222,        &ms_splitting_bpr353,
                                            &ms_splitting_monolithic};
  return index < MS_COUNT(all) ? &all[index]->scheme : NULL;
}

/* A step in time, or in the fraction of the preload. */
typedef struct {
  ms_status (*take)(ms_stepper *stepper, double from, double length);
  bool in_time;
} stride;

/* Only Newton's failure is mended by a shorter step. Without that method, a copy of the state would
 * cost as much as the diffusion, and serve only the last file of a failed run. */
static bool can_undo(const ms_stepper *stepper)
{
  return !stepper->problem->conduction || stepper->problem->mech || stepper->state->monolithic;
}

void ms_splitting_undo(const ms_stepper *stepper, double from)
{
  *stepper->state->time = from;
  stepper->state->is_spoilt = !can_undo(stepper);
  if (can_undo(stepper))
    ms_state_restore(&stepper->state->table);
}

static ms_status take_or_cut(const stride *kind, ms_stepper *stepper, double from, double length,
                             int cuts)
{
  if (can_undo(stepper))
    ms_state_save(&stepper->state->table);
  stepper->worth_cutting = false;
  ms_exchange_phase(stepper->problem, stepper->state);
  ms_status status = ms_ranks_agree(stepper->problem->ranks, kind->take(stepper, from, length));
  if (!status) {
    if (kind->in_time) {
      *stepper->state->time = from + length;
      stepper->statistics->steps++;
    }
    return MS_OK;
  }
  ms_splitting_undo(stepper, *stepper->state->time);
  status = kind->in_time
               ? ms_error_prefix(status, "in the step of %g ms from t = %.10g ms", length, from)
               : ms_error_prefix(status,
                                 "in filling the ventricles from %.4g to %.4g %% of their pressure",
                                 100 * from, 100 * (from + length));
  if (!stepper->worth_cutting || cuts == stepper->problem->clock.most_cuts)
    return status;
  ms_notify(stepper->observer, "%s. Halving the step.", ms_error_message(status));
  ms_error_free(status);
  ms_ranks_recover(stepper->problem->ranks);
  stepper->statistics->cut_steps++;
  MS_TRY(take_or_cut(kind, stepper, from, length / 2, cuts + 1));
  return take_or_cut(kind, stepper, from + length / 2, length / 2, cuts + 1);
}

ms_status ms_splitting_step(const ms_splitting *splitting, ms_stepper *stepper, double dt)
{
  return take_or_cut(&(stride){splitting->advance, true}, stepper, *stepper->state->time, dt, 0);
}

static ms_status preload(ms_stepper *stepper)
{
  const ms_problem *problem = stepper->problem;
  ms_state *state = stepper->state;
  const ms_observer *observer = stepper->observer;
  /* The tissue is softest at the start, so the first increments are the smallest. */
  for (int i = 0; i < problem->preload_steps; i++) {
    const double from = pow((double)i / problem->preload_steps, 2),
                 to = pow((i + 1.0) / problem->preload_steps, 2);
    if (observer && observer->progress &&
        !observer->progress(observer->context, 0, problem->clock.end, "preload"))
      return ms_fail_interrupted();
    MS_TRY(take_or_cut(&(stride){ms_stage_preload, false}, stepper, from, to - from, 0));
  }
  ms_mech_forget_motion(problem->mech, &state->deformation);
  ms_vector_copy((size_t)problem->circulation.count, state->deformation.volumes,
                 state->circulation.volumes);
  ms_vector_copy((size_t)problem->circulation.count,
                 ms_mech_pressures(problem->mech, state->deformation.unknowns),
                 state->circulation.pressures);
  return MS_OK;
}

static ms_status load(ms_stepper *stepper)
{
  const ms_problem *problem = stepper->problem;
  ms_state *state = stepper->state;
  ms_statistics *statistics = stepper->statistics;
  const double start = ms_machine_seconds();
  if (problem->prestress.tolerance > 0)
    MS_TRY(ms_prestress_find(&problem->prestress, problem->mech, &state->deformation,
                             &statistics->newton, &statistics->prestress));
  ms_stepper_charge(stepper, MS_STAGE_MECHANICS, start);
  MS_TRY(problem->preload_steps ? preload(stepper) : MS_OK);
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
    stepper->statistics->seconds[MS_STAGE_PREPACING] += ms_machine_seconds() - start;
  }
  if (problem->quadrature)
    ms_quadrature_space_average(problem->quadrature,
                                ms_cells_voltage(problem->cells, &state->cells), state->voltage);
  for (int i = 0; i < problem->initial_field_count; i++) {
    const ms_initial_field *field = &problem->initial_fields[i];
    const bool is_voltage = field->state == problem->cells->settings.model->code->voltage;
    ms_vector_copy(is_voltage ? problem->maps.count : (size_t)problem->cells->settings.count,
                   field->values,
                   is_voltage ? state->voltage : ms_cells_values(&state->cells, field->state));
  }
  if (ms_problem_has_membrane(problem))
    ms_vector_copy(problem->maps.count, state->voltage, state->maps.last_voltage);
  if (problem->conduction && problem->initial_field_count)
    MS_TRY(ms_conduction_settle(problem->conduction, &state->potentials, state->voltage));
  if (problem->mech)
    MS_TRY(load(stepper));
  if (problem->loop)
    ms_loop_start(problem->loop, state->circulation.volumes, state->circulation.pressures,
                  &state->loop);
  ms_exchange_share(problem, state);
  ms_exchange_feedback(problem, state);
  return ms_exchange_motion(problem, state);
}

ms_status ms_splitting_remember(const ms_problem *problem, ms_state_table *table)
{
  if (problem->cells)
    MS_TRY(ms_state_remember(table, "cell.step_count", &problem->cells->step_count, sizeof(long)));
  if (problem->conduction) {
    MS_TRY(ms_state_remember(table, "conduction.steps", &problem->conduction->steps,
                             sizeof problem->conduction->steps));
    MS_TRY(ms_state_remember(table, "conduction.conditioning", &problem->conduction->conditioning,
                             sizeof(ms_conditioning)));
  }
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
  if (problem->tension && ms_problem_deforms(problem))
    ms_tension_guide(problem->tension, problem->cells);
  if (problem->conduction && !problem->conduction->modes)
    MS_TRY(problem->conduction->settings.model->resume(problem->conduction));
  return problem->mech ? ms_bordered_resume(problem->mech->linear) : MS_OK;
}
