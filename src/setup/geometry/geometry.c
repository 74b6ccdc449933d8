#include "setup/geometry/geometry.h"

#include <zlib.h>

#include "base/notice.h"
#include "base/text.h"
#include "cell/model.h"
#include "mesh/defects.h"
#include "mesh/tags.h"

/* One of two meshes of a tissue may stand out from the other by this share of its size. */
static const double largest_gap = 0.08;
enum { GAP_SAMPLES = 2000 };

static ms_status check_mesh(const ms_case *settings, const char *key, const ms_mesh_source *source)
{
  const ms_mesh *mesh = &source->mesh;
  const bool has_bath = source->whole.element && source->plan.has_cells;
  ms_mesh_plan plan = source->plan;
  int pieces;
  plan.is_lattice = mesh->is_lattice;
  MS_TRY(ms_case_blame(
      settings, plan.subdivisions ? "mesh.subdivide" : ms_case_refinement_key(settings),
      ms_mesh_plan_admit(&plan, mesh->element, mesh->element_count,
                         has_bath ? source->whole.element_count - mesh->element_count : 0)));
  MS_TRY(ms_mesh_count_pieces(mesh, &pieces));
  if (pieces == 1 && has_bath)
    MS_TRY(ms_mesh_count_pieces(&source->whole, &pieces));
  if (pieces > 1)
    return ms_case_fail(
        settings, key,
        "the mesh is in %d separate pieces; merge its coincident nodes, or keep one piece", pieces);
  return MS_OK;
}

static ms_status check_cover(const ms_case *settings, const ms_locator *locator,
                             const ms_mesh *other)
{
  const double reach = largest_gap * ms_locator_diagonal(locator);
  for (int n = 0; n < other->node_count; n += 1 + other->node_count / GAP_SAMPLES) {
    MS_SCRATCH(scratch);
    ms_mesh_location found;
    const char *bounds[2];
    if (isfinite(ms_locator_find(locator, other->nodes[n], reach, &found)))
      continue;
    MS_TRY(ms_mesh_describe_bounds(&scratch, other, &bounds[0]));
    MS_TRY(ms_mesh_describe_bounds(&scratch, ms_locator_mesh(locator), &bounds[1]));
    return ms_case_fail(
        settings, "mesh.ep_file",
        "the two meshes are not of one tissue: (%.4g, %.4g, %.4g) mm is in one, and over %.2g mm "
        "from the other. One spans %s, and the other %s; check mesh.ep_unit",
        other->nodes[n].at[0], other->nodes[n].at[1], other->nodes[n].at[2], reach, bounds[0],
        bounds[1]);
  }
  return MS_OK;
}

static ms_status join_second_mesh(ms_pool *pool, const ms_case *settings, ms_mesh_source *second,
                                  ms_geometry *geometry)
{
  MS_SCRATCH(scratch);
  ms_locator *first, *own;
  if (second->mesh.element->dimension != geometry->mesh.element->dimension)
    return ms_case_fail(settings, "mesh.ep_file", "the two meshes differ in dimension");
  MS_NEW(pool, geometry->overlay, 1);
  MS_NEW(pool, geometry->regions_of_cells, geometry->mesh.element_count);
  MS_TRY(ms_locator_create(&scratch, &geometry->mesh, &first));
  MS_TRY(ms_locator_create(&scratch, &second->mesh, &own));
  MS_TRY(check_cover(settings, first, &second->mesh));
  MS_TRY(check_cover(settings, own, &geometry->mesh));
  if (second->mesh.region_count > 0)
    for (int e = 0; e < geometry->mesh.element_count; e++) {
      ms_mesh_location found = {0};
      ms_locator_find(own, ms_mesh_element_centre(&geometry->mesh, e), INFINITY, &found);
      geometry->regions_of_cells[e] = ms_mesh_region(&second->mesh, found.element);
    }
  MS_TRY(ms_overlay_create(pool, &geometry->mesh, own, geometry->overlay));
  return ms_mesh_inherit_tags(pool, &second->mesh, &geometry->mesh);
}

/* The models are not read yet, so any file may turn out to give an active strain. */
static bool may_thicken(const ms_case *settings)
{
  const ms_case_entry *model = ms_case_given(settings, "tension.model");
  const ms_model *code = model ? ms_model_find(NULL, model->text) : NULL;
  return code ? code->tension->strain >= 0 : model && !ms_text_equal(model->text, "none");
}

static ms_status find_depths(ms_pool *pool, const ms_case *settings, ms_geometry *geometry)
{
  MS_SCRATCH(scratch);
  const char **names;
  ms_wall_fields *fields;
  int count, asking = 0;
  MS_TRY(ms_case_names(&scratch, settings, "region.", false, &names, &count));
  for (int r = 0; r < count; r++)
    asking += ms_case_given(settings, ms_key_in("region", names[r], "depth").text) != NULL;
  asking += may_thicken(settings);
  if (!asking || !geometry->tags[MS_ROLE_EPI] || !geometry->tags[MS_ROLE_BASE] ||
      !ms_geometry_has_cavity(geometry))
    return MS_OK;
  MS_NEW(pool, geometry->depths, geometry->mesh.node_count);
  MS_TRY(ms_wall_fields_solve(&scratch, &geometry->mesh, &geometry->anatomy, &fields));
  for (int n = 0; n < geometry->mesh.node_count; n++)
    geometry->depths[n] = fields[n].epi;
  geometry->overlay_depths = geometry->depths;
  return MS_OK;
}

static ms_status note_defects(const ms_observer *observer, const ms_mesh_source *source)
{
  if (!source->as_read.is_lattice)
    ms_mesh_note_slivers(&source->as_read, observer);
  if (!source->file.path)
    return MS_OK;
  return ms_mesh_note_breaks(source->whole.element ? &source->whole : &source->as_read, observer);
}

static ms_status subdivide(ms_pool *pool, ms_case *settings, ms_mesh *mesh)
{
  const int times = ms_case_integer(settings, "mesh.subdivide");
  return ms_case_blame(settings, "mesh.subdivide", ms_mesh_subdivide(pool, mesh, times, mesh));
}

static ms_status refine(ms_pool *pool, const ms_coarse_cells *cells, ms_geometry *geometry)
{
  MS_TRY(ms_hierarchy_create(pool, &cells->tissue, cells->refinements, &geometry->hierarchy));
  if (cells->whole.element) {
    MS_NEW(pool, geometry->whole, 1);
    MS_TRY(ms_hierarchy_create(pool, &cells->whole, cells->refinements, geometry->whole));
  }
  if (!geometry->overlay)
    return ms_fibres_refine(pool, &geometry->hierarchy, &geometry->fibres, &geometry->fine_fibres);
  geometry->fine_fibres.host = geometry->overlay->locator;
  return ms_overlay_embed(pool, geometry->overlay, ms_hierarchy_finest(&geometry->hierarchy),
                          &geometry->embedding);
}

/* The mechanics' mesh, with its surfaces. */
static ms_status read_first_mesh(ms_pool *pool, ms_case *settings, const ms_observer *observer,
                                 ms_mesh_source *source, ms_geometry *geometry)
{
  MS_TRY(ms_geometry_read_mesh(pool, settings, observer, false, source));
  MS_TRY(check_mesh(settings, "mesh.file", source));
  *geometry = (ms_geometry){.mesh = source->mesh};
  MS_TRY(subdivide(pool, settings, &geometry->mesh));
  MS_TRY(note_defects(observer, source));
  MS_TRY(ms_geometry_find_surfaces(pool, settings, observer, geometry));
  return source->file.path ? ms_geometry_check_unit(settings, observer, source, geometry) : MS_OK;
}

ms_status ms_geometry_read(ms_pool *pool, const ms_ranks *ranks, ms_case *settings,
                           const ms_observer *observer, ms_geometry *geometry,
                           ms_coarse_cells *coarse)
{
  MS_SCRATCH(scratch);
  ms_mesh_source sources[2] = {{.file.pool = &scratch, .scale = 1}, {.file.pool = &scratch}};
  const bool refined = coarse->is_refined,
             has_second = refined && ms_case_text(settings, "mesh.ep_file");
  ms_mesh_source *cells = &sources[has_second];
  sources[0].plan = sources[1].plan = (ms_mesh_plan){.settings = settings, .ranks = ranks};
  sources[0].plan.subdivisions = ms_case_integer(settings, "mesh.subdivide");
  sources[0].plan.has_mechanics = true;
  cells->plan.has_cells = refined;
  cells->plan.refinements =
      refined ? ms_case_integer(settings, ms_case_refinement_key(settings)) : 0;
  MS_TRY(read_first_mesh(pool, settings, observer, &sources[0], geometry));
  if (has_second) {
    cells->scale = sources[0].scale;
    MS_TRY(ms_geometry_read_mesh(pool, settings, observer, true, cells));
    MS_TRY(check_mesh(settings, "mesh.ep_file", cells));
    MS_TRY(join_second_mesh(pool, settings, cells, geometry));
    MS_TRY(note_defects(observer, cells));
  }
  coarse->refinements = refined ? cells->plan.refinements : geometry->mesh.element->order - 1;
  coarse->tissue = has_second ? cells->mesh : geometry->mesh;
  coarse->whole = refined ? cells->whole : (ms_mesh){0};
  geometry->leaves_out_bath = !refined && cells->whole.element;
  if (coarse->whole.element && !has_second)
    MS_TRY(subdivide(pool, settings, &coarse->whole));
  MS_TRY(ms_geometry_assign_fibres(pool, settings, observer, 1 + has_second, sources, geometry));
  geometry->fine_fibres = geometry->fibres;
  geometry->checksum =
      crc32_z(0, (const Bytef *)geometry->mesh.nodes, geometry->mesh.node_count * sizeof(ms_vec3));
  MS_TRY(find_depths(pool, settings, geometry));
  if (!sources[0].file.path)
    return MS_OK;
  if (ms_geometry_has_cavity(geometry))
    ms_geometry_note_shape(observer, geometry);
  ms_geometry_note_straight_fibres(settings, observer, geometry);
  return MS_OK;
}

/* Ranks beyond the number of elements drop out. If only one is left, it gets no share. */
static ms_status read_and_scatter(ms_pool *pool, ms_ranks *ranks, ms_case *settings,
                                  const ms_observer *observer, bool refined, ms_bytes *share)
{
  MS_SCRATCH(scratch);
  ms_geometry entire = {0};
  ms_coarse_cells cells = {.is_refined = refined};
  ms_status status = MS_OK;
  if (ms_ranks_is_root(ranks))
    status = ms_geometry_read(&scratch, ranks, settings, observer, &entire, &cells);
  MS_TRY(ms_ranks_agree(ranks, status));
  const int elements =
      (int)ms_ranks_sum(ranks, fmin(cells.tissue.element_count, entire.mesh.element_count));
  if (elements < ranks->count)
    ms_notify(observer, "The coarse mesh has %d elements, which leaves %d of the %d ranks empty.",
              elements, ranks->count - elements, ranks->count);
  MS_TRY(ms_ranks_narrow(ranks, elements));
  return ranks->count > 1 ? ms_geometry_scatter(pool, ranks, &entire, &cells, share) : MS_OK;
}

ms_status ms_geometry_create(ms_pool *pool, ms_ranks *ranks, ms_case *settings,
                             const ms_observer *observer, bool refined, ms_geometry *geometry)
{
  const bool is_shared = ms_ranks_count(ranks) > 1;
  ms_coarse_cells cells = {.is_refined = refined};
  ms_bytes share = {0};
  if (is_shared)
    MS_TRY(read_and_scatter(pool, ranks, settings, observer, refined, &share));
  if (share.data)
    MS_TRY(ms_geometry_receive(pool, ranks, share, geometry, &cells));
  else /* if the root rank is left alone, it has already given the notices */
    MS_TRY(ms_geometry_read(pool, ranks, settings, is_shared ? NULL : observer, geometry, &cells));
  return ms_case_blame(settings, ms_case_refinement_key(settings), refine(pool, &cells, geometry));
}
