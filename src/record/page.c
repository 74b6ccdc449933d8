/* The data behind report.html. */
#include "base/io/file.h"
#include "output/report.h"
#include "record/recorder.h"

enum { TRACE_STRETCHES = 2000 };

static ms_status add_picture(const ms_recorder *recorder, json_t *picture)
{
  const ms_geometry *geometry = recorder->simulation->geometry;
  const ms_anatomy *anatomy = &geometry->anatomy;
  const bool is_heart = anatomy->base.exists;
  ms_json_put_count(picture, "dimension", geometry->hierarchy.base.element->dimension);
  json_object_set_new(picture, "heart", json_boolean(is_heart));
  json_object_set_new(picture, "up",
                      ms_json_numbers(3, is_heart ? anatomy->up.at : (const double[]){0, 0, 1}));
  json_object_set_new(picture, "right",
                      ms_json_numbers(3, is_heart ? ms_vec3_scale(-1, anatomy->rightward).at
                                                  : (const double[]){1, 0, 0}));
  return ms_animation_describe(&recorder->animation, picture);
}

static ms_status fill(const ms_recorder *recorder, json_t *data)
{
  MS_SCRATCH(scratch);
  const char *path;
  char *settings;
  MS_TRY(ms_pool_print(&scratch, &path, "%s/case.ini", recorder->folder));
  MS_TRY(ms_file_read_text(&scratch, path, &settings));
  json_object_set_new(data, "settings", ms_json_text(settings));
  MS_TRY(ms_report_put_table(data, "traces", &recorder->traces, TRACE_STRETCHES));
  json_t *variables = ms_json_put_array(data, "variables");
  for (int v = 0; v < recorder->simulation->variables.count; v++)
    json_array_append_new(variables, ms_json_text(recorder->simulation->variables.items[v]->name));
  return MS_OK;
}

ms_status ms_recorder_report(const ms_recorder *recorder, json_t *summary, const char *path)
{
  json_t *data = json_pack("{s:O}", "summary", summary);
  ms_status status = recorder->animation.frames.count
                         ? add_picture(recorder, ms_json_put_object(data, "picture"))
                         : MS_OK;
  if (!status && ms_ranks_is_root(recorder->simulation->problem.ranks)) {
    status = fill(recorder, data);
    status = status ? status : ms_report_write(path, "run", data);
  }
  json_decref(data);
  return status;
}
