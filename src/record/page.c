/* The data behind report.html. */
#include "base/io/file.h"
#include "output/report.h"
#include "record/summary.h"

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

static void describe(const ms_quantity *quantity, json_t *object)
{
  json_object_set_new(
      object, quantity->name,
      json_pack("{s:o,s:s}", "label", ms_json_text(quantity->label), "unit", quantity->unit));
}

/* The labels and units of the fields, and of the indices by their groups' paths. */
static void add_quantities(const ms_sampler *sampler, json_t *data)
{
  json_t *fields = ms_json_put_object(data, "fields"),
         *indices = ms_json_put_object(data, "indices");
  for (int f = 0; ms_output_field_at(f); f++)
    describe(&ms_output_field_at(f)->quantity, fields);
  for (int c = 0; c < sampler->components.count; c++)
    describe(&sampler->components.items[c].quantity, fields);
  const ms_index_group *group;
  for (int g = 0; (group = ms_index_group_at(g)); g++) {
    if (!group->rows)
      continue;
    json_t *rows = ms_json_put_object(indices, group->path);
    for (const ms_quantity *row = group->rows; row->name; row++)
      describe(row, rows);
  }
}

static ms_status fill(const ms_recorder *recorder, json_t *data)
{
  MS_SCRATCH(scratch);
  const char *path;
  char *settings;
  MS_TRY(ms_pool_print(&scratch, &path, "%s/case.ini", recorder->folder));
  MS_TRY(ms_file_read_text(&scratch, path, &settings));
  json_object_set_new(data, "settings", ms_json_text(settings));
  add_quantities(&recorder->sampler, data);
  return ms_report_put_table(data, "traces", &recorder->traces, TRACE_STRETCHES);
}

ms_status ms_recorder_report(const ms_recorder *recorder, json_t *summary, const char *path)
{
  MS_SCRATCH(scratch);
  json_t *data = json_pack("{s:O}", "summary", summary);
  MS_TRY(ms_pool_defer(&scratch, ms_json_release, data));
  if (recorder->animation.frames.count)
    MS_TRY(add_picture(recorder, ms_json_put_object(data, "picture")));
  if (!ms_ranks_is_root(recorder->simulation->problem.ranks))
    return MS_OK;
  MS_TRY(fill(recorder, data));
  return ms_report_write(path, "run", data);
}
