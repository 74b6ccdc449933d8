/* A study's table and report. */
#include "base/io/file.h"
#include "output/folder.h"
#include "output/report.h"
#include "output/tabulate.h"
#include "study/runs.h"

double ms_study_seconds(const ms_study_run *run)
{
  const json_t *summary = ms_study_summary(run), *stages = json_object_get(summary, "stage_s");
  return ms_json_get_number(summary, "wall_s") -
         json_number_value(json_object_get(stages, "prepacing"));
}

void ms_study_copy_number(const ms_study_run *run, const char *key, json_t *row)
{
  json_t *value = json_object_get(ms_study_summary(run), key);
  json_object_set(row, key, value ? value : json_null());
}

/* The step in ms; for an adaptive run, the mean step. */
static double step_of(const ms_study_run *run)
{
  if (run->dt > 0)
    return run->dt;
  const json_t *summary = ms_study_summary(run);
  return ms_json_get_number(summary, "end_ms") / ms_json_get_number(summary, "steps");
}

static void fill_row(const ms_study *study, const ms_study_run *run, const json_t *previous,
                     json_t *row)
{
  for (int v = 0; v < study->request->variations.count; v++)
    json_object_set_new(row, study->request->variations.items[v].key,
                        ms_json_text(ms_study_value(study, run->combination, v)));
  ms_json_put(row, "dt", step_of(run));
  json_object_set_new(row, "status", json_string(run->done ? run->status : "not run"));
  ms_json_put(row, "error", run->error);
  ms_json_put(row, "order", NAN);
  ms_study_copy_number(run, "newton_iterations", row);
  ms_json_put(row, "wall_s", ms_study_seconds(run));
  study->finish_row(study, run, previous, row);
  json_object_set_new(row, "message", ms_json_text(run->done ? run->message : ""));
  json_object_set_new(row, "notices", ms_study_run_notices(study, run));
}

/* Messages and notices are too long for a table that people read, so it only counts the notices. */
static void abridge(json_t *row)
{
  const size_t count = json_array_size(json_object_get(row, "notices"));
  json_object_del(row, "message");
  json_object_set_new(row, "notices", count ? json_integer((json_int_t)count) : json_null());
}

/* A cell of a CSV file cannot hold a list, so the row's notices become one string. */
static ms_status join_notices(json_t *row)
{
  MS_SCRATCH(scratch);
  const json_t *notices = json_object_get(row, "notices");
  const char *text = "";
  for (size_t i = 0; i < json_array_size(notices); i++)
    if (json_is_string(json_array_get(notices, i)))
      MS_TRY(ms_pool_print(&scratch, &text, "%s%s%s", text, i ? " | " : "",
                           json_string_value(json_array_get(notices, i))));
  return json_object_set_new(row, "notices", json_string(text)) ? ms_fail_memory() : MS_OK;
}

/* The study's rows in three forms, each a JSON array of objects. */
typedef struct {
  json_t *full, *brief, *flat; /* for JSON, for people, and for CSV */
} tables;

static ms_status make_tables(ms_pool *pool, const ms_study *study, tables *t)
{
  json_t *all = json_pack("[[],[],[]]"), *previous = NULL;
  MS_TRY(ms_pool_defer(pool, ms_json_release, all));
  *t = (tables){json_array_get(all, 0), json_array_get(all, 1), json_array_get(all, 2)};
  for (int r = 0; r < study->runs.count; r++) {
    if (!study->runs.items[r]->is_row)
      continue;
    json_t *row = ms_json_append_object(t->full), *brief = ms_json_append_object(t->brief),
           *flat = ms_json_append_object(t->flat);
    fill_row(study, study->runs.items[r], previous, row);
    json_object_update(brief, row);
    abridge(brief);
    json_object_update(flat, row);
    MS_TRY(join_notices(flat));
    previous = row;
  }
  return MS_OK;
}

static ms_status write_table(const ms_study *study, const char *name, const json_t *rows,
                             ms_notation notation)
{
  MS_SCRATCH(scratch);
  const char *path;
  FILE *file;
  MS_TRY(ms_pool_print(&scratch, &path, "%s/%s", study->request->folder, name));
  MS_TRY(ms_file_draft(path, &file));
  ms_tabulate(rows, notation, file);
  return ms_file_publish(path, file, MS_OK);
}

static void put_own_notices(const ms_study *study, json_t *object)
{
  json_t *notices = ms_json_put_array(object, "notices"), *notice;
  const char *text;
  json_object_foreach(study->notices, text, notice) {
    json_array_append(notices, notice);
  }
}

static ms_status write_json(const ms_study *study, const json_t *rows)
{
  MS_SCRATCH(scratch);
  const char *path;
  MS_TRY(ms_pool_print(&scratch, &path, "%s/study.json", study->request->folder));
  json_t *record = json_pack("{s:i,s:s,s:s,s:O}", "format", MS_FOLDER_FORMAT, "version",
                             ms_version(), "kind", study->kind, "rows", rows);
  MS_TRY(ms_pool_defer(&scratch, ms_json_release, record));
  put_own_notices(study, record);
  return ms_json_write(record, path);
}

/* Tries every file, even after one has failed. */
static ms_status write_tables(const ms_study *study, const tables *t)
{
  ms_status status = write_table(study, "study.csv", t->flat, MS_NOTATION_CSV);
  status = ms_error_first(status, write_table(study, "study.md", t->brief, MS_NOTATION_MARKDOWN));
  status = ms_error_first(status, write_table(study, "study.tex", t->brief, MS_NOTATION_LATEX));
  return ms_error_first(status, write_json(study, t->full));
}

ms_status ms_study_write_tables(const ms_study *study)
{
  MS_SCRATCH(scratch);
  tables t;
  MS_TRY(make_tables(&scratch, study, &t));
  return write_tables(study, &t);
}

static ms_status describe_run(const ms_study_run *run, json_t *object)
{
  enum { STRETCHES = 150 };
  json_object_set_new(object, "name", json_string(run->name));
  json_object_set(object, "newton", json_object_get(run->summary, "hardest_newton_solve"));
  json_object_set(object, "papers", json_object_get(run->summary, "references"));
  if (run->reference)
    json_object_set_new(object, "reference", json_string(run->reference->name));
  return ms_report_put_table(object, "traces", &run->traces, STRETCHES);
}

static ms_status write_report(const ms_study *study, json_t *rows, json_t *row_notices)
{
  const char *path;
  MS_TRY(ms_pool_print(study->pool, &path, "%s/report.html", study->request->folder));
  json_t *data = json_pack("{s:s,s:o,s:s,s:O,s:O}", "kind", study->kind, "case",
                           ms_json_text(study->request->settings->name), "version", ms_version(),
                           "row_notices", row_notices, "rows", rows);
  MS_TRY(ms_pool_defer(study->pool, ms_json_release, data));
  put_own_notices(study, data);
  json_object_set_new(data, "exact", json_boolean(study->is_exact));
  json_t *keys = ms_json_put_array(data, "keys"), *columns = ms_json_put_array(data, "columns");
  json_t *runs = ms_json_put_array(data, "runs"),
         *references = ms_json_put_array(data, "references");
  for (int v = 0; v < study->request->variations.count; v++)
    json_array_append_new(keys, ms_json_text(study->request->variations.items[v].key));
  for (int c = 0; c < study->columns.count; c++)
    json_array_append_new(columns, ms_json_text(study->columns.items[c]));
  for (int r = 0; r < study->runs.count; r++) {
    const ms_study_run *run = study->runs.items[r];
    MS_TRY(describe_run(run, ms_json_append_object(run->is_row ? runs : references)));
  }
  return ms_report_write(path, "study", data);
}

static void print_rows(const tables *t, FILE *out)
{
  ms_tabulate(t->brief, MS_NOTATION_TEXT, out);
  for (size_t r = 0; r < json_array_size(t->full); r++) {
    const char *message = json_string_value(json_object_get(json_array_get(t->full, r), "message"));
    if (message && *message)
      fprintf(out, "row %zu: %s\n", r + 1, message);
  }
}

static ms_status verdict(const ms_study *study)
{
  if (study->interrupted)
    return ms_fail(MS_ERROR_OTHER, "interrupted; the finished runs are kept, and the same command "
                                   "with --resume continues");
  if (study->lost_count > 0)
    return ms_fail(MS_ERROR_OTHER,
                   "the machine failed %d of the runs, which the same command with --resume "
                   "repeats: %s",
                   study->lost_count, study->lost_why);
  return MS_OK;
}

ms_status ms_study_finish(ms_study *study)
{
  MS_SCRATCH(scratch);
  tables t;
  json_t *row_notices = json_array();
  MS_TRY(ms_pool_defer(&scratch, ms_json_release, row_notices));
  ms_study_tell_of_references(study);
  MS_TRY(make_tables(&scratch, study, &t));
  MS_TRY(ms_study_group_notices(study, t.full, row_notices));
  for (size_t i = 0; i < json_array_size(row_notices); i++)
    ms_notify(study->request->observer, "%s", json_string_value(json_array_get(row_notices, i)));
  print_rows(&t, study->request->out);
  const ms_status status = write_tables(study, &t);
  MS_TRY(ms_error_first(status, write_report(study, t.full, row_notices)));
  fprintf(study->request->out, "Report: %s/report.html\n", study->request->folder);
  return verdict(study);
}
