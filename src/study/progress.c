/* What lets a study resume: its plan, which names each run and its settings, and the outcome of
 * each run that has finished. */
#include <string.h>
#include <zlib.h>

#include "base/io/file.h"
#include "base/text.h"
#include "output/checkpoint.h"
#include "output/folder.h"
#include "study/runs.h"

static ms_status path_in(ms_pool *pool, const char *folder, const char *name, const char *ending,
                         const char **path)
{
  return ms_pool_print(pool, path, "%s/" MS_STUDY_PROGRESS_FOLDER "/%s%s", folder, name, ending);
}

static bool has_run_folder(ms_pool *pool, const ms_study *study, const ms_study_run *run)
{
  const char *path;
  return ms_succeeds(ms_pool_print(pool, &path, "%s/runs/%s/summary.json", study->request->folder,
                                   run->name)) &&
         ms_file_exists(path);
}

ms_status ms_study_keep(const ms_study *study, const ms_study_run *run, const char *status)
{
  MS_SCRATCH(scratch);
  const ms_table *traces = &run->traces;
  const char *path;
  char *text;
  json_t *outcome =
      json_pack("{s:s,s:o,s:O,s:b}", "status", status, "message", ms_json_text(run->message),
                "summary", run->summary, "has_folder", has_run_folder(&scratch, study, run));
  MS_TRY(ms_pool_defer(&scratch, ms_json_release, outcome));
  json_t *columns = ms_json_put_array(outcome, "columns");
  for (int c = 0; c < traces->column_count; c++)
    json_array_append_new(columns, ms_json_text(traces->names[c]));
  MS_TRY(ms_json_dump(&scratch, outcome, 0, &text));
  ms_block blocks[] = {
      ms_block_of("settings", strlen(run->identity), run->identity),
      ms_block_of("outcome", strlen(text), text),
      ms_block_of("traces", traces->values.count * sizeof(double), traces->values.items)};
  MS_TRY(path_in(&scratch, study->request->folder, run->name, ".gz", &path));
  return ms_checkpoint_write(path, &(ms_blocks){.items = blocks, .count = MS_COUNT(blocks)});
}

static const char *text_in(const json_t *value)
{
  return json_is_string(value) ? json_string_value(value) : "";
}

/* Marks the run as done, with a copy of the stored traces. Its pool must own the outcome. */
static ms_status adopt(ms_study_run *run, const json_t *outcome, const ms_block *traces)
{
  const json_t *columns = json_object_get(outcome, "columns");
  const int count = (int)json_array_size(columns), values = (int)(traces->bytes / sizeof(double));
  const char **names;
  double *rows;
  MS_NEW(&run->pool, names, count);
  MS_NEW(&run->pool, rows, values);
  memcpy(rows, traces->data, (size_t)values * sizeof *rows);
  for (int c = 0; c < count; c++)
    names[c] = text_in(json_array_get(columns, (size_t)c));
  run->traces = (ms_table){
      .pool = &run->pool, .column_count = count, .names = names, .values = {rows, values, values}};
  run->summary = json_incref(json_object_get(outcome, "summary"));
  run->status = text_in(json_object_get(outcome, "status"));
  run->message = text_in(json_object_get(outcome, "message"));
  run->done = true;
  return MS_OK;
}

/* Takes a run's stored outcome, unless that is damaged or the user has removed the run's folder. */
static ms_status recall(const ms_study *study, ms_study_run *run)
{
  MS_SCRATCH(scratch);
  const char *path;
  ms_blocks blocks = {0};
  MS_TRY(path_in(&scratch, study->request->folder, run->name, ".gz", &path));
  const ms_status status = ms_checkpoint_read(&scratch, path, &blocks);
  if (status && ms_error_kind_of(status) != MS_ERROR_INPUT)
    return status;
  if (!ms_succeeds(status) || blocks.count != 3 ||
      !ms_text_equal(blocks.items[0].data, run->identity))
    return MS_OK;
  json_t *outcome = json_loads(blocks.items[1].data, 0, NULL);
  MS_TRY(ms_pool_defer(&run->pool, ms_json_release, outcome));
  if (!outcome || (json_is_true(json_object_get(outcome, "has_folder")) &&
                   !has_run_folder(&scratch, study, run)))
    return MS_OK;
  return adopt(run, outcome, &blocks.items[2]);
}

typedef struct {
  char text[20];
} digest;

static digest digest_of(const ms_study_run *run)
{
  const Bytef *bytes = (const Bytef *)run->identity;
  const size_t size = strlen(run->identity);
  digest result;
  snprintf(result.text, sizeof result.text, "%08x%08x", (unsigned)crc32_z(0, bytes, size),
           (unsigned)adler32_z(1, bytes, size));
  return result;
}

/* The plan lists, under each digest of settings, the runs that have it. The caller owns it. */
static json_t *make_plan(const ms_study *study)
{
  json_t *plan = json_object(), *runs = ms_json_put_object(plan, "runs"),
         *columns = ms_json_put_array(plan, "columns");
  for (int c = 0; c < study->columns.count; c++)
    json_array_append_new(columns, ms_json_text(study->columns.items[c]));
  for (int r = 0; r < study->runs.count; r++) {
    const digest key = digest_of(study->runs.items[r]);
    if (!json_object_get(runs, key.text))
      ms_json_put_array(runs, key.text);
    json_array_append_new(json_object_get(runs, key.text), json_string(study->runs.items[r]->name));
  }
  return plan;
}

static ms_status move_if_there(const char *earlier, const char *folder, const char *part,
                               const char *const names[2], const char *ending)
{
  MS_SCRATCH(scratch);
  const char *from, *to;
  MS_TRY(ms_pool_print(&scratch, &from, "%s/%s/%s%s", earlier, part, names[0], ending));
  if (!ms_file_exists(from))
    return MS_OK;
  MS_TRY(ms_pool_print(&scratch, &to, "%s/%s", folder, part));
  MS_TRY(ms_file_make_folder(to));
  MS_TRY(ms_pool_print(&scratch, &to, "%s/%s%s", to, names[1], ending));
  return ms_file_move(from, to);
}

/* Takes back the runs that an earlier study shares with this one, whatever their rows were. */
static ms_status take_over(const ms_study *study, const char *earlier, const json_t *earlier_plan)
{
  const char *folder = study->request->folder;
  for (int r = 0; r < study->runs.count; r++) {
    const ms_study_run *run = study->runs.items[r];
    json_t *alike = json_object_get(json_object_get(earlier_plan, "runs"), digest_of(run).text);
    const char *const names[] = {text_in(json_array_get(alike, 0)), run->name};
    if (!*names[0] || strpbrk(names[0], "/."))
      continue;
    MS_TRY(move_if_there(earlier, folder, "runs", names, ""));
    MS_TRY(move_if_there(earlier, folder, MS_STUDY_PROGRESS_FOLDER, names, ".gz"));
    json_array_remove(alike, 0);
  }
  return MS_OK;
}

/* The tables come first, since they mark the folder as a study's. */
static ms_status start_anew(ms_study *study, const json_t *plan, const json_t *earlier_plan)
{
  const char *folder = study->request->folder, *moved, *path;
  MS_TRY(ms_folder_prepare(study->pool, folder, MS_FOLDER_STUDY, &moved));
  if (moved)
    ms_study_notify(study, "The earlier results in '%s' have been moved to '%s'%s.", folder, moved,
                    earlier_plan ? ", but for any runs that have this study's settings" : "");
  MS_TRY(ms_study_write_tables(study));
  MS_TRY(path_in(study->pool, folder, "", "", &path));
  MS_TRY(ms_file_make_folder(path));
  MS_TRY(path_in(study->pool, folder, "plan", ".json", &path));
  MS_TRY(ms_json_write(plan, path));
  return moved ? take_over(study, moved, earlier_plan) : MS_OK;
}

ms_status ms_study_open_folder(ms_study *study)
{
  MS_SCRATCH(scratch);
  const ms_study_request *request = study->request;
  const char *path;
  json_t *plan = make_plan(study);
  MS_TRY(ms_pool_defer(&scratch, ms_json_release, plan));
  if (!request->resumes)
    return start_anew(study, plan, NULL);
  MS_TRY(path_in(&scratch, request->folder, "plan", ".json", &path));
  json_t *earlier_plan = json_load_file(path, 0, NULL);
  MS_TRY(ms_pool_defer(&scratch, ms_json_release, earlier_plan));
  if (json_equal(plan, earlier_plan))
    MS_TRY(ms_folder_claim(study->pool, request->folder));
  else
    MS_TRY(start_anew(study, plan, earlier_plan));
  for (int r = 0; r < study->runs.count; r++) {
    MS_TRY(recall(study, study->runs.items[r]));
    study->finished += study->runs.items[r]->done;
  }
  ms_notify(request->observer, "Resuming with %d of the %d runs finished.", study->finished,
            study->runs.count);
  return MS_OK;
}
