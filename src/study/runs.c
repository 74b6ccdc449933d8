#include "study/runs.h"

#include <string.h>

#include "base/interrupt.h"
#include "base/text.h"
#include "record/checkpoint/fingerprint.h"
#include "record/sample.h"
#include "run/dispatch.h"
#include "run/run.h"

enum { MOST_RUNS = 10000 };

static void release_run(void *object)
{
  ms_study_run *run = object;
  json_decref(run->summary);
  ms_pool_clear(&run->pool);
}

/* Whether the run's input was refused before it recorded anything. */
static bool is_refusal(const ms_study_run *run, ms_status status)
{
  return status && ms_error_kind_of(status) == MS_ERROR_INPUT && run->traces.column_count == 0;
}

static ms_status run_case(ms_study *study, ms_study_run *run, const ms_observer *observer)
{
  const char *folder, *path;
  MS_TRY(ms_pool_print(&run->pool, &folder, "%s/runs/%s", study->request->folder, run->name));
  MS_TRY(ms_pool_print(&run->pool, &path, "%s/summary.json", folder));
  ms_run_share share = {.resumes = study->request->resumes,
                        .heeds_signals = true,
                        .prepacing = study->prepacing,
                        .pool = &run->pool,
                        .traces = &run->traces,
                        .world = study->request->world};
  ms_status status = ms_run_sharing(run->settings, folder, observer, &share);
  if (share.resumes && is_refusal(run, status)) { /* its checkpoint is damaged; start again */
    ms_error_free(status);
    share.resumes = false;
    status = ms_run_sharing(run->settings, folder, observer, &share);
  }
  if (run->traces.column_count > 0)
    run->summary = json_load_file(path, 0, NULL);
  if (!is_refusal(run, status))
    return status;
  /* The case has passed its check, so the fault is the folder's or the memory's. */
  const ms_status fault = ms_fail(MS_ERROR_OTHER, "%s", ms_error_message(status));
  ms_error_free(status);
  return fault;
}

ms_status ms_study_create(const ms_study_request *request, const char *kind, ms_study *study)
{
  double runs = fmax(request->ladder.count, 1);
  for (int v = 0; v < request->variations.count; v++)
    runs *= request->variations.items[v].values.count;
  if (runs > MOST_RUNS)
    return ms_fail(MS_ERROR_INPUT, "that is %.0f runs; the limit is %d", runs, MOST_RUNS);
  *study = (ms_study){.request = request,
                      .pool = request->pool,
                      .kind = kind,
                      .notices = json_object(),
                      .execute = run_case};
  MS_TRY(ms_pool_defer(study->pool, ms_json_release, study->notices));
  MS_NEW(study->pool, study->prepacing, 1);
  return ms_pool_defer(study->pool, ms_pool_release, &study->prepacing->pool);
}

static int combinations_from(const ms_study *study, int variation)
{
  int count = 1;
  for (int v = variation; v < study->request->variations.count; v++)
    count *= study->request->variations.items[v].values.count;
  return count;
}

int ms_study_combinations(const ms_study *study)
{
  return combinations_from(study, 0);
}

const char *ms_study_value(const ms_study *study, int combination, int variation)
{
  const ms_variation *varied = &study->request->variations.items[variation];
  return varied->values
      .items[combination / combinations_from(study, variation + 1) % varied->values.count];
}

ms_status ms_study_add_run(ms_study *study, int combination, double rung, const char *name,
                           ms_study_run **result)
{
  MS_NEW(study->pool, *result, 1);
  ms_study_run *run = *result;
  *run = (ms_study_run){.study = study,
                        .combination = combination,
                        .rung = rung,
                        .name = name,
                        .is_row = !name,
                        .error = NAN,
                        .status = "not run",
                        .message = ""};
  MS_TRY(ms_pool_defer(study->pool, release_run, run));
  MS_TRY(ms_notices_create(&run->pool, &run->notices));
  if (!name)
    MS_TRY(ms_pool_print(study->pool, &run->name, "%03d", ++study->row_count));
  MS_TRY(ms_case_copy_in(&run->pool, study->request->settings, &run->settings));
  for (int v = 0; v < study->request->variations.count; v++)
    MS_TRY(ms_case_assign(run->settings, study->request->variations.items[v].key,
                          ms_study_value(study, combination, v), "--vary", NULL));
  MS_APPEND(study->pool, study->runs, run);
  return MS_OK;
}

ms_status ms_study_set_number(ms_study_run *run, const char *key, double value)
{
  return ms_case_assign_number(run->settings, key, value, MS_PLACE_STUDY);
}

/* Mechanics is refined by subdividing the given mesh, and the cells' mesh follows unless it has its
 * own file. Without mechanics the given mesh stays, as multigrid's coarsest level. */
ms_status ms_study_set_level(ms_study_run *run, double level)
{
  const bool has_mechanics = ms_case_scheme(run->settings, "mechanics.law") != NULL;
  const char *key = ms_case_refinement_key(run->settings);
  if (!ms_case_has_mesh(run->settings))
    return ms_fail(MS_ERROR_INPUT,
                   "--levels refines a mesh, and this case is one cell; use --steps");
  if (has_mechanics)
    MS_TRY(ms_study_set_number(run, "mesh.subdivide",
                               ms_case_number(run->settings, "mesh.subdivide") + level));
  if (has_mechanics && !ms_case_given(run->settings, "mesh.ep_file"))
    return MS_OK;
  return ms_study_set_number(run, key, ms_case_number(run->settings, key) + level);
}

typedef MS_LIST(const char *) name_list;

/* The columns of the traces after the time, and those whose errors are taken without --of. */
static ms_status list_columns(const ms_simulation *simulation, name_list *known, const char **usual)
{
  const ms_problem *problem = &simulation->problem;
  ms_sampler *sampler;
  MS_NEW(simulation->pool, sampler, 1);
  MS_TRY(ms_sampler_create(simulation->pool, simulation, sampler));
  *known = (name_list){.items = sampler->columns.items + 1, .count = sampler->columns.count - 1};
  if (problem->circulation.count) {
    const char *name = problem->circulation.ventricles[0].name;
    return ms_pool_print(simulation->pool, usual, "%s_pressure_kPa,%s_volume_mL", name, name);
  }
  if (problem->tension)
    *usual = ms_simulation_activation_name(simulation);
  else if (problem->cells)
    *usual = "v_mV";
  else
    *usual = problem->mech ? "lambda" : "lv_volume_mL,lv_pressure_kPa";
  return MS_OK;
}

/* Chooses what to take errors of: columns of the traces, or fields that have an exact solution. */
static ms_status choose_columns(ms_study *study, const ms_simulation *simulation)
{
  name_list known = {0};
  char listed[600] = "", *rest;
  const char *usual = listed;
  if (study->is_exact) {
    for (int f = 0; f < simulation->exact.count; f++)
      MS_APPEND(simulation->pool, known, simulation->exact.items[f].name);
    if (known.count == 0)
      return ms_fail(MS_ERROR_INPUT, "the keys under [exact] name no field that this case has");
  } else {
    MS_TRY(list_columns(simulation, &known, &usual));
  }
  for (int i = 0; i < known.count; i++)
    ms_text_append(listed, sizeof listed, "%s%s", i ? ", " : "", known.items[i]);
  MS_TRY(
      ms_text_copy(study->pool, study->request->columns ? study->request->columns : usual, &rest));
  while (rest) {
    const char *name = ms_text_trim(strsep(&rest, ","));
    if (ms_table_column(&(ms_table){.column_count = known.count, .names = known.items}, name) < 0)
      return ms_fail(MS_ERROR_INPUT,
                     study->is_exact
                         ? "--of: this case has no exact solution for '%s'; it has one for %s"
                         : "--of: this case has no column '%s'; it has %s",
                     name, listed);
    MS_APPEND(study->pool, study->columns, name);
  }
  return MS_OK;
}

static void keep_notice(void *context, const char *text)
{
  ms_study_run *run = context;
  ms_notices_add(&run->notices, text);
  if (run->is_row)
    ms_study_add_notice(run->study, text);
}

/* Sets up every run once, so that a bad case fails early. `bytes` gets the largest one's memory. */
static ms_status check_runs(ms_study *study, double *bytes)
{
  for (int r = 0; r < study->runs.count; r++) {
    MS_SCRATCH(scratch);
    ms_study_run *run = study->runs.items[r];
    const ms_observer observer = {.notice = keep_notice, .context = run};
    ms_simulation *simulation;
    const char *fingerprint;
    if (ms_interrupt_is_requested())
      return ms_fail_interrupted();
    MS_TRY(
        ms_dispatch_check(&scratch, study->request->world, run->settings, &observer, &simulation));
    run->dt = simulation->problem.clock.tolerance > 0 ? 0 : simulation->problem.clock.dt;
    const ms_case_entry *tolerance = ms_case_given(run->settings, "time.tolerance");
    if (tolerance && ms_text_equal(tolerance->place, MS_PLACE_STUDY) && run->dt > 0)
      return ms_fail(MS_ERROR_INPUT,
                     "--tolerances needs a step that chooses itself, and so a tension model that "
                     "moves the mechanics, and no IMEX scheme; use --steps");
    if (r == 0)
      MS_TRY(choose_columns(study, simulation));
    MS_TRY(ms_fingerprint_make(&scratch, simulation, &fingerprint));
    MS_TRY(ms_pool_print(&run->pool, &run->identity, "myosplit %s %s %.17g\n%s", ms_version(),
                         study->kind, run->rung, fingerprint));
    study->uses_petsc |= simulation->is_on_petsc;
    *bytes = fmax(*bytes, (double)scratch.bytes);
  }
  return MS_OK;
}

static bool is_good(const ms_study_run *run)
{
  return run && run->done && ms_text_equal(run->status, "ok");
}

static void measure_errors(const ms_study *study)
{
  for (int r = 0; r < study->runs.count; r++) {
    ms_study_run *run = study->runs.items[r];
    if (!isnan(run->error) || !is_good(run) || !is_good(run->reference))
      continue;
    for (int c = 0; c < study->columns.count; c++)
      run->error = fmax(run->error, ms_study_difference(&run->traces, &run->reference->traces,
                                                        study->columns.items[c]));
  }
}

/* Even a killed study keeps its tables. Writing them takes at most a twentieth of its time. */
static void refresh_tables(ms_study *study)
{
  const double start = ms_machine_seconds();
  if (!study->has_news || start < study->tables_due)
    return;
  measure_errors(study);
  study->failure = ms_error_first(study->failure, ms_study_write_tables(study));
  study->has_news = false;
  study->tables_due = start + 20 * (ms_machine_seconds() - start);
}

/* Every run's observer of progress. It reports the study's progress instead of the run's. */
static bool keep_going(void *context, double time, double end, const char *phase)
{
  (void)time, (void)end, (void)phase;
  ms_study *study = context;
  const ms_observer *observer = study->request->observer;
  bool going;
#pragma omp critical(study)
  {
    if (observer && observer->progress &&
        !observer->progress(observer->context, study->finished, study->runs.count, ""))
      study->interrupted = true;
    refresh_tables(study);
    going = !study->interrupted;
  }
  return going;
}

static const char *status_of(const ms_study_run *run, ms_status outcome)
{
  if (outcome)
    return ms_error_cause_of(outcome) == MS_CAUSE_INTERRUPTION ? "interrupted" : "failed";
  return ms_text_equal(run->status, "not run") ? "ok" : run->status;
}

/* Completes a run's record, and stores it unless the run was interrupted or the machine failed it.
 * Any other outcome would only come again. */
static ms_status conclude(const ms_study *study, ms_study_run *run, ms_status outcome)
{
  if (!run->summary)
    run->summary = json_object();
  if (!json_object_get(run->summary, "notices"))
    json_object_set_new(run->summary, "notices", ms_notices_list(&run->notices));
  if (outcome)
    MS_TRY(ms_pool_print(&run->pool, &run->message, "%s", ms_error_message(outcome)));
  if (outcome && ms_error_kind_of(outcome) == MS_ERROR_OTHER)
    return MS_OK;
  return ms_study_keep(study, run, status_of(run, outcome));
}

static bool may_start(ms_study *study)
{
  bool has_failed;
#pragma omp critical(study)
  has_failed = study->failure != MS_OK;
  return !has_failed && keep_going(study, 0, 0, "");
}

static void do_run(ms_study *study, ms_study_run *run)
{
  if (run->done || !may_start(study))
    return;
  const ms_status outcome =
      study->execute(study, run, &(ms_observer){.progress = keep_going, .context = study});
  const ms_status status = conclude(study, run, outcome);
#pragma omp critical(study)
  {
    run->status = status_of(run, outcome);
    run->done = study->has_news = true;
    study->finished++;
    if (ms_error_cause_of(outcome) == MS_CAUSE_INTERRUPTION)
      study->interrupted = true;
    else if (outcome && ms_error_kind_of(outcome) == MS_ERROR_OTHER && study->lost_count++ == 0)
      study->lost_why = run->message;
    study->failure = ms_error_first(study->failure, status);
    refresh_tables(study);
  }
  ms_error_free(outcome);
}

static int choose_jobs(ms_study *study, double bytes)
{
  const double small_bytes = 50e6; /* a larger run keeps every core busy by itself */
  if (study->uses_petsc && study->request->jobs > 1)
    ms_study_notify(study, "PETSc takes one run at a time, so --jobs has no effect.");
  if (study->uses_petsc)
    return 1;
  if (study->request->jobs)
    return study->request->jobs;
  return bytes < small_bytes ? ms_machine_threads() : 1;
}

ms_status ms_study_execute(ms_study *study)
{
  double bytes = 0;
  MS_TRY(check_runs(study, &bytes));
  ms_interrupt_await();
  if (ms_interrupt_is_requested())
    return ms_fail_interrupted();
  MS_TRY(ms_study_open_folder(study));
  study->has_news = study->finished > 0;
  const int jobs = choose_jobs(study, bytes);
  if (jobs == 1) {
    for (int r = 0; r < study->runs.count; r++)
      do_run(study, study->runs.items[r]);
  } else {
#pragma omp parallel for schedule(dynamic) num_threads(jobs)
    for (int r = 0; r < study->runs.count; r++) {
      ms_machine_use_threads(1);
      do_run(study, study->runs.items[r]);
    }
  }
  measure_errors(study);
  if (study->failure) /* the tables may still have room */
    ms_error_free(ms_study_write_tables(study));
  return study->failure;
}
