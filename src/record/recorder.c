#include "record/recorder.h"

#include "base/io/file.h"
#include "base/vector.h"
#include "mesh/partition/partition.h"
#include "output/folder.h"
#include "record/columns.h"
#include "record/revision.h"
#include "record/summary.h"

static ms_status path_of(const ms_recorder *recorder, const char *name, const char **path)
{
  return ms_pool_print(recorder->pool, path, "%s/%s", recorder->folder, name);
}

static ms_status write_first_summary(const ms_recorder *recorder)
{
  const char *path;
  MS_TRY(path_of(recorder, "summary.json", &path));
  /* Until the run ends this says "interrupted", which is the truth if the process is killed. */
  json_t *summary = json_pack("{s:i,s:s}", "format", MS_FOLDER_FORMAT, "status", "interrupted");
  const ms_status status = ms_json_write(summary, path);
  json_decref(summary);
  return status;
}

/* Writes case.ini, as a revision of the file `earlier` unless that is NULL. */
static ms_status write_settings(const ms_recorder *recorder, const char *earlier)
{
  const ms_case *settings = recorder->simulation->settings;
  const char *path;
  FILE *file;
  MS_TRY(path_of(recorder, "case.ini", &path));
  MS_TRY(ms_file_draft(path, &file));
  return ms_file_publish(path, file,
                         earlier ? ms_case_revise(settings, earlier, file)
                                 : ms_case_write(settings, file));
}

/* The settings in `folder` may have been edited. If they are no longer a case, they move aside. */
static ms_status revise_settings(const ms_recorder *recorder, const char *folder,
                                 const ms_observer *observer)
{
  const char *earlier, *moved;
  MS_TRY(ms_pool_print(recorder->pool, &earlier, "%s/case.ini", folder));
  if (!ms_file_exists(earlier))
    return write_settings(recorder, NULL);
  const ms_status status = write_settings(recorder, earlier);
  if (!status || ms_error_kind_of(status) != MS_ERROR_INPUT)
    return status;
  ms_error_free(status);
  if (folder == recorder->folder) {
    MS_TRY(ms_folder_move_aside(recorder->pool, folder, "case.ini", &moved));
    ms_notify(observer, "'%s' cannot be read as a case, and has been moved to '%s'.", earlier,
              moved);
  }
  return write_settings(recorder, NULL);
}

/* The unloaded shape can serve as a mesh.file, so it is written in one piece. For that, the root
 * rank reads the entire mesh once more. */
static ms_status write_unloaded(const ms_simulation *simulation, const char *path)
{
  MS_SCRATCH(scratch);
  const ms_mesh *own = &simulation->unloading.mesh;
  const bool is_root = ms_ranks_is_root(simulation->problem.ranks);
  ms_geometry entire = *simulation->geometry;
  ms_vec3 *nodes = own->nodes;
  if (own->part && is_root) {
    MS_TRY(ms_geometry_read(&scratch, simulation->problem.ranks, simulation->settings, NULL,
                            &entire,
                            &(ms_coarse_cells){.is_refined = simulation->problem.cells != NULL}));
    MS_NEW(&scratch, nodes, entire.mesh.node_count);
  }
  if (own->part)
    MS_TRY(ms_mesh_gather_on_root(own, own->nodes, nodes));
  ms_mesh unloaded = entire.mesh;
  unloaded.nodes = nodes;
  entire.fibres.image = &entire.mesh;
  return is_root ? ms_vtu_write_mesh(path, &unloaded, &entire.fibres, true) : MS_OK;
}

static ms_status write_meshes(const ms_recorder *recorder)
{
  const ms_geometry *geometry = recorder->simulation->geometry;
  const char *path;
  MS_TRY(path_of(recorder, "fibres.vtu", &path));
  MS_TRY(ms_vtu_write_mesh(path, &geometry->mesh, &geometry->fibres, false));
  MS_TRY(path_of(recorder, "unloaded.vtu", &path));
  return recorder->simulation->unloading.solves ? write_unloaded(recorder->simulation, path)
                                                : MS_OK;
}

static ms_status open_fields(ms_recorder *recorder)
{
  MS_TRY(write_meshes(recorder));
  MS_TRY(ms_reentry_open(&recorder->reentry, recorder->folder));
  MS_TRY(ms_animation_open(recorder->pool, &recorder->sampler, &recorder->animation));
  return ms_field_files_open(recorder->pool, recorder->simulation, recorder->folder,
                             recorder->field_times.count, recorder->field_times.items,
                             &recorder->field_files);
}

ms_status ms_recorder_create(ms_pool *pool, const ms_simulation *simulation, const char *folder,
                             ms_recorder *recorder)
{
  *recorder = (ms_recorder){.pool = pool, .simulation = simulation, .folder = folder};
  recorder->reentry = ms_reentry_record_of(pool, simulation);
  MS_TRY(ms_sampler_create(pool, simulation, &recorder->sampler));
  const int columns = recorder->sampler.columns.count;
  recorder->traces =
      (ms_table){.pool = pool, .column_count = columns, .names = recorder->sampler.columns.items};
  recorder->indices =
      (ms_indices){.pool = pool, .simulation = simulation, .traces = &recorder->traces};
  MS_NEW(pool, recorder->row, columns);
  MS_NEW(pool, recorder->last_row, columns);
  MS_NEW(pool, recorder->between, columns);
  MS_NEW(pool, recorder->closure.at_start, columns);
  MS_NEW(pool, recorder->closure.largest, columns);
  return MS_OK;
}

static ms_status open_folder(ms_recorder *recorder, bool resumes, const ms_observer *observer)
{
  const char *moved = NULL;
  if (recorder->started)
    MS_TRY(ms_folder_claim(recorder->pool, recorder->folder));
  else
    MS_TRY(ms_folder_prepare(recorder->pool, recorder->folder, MS_FOLDER_RUN, &moved));
  if (moved)
    ms_notify(observer, "The earlier results in '%s' have been moved to '%s'.", recorder->folder,
              moved);
  MS_TRY(write_first_summary(recorder));
  if (!resumes)
    return write_settings(recorder, NULL);
  return revise_settings(recorder, moved ? moved : recorder->folder, observer);
}

/* A column that the checkpoint lacks needs its value there, to interpolate the next rows. */
static ms_status complete_last_row(ms_recorder *recorder)
{
  MS_TRY(ms_columns_fill(&recorder->sampler, recorder->row));
  for (int c = 0; c < recorder->traces.column_count; c++)
    if (isnan(recorder->last_row[c]))
      recorder->last_row[c] = recorder->row[c];
  return MS_OK;
}

ms_status ms_recorder_open(ms_recorder *recorder, bool resumes, const ms_observer *observer)
{
  ms_ranks *ranks = recorder->simulation->problem.ranks;
  const char *path;
  if (!recorder->folder)
    return MS_OK;
  MS_TRY(ms_ranks_agree(ranks, ms_ranks_is_root(ranks) ? open_folder(recorder, resumes, observer)
                                                       : MS_OK));
  MS_TRY(ms_ranks_agree(ranks, recorder->simulation->geometry ? open_fields(recorder) : MS_OK));
  if (recorder->started)
    MS_TRY(ms_ranks_agree(ranks, complete_last_row(recorder)));
  MS_TRY(path_of(recorder, "traces.csv", &path));
  return ms_ranks_is_root(ranks) ? ms_table_open(&recorder->traces, path) : MS_OK;
}

/* A row that falls between two steps is interpolated, so that output never changes the steps. */
static ms_status write_rows(ms_recorder *recorder)
{
  const double interval = recorder->simulation->row_interval, *row = recorder->row,
               *last = recorder->last_row;
  if (interval == 0)
    return ms_table_add(&recorder->traces, row);
  for (double time; (time = (double)recorder->rows_due * interval) <= row[0] + MS_TIME_RESOLUTION;
       recorder->rows_due++) {
    const double back =
        time < row[0] - MS_TIME_RESOLUTION ? (row[0] - time) / (row[0] - last[0]) : 0;
    for (int c = 0; c < recorder->traces.column_count; c++)
      recorder->between[c] = row[c] + back * (last[c] - row[c]);
    recorder->between[0] = time;
    MS_TRY(ms_table_add(&recorder->traces, recorder->between));
  }
  return MS_OK;
}

static ms_status write_fields(ms_recorder *recorder)
{
  MS_APPEND(recorder->pool, recorder->field_times, *recorder->simulation->state.time);
  return ms_field_files_extend(&recorder->field_files, &recorder->sampler,
                               recorder->field_times.count, recorder->field_times.items);
}

static double last_field_time(const ms_recorder *recorder)
{
  return recorder->field_times.count ? recorder->field_times.items[recorder->field_times.count - 1]
                                     : -INFINITY;
}

/* Fields are due at t = 0, and at the first step that reaches each multiple of the interval. */
static bool fields_are_due(const ms_recorder *recorder)
{
  const double interval = recorder->simulation->field_interval,
               time = *recorder->simulation->state.time;
  if (!recorder->simulation->geometry)
    return false;
  return !recorder->started || ms_time_passes_multiple(last_field_time(recorder), time, interval);
}

ms_status ms_recorder_take(ms_recorder *recorder)
{
  const int columns = recorder->traces.column_count;
  MS_TRY(ms_reentry_take(&recorder->reentry));
  MS_TRY(ms_columns_fill(&recorder->sampler, recorder->row));
  for (int c = 0; c < columns; c++)
    if (!isfinite(recorder->row[c]))
      return ms_fail(MS_ERROR_NUMERICAL, "at t = %.10g ms: %s is not finite", recorder->row[0],
                     recorder->traces.names[c]);
  MS_TRY(write_rows(recorder));
  if (recorder->simulation->cycle > 0)
    ms_closure_follow(&recorder->closure, &recorder->traces, recorder->simulation->cycle,
                      recorder->started ? recorder->last_row : NULL, recorder->row);
  ms_vector_copy((size_t)columns, recorder->row, recorder->last_row);
  MS_TRY(ms_indices_take(&recorder->indices, recorder->row, !recorder->started));
  if (recorder->folder && fields_are_due(recorder))
    MS_TRY(write_fields(recorder));
  MS_TRY(ms_animation_take(&recorder->animation, false));
  recorder->started = true;
  return MS_OK;
}

static ms_status write_summaries(const ms_recorder *recorder, json_t *summary)
{
  const char *path;
  MS_TRY(path_of(recorder, "summary.json", &path));
  if (ms_ranks_is_root(recorder->simulation->problem.ranks))
    MS_TRY(ms_json_write(summary, path));
  MS_TRY(path_of(recorder, "report.html", &path));
  return ms_recorder_report(recorder, summary, path);
}

ms_status ms_recorder_close(ms_recorder *recorder, const ms_outcome *outcome)
{
  const ms_simulation *simulation = recorder->simulation;
  ms_ranks *ranks = simulation->problem.ranks;
  if (!recorder->folder)
    return MS_OK;
  ms_status status = ms_table_close(&recorder->traces);
  status = ms_error_first(status, ms_table_close(&recorder->reentry.table));
  const bool is_due = simulation->geometry && !simulation->state.is_spoilt &&
                      last_field_time(recorder) < *simulation->state.time;
  if (!ms_ranks_any(ranks, !is_due))
    status = ms_error_first(status, ms_ranks_agree(ranks, write_fields(recorder)));
  if (!ms_ranks_any(ranks, simulation->state.is_spoilt || !recorder->started))
    status = ms_error_first(status, ms_animation_take(&recorder->animation, true));
  status = ms_ranks_agree(ranks, status);
  ms_ranks_recover(ranks);
  recorder->outcome = *outcome;
  if (status && !outcome->error) {
    recorder->outcome.status = "failed";
    recorder->outcome.error = ms_error_message(status);
  }
  json_t *summary = ms_summary_create(recorder);
  status = ms_error_first(status, write_summaries(recorder, summary));
  json_decref(summary);
  return ms_ranks_agree(ranks, status);
}
