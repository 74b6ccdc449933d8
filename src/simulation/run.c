/* The time loop. */
#include "base/io/file.h"
#include "base/text.h"
#include "output/checkpoint.h"
#include "simulation/record/resume.h"
#include "simulation/team.h"
#include "splitting/control.h"

enum { MOST_NOTICES = 50 };

typedef struct {
  const ms_observer *caller;
  ms_observer observer; /* passes events on to the caller, and keeps the notices */
  bool interrupted;
  const ms_run_share *share;
  ms_ranks *ranks;
  ms_simulation *simulation;
  ms_recorder recorder;
  ms_statistics statistics;
  ms_step_control control;
  ms_resumption resumption;
  double began, seconds; /* on the machine's clock; and the length of the run, with earlier parts */
  double saved_time, saved_at; /* of the last checkpoint, simulated and on that clock */
} run;

static bool pass_progress(void *context, double time, double end, const char *phase)
{
  run *r = context;
  r->interrupted =
      ms_ranks_any(r->ranks, r->caller && r->caller->progress &&
                                 !r->caller->progress(r->caller->context, time, end, phase));
  return !r->interrupted;
}

static void pass_notice(void *context, const char *text)
{
  run *r = context;
  if (json_array_size(r->resumption.notices) < MOST_NOTICES &&
      !ms_text_starts_with(text, "Compiling"))
    json_array_append_new(r->resumption.notices, ms_json_text(text));
  ms_notify(r->caller, "%s", text);
}

static bool has_closed(const run *r)
{
  return r->recorder.closure.progress.change <= r->simulation->closure &&
         r->simulation->closure > 0;
}

static bool is_over(const run *r)
{
  return *r->simulation->state.time >= r->simulation->problem.clock.end || has_closed(r);
}

/* A run that has kept checkpoints ends with one, so that it can be carried further. */
static ms_status save_if_due(run *r)
{
  const double time = *r->simulation->state.time, interval = r->simulation->checkpoint_interval;
  const double now = ms_machine_seconds(), limit = r->simulation->checkpoint_seconds;
  const bool due = ms_time_passes_multiple(r->saved_time, time, interval) ||
                   (limit > 0 && now > r->saved_at + limit) ||
                   (is_over(r) && (interval > 0 || r->saved_time >= 0));
  if (!ms_ranks_any(r->ranks, due) && !r->interrupted)
    return MS_OK;
  r->seconds = now - r->began;
  MS_TRY(ms_ranks_agree(r->ranks, ms_resumption_save(&r->resumption)));
  r->saved_time = time;
  r->saved_at = ms_machine_seconds();
  return MS_OK;
}

static ms_status record(run *r)
{
  const ms_simulation *simulation = r->simulation;
  const ms_problem *problem = &simulation->problem;
  const double start = ms_machine_seconds(), time = *simulation->state.time;
  MS_TRY(ms_ranks_agree(r->ranks, ms_recorder_take(&r->recorder)));
  char phase[100] = "";
  for (int v = 0; problem->preload_steps && v < ms_problem_ventricles(problem); v++) {
    const ms_ventricle_reading ventricle = ms_state_ventricle(problem, &simulation->state, v);
    ms_text_append(phase, sizeof phase, "%s%s %s", v ? ", " : "", ventricle.name,
                   ms_phase_name(ventricle.phase));
  }
  pass_progress(r, time, problem->clock.end, phase);
  MS_TRY(save_if_due(r));
  r->statistics.seconds[MS_STAGE_OUTPUT] += ms_machine_seconds() - start;
  return r->interrupted ? ms_fail(MS_ERROR_OTHER, "interrupted at t = %.10g ms", time) : MS_OK;
}

/* Of equally long solves, the one that started farthest from its answer. */
static void note_hardest_solve(ms_statistics *statistics, double time)
{
  const ms_newton_history *last = &statistics->newton.history, *hardest = &statistics->hardest;
  if (last->count > hardest->count ||
      (last->count == hardest->count && last->residuals[0] > hardest->residuals[0])) {
    statistics->hardest = *last;
    statistics->hardest_time = time;
  }
}

static ms_status integrate(run *r)
{
  ms_simulation *simulation = r->simulation;
  ms_stepper stepper = {&simulation->problem,
                        &simulation->state,
                        &r->statistics,
                        &r->observer,
                        r->share->prepacing,
                        false,
                        1};
  if (!r->recorder.started) {
    MS_TRY(ms_ranks_agree(r->ranks, ms_splitting_start(&stepper)));
    MS_TRY(record(r));
  }
  while (!is_over(r)) {
    MS_TRY(ms_control_step(&r->control, &stepper));
    note_hardest_solve(&r->statistics, *simulation->state.time);
    MS_TRY(record(r));
  }
  return MS_OK;
}

/* A run can end normally and still not be what was meant. */
static void review(run *r)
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
  for (int v = 0; (problem->preload_steps || problem->loop) && v < ms_problem_ventricles(problem);
       v++)
    if (r->recorder.histories[v].beats.count == 0)
      ms_notify(&r->observer,
                "The %s never ejected: its pressure peaked at %.3g kPa, below the artery's.",
                ms_state_ventricle(problem, &simulation->state, v).name,
                r->recorder.histories[v].peak_pressure);
  if (simulation->closure > 0 && !has_closed(r))
    ms_notify(&r->observer,
              "The loop had not closed by time.end, after %d beats; raise that, and continue with "
              "--resume.",
              r->recorder.closure.progress.beats);
}

static ms_status list_memories(run *r)
{
  ms_state_table *table = &r->simulation->state.table;
  MS_TRY(ms_splitting_remember(&r->simulation->problem, table));
  MS_TRY(ms_state_remember(table, "statistics", &r->statistics, sizeof r->statistics));
  MS_TRY(ms_state_remember(table, "control.wish", &r->control.wish, sizeof r->control.wish));
  MS_TRY(ms_state_remember(table, "control.forced_steps", &r->control.forced_steps,
                           sizeof r->control.forced_steps));
  return ms_state_remember(table, "seconds", &r->seconds, sizeof r->seconds);
}

static ms_status prepare(run *r, ms_pool *pool, ms_case *settings, const char *folder)
{
  if (!r->ranks)
    MS_TRY(ms_team_recruit(pool, r->share->world, r->share->resumes ? MS_JOB_RESUME : MS_JOB_RUN,
                           settings, folder, &r->observer, &r->ranks));
  MS_TRY(ms_simulation_create_on(pool, r->ranks, settings, &r->observer, &r->simulation));
  ms_simulation *simulation = r->simulation;
  MS_TRY(ms_simulation_unload(simulation));
  MS_TRY(ms_recorder_create(pool, simulation, folder, &r->recorder));
  r->resumption.parts.simulation = simulation;
  MS_TRY(ms_pool_print(pool, &r->resumption.parts.path, "%s/" MS_CHECKPOINT_FILE, folder));
  r->control =
      (ms_step_control){.splitting = simulation->splitting,
                        .output_intervals = {simulation->row_interval, simulation->field_interval,
                                             simulation->cycle}};
  MS_TRY(list_memories(r));
  const double setup = ms_machine_seconds() - r->began;
  if (r->share->resumes && ms_ranks_any(r->ranks, ms_file_exists(r->resumption.parts.path))) {
    MS_TRY(ms_resumption_load(&r->resumption));
    r->began -= r->seconds;
    r->saved_time = *simulation->state.time;
    ms_notify(r->caller, "Resuming from t = %.10g ms.", r->saved_time);
  } else if (r->share->resumes) {
    ms_notify(r->caller, "There is no checkpoint in '%s', so the run starts from the beginning.",
              folder);
  }
  r->statistics.seconds[MS_STAGE_SETUP] += setup;
  return ms_recorder_open(&r->recorder);
}

static ms_status execute(run *r, ms_case *settings, const char *folder)
{
  MS_SCRATCH(pool);
  ms_status status = prepare(r, &pool, settings, folder);
  MS_TRY(ms_ranks_agree(r->ranks, status));
  status = ms_ranks_agree(r->ranks, integrate(r));
  ms_ranks_recover(r->ranks);
  if (!status)
    review(r);
  if (r->share->traces)
    status = ms_error_first(status,
                            ms_table_copy(r->share->pool, &r->recorder.traces, r->share->traces));
  const ms_outcome outcome = {.status = !status          ? "ok"
                                        : r->interrupted ? "interrupted"
                                                         : "failed",
                              .error = status ? ms_error_message(status) : NULL,
                              .statistics = &r->statistics,
                              .wall_seconds = ms_machine_seconds() - r->began,
                              .notices = r->resumption.notices};
  return ms_error_first(status, ms_recorder_close(&r->recorder, &outcome));
}

ms_status ms_run(ms_case *settings, const char *folder, const ms_observer *observer)
{
  return ms_run_sharing(settings, folder, observer, &(ms_run_share){0});
}

ms_status ms_resume(ms_case *settings, const char *folder, const ms_observer *observer)
{
  return ms_run_sharing(settings, folder, observer, &(ms_run_share){.resumes = true});
}

ms_status ms_run_sharing(ms_case *settings, const char *folder, const ms_observer *observer,
                         const ms_run_share *share)
{
  run r = {.caller = observer,
           .share = share,
           .ranks = share->ranks,
           .began = ms_machine_seconds(),
           .saved_time = -1};
  r.saved_at = r.began;
  r.observer = (ms_observer){pass_progress, pass_notice, &r};
  r.resumption = (ms_resumption){.recorder = &r.recorder, .notices = json_array()};
  const ms_status status = execute(&r, settings, folder);
  json_decref(r.resumption.notices);
  return status;
}
