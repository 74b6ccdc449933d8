#include "run/run.h"

#include "base/interrupt.h"
#include "base/io/file.h"
#include "base/plain_locale.h"
#include "base/text.h"
#include "run/checks/wave_speed.h"
#include "run/dispatch.h"
#include "run/filling.h"
#include "splitting/start.h"

static bool pass_progress(void *context, double time, double end, const char *phase)
{
  ms_running *r = context;
  r->interrupted = ms_ranks_any(
      r->ranks, r->caller.progress && !r->caller.progress(r->caller.context, time, end, phase));
  return !r->interrupted;
}

static void pass_notice(void *context, const char *text)
{
  ms_running *r = context;
  ms_notices_add(&r->notices, text);
  ms_notify(&r->caller, "%s", text);
}

static bool has_closed(const ms_running *r)
{
  return r->recorder.closure.progress.change <= r->simulation->closure &&
         r->simulation->closure > 0;
}

bool ms_running_is_over(const ms_running *r)
{
  return *r->simulation->state.time >= r->simulation->problem.clock.end || has_closed(r);
}

/* A run that has kept checkpoints ends with one, so that it can be carried further. */
static ms_status save_if_due(ms_running *r)
{
  const double time = *r->simulation->state.time, interval = r->simulation->checkpoint_interval;
  const double now = ms_machine_seconds(), limit = r->simulation->checkpoint_seconds;
  const bool due = ms_time_passes_multiple(r->saved_time, time, interval) ||
                   (limit > 0 && now > r->saved_at + limit) ||
                   (ms_running_is_over(r) && (interval > 0 || r->saved_time >= 0));
  if (!r->recorder.folder || (!ms_ranks_any(r->ranks, due) && !r->interrupted))
    return MS_OK;
  r->seconds = now - r->began;
  MS_TRY(ms_ranks_agree(
      r->ranks, ms_resumption_save(&r->resumption, r->interrupted || ms_running_is_over(r))));
  r->saved_time = time;
  r->saved_at = ms_machine_seconds();
  return MS_OK;
}

ms_status ms_running_interrupt(ms_running *r)
{
  r->interrupted = true;
  MS_TRY(save_if_due(r));
  return ms_error_because(
      MS_CAUSE_INTERRUPTION,
      ms_fail(MS_ERROR_OTHER, "interrupted at t = %.10g ms", *r->simulation->state.time));
}

static int count_valved_ventricles(const ms_problem *problem)
{
  const ms_circulation *circulation = &problem->circulation;
  return circulation->model->has_valves ? ms_circulation_ventricle_count(circulation) : 0;
}

static ms_status record(ms_running *r)
{
  const ms_simulation *simulation = r->simulation;
  const ms_problem *problem = &simulation->problem;
  const double start = ms_machine_seconds(), time = *simulation->state.time;
  MS_TRY(ms_ranks_agree(r->ranks, ms_recorder_take(&r->recorder)));
  const int shown = problem->mech ? count_valved_ventricles(problem) : 0;
  char phase[100] = "";
  for (int v = 0; v < shown; v++) {
    const ms_ventricle_reading ventricle = ms_state_ventricle(problem, &simulation->state, v);
    ms_text_append(phase, sizeof phase, "%s%s %s", v ? ", " : "", ventricle.name,
                   ms_phase_name(ms_history_phase(&r->recorder.indices.histories[v])));
  }
  pass_progress(r, time, problem->clock.end, phase);
  const ms_status status = r->interrupted ? ms_running_interrupt(r) : save_if_due(r);
  r->statistics.seconds[MS_STAGE_OUTPUT] += ms_machine_seconds() - start;
  return status;
}

/* Keeps the longest solve; of equally long ones, that which started farthest from its answer. */
static void note_hardest_solve(ms_statistics *statistics, double time)
{
  const ms_newton_history *last = &statistics->newton.history, *hardest = &statistics->hardest;
  if (last->count > hardest->count ||
      (last->count == hardest->count && last->residuals[0] > hardest->residuals[0])) {
    statistics->hardest = *last;
    statistics->hardest_time = time;
  }
}

ms_status ms_running_start(ms_running *r)
{
  r->stepper = (ms_stepper){.problem = &r->simulation->problem,
                            .state = &r->simulation->state,
                            .statistics = &r->statistics,
                            .observer = &r->observer,
                            .prepacing = r->share.prepacing};
  if (r->recorder.started)
    return MS_OK;
  ms_interrupt_allow(true);
  const ms_status status = ms_simulation_fill(r->simulation, &r->stepper);
  ms_interrupt_allow(false);
  MS_TRY(ms_ranks_agree(r->ranks, status));
  MS_TRY(ms_checks_inspect(&r->checks, 0));
  return record(r);
}

static ms_status advance(ms_running *r)
{
  MS_TRY(ms_checks_explain(&r->checks, ms_control_step(&r->control, &r->stepper)));
  note_hardest_solve(&r->statistics, *r->simulation->state.time);
  return MS_OK;
}

/* Records the step that began at `from`, or takes it back if its result cannot be true. */
static ms_status accept_step(ms_running *r, double from)
{
  const ms_status verdict = ms_checks_inspect(&r->checks, from);
  if (!verdict)
    return record(r);
  ms_control_undo(&r->stepper, from);
  return verdict;
}

/* A step can be given up only if all that it changes has been copied. That is worth it for a slow
 * step, unless the checkpoint would take seconds anyway. Ranks must stay in step. */
static bool can_stop_within_step(const ms_running *r)
{
  const double largest = 64e6, slow = 0.02, seconds_per_byte = 2e-8; /* 100 times a copy's */
  if (!r->share.heeds_signals || !r->recorder.folder || r->ranks || r->step_seconds < slow)
    return false;
  const double bytes = (double)ms_snapshot_size(&r->before_step);
  return bytes <= largest && r->step_seconds >= seconds_per_byte * bytes;
}

ms_status ms_running_step(ms_running *r)
{
  const double from = *r->simulation->state.time;
  const bool can_stop = can_stop_within_step(r);
  if (can_stop)
    MS_TRY(ms_snapshot_take(&r->before_step));
  const double start = ms_machine_seconds();
  ms_waiting_begin_step(r->waiting);
  ms_interrupt_allow(can_stop);
  const ms_status status = advance(r);
  ms_interrupt_allow(false);
  ms_waiting_end_step(r->waiting);
  r->step_seconds = ms_machine_seconds() - start;
  if (!can_stop || ms_error_cause_of(status) != MS_CAUSE_INTERRUPTION)
    return status ? status : accept_step(r, from);
  ms_error_free(status);
  ms_snapshot_restore(&r->before_step);
  r->simulation->state.is_spoilt = false;
  return ms_running_interrupt(r);
}

/* A run can end normally and still not be what was meant. */
static void review(ms_running *r)
{
  const ms_simulation *simulation = r->simulation;
  const ms_problem *problem = &simulation->problem;
  /* A case with an exact solution need not be about a heartbeat. */
  const double activated = simulation->exact.count || !ms_problem_has_membrane(problem)
                               ? 1
                               : ms_activated_fraction(simulation);
  if (activated == 0)
    ms_notify(&r->observer, "Nothing activated. Is there a stimulus, and is it strong enough? A "
                            "positive amplitude depolarises.");
  else if (activated < 1)
    ms_notify(&r->observer, "By the end, %.3g %% of the tissue had not activated.",
              100 * (1 - activated));
  ms_wave_speed_review(simulation, &r->observer);
  for (int v = 0; v < count_valved_ventricles(problem); v++)
    if (r->recorder.indices.histories[v].beats.count == 0)
      ms_notify(&r->observer,
                "The %s never ejected: its pressure peaked at %.3g kPa, below the artery's.",
                ms_state_ventricle(problem, &simulation->state, v).name,
                r->recorder.indices.histories[v].peak_pressure);
  if (simulation->closure > 0 && !has_closed(r))
    ms_notify(&r->observer,
              "The loop had not closed by time.end, after %d beats; raise that, and continue with "
              "--resume.",
              r->recorder.closure.progress.beats);
}

static ms_status list_memories(ms_running *r)
{
  ms_state_table *table = &r->simulation->state.table;
  MS_TRY(ms_splitting_remember(&r->simulation->problem, &r->statistics, table));
  MS_TRY(ms_state_remember(table, "control.wish", &r->control.proposed_dt,
                           sizeof r->control.proposed_dt));
  MS_TRY(ms_state_remember(table, "control.forced_steps", &r->control.forced_steps,
                           sizeof r->control.forced_steps));
  MS_TRY(ms_state_remember(table, "unloading.distance", &r->simulation->unloading.distance,
                           sizeof r->simulation->unloading.distance));
  return ms_state_remember(table, "seconds", &r->seconds, sizeof r->seconds);
}

static ms_status prepare(ms_running *r, ms_pool *pool, ms_case *settings, const char *folder)
{
  if (!r->ranks)
    MS_TRY(ms_dispatch_job(pool, r->share.world, r->share.resumes ? MS_JOB_RESUME : MS_JOB_RUN,
                           settings, folder, &r->observer, &r->ranks));
  MS_TRY(ms_waiting_create(pool, &r->waiting));
  MS_TRY(ms_simulation_create_on(pool, r->ranks, settings, &r->observer, &r->simulation));
  ms_simulation *simulation = r->simulation;
  MS_TRY(ms_output_fields_check(simulation)); /* before the unloading, which is slow */
  MS_TRY(ms_simulation_unload(simulation));
  MS_TRY(ms_recorder_create(pool, simulation, folder, &r->recorder));
  MS_TRY(ms_resumption_create(pool, &r->recorder, &r->notices, &r->resumption));
  r->control =
      (ms_step_control){.end = simulation->problem.clock.end,
                        .output_intervals = {simulation->row_interval, simulation->field_interval,
                                             simulation->cycle}};
  MS_TRY(list_memories(r));
  MS_TRY(ms_checks_create(simulation, &r->checks));
  const double setup = ms_machine_seconds() - r->began;
  if (r->share.resumes && ms_ranks_any(r->ranks, ms_file_exists(r->resumption.parts.path))) {
    MS_TRY(ms_resumption_load(&r->resumption));
    r->began -= r->seconds;
    r->saved_time = *simulation->state.time;
    ms_notify(&r->caller, "Resuming from t = %.10g ms.", r->saved_time);
  } else if (r->share.resumes) {
    ms_notify(&r->caller, "There is no checkpoint in '%s', so the run starts from the beginning.",
              folder);
  }
  r->statistics.seconds[MS_STAGE_SETUP] += setup;
  r->before_step = (ms_snapshot){.table = &simulation->state.table, .has_memories = true};
  ms_interrupt_await();
  MS_TRY(ms_ranks_agree(r->ranks, ms_interrupt_is_requested() ? ms_fail_interrupted() : MS_OK));
  return ms_recorder_open(&r->recorder, r->share.resumes, &r->caller);
}

ms_status ms_running_create(ms_pool *pool, ms_case *settings, const char *folder,
                            const ms_observer *observer, const ms_run_share *share,
                            ms_running **result)
{
  ms_running *r = *result = ms_pool_allocate(pool, 1, sizeof *r);
  if (!r)
    return ms_ranks_agree(share->ranks, ms_fail_memory());
  *r = (ms_running){.caller = observer ? *observer : (ms_observer){0},
                    .observer = {pass_progress, pass_notice, r},
                    .share = *share,
                    .ranks = share->ranks,
                    .began = ms_machine_seconds(),
                    .step_seconds = 0.1, /* a guess, for the first */
                    .saved_time = -1};
  r->saved_at = r->began;
  ms_status status = ms_notices_create(pool, &r->notices);
  ms_interrupt_allow(true);
  status = status ? status : prepare(r, pool, settings, folder);
  ms_interrupt_allow(false);
  return ms_ranks_agree(r->ranks, status);
}

ms_status ms_running_finish(ms_running *r, ms_status outcome)
{
  r->interrupted = ms_error_cause_of(outcome) == MS_CAUSE_INTERRUPTION;
  ms_checks_review(&r->checks);
  if (!outcome)
    review(r);
  json_t *notices = ms_notices_list(&r->notices);
  const char *failure = r->interrupted ? "interrupted" : "failed";
  const ms_status status = ms_recorder_close(
      &r->recorder, &(ms_outcome){.status = outcome ? failure : "ok",
                                  .error = outcome ? ms_error_message(outcome) : NULL,
                                  .statistics = &r->statistics,
                                  .check_seconds = r->checks.seconds,
                                  .coupling_error = ms_coupling_worst(&r->checks.coupling).size,
                                  .wall_seconds = ms_machine_seconds() - r->began,
                                  .notices = notices});
  json_decref(notices);
  return status;
}

ms_status ms_run_sharing(ms_case *settings, const char *folder, const ms_observer *observer,
                         const ms_run_share *share)
{
  MS_SCRATCH(pool);
  ms_running *r;
  MS_TRY(ms_running_create(&pool, settings, folder, observer, share, &r));
  ms_status status = ms_running_start(r);
  while (!status && !ms_running_is_over(r))
    status = ms_running_step(r);
  status = ms_ranks_agree(r->ranks, status);
  ms_ranks_recover(r->ranks);
  status = ms_error_first(status, ms_running_finish(r, status));
  return ms_error_first(status, share->traces
                                    ? ms_table_copy(share->pool, &r->recorder.traces, share->traces)
                                    : MS_OK);
}

/* A run fills its case with defaults, which the next must not take for the user's. */
static ms_status run_copy(const ms_case *settings, const char *folder, const ms_observer *observer,
                          bool resumes)
{
  MS_PLAIN_LOCALE;
  MS_SCRATCH(scratch);
  ms_case *copy;
  MS_TRY(ms_case_copy_in(&scratch, settings, &copy));
  return ms_run_sharing(copy, folder, observer, &(ms_run_share){.resumes = resumes});
}

ms_status ms_run(const ms_case *settings, const char *folder, const ms_observer *observer)
{
  return run_copy(settings, folder, observer, false);
}

ms_status ms_resume(const ms_case *settings, const char *folder, const ms_observer *observer)
{
  return run_copy(settings, folder, observer, folder != NULL);
}
