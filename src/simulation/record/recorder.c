#include "simulation/record/recorder.h"

#include "base/file.h"
#include "base/vector.h"
#include "output/folder.h"

static ms_status path_of(const ms_recorder *recorder, const char *name, const char **path)
{
  return ms_pool_print(recorder->pool, path, "%s/%s", recorder->folder, name);
}

static ms_status write_settings(const ms_recorder *recorder)
{
  const char *path;
  FILE *file;
  /* Until the run ends this says "interrupted", which is the truth if the process is killed. */
  json_t *summary = json_pack("{s:i,s:s}", "format", 1, "status", "interrupted");
  ms_status status = path_of(recorder, "summary.json", &path);
  status = status ? status : ms_json_write(summary, path);
  json_decref(summary);
  MS_TRY(status);
  MS_TRY(path_of(recorder, "case.ini", &path));
  MS_TRY(ms_file_create(path, &file));
  status = ms_case_write(recorder->simulation->settings, file);
  return ms_error_first(status, ms_file_close(path, file));
}

static ms_status open_fields(ms_recorder *recorder)
{
  const ms_geometry *geometry = recorder->simulation->geometry;
  const ms_mesh *fine = ms_hierarchy_finest(&geometry->hierarchy);
  const char *path;
  MS_TRY(path_of(recorder, "fields", &path));
  MS_TRY(ms_file_make_folder(path));
  MS_TRY(path_of(recorder, "fibres.vtu", &path));
  MS_TRY(ms_vtu_write_fibres(path, &geometry->hierarchy.base, &geometry->fibres));
  MS_NEW(recorder->pool, recorder->displacement, 3 * (size_t)fine->node_count);
  const ms_conduction *conduction = recorder->simulation->problem.conduction;
  if (conduction && conduction->settings.whole) {
    MS_TRY(path_of(recorder, "bath", &path));
    MS_TRY(ms_file_make_folder(path));
    MS_TRY(ms_vtu_create(recorder->pool, conduction->mesh, &recorder->bath_vtu));
  }
  return ms_vtu_create(recorder->pool, fine, &recorder->vtu);
}

ms_status ms_recorder_open(ms_pool *pool, const ms_simulation *simulation, const char *folder,
                           ms_recorder *recorder)
{
  const char *moved, *path;
  *recorder = (ms_recorder){.pool = pool, .simulation = simulation, .folder = folder};
  MS_TRY(ms_sampler_create(pool, simulation, &recorder->sampler));
  const int columns = recorder->sampler.columns.count;
  MS_NEW(pool, recorder->row, columns);
  MS_NEW(pool, recorder->last_row, columns);
  MS_NEW(pool, recorder->between, columns);
  MS_TRY(ms_folder_prepare(pool, folder, MS_FOLDER_RUN, &moved));
  if (moved)
    ms_notify(simulation->observer, "The earlier results in '%s' have been moved to '%s'.", folder,
              moved);
  MS_TRY(write_settings(recorder));
  if (simulation->geometry)
    MS_TRY(open_fields(recorder));
  MS_TRY(path_of(recorder, "traces.csv", &path));
  return ms_table_open(pool, path, columns, recorder->sampler.columns.items, &recorder->traces);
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

/* Adds the file for the last of the field times to the series of this name. */
static ms_status extend_series(const ms_recorder *recorder, const char *name, const ms_vtu *vtu,
                               int count, const ms_field *fields)
{
  const char *path;
  MS_TRY(ms_pool_print(recorder->pool, &path, "%s/" MS_VTU_SERIES_FILE, recorder->folder, name,
                       recorder->field_times.count - 1));
  MS_TRY(ms_vtu_write(vtu, path, count, fields));
  MS_TRY(ms_pool_print(recorder->pool, &path, "%s/%s.pvd", recorder->folder, name));
  return ms_vtu_write_collection(path, name, recorder->field_times.count,
                                 recorder->field_times.items);
}

static ms_status write_fields(ms_recorder *recorder)
{
  const ms_simulation *simulation = recorder->simulation;
  const ms_state *state = &simulation->state;
  ms_nodal_field nodal[MS_MAX_NODAL_FIELDS];
  ms_field fields[MS_MAX_NODAL_FIELDS + 3];
  int count = ms_sampler_fields(&recorder->sampler, nodal);
  for (int f = 0; f < count; f++)
    fields[f] = (ms_field){nodal[f].name, 1, false, nodal[f].values};
  if (simulation->problem.cells) {
    fields[count++] = (ms_field){"activation_ms", 1, false, state->maps.activation};
    fields[count++] = (ms_field){"repolarisation_ms", 1, false, state->maps.repolarisation};
  }
  if (simulation->problem.mech) {
    MS_TRY(ms_hierarchy_prolong(simulation->problem.hierarchy, 3, state->deformation.unknowns,
                                recorder->displacement));
    fields[count++] = (ms_field){"displacement_mm", 3, false, recorder->displacement};
  }
  MS_APPEND(recorder->pool, recorder->field_times, *state->time);
  if (recorder->bath_vtu.mesh)
    MS_TRY(extend_series(recorder, "bath", &recorder->bath_vtu, 1,
                         &(ms_field){"ue_mV", 1, false, state->potentials.whole}));
  return extend_series(recorder, "fields", &recorder->vtu, count, fields);
}

static double last_field_time(const ms_recorder *recorder)
{
  return recorder->field_times.count ? recorder->field_times.items[recorder->field_times.count - 1]
                                     : -INFINITY;
}

/* At the first step that reaches each multiple of the interval. */
static bool fields_are_due(const ms_recorder *recorder)
{
  const double interval = recorder->simulation->field_interval,
               time = *recorder->simulation->state.time;
  if (!recorder->simulation->geometry || !recorder->started)
    return recorder->simulation->geometry != NULL;
  return interval > 0 && floor((time + MS_TIME_RESOLUTION) / interval) >
                             floor((last_field_time(recorder) + MS_TIME_RESOLUTION) / interval);
}

static ms_status follow_ventricles(ms_recorder *recorder)
{
  const ms_problem *problem = &recorder->simulation->problem;
  const ms_state *state = &recorder->simulation->state;
  for (int v = 0; v < problem->circulation.count; v++) {
    const double volume = state->deformation.volumes[v],
                 pressure = ms_mech_pressures(problem->mech, state->deformation.unknowns)[v];
    const ms_phase phase =
        problem->preload_steps ? (ms_phase)state->circulation.phases[v] : MS_PHASE_FILLING;
    if (recorder->started)
      MS_TRY(ms_history_record(recorder->pool, &recorder->histories[v], *state->time, phase, volume,
                               pressure));
    else
      recorder->histories[v] = ms_history_start(volume, pressure);
  }
  return MS_OK;
}

ms_status ms_recorder_take(ms_recorder *recorder)
{
  const int columns = recorder->traces.column_count;
  ms_sampler_row(&recorder->sampler, recorder->row);
  for (int c = 0; c < columns; c++)
    if (!isfinite(recorder->row[c]))
      return ms_fail(MS_ERROR_NUMERICAL, "at t = %.10g ms: %s is not finite", recorder->row[0],
                     recorder->traces.names[c]);
  MS_TRY(write_rows(recorder));
  ms_vector_copy((size_t)columns, recorder->row, recorder->last_row);
  MS_TRY(follow_ventricles(recorder));
  if (fields_are_due(recorder))
    MS_TRY(write_fields(recorder));
  recorder->started = true;
  return MS_OK;
}

static ms_status write_summaries(const ms_recorder *recorder, json_t *summary)
{
  const char *path;
  MS_TRY(path_of(recorder, "summary.json", &path));
  MS_TRY(ms_json_write(summary, path));
  MS_TRY(path_of(recorder, "report.html", &path));
  return ms_recorder_report(recorder, summary, path);
}

ms_status ms_recorder_close(ms_recorder *recorder, const ms_outcome *outcome)
{
  ms_status status = ms_table_close(&recorder->traces);
  if (recorder->simulation->geometry &&
      last_field_time(recorder) < *recorder->simulation->state.time)
    status = ms_error_first(status, write_fields(recorder));
  ms_outcome final = *outcome;
  if (status && !outcome->error) {
    final.status = "failed";
    final.error = ms_error_message(status);
  }
  json_t *summary = ms_recorder_summary(recorder, &final);
  status = ms_error_first(status, write_summaries(recorder, summary));
  json_decref(summary);
  return status;
}
