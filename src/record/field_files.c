#include "record/field_files.h"

static ms_status find_hosts(ms_pool *pool, const ms_geometry *geometry, int **hosts)
{
  const ms_mesh *fine = ms_hierarchy_finest(&geometry->hierarchy);
  MS_NEW(pool, *hosts, fine->element_count);
  for (int e = 0; e < fine->element_count; e++) {
    ms_mesh_location centre = ms_hierarchy_centre(&geometry->hierarchy, e);
    if (geometry->overlay)
      ms_locator_find(geometry->overlay->locator, ms_mesh_element_centre(fine, e), INFINITY,
                      &centre);
    (*hosts)[e] = centre.element;
  }
  return MS_OK;
}

static ms_status open_series(ms_pool *pool, const char *folder, const char *name,
                             const ms_mesh *mesh, int time_count, const double *times,
                             ms_series *series)
{
  MS_TRY(ms_series_create(pool, folder, name, mesh, series));
  return time_count > 0 ? ms_series_rewind(series, time_count, times) : MS_OK;
}

ms_status ms_field_files_open(ms_pool *pool, const ms_simulation *simulation, const char *folder,
                              int time_count, const double *times, ms_field_files *files)
{
  const ms_geometry *geometry = simulation->geometry;
  const ms_conduction *conduction = simulation->problem.conduction;
  if (conduction && conduction->settings.whole)
    MS_TRY(open_series(pool, folder, "bath", conduction->mesh, time_count, times, &files->bath));
  MS_TRY(open_series(pool, folder, "fields", ms_hierarchy_finest(&geometry->hierarchy), time_count,
                     times, &files->tissue));
  if (!ms_case_text(simulation->settings, "output.fields"))
    return MS_OK;
  files->tissue.vtu.has_tags = true;
  MS_TRY(ms_vtu_frame_fields(pool, &files->tissue.vtu, &geometry->fine_fibres, files->frames));
  return simulation->problem.mech ? find_hosts(pool, geometry, &files->hosts) : MS_OK;
}

/* The mean of a field over each element of the mechanics, by the unloaded volume. */
static void average_in_elements(const ms_body *body, int width, const double *at_points,
                                double *means)
{
  const int points = body->mesh->element->stiffness_rule.count;
  for (int e = 0; e < body->mesh->element_count; e++) {
    double volume = 0;
    for (int p = e * points; p < (e + 1) * points; p++)
      volume += body->volumes[p];
    for (int p = e * points; p < (e + 1) * points; p++)
      for (int c = 0; c < width; c++)
        means[(size_t)e * width + c] +=
            body->volumes[p] / volume * at_points[(size_t)p * width + c];
  }
}

/* Gives each element of the finest mesh the mean of its host. Unlike the values at the nodes, these
 * keep a jump between two regions. */
static ms_status find_element_values(ms_pool *pool, const ms_field_files *files,
                                     const ms_simulation *simulation, const ms_sampled_field *field,
                                     ms_field *array)
{
  const ms_body *body = &simulation->problem.mech->equations.body;
  const ms_overlay *overlay = simulation->geometry->overlay;
  const int width = field->record->shape, count = files->tissue.vtu.mesh->element_count;
  double *means, *values;
  MS_NEW(pool, means, (size_t)body->mesh->element_count * width);
  average_in_elements(body, width, field->at_place, means);
  if (overlay && overlay->remote) {
    const double *own = means;
    MS_NEW(pool, means, (size_t)overlay->mesh.element_count * width);
    ms_remote_gather_fetch(overlay->remote, width, own, means);
  }
  MS_NEW(pool, values, (size_t)count * width);
  for (int e = 0; e < count; e++)
    for (int c = 0; c < width; c++)
      values[(size_t)e * width + c] = means[(size_t)files->hosts[e] * width + c];
  *array = (ms_field){field->name, width, true, values};
  return MS_OK;
}

ms_status ms_field_files_extend(ms_field_files *files, ms_sampler *sampler, int time_count,
                                const double *times)
{
  MS_SCRATCH(scratch);
  const ms_simulation *simulation = sampler->simulation;
  ms_field *arrays;
  int count = 0;
  MS_NEW(&scratch, arrays, 2 * sampler->fields.count + MS_COUNT(files->frames));
  MS_TRY(ms_sampler_refresh(sampler, MS_REFRESH_ALL));
  for (int f = 0; f < sampler->fields.count; f++) {
    const ms_sampled_field *field = &sampler->fields.items[f];
    const ms_output_field *record = field->record;
    arrays[count++] = (ms_field){field->name, record->shape, false, field->at_nodes};
    if (files->hosts && record->use == MS_FIELD_ON_REQUEST && record->place == MS_FIELD_AT_POINTS)
      MS_TRY(find_element_values(&scratch, files, simulation, field, &arrays[count++]));
  }
  if (files->tissue.vtu.has_tags)
    for (int k = 0; k < MS_COUNT(files->frames); k++)
      arrays[count++] = files->frames[k];
  if (files->bath.name)
    MS_TRY(ms_series_extend(&files->bath, time_count, times, 1,
                            &(ms_field){"ue_mV", 1, false, simulation->state.potentials.whole}));
  return ms_series_extend(&files->tissue, time_count, times, count, arrays);
}
