#include "setup/zones/extent.h"

#include "mesh/partition/partition.h"
#include "mesh/tags.h"

typedef struct {
  const ms_simulation *simulation;
  ms_case *settings;
  const char *name;
  const ms_mesh *mesh;
  ms_pool *scratch;
  bool *marks;
} extent;

static ms_key_name key_of(const extent *x, const char *field)
{
  return ms_key_in("region", x->name, field);
}

static bool has(const extent *x, const char *field)
{
  return ms_case_given(x->settings, key_of(x, field).text) != NULL;
}

/* Locates an element's centre in the mechanics' mesh; for a second mesh, in the overlay. */
static ms_mesh_location centre_in_body(const ms_geometry *geometry, const ms_mesh *mesh,
                                       int element)
{
  ms_mesh_location found = {element, ms_element_centre(mesh->element)};
  if (mesh == &geometry->mesh)
    return found;
  if (!geometry->overlay)
    return ms_hierarchy_centre(&geometry->hierarchy, element);
  ms_locator_find(geometry->overlay->locator, ms_mesh_element_centre(mesh, element), INFINITY,
                  &found);
  return found;
}

ms_status ms_extent_mark_tags(const ms_geometry *geometry, const char *tags, const ms_mesh *mesh,
                              bool *marks)
{
  MS_SCRATCH(scratch);
  const ms_status own = ms_mesh_mark_regions(mesh, tags, marks);
  if (!own || !geometry->overlay)
    return own;
  const bool is_body = mesh == &geometry->mesh;
  ms_mesh other = is_body ? geometry->hierarchy.base : geometry->overlay->mesh;
  if (is_body) { /* its own elements, with the cells' regions */
    other.element_count = mesh->element_count;
    other.element_tags = geometry->regions_of_cells;
    other.refinements = 0;
  }
  bool *there = ms_pool_allocate(&scratch, (size_t)other.element_count, sizeof *there);
  const ms_status second = there ? ms_mesh_mark_regions(&other, tags, there) : ms_fail_memory();
  if (second)
    return ms_error_first(own, second);
  ms_error_free(own);
  for (int e = 0; e < mesh->element_count; e++)
    marks[e] = there[is_body ? e : centre_in_body(geometry, mesh, e).element];
  return MS_OK;
}

/* This and the next two each clear the marks of the elements that fail a condition. */
static ms_status keep_shapes(const extent *x)
{
  double corners[6], radius = INFINITY;
  ms_vec3 centre = {0};
  ms_function formula = {0};
  ms_case_numbers(x->settings, key_of(x, "box").text, 6, corners);
  if (has(x, "centre") || has(x, "radius")) {
    MS_TRY(ms_case_require(x->settings, key_of(x, "radius").text, &radius));
    MS_TRY(ms_case_require(x->settings, key_of(x, "centre").text, centre.at));
    ms_case_numbers(x->settings, key_of(x, "centre").text, 3, centre.at);
  }
  MS_TRY(ms_setup_formula(x->simulation, key_of(x, "where").text, MS_FORMULA_FIELD, &formula));
  for (int e = 0; e < x->mesh->element_count; e++) {
    const ms_vec3 at = ms_mesh_element_centre(x->mesh, e);
    for (int d = 0; d < 3; d++) /* without a box the corners are NaN, and exclude nothing */
      x->marks[e] &= !(at.at[d] < fmin(corners[d], corners[3 + d]) ||
                       at.at[d] > fmax(corners[d], corners[3 + d]));
    x->marks[e] &= ms_vec3_distance(at, centre) <= radius &&
                   (!formula.evaluate || ms_function_at(&formula, at, 0) > 0);
  }
  return MS_OK;
}

static ms_status keep_layer(const extent *x)
{
  const ms_geometry *geometry = x->simulation->geometry;
  const ms_mesh *fine = ms_hierarchy_finest(&geometry->hierarchy);
  const ms_key_name key = key_of(x, "surface");
  ms_surface surface;
  ms_locator *locator = NULL;
  double thickness;
  MS_TRY(ms_case_require(x->settings, key_of(x, "thickness").text, &thickness));
  if (!has(x, "surface"))
    return ms_case_fail(x->settings, key_of(x, "thickness").text, "a layer also needs a surface");
  MS_TRY(ms_case_blame(x->settings, key.text,
                       ms_geometry_surface(x->scratch, geometry, fine,
                                           ms_case_text(x->settings, key.text), &surface)));
  ms_mesh skin;
  MS_TRY(ms_mesh_gather_skin(x->scratch, fine, &surface, &skin));
  if (surface.exists)
    MS_TRY(ms_locator_create(x->scratch, &skin, &locator));
  for (int e = 0; e < x->mesh->element_count; e++)
    x->marks[e] = x->marks[e] && locator &&
                  ms_locator_find(locator, ms_mesh_element_centre(x->mesh, e), thickness,
                                  &(ms_mesh_location){0}) <= thickness;
  return MS_OK;
}

/* The depth is harmonic. In a septum, both of whose sides are endocardium, it is near zero. */
static ms_status keep_depths(const extent *x)
{
  const ms_geometry *geometry = x->simulation->geometry;
  const bool is_overlaid = geometry->overlay && x->mesh != &geometry->mesh;
  const ms_mesh *coarse = is_overlaid ? &geometry->overlay->mesh : &geometry->mesh;
  const double *depths = is_overlaid ? geometry->overlay_depths : geometry->depths;
  double range[2];
  ms_case_numbers(x->settings, key_of(x, "depth").text, 2, range);
  const ms_role needed[] = {MS_ROLE_EPI, MS_ROLE_BASE,
                            geometry->tags[MS_ROLE_RV] ? MS_ROLE_RV : MS_ROLE_LV};
  for (int i = 0; i < MS_COUNT(needed); i++)
    MS_TRY(ms_geometry_need(geometry, x->settings, needed[i], "a region's depth needs"));
  for (int e = 0; e < x->mesh->element_count; e++) {
    const ms_mesh_location at = centre_in_body(geometry, x->mesh, e);
    const double depth = fmin(fmax(ms_mesh_interpolate(coarse, &at, 1, depths), 0), 1 - 1e-12);
    x->marks[e] &= depth >= fmin(range[0], range[1]) && depth < fmax(range[0], range[1]);
  }
  return MS_OK;
}

ms_status ms_extent_mark(const ms_simulation *simulation, const char *name, const ms_mesh *mesh,
                         bool *marks)
{
  MS_SCRATCH(scratch);
  const extent x = {simulation, simulation->settings, name, mesh, &scratch, marks};
  const bool is_layer = has(&x, "surface") || has(&x, "thickness");
  const bool is_placed = is_layer || has(&x, "box") || has(&x, "centre") || has(&x, "radius") ||
                         has(&x, "depth") || has(&x, "where");
  const char *tags = ms_case_text(x.settings, key_of(&x, "tags").text);
  for (int e = 0; e < mesh->element_count; e++)
    marks[e] = is_placed && !tags;
  if (tags || !is_placed)
    MS_TRY(
        ms_case_blame(x.settings, key_of(&x, "tags").text,
                      ms_extent_mark_tags(simulation->geometry, tags ? tags : name, mesh, marks)));
  if (is_layer)
    MS_TRY(keep_layer(&x));
  if (has(&x, "depth"))
    MS_TRY(keep_depths(&x));
  return keep_shapes(&x);
}
