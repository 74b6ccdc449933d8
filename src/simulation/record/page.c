/* The data behind report.html. */
#include "base/io/file.h"
#include "mesh/partition/partition.h"
#include "output/report.h"
#include "simulation/record/recorder.h"
#include "splitting/exchange.h"

enum { MOST_FACES = 30000, TRACE_STRETCHES = 2000 };

/* Takes values to the next coarser level, whose nodes are those with a single parent. */
static ms_status inject(ms_pool *pool, const ms_matrix *prolongation, const double **values)
{
  double *coarse;
  MS_NEW(pool, coarse, prolongation->columns);
  for (int n = 0; n < prolongation->rows; n++)
    if (prolongation->start[n + 1] - prolongation->start[n] == 1)
      coarse[prolongation->column[prolongation->start[n]]] = (*values)[n];
  *values = coarse;
  return MS_OK;
}

/* Activation times; or, for passive tissue, how far each node has moved. */
static ms_status picture_values(ms_pool *pool, const ms_simulation *simulation,
                                const double **values)
{
  *values = simulation->state.maps.activation;
  if (*values || !simulation->problem.mech)
    return MS_OK;
  const int count = ms_hierarchy_finest(simulation->problem.hierarchy)->node_count;
  double *distances;
  ms_vec3 *displacement;
  MS_NEW(pool, distances, count);
  MS_NEW(pool, displacement, count);
  MS_TRY(ms_exchange_displacement(&simulation->problem, simulation->state.deformation.unknowns,
                                  (double *)displacement));
  for (int n = 0; n < count; n++)
    distances[n] = ms_vec3_norm(displacement[n]);
  *values = distances;
  return MS_OK;
}

/* The faces of a solid; the elements themselves of a sheet or a cable. */
static ms_status visible_surface(ms_pool *pool, const ms_mesh *mesh, ms_surface *surface)
{
  if (mesh->element->dimension == 3)
    return ms_surface_select(pool, mesh, NULL, surface);
  *surface = (ms_surface){.face = mesh->element,
                          .face_count = mesh->element_count,
                          .node_count = mesh->node_count,
                          .faces = mesh->elements};
  MS_NEW(pool, surface->nodes, mesh->node_count);
  for (int n = 0; n < mesh->node_count; n++)
    surface->nodes[n] = n;
  return MS_OK;
}

static double visible_count(const ms_mesh *mesh)
{
  return ms_ranks_sum(ms_mesh_ranks(mesh),
                      mesh->element->dimension == 3 ? mesh->face_count : mesh->element_count);
}

static ms_status add_picture(const ms_simulation *simulation, json_t *picture)
{
  MS_SCRATCH(scratch);
  const ms_hierarchy *hierarchy = simulation->problem.hierarchy;
  const ms_anatomy *anatomy = &simulation->geometry->anatomy;
  const bool is_heart = anatomy->base.exists;
  const double *values = NULL;
  int level = hierarchy->level_count - 1;
  MS_TRY(picture_values(&scratch, simulation, &values));
  for (; values && level > 0 && visible_count(&hierarchy->meshes[level]) > MOST_FACES; level--)
    MS_TRY(inject(&scratch, &hierarchy->prolongations[level], &values));
  ms_surface boundary;
  MS_TRY(visible_surface(&scratch, &hierarchy->meshes[level], &boundary));
  json_object_set_new(picture, "quantity",
                      json_string(ms_problem_has_membrane(&simulation->problem)
                                      ? "activation_ms"
                                      : "displacement_mm"));
  ms_json_put_count(picture, "dimension", hierarchy->base.element->dimension);
  json_object_set_new(picture, "heart", json_boolean(is_heart));
  json_object_set_new(picture, "up",
                      ms_json_numbers(3, is_heart ? anatomy->up.at : (const double[]){0, 0, 1}));
  json_object_set_new(picture, "right",
                      ms_json_numbers(3, is_heart ? ms_vec3_scale(-1, anatomy->rightward).at
                                                  : (const double[]){1, 0, 0}));
  ms_mesh skin;
  MS_TRY(ms_mesh_gather_skin(&scratch, &hierarchy->meshes[level], &boundary, &skin, &values));
  ms_report_surface(&skin, values, picture);
  return MS_OK;
}

static ms_status fill(const ms_recorder *recorder, json_t *data)
{
  MS_SCRATCH(scratch);
  const char *path;
  char *settings;
  MS_TRY(ms_pool_print(&scratch, &path, "%s/case.ini", recorder->folder));
  MS_TRY(ms_file_read_text(&scratch, path, &settings));
  json_object_set_new(data, "settings", ms_json_text(settings));
  json_object_set_new(data, "traces", ms_report_table(&recorder->traces, TRACE_STRETCHES));
  json_t *variables = ms_json_put_array(data, "variables");
  for (int v = 0; v < recorder->simulation->variables.count; v++)
    json_array_append_new(variables, ms_json_text(recorder->simulation->variables.items[v]->name));
  return MS_OK;
}

ms_status ms_recorder_report(const ms_recorder *recorder, json_t *summary, const char *path)
{
  json_t *data = json_pack("{s:O}", "summary", summary);
  const ms_problem *problem = &recorder->simulation->problem;
  ms_status status = problem->conduction || problem->mech
                         ? add_picture(recorder->simulation, ms_json_put_object(data, "picture"))
                         : MS_OK;
  if (!status && ms_ranks_is_lead(problem->ranks)) {
    status = fill(recorder, data);
    status = status ? status : ms_report_write(path, "run", data);
  }
  json_decref(data);
  return status;
}
