/* Fibres by a rule, or from files. */
#include "base/notice.h"
#include "base/text.h"
#include "mesh/read/account.h"
#include "setup/geometry/geometry.h"

static const double degree = M_PI / 180;

/* Throughout, k is 0 for the fibres and 1 for the sheets. */
static const struct {
  const char *noun, *file_key, *array_key, *usual_names;
} kinds[2] = {{"fibres", "fibres.file", "fibres.array",
               "fibre fibres fiber fibers f0 f FIB_DIR fiber_direction fibre_direction "
               "fiberOrientation longitudinal"},
              {"sheets", "fibres.sheet_file", "fibres.sheet_array",
               "sheet sheets s0 s SHEET_DIR sheet_direction sheetOrientation"}};

/* A file that is there for this purpose may call its one vector anything. */
static const ms_file_array *find_array(ms_case *settings, const ms_contents *file, int k,
                                       bool is_dedicated)
{
  const char *name = ms_case_given(settings, kinds[k].array_key)
                         ? ms_case_text(settings, kinds[k].array_key)
                         : NULL;
  const ms_file_array *array = ms_contents_array(file, name ? name : kinds[k].usual_names, 3);
  int vectors = 0;
  if (array || name || !is_dedicated)
    return array;
  for (int i = 0; i < file->arrays.count; i++)
    if (file->arrays.items[i].width == 3 && vectors++ == 0)
      array = &file->arrays.items[i];
  return vectors == 1 ? array : NULL;
}

void ms_contents_mark_directions(ms_case *settings, ms_contents *file)
{
  for (int k = 0; k < 2; k++) {
    const ms_file_array *array = find_array(settings, file, k, false);
    if (!array)
      return; /* sheets are of no use without fibres */
    file->arrays.items[array - file->arrays.items].is_used = true;
  }
}

static ms_status refuse_missing(ms_case *settings, const char *key, const ms_contents *file, int k)
{
  char names[400] = "";
  for (int i = 0; i < file->arrays.count; i++)
    if (file->arrays.items[i].width == 3)
      ms_text_append(names, sizeof names, "%s%s", *names ? ", " : "", file->arrays.items[i].name);
  return *names
             ? ms_case_fail(settings, key, "no array of %s was found in %s; set %s to one of: %s",
                            kinds[k].noun, file->path, kinds[k].array_key, names)
             : ms_case_fail(settings, key, "%s holds no %s", file->path ? file->path : "the mesh",
                            kinds[k].noun);
}

/* The array is in the order of the source's file. */
static ms_status take_array(ms_pool *pool, const ms_mesh_source *source, const ms_file_array *array,
                            const ms_directions **result)
{
  const ms_mesh *mesh = &source->as_read;
  ms_vec3 *values;
  int wanted = array->per_cell ? 0 : source->file.points.count;
  MS_NEW(pool, values, array->per_cell ? mesh->element_count : mesh->node_count);
  for (int e = 0; e < mesh->element_count; e++)
    if (array->per_cell && source->draft.elements.items[e].origin >= wanted)
      wanted = source->draft.elements.items[e].origin + 1;
  if (array->count < wanted || array->count > (array->per_cell ? source->file.cells.count : wanted))
    return ms_fail(MS_ERROR_INPUT, "there are %d directions for the %d %s of %s", array->count,
                   wanted, array->per_cell ? "elements" : "nodes", source->file.path);
  for (int e = 0; e < mesh->element_count; e++) {
    const ms_draft_cell *cell = &source->draft.elements.items[e];
    if (array->per_cell)
      values[e] = ms_vec3_of(array->values + 3 * (size_t)cell->origin);
    else
      for (int a = 0; a < mesh->element->node_count; a++)
        values[ms_mesh_element(mesh, e)[a]] =
            ms_draft_direction_at(&source->draft, array, cell->nodes[a]);
  }
  return ms_directions_create(pool, mesh, array->per_cell, values, result);
}

ms_status ms_mesh_source_directions(ms_pool *pool, ms_case *settings, const ms_mesh_source *source,
                                    const ms_directions **given)
{
  for (int k = 0; k < 2; k++) {
    const ms_file_array *array = given[k] ? NULL : find_array(settings, &source->file, k, false);
    if (array)
      MS_TRY(take_array(pool, source, array, &given[k]));
  }
  return MS_OK;
}

/* A file of bare points gives each node the direction of the nearest. */
static ms_status take_cloud(ms_pool *pool, const ms_mesh_source *source, const ms_mesh_source *own,
                            const ms_file_array *array, const ms_directions **result)
{
  MS_SCRATCH(scratch);
  const ms_mesh *mesh = &source->as_read;
  ms_locator *locator;
  ms_vec3 *values;
  MS_NEW(pool, values, mesh->node_count);
  MS_TRY(ms_locator_of_points(&scratch, own->file.points.count, own->file.points.items, &locator));
  for (int n = 0; n < mesh->node_count; n++) {
    ms_mesh_location found;
    if (!isfinite(ms_locator_find(locator, ms_vec3_scale(1 / own->scale, mesh->nodes[n]),
                                  0.05 * ms_locator_diagonal(locator), &found)) ||
        found.element >= array->count)
      return ms_fail(MS_ERROR_INPUT, "%s does not cover the mesh; is it in another unit?",
                     own->file.path);
    values[n] = ms_vec3_of(array->values + 3 * (size_t)found.element);
  }
  return ms_directions_create(pool, mesh, false, values, result);
}

static ms_status check_cover(const ms_mesh *mesh, const ms_directions *field, const char *path)
{
  const double size = ms_mesh_measure(mesh).diameter;
  for (int n = 0; n < mesh->node_count; n += 1 + mesh->node_count / 500) {
    ms_mesh_location found;
    if (!isfinite(ms_locator_find(field->locator, mesh->nodes[n], 0.05 * size, &found)) ||
        ms_locator_diagonal(field->locator) > 5 * size)
      return ms_fail(MS_ERROR_INPUT, "%s does not cover the mesh; is it in another unit?", path);
  }
  return MS_OK;
}

/* The unit of a file of directions, in mm: the mesh's, unless their formats' units differ. */
static double choose_scale(const ms_contents *file, const ms_mesh_source *source)
{
  if (file->stated_unit > 0)
    return file->stated_unit;
  if (file->unit == source->file.unit)
    return source->scale;
  return file->unit > 0 ? file->unit : 1;
}

/* A file with a mesh of its own need share neither its order nor its nodes with ours. */
static ms_status read_file(ms_pool *pool, ms_case *settings, const ms_observer *observer, int which,
                           const ms_mesh_source *source, const ms_directions **given)
{
  MS_SCRATCH(scratch);
  const char *key = kinds[which].file_key;
  ms_mesh_source own = {
      .file = {.pool = &scratch, .path = ms_case_text(settings, key), .host = &source->file}};
  MS_TRY(ms_case_blame(settings, key, ms_contents_read(&own.file)));
  const bool has_points = own.file.points.count > 0,
             has_mesh =
                 has_points && ms_contents_dimension(&own.file) == source->mesh.element->dimension;
  own.scale = choose_scale(&own.file, source);
  ms_contents_report(&own.file, observer);
  if (has_mesh) {
    MS_TRY(ms_case_blame(settings, key, ms_contents_draft(&own.file, own.scale, &own.draft)));
    MS_TRY(ms_case_blame(settings, key, ms_mesh_finish(pool, &own.draft, &own.as_read)));
  }
  for (int k = which; k < 2; k++) {
    const ms_file_array *array = find_array(settings, &own.file, k, k == which);
    if (!array && k == which)
      return refuse_missing(settings, key, &own.file, k);
    if (!array)
      continue;
    ms_status status = has_points && !has_mesh
                           ? take_cloud(pool, source, &own, array, &given[k])
                           : take_array(pool, has_mesh ? &own : source, array, &given[k]);
    if (!status && given[k])
      status = check_cover(&source->as_read, given[k], own.file.path);
    if (status)
      return ms_case_blame(settings, key, status);
  }
  return MS_OK;
}

/* Takes the directions that the mesh's own file holds, unless the case has others. */
static ms_status read_own(ms_pool *pool, ms_case *settings, const ms_observer *observer,
                          const ms_mesh_source *source, bool is_heart, const ms_directions **given)
{
  const bool asked = ms_case_is(settings, "fibres.model", "mesh");
  const ms_directions *own[2] = {0};
  if (given[0] || !find_array(settings, &source->file, 0, false))
    return MS_OK;
  MS_TRY(ms_case_blame(settings, "fibres.model",
                       ms_mesh_source_directions(pool, settings, source, own)));
  if (!asked && is_heart && own[0] && own[0]->is_uniform)
    ms_notify(observer, "The fibres in %s all point one way, so they are taken for placeholders.",
              source->file.path);
  else if (!asked && !ms_case_is(settings, "fibres.model", "auto"))
    ms_notify(observer,
              "The fibres in %s are not used, since the case has its own; fibres.model = mesh "
              "would use them.",
              source->file.path);
  else
    for (int k = 0; k < 2; k++)
      given[k] = given[k] ? given[k] : own[k];
  return MS_OK;
}

/* On an ellipsoid the shape gives the rule its axes, and its depth unless that is harmonic. */
static ms_status follow_rule(ms_pool *pool, ms_case *settings, ms_geometry *geometry)
{
  static const char purpose[] = "rule-based fibres need";
  const bool on_shell = ms_case_is(settings, "fibres.model", "ellipsoid");
  const ms_fibre_angles angles = {degree * ms_case_number(settings, "fibres.helix_endo"),
                                  degree * ms_case_number(settings, "fibres.helix_epi"),
                                  degree * ms_case_number(settings, "fibres.sheet_endo"),
                                  degree * ms_case_number(settings, "fibres.sheet_epi")};
  geometry->fibres = (ms_fibres){.angles = angles};
  if (!on_shell || ms_case_is(settings, "fibres.depth", "harmonic")) {
    if (!ms_geometry_has_cavity(geometry))
      MS_TRY(ms_geometry_need(geometry, settings, MS_ROLE_LV, purpose));
    MS_TRY(ms_geometry_need(geometry, settings, MS_ROLE_EPI, purpose));
    MS_TRY(ms_geometry_need(geometry, settings, MS_ROLE_BASE, purpose));
    MS_TRY(
        ms_wall_fields_solve(pool, &geometry->mesh, &geometry->anatomy, &geometry->fibres.fields));
  }
  if (!on_shell)
    return MS_OK;
  geometry->fibres.shell = ms_case_shell(settings);
  geometry->fibres.imbrication = ms_case_number(settings, "fibres.imbrication");
  if (!ms_shell_holds(&geometry->fibres.shell, &geometry->mesh))
    return ms_case_fail(settings, "fibres.model",
                        "the mesh is not the shell that mesh.radius, .length, .wall, .apex_wall "
                        "and .axis describe; use bayer2012");
  return MS_OK;
}

/* Sets the frames that hold wherever the files give no fibre or no sheet. */
static ms_status set_default_frames(ms_pool *pool, ms_case *settings, const ms_observer *observer,
                                    const ms_directions *const *given, ms_geometry *geometry)
{
  const bool is_heart =
      ms_geometry_has_cavity(geometry) &&
      (!given[0] || (geometry->tags[MS_ROLE_EPI] && geometry->tags[MS_ROLE_BASE]));
  const bool by_rule = ms_text_index(ms_case_text(settings, "fibres.model"), "auto mesh") >= 0
                           ? is_heart
                           : !ms_case_is(settings, "fibres.model", "uniform");
  const char *origin = by_rule ? "the rule's" : "the uniform frame's";
  if (given[0] && given[1] && !given[0]->missing && !given[1]->missing) {
    geometry->fibres = (ms_fibres){.uniform = ms_mat3_identity()};
    return MS_OK;
  }
  if (given[0] && !given[1])
    ms_notify(observer, "The file gives fibres but no sheets, so the sheets are %s.", origin);
  for (int k = 0; k < 2; k++)
    if (given[k] && given[k]->missing)
      ms_notify(
          observer,
          "%d of the file's %s are zero or not finite; there they are %s, or their neighbours'.",
          given[k]->missing, kinds[k].noun, origin);
  return by_rule ? follow_rule(pool, settings, geometry)
                 : ms_geometry_set_uniform_frame(settings, geometry);
}

ms_status ms_geometry_assign_fibres(ms_pool *pool, ms_case *settings, const ms_observer *observer,
                                    int count, const ms_mesh_source *sources, ms_geometry *geometry)
{
  const ms_directions *given[2] = {0};
  for (int k = 0; k < 2; k++)
    if (ms_case_text(settings, kinds[k].file_key))
      MS_TRY(read_file(pool, settings, observer, k, &sources[0], given));
  for (int s = count - 1; s >= 0; s--)
    MS_TRY(
        read_own(pool, settings, observer, &sources[s], ms_geometry_has_cavity(geometry), given));
  if (!given[0] &&
      (ms_case_is(settings, "fibres.model", "mesh") || ms_case_given(settings, "fibres.array")))
    return refuse_missing(settings, "fibres.model", &sources[0].file, 0);
  MS_TRY(set_default_frames(pool, settings, observer, given, geometry));
  for (int k = 0; k < 2; k++)
    geometry->fibres.given[k] = given[k];
  MS_TRY(ms_geometry_check_directions(settings, observer, geometry));
  const double perturbation = degree * ms_case_number(settings, "fibres.perturbation");
  if (perturbation > 0)
    MS_TRY(ms_fibres_perturb(pool, &geometry->mesh, perturbation,
                             ms_case_integer(settings, "fibres.seed"), &geometry->fibres));
  return MS_OK;
}
