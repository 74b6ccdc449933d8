#include "setup/stimuli/region.h"

#include "setup/zones/extent.h"

static const double slack = 1e-9; /* a node on a region's border is in it, whatever rounding says */
enum { SAMPLES = 12 };            /* along each side of an element that the border cuts */

ms_key_name ms_region_key(const ms_region *region, const char *field)
{
  return ms_key_in(region->section, region->name, field);
}

double ms_region_number(const ms_region *r, const char *field)
{
  return ms_case_number(r->simulation->settings, ms_region_key(r, field).text);
}

ms_status ms_region_require(const ms_region *r, const char *field, double *number)
{
  return ms_case_require(r->simulation->settings, ms_region_key(r, field).text, number);
}

static bool has(const ms_region *r, const char *field)
{
  return ms_case_given(r->simulation->settings, ms_region_key(r, field).text) != NULL;
}

static bool count_nodes(ms_region *r)
{
  const ms_halo *halo = ms_hierarchy_finest(r->hierarchy)->halo;
  r->total =
      ms_ranks_sum(ms_halo_ranks(halo), ms_halo_count_owned(halo, r->nodes.count, r->nodes.items));
  return r->total > 0;
}

/* Whether the region comes within `margin` of the point. */
static bool reaches(const ms_region *r, ms_vec3 point, double margin)
{
  if (r->radius > 0)
    return ms_vec3_distance(point, r->centre) <= r->radius * (1 + slack) + margin;
  bool inside = true;
  for (int d = 0; d < 3; d++) {
    const double x = point.at[d], give = margin + slack * (1 + fabs(x));
    inside &= x >= fmin(r->corners[d], r->corners[3 + d]) - give &&
              x <= fmax(r->corners[d], r->corners[3 + d]) + give;
  }
  return inside;
}

/* A site is found on the coarsest mesh, so that refinement does not move it. */
static ms_status find_surface(ms_region *r)
{
  ms_case *settings = r->simulation->settings;
  const ms_geometry *geometry = r->simulation->geometry;
  const ms_key_name key = ms_region_key(r, "surface");
  const bool is_site = has(r, "height");
  const ms_mesh *mesh = is_site ? &geometry->hierarchy.base : ms_hierarchy_finest(r->hierarchy);
  ms_surface surface;
  MS_TRY(ms_case_blame(settings, key.text,
                       ms_geometry_surface(r->simulation->pool, geometry, mesh,
                                           ms_case_text(settings, key.text), &surface)));
  r->absent = !surface.exists;
  if (!is_site || r->absent) {
    r->surface = surface;
    r->nodes.items = surface.nodes;
    r->nodes.count = surface.node_count;
    count_nodes(r);
    return MS_OK;
  }
  MS_TRY(ms_geometry_need(geometry, settings, MS_ROLE_BASE, "a stimulus placed by height needs"));
  const double angle = ms_region_number(r, "angle") * M_PI / 180,
               height = ms_region_number(r, "height");
  r->centre = ms_anatomy_site(&geometry->anatomy, &surface, mesh->nodes, height, angle);
  return MS_OK;
}

static ms_status check_keys(const ms_region *r)
{
  if (has(r, "box") + has(r, "centre") + has(r, "surface") + has(r, "tags") > 1)
    return MS_REGION_FAIL(r, r->kind, "a region takes only one of box, centre, surface and tags");
  if (has(r, "radius") && !has(r, "centre") && !has(r, "height"))
    return MS_REGION_FAIL(r, "radius", "a sphere also needs a centre, or a surface and a height");
  if (has(r, "height") && !has(r, "surface"))
    return MS_REGION_FAIL(r, "height", "a height also needs a surface");
  return MS_OK;
}

ms_status ms_region_fill(ms_region *r)
{
  const ms_mesh *mesh = ms_hierarchy_finest(r->hierarchy);
  const char *bounds;
  r->is_shape = true;
  for (int n = 0; n < mesh->node_count; n++)
    if (reaches(r, mesh->nodes[n], 0))
      MS_APPEND(r->simulation->pool, r->nodes, n);
  if (count_nodes(r))
    return MS_OK;
  MS_TRY(ms_mesh_describe_bounds(r->simulation->pool, mesh, &bounds));
  return MS_REGION_FAIL(
      r, r->kind,
      "the region holds no node; move or widen it. The mesh spans %s, with edges of %.2g mm",
      bounds, ms_mesh_measure(mesh).mean_edge);
}

static ms_status find_tagged(ms_region *r)
{
  MS_SCRATCH(scratch);
  ms_case *settings = r->simulation->settings;
  const ms_mesh *mesh = ms_hierarchy_finest(r->hierarchy);
  const ms_key_name key = ms_region_key(r, "tags");
  bool *elements, *nodes;
  MS_NEW(&scratch, elements, mesh->element_count);
  MS_NEW(&scratch, nodes, mesh->node_count);
  MS_TRY(ms_case_blame(settings, key.text,
                       ms_extent_mark_tags(r->simulation->geometry,
                                           ms_case_text(settings, key.text), mesh, elements)));
  for (int e = 0; e < mesh->element_count; e++)
    for (int a = 0; elements[e] && a < mesh->element->node_count; a++)
      nodes[ms_mesh_element(mesh, e)[a]] = true;
  MS_TRY(ms_halo_spread_marks(mesh->halo, nodes));
  for (int n = 0; n < mesh->node_count; n++)
    if (nodes[n])
      MS_APPEND(r->simulation->pool, r->nodes, n);
  if (!count_nodes(r))
    return MS_REGION_FAIL(r, "tags", "no element of the tissue has these tags");
  return MS_OK;
}

ms_status ms_region_select(ms_region *r)
{
  static const char *const kinds[] = {"tags", "surface", "centre", "box"};
  ms_case *settings = r->simulation->settings;
  for (int i = 0; i < MS_COUNT(kinds); i++)
    if (has(r, kinds[i]))
      r->kind = kinds[i];
  MS_TRY(check_keys(r));
  if (has(r, "tags"))
    return find_tagged(r);
  if (has(r, "surface"))
    MS_TRY(find_surface(r));
  if (!r->kind || r->absent || r->surface.exists)
    return MS_OK;
  if (has(r, "centre"))
    ms_case_numbers(settings, ms_region_key(r, "centre").text, 3, r->centre.at);
  if (has(r, "box"))
    ms_case_numbers(settings, ms_region_key(r, "box").text, 6, r->corners);
  else
    MS_TRY(ms_region_require(r, "radius", &r->radius));
  return ms_region_fill(r);
}

/* The part of each shape function that is inside, from samples on a lattice. */
static void sample_element(const ms_region *r, const ms_element *kind, const ms_vec3 *x,
                           double *parts)
{
  double totals[MS_MAX_CORNERS] = {0};
  for (int s = 0; s < pow(SAMPLES, kind->dimension); s++) {
    ms_vec3 local = {0};
    ms_shape shape;
    for (int d = 0, rest = s; d < kind->dimension; d++, rest /= SAMPLES)
      local.at[d] = (rest % SAMPLES + 0.5) / SAMPLES;
    ms_element_shape(kind, local, &shape);
    if (shape.value[0] < 0)
      continue;
    const bool inside = reaches(r, ms_element_interpolate(kind, x, local), 0);
    for (int a = 0; a < kind->node_count; a++) {
      totals[a] += shape.value[a];
      parts[a] += inside ? shape.value[a] : 0;
    }
  }
  for (int a = 0; a < kind->node_count; a++)
    parts[a] /= totals[a];
}

ms_status ms_region_average(ms_region *r, const double **shares)
{
  MS_SCRATCH(scratch);
  const ms_mesh *mesh = ms_hierarchy_finest(r->hierarchy);
  const int size = mesh->element->node_count;
  double *inside, *volumes;
  MS_NEW(r->simulation->pool, inside, mesh->node_count);
  MS_NEW(&scratch, volumes, mesh->node_count);
  for (int e = 0; e < mesh->element_count; e++) {
    ms_vec3 x[MS_MAX_NODES] = {0};
    double reach = 0, parts[MS_MAX_CORNERS] = {0};
    bool whole = true; /* a region is convex */
    ms_mesh_element_nodes(mesh, e, x);
    for (int a = 0; a < size; a++) {
      reach = fmax(reach, ms_vec3_distance(x[0], x[a]));
      whole = whole && reaches(r, x[a], 0);
    }
    if (!reaches(r, x[0], 4 * reach))
      continue;
    if (!whole && reaches(r, x[0], reach))
      sample_element(r, mesh->element, x, parts);
    const double volume = ms_element_volume(mesh->element, x);
    for (int a = 0; a < size; a++) {
      volumes[ms_mesh_element(mesh, e)[a]] += volume;
      inside[ms_mesh_element(mesh, e)[a]] += whole ? volume : volume * parts[a];
    }
  }
  ms_halo_sum(mesh->halo, 1, inside);
  ms_halo_sum(mesh->halo, 1, volumes);
  r->nodes.count = 0;
  for (int n = 0; n < mesh->node_count; n++) {
    if (inside[n] == 0)
      continue;
    inside[r->nodes.count] = inside[n] / volumes[n];
    MS_APPEND(r->simulation->pool, r->nodes, n);
  }
  *shares = inside;
  if (!count_nodes(r))
    return MS_REGION_FAIL(r, "border", "the region is too thin to average; widen it, or use sharp");
  return MS_OK;
}
