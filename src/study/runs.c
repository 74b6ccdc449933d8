#include "study/runs.h"

#include <string.h>

#include "base/text.h"
#include "output/folder.h"
#include "simulation/record/sample.h"
#include "simulation/run.h"
#include "simulation/team.h"

enum { MOST_RUNS = 10000 };

static void release_run(void *object)
{
  ms_study_run *run = object;
  json_decref(run->summary);
  ms_case_free(run->settings);
  ms_pool_clear(&run->pool);
}

static ms_status run_case(ms_study *study, ms_study_run *run, const ms_observer *observer)
{
  const char *folder, *path;
  MS_TRY(ms_pool_print(&run->pool, &folder, "%s/runs/%s", study->request->folder, run->name));
  MS_TRY(ms_pool_print(&run->pool, &path, "%s/summary.json", folder));
  const ms_status status =
      ms_run_sharing(run->settings, folder, observer,
                     &(ms_run_share){false, study->prepacing, &run->pool, &run->traces,
                                     study->request->world, NULL});
  run->summary = json_load_file(path, 0, NULL);
  return status;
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
                      .notices = json_array(),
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
  *run = (ms_study_run){.combination = combination,
                        .rung = rung,
                        .name = name,
                        .is_row = !name,
                        .error = NAN,
                        .status = "not run",
                        .message = ""};
  MS_TRY(ms_pool_defer(study->pool, release_run, run));
  int row = 1;
  for (int r = 0; r < study->runs.count; r++)
    row += study->runs.items[r]->is_row;
  if (!name)
    MS_TRY(ms_pool_print(study->pool, &run->name, "%03d", row));
  MS_TRY(ms_case_copy(study->request->settings, &run->settings));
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

/* Without mechanics the given mesh stays, as multigrid's coarsest level. */
ms_status ms_study_set_level(ms_study_run *run, double level)
{
  const bool moves = ms_case_scheme(run->settings, "mechanics.law") != NULL;
  const char *key = ms_case_refinement_key(run->settings);
  if (!ms_case_has_mesh(run->settings))
    return ms_fail(MS_ERROR_INPUT,
                   "--levels refines a mesh, and this case is one cell; use --steps");
  if (moves)
    MS_TRY(ms_study_set_number(run, "mesh.subdivide",
                               ms_case_number(run->settings, "mesh.subdivide") + level));
  return moves && !ms_case_given(run->settings, "mesh.ep_file")
             ? MS_OK
             : ms_study_set_number(run, key, ms_case_number(run->settings, key) + level);
}

static void add_notice(void *context, const char *text)
{
  const ms_study *study = context;
  for (size_t i = 0; i < json_array_size(study->notices); i++)
    if (ms_text_equal(json_string_value(json_array_get(study->notices, i)), text))
      return;
  json_array_append_new(study->notices, ms_json_text(text));
  ms_notify(study->request->observer, "%s", text);
}

void ms_study_notify(ms_study *study, const char *format, ...)
{
  char text[1000];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  add_notice(study, text);
}

static ms_status choose_columns(ms_study *study, const ms_simulation *simulation)
{
  ms_sampler *sampler;
  MS_NEW(simulation->pool, sampler, 1);
  MS_TRY(ms_sampler_create(simulation->pool, simulation, sampler));
  const ms_problem *problem = &simulation->problem;
  const char *usual = problem->tension ? ms_simulation_activation_name(simulation)
                      : problem->cells ? "v_mV"
                      : problem->mech  ? "lambda"
                                       : "lv_volume_mL,lv_pressure_kPa";
  char *rest;
  if (problem->circulation.count)
    MS_TRY(ms_pool_print(study->pool, &usual, "%s_pressure_kPa,%s_volume_mL",
                         problem->circulation.ventricles[0].name,
                         problem->circulation.ventricles[0].name));
  MS_TRY(
      ms_text_copy(study->pool, study->request->columns ? study->request->columns : usual, &rest));
  while (rest) {
    const char *name = ms_text_trim(strsep(&rest, ","));
    char known[600] = "";
    for (int c = 1; c < sampler->columns.count; c++)
      ms_text_append(known, sizeof known, "%s%s", c > 1 ? ", " : "", sampler->columns.items[c]);
    if (ms_table_column(
            &(ms_table){.column_count = sampler->columns.count, .names = sampler->columns.items},
            name) < 1)
      return ms_fail(MS_ERROR_INPUT, "--of: this case has no column '%s'; it has %s", name, known);
    MS_APPEND(study->pool, study->columns, name);
  }
  return MS_OK;
}

/* Also finds the memory that the largest run takes at least. */
static ms_status check_runs(ms_study *study, double *bytes)
{
  for (int r = 0; r < study->runs.count; r++) {
    MS_SCRATCH(scratch);
    ms_study_run *run = study->runs.items[r];
    const ms_observer observer = {.notice = run->is_row ? add_notice : NULL, .context = study};
    ms_simulation *simulation;
    MS_TRY(ms_team_check(&scratch, study->request->world, run->settings, &observer, &simulation));
    run->dt = simulation->problem.clock.tolerance > 0 ? 0 : simulation->problem.clock.dt;
    const ms_case_entry *tolerance = ms_case_given(run->settings, "time.tolerance");
    if (tolerance && ms_text_equal(tolerance->place, MS_PLACE_STUDY) && run->dt > 0)
      return ms_fail(MS_ERROR_INPUT,
                     "--tolerances needs a step that chooses itself, and so a tension model that "
                     "moves the mechanics, and no IMEX scheme; use --steps");
    if (r == 0)
      MS_TRY((study->choose_columns ? study->choose_columns : choose_columns)(study, simulation));
    study->uses_petsc |= simulation->is_on_petsc;
    *bytes = fmax(*bytes, (double)scratch.bytes);
  }
  return MS_OK;
}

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
    going = !study->interrupted;
  }
  return going;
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

/* The tables are rewritten after each run, so that even a killed study keeps them. */
static ms_status write_tables_so_far(const ms_study *study)
{
  json_t *rows = ms_study_rows(study);
  const ms_status status = ms_study_write_tables(study, rows);
  json_decref(rows);
  return status;
}

static ms_status do_run(ms_study *study, ms_study_run *run)
{
  if (!keep_going(study, 0, 0, ""))
    return MS_OK;
  const ms_status outcome =
      study->execute(study, run, &(ms_observer){.progress = keep_going, .context = study});
  ms_status status =
      outcome ? ms_pool_print(&run->pool, &run->message, "%s", ms_error_message(outcome)) : MS_OK;
#pragma omp critical(study)
  {
    if (outcome)
      run->status = study->interrupted && ms_error_kind_of(outcome) == MS_ERROR_OTHER
                        ? "interrupted"
                        : "failed";
    else if (ms_text_equal(run->status, "not run"))
      run->status = "ok";
    run->done = true;
    study->finished++;
    measure_errors(study);
    status = ms_error_first(status, write_tables_so_far(study));
  }
  ms_error_free(outcome);
  return status;
}

ms_status ms_study_execute(ms_study *study)
{
  const double small_bytes = 50e6; /* a larger run keeps every core busy by itself */
  const char *moved;
  double bytes = 0;
  MS_TRY(check_runs(study, &bytes));
  MS_TRY(ms_folder_prepare(study->pool, study->request->folder, MS_FOLDER_STUDY, &moved));
  if (moved)
    ms_study_notify(study, "The earlier results in '%s' have been moved to '%s'.",
                    study->request->folder, moved);
  ms_status status = write_tables_so_far(study);
  const int threads = ms_machine_threads();
  if (study->uses_petsc && study->request->jobs > 1)
    ms_study_notify(study, "PETSc takes one run at a time, so --jobs has no effect.");
  const int jobs = study->uses_petsc      ? 1
                   : study->request->jobs ? study->request->jobs
                   : bytes < small_bytes  ? threads
                                          : 1;
  if (jobs == 1) {
    for (int r = 0; !status && r < study->runs.count; r++)
      status = do_run(study, study->runs.items[r]);
    return status;
  }
#pragma omp parallel for schedule(dynamic) num_threads(jobs)
  for (int r = 0; r < study->runs.count; r++) {
    ms_machine_use_threads(1);
    const ms_status outcome = do_run(study, study->runs.items[r]);
#pragma omp critical(study)
    status = ms_error_first(status, outcome);
  }
  return status;
}
