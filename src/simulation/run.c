/* The time loop. */
#include "base/text.h"
#include "simulation/record/recorder.h"
#include "splitting/control.h"

enum { MOST_NOTICES = 50 };

typedef struct {
  const ms_observer *caller;
  ms_observer observer; /* passes events on to the caller, and keeps the notices */
  json_t *notices;
  bool interrupted;
  const ms_run_share *share;
  ms_simulation *simulation;
  ms_recorder recorder;
  ms_statistics statistics;
} run;

static bool pass_progress(void *context, double time, double end, const char *phase)
{
  run *r = context;
  r->interrupted = r->caller && r->caller->progress &&
                   !r->caller->progress(r->caller->context, time, end, phase);
  return !r->interrupted;
}

static void pass_notice(void *context, const char *text)
{
  run *r = context;
  if (json_array_size(r->notices) < MOST_NOTICES)
    json_array_append_new(r->notices, ms_json_text(text));
  ms_notify(r->caller, "%s", text);
}

static ms_status record(run *r)
{
  const ms_simulation *simulation = r->simulation;
  const ms_problem *problem = &simulation->problem;
  const double start = ms_machine_seconds(), time = *simulation->state.time;
  MS_TRY(ms_recorder_take(&r->recorder));
  r->statistics.seconds[MS_STAGE_OUTPUT] += ms_machine_seconds() - start;
  char phase[100] = "";
  for (int v = 0; problem->preload_steps && v < problem->circulation.count; v++)
    ms_text_append(phase, sizeof phase, "%s%s %s", v ? ", " : "",
                   problem->circulation.ventricles[v].name,
                   ms_phase_name((ms_phase)simulation->state.circulation.phases[v]));
  return pass_progress(r, time, problem->clock.end, phase)
             ? MS_OK
             : ms_fail(MS_ERROR_OTHER, "interrupted at t = %.10g ms", time);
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
  const ms_clock *clock = &simulation->problem.clock;
  ms_stepper stepper = {&simulation->problem,
                        &simulation->state,
                        &r->statistics,
                        &r->observer,
                        r->share->prepacing,
                        false,
                        1};
  MS_TRY(ms_splitting_start(&stepper));
  MS_TRY(record(r));
  ms_step_control control = {
      .splitting = simulation->splitting,
      .output_intervals = {simulation->row_interval, simulation->field_interval}};
  while (*simulation->state.time < clock->end) {
    MS_TRY(ms_control_step(&control, &stepper));
    note_hardest_solve(&r->statistics, *simulation->state.time);
    MS_TRY(record(r));
  }
  return MS_OK;
}

/* A run can end normally and still not be what was meant. */
static void review(run *r)
{
  const ms_problem *problem = &r->simulation->problem;
  /* A case with an exact solution need not be about a heartbeat. */
  const double activated = r->simulation->exact.count ? 1 : ms_activated_fraction(r->simulation);
  if (problem->cells && activated == 0)
    ms_notify(&r->observer, "Nothing activated. Is there a stimulus, and is it strong enough? A "
                            "positive amplitude depolarises.");
  else if (problem->cells && activated < 1)
    ms_notify(&r->observer, "By the end, %.3g %% of the tissue had not activated.",
              100 * (1 - activated));
  for (int v = 0; problem->preload_steps && v < problem->circulation.count; v++)
    if (r->recorder.histories[v].beats.count == 0)
      ms_notify(&r->observer,
                "The %s never ejected: its pressure peaked at %.3g kPa, below the artery's.",
                problem->circulation.ventricles[v].name, r->recorder.histories[v].peak_pressure);
}

static ms_status execute(run *r, ms_case *settings, const char *folder)
{
  MS_SCRATCH(pool);
  const double start = ms_machine_seconds();
  MS_TRY(ms_simulation_create(&pool, settings, &r->observer, &r->simulation));
  MS_TRY(ms_recorder_open(&pool, r->simulation, folder, &r->recorder));
  r->statistics.seconds[MS_STAGE_SETUP] = ms_machine_seconds() - start;
  ms_status status = integrate(r);
  if (r->share->traces)
    status = ms_error_first(status,
                            ms_table_copy(r->share->pool, &r->recorder.traces, r->share->traces));
  if (!status)
    review(r);
  const ms_outcome outcome = {.status = !status          ? "ok"
                                        : r->interrupted ? "interrupted"
                                                         : "failed",
                              .error = status ? ms_error_message(status) : NULL,
                              .statistics = &r->statistics,
                              .wall_seconds = ms_machine_seconds() - start,
                              .notices = r->notices};
  return ms_error_first(status, ms_recorder_close(&r->recorder, &outcome));
}

ms_status ms_run(ms_case *settings, const char *folder, const ms_observer *observer)
{
  return ms_run_sharing(settings, folder, observer, &(ms_run_share){0});
}

ms_status ms_run_sharing(ms_case *settings, const char *folder, const ms_observer *observer,
                         const ms_run_share *share)
{
  run r = {.caller = observer, .share = share, .notices = json_array()};
  r.observer = (ms_observer){pass_progress, pass_notice, &r};
  const ms_status status = execute(&r, settings, folder);
  json_decref(r.notices);
  return status;
}
