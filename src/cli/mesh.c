/* myosplit mesh */
#include <string.h>

#include "base/io/file.h"
#include "base/notice.h"
#include "base/text.h"
#include "cli/cli.h"
#include "mesh/anatomy/discover.h"
#include "mesh/defects.h"
#include "mesh/order.h"
#include "mesh/write/write.h"
#include "output/json.h"
#include "output/vtu.h"
#include "setup/geometry/geometry.h"

/* A case that holds the operand under `key`, and the command line's assignments. */
static ms_status case_with(const ms_arguments *arguments, const char *key, ms_case **settings)
{
  MS_TRY(ms_case_create("the command line", settings));
  MS_TRY(ms_arguments_adopt_case(arguments, *settings));
  return ms_case_assign(*settings, key, arguments->operand, "the command line", NULL);
}

static const ms_observer observer = {.notice = ms_console_notice};

/* Reads the whole mesh, with any bath, and finds a heart's surfaces if the file names none. */
static ms_status read_mesh(const ms_arguments *arguments, ms_case **settings,
                           ms_mesh_source *source)
{
  ms_discovery discovery = {0};
  *source = (ms_mesh_source){.file.pool = arguments->pool, .scale = 1};
  MS_TRY(case_with(arguments, "mesh.file", settings));
  MS_TRY(ms_geometry_read_mesh(arguments->pool, *settings, &observer, false, source));
  if (source->whole.element)
    source->mesh = source->as_read = source->whole;
  ms_mesh_note_slivers(&source->mesh, &observer);
  MS_TRY(ms_mesh_note_breaks(&source->mesh, &observer));
  if (!ms_mesh_names_a_cavity(&source->mesh))
    MS_TRY(ms_anatomy_discover(arguments->pool, &source->mesh, &discovery));
  if (discovery.openings > MS_MOST_OPENINGS)
    ms_notify(&observer, "This shape is no ventricle, since its cavity has %d openings.",
              discovery.openings);
  return MS_OK;
}

static json_t *name_tag(const ms_mesh_tag *tag, json_t *object)
{
  ms_json_put_count(object, "tag", tag->number);
  json_object_set_new(object, "name", tag->name ? ms_json_text(tag->name) : json_null());
  return object;
}

static ms_status describe_tag(const ms_mesh *mesh, const ms_mesh_tag *tag, json_t *object)
{
  MS_SCRATCH(scratch);
  const char *number;
  ms_surface surface;
  ms_cavity cavity;
  MS_TRY(ms_pool_print(&scratch, &number, "%d", tag->number));
  MS_TRY(ms_surface_select(&scratch, mesh, number, &surface));
  MS_TRY(ms_cavity_create(&scratch, &surface, mesh->node_count, &cavity));
  const double area = ms_surface_measure(&surface, mesh->nodes).area,
               volume = ms_cavity_volume(&cavity, mesh->nodes, NULL);
  name_tag(tag, object);
  ms_json_put_count(object, "faces", surface.face_count);
  ms_json_put(object, "area_mm2", area);
  /* A valve's ring is hollow too, but open at both ends. */
  const bool is_ring =
      cavity.rim_count > 1 && ms_cavity_lid_area(&cavity, mesh->nodes) > 0.45 * area;
  ms_json_put(object, "cavity_mL",
              ms_cavity_is_hollow(&cavity, mesh->nodes) && !is_ring ? volume / 1000 : NAN);
  return MS_OK;
}

static ms_status describe(const ms_mesh_source *source, const ms_mesh_measures *measures,
                          json_t *info)
{
  const ms_mesh *mesh = &source->mesh;
  json_object_set_new(info, "format", json_string(source->file.format));
  ms_json_put_count(info, "nodes", mesh->node_count);
  ms_json_put_count(info, "elements", mesh->element_count);
  json_object_set_new(info, "element", json_string(mesh->element->name));
  ms_json_put(info, "volume_mL", measures->volume / 1000);
  json_object_set_new(info, "bounds",
                      json_pack("{s:o,s:o}", "min_mm", ms_json_numbers(3, measures->low.at),
                                "max_mm", ms_json_numbers(3, measures->high.at)));
  json_object_set_new(info, "edge_mm",
                      json_pack("{s:f,s:f,s:f}", "min", measures->shortest_edge, "mean",
                                measures->mean_edge, "max", measures->longest_edge));
  json_object_set_new(
      info, "quality",
      json_pack("{s:f,s:f}", "min", measures->least_quality, "mean", measures->mean_quality));
  ms_json_put(info, "unit_mm", source->scale);
  ms_json_put_count(info, "untagged_faces", ms_mesh_count_faces(&source->as_read, 0));
  json_t *tags = ms_json_put_array(info, "tags"), *found = ms_json_put_array(info, "found"),
         *regions = ms_json_put_array(info, "regions");
  for (int t = 0; t < mesh->tag_count; t++)
    MS_TRY(describe_tag(mesh, &mesh->tags[t],
                        ms_json_append_object(t < source->as_read.tag_count ? tags : found)));
  for (int r = 0; r < mesh->region_count; r++) {
    json_t *region = name_tag(&mesh->regions[r], ms_json_append_object(regions));
    long count = 0;
    for (int e = 0; e < mesh->element_count; e++)
      count += ms_mesh_region(mesh, e) == mesh->regions[r].number;
    ms_json_put_count(region, "elements", count);
  }
  json_t *vectors = ms_json_put_array(info, "vectors");
  for (int i = 0; i < source->file.arrays.count; i++)
    if (source->file.arrays.items[i].width == 3)
      json_array_append_new(vectors, ms_json_text(source->file.arrays.items[i].name));
  return MS_OK;
}

static void print_tags(const char *label, const json_t *tags)
{
  for (size_t t = 0; t < json_array_size(tags); t++) {
    const json_t *tag = json_array_get(tags, t);
    const char *name = json_string_value(json_object_get(tag, "name"));
    char start[40] = "";
    ms_text_append(start, sizeof start, ms_text_equal(label, "found") ? "%s" : "%s %.0f", label,
                   ms_json_get_number(tag, "tag"));
    printf("%-10s %s%s", start, name ? name : "", name ? ": " : "");
    if (json_object_get(tag, "elements"))
      printf("%.0f elements", ms_json_get_number(tag, "elements"));
    else
      printf("%.0f faces, %.5g mm^2", ms_json_get_number(tag, "faces"),
             ms_json_get_number(tag, "area_mm2"));
    printf(isnan(ms_json_get_number(tag, "cavity_mL")) ? "\n" : ", a cavity of %.5g mL\n",
           ms_json_get_number(tag, "cavity_mL"));
  }
}

static ms_status print_description(ms_pool *pool, const ms_mesh *mesh,
                                   const ms_mesh_measures *measures, const json_t *info)
{
  const json_t *vectors = json_object_get(info, "vectors");
  const char *bounds;
  MS_TRY(ms_mesh_describe_bounds(pool, mesh, &bounds));
  printf("format     %s\nnodes      %d\nelements   %d (%s)\nvolume     %.6g mL\nbounds     %s\n",
         json_string_value(json_object_get(info, "format")), mesh->node_count, mesh->element_count,
         mesh->element->name, measures->volume / 1000, bounds);
  printf(
      "edges      %.3g to %.3g mm, mean %.3g\nquality    least %.2f, mean %.2f (scaled Jacobian)\n",
      measures->shortest_edge, measures->longest_edge, measures->mean_edge, measures->least_quality,
      measures->mean_quality);
  print_tags("region", json_object_get(info, "regions"));
  print_tags("tag", json_object_get(info, "tags"));
  if (json_array_size(json_object_get(info, "tags")) &&
      ms_json_get_number(info, "untagged_faces") > 0)
    printf("no tag     %.0f faces\n", ms_json_get_number(info, "untagged_faces"));
  print_tags("found", json_object_get(info, "found"));
  for (size_t i = 0; i < json_array_size(vectors); i++)
    printf("vector     %s\n", json_string_value(json_array_get(vectors, i)));
  return MS_OK;
}

ms_status ms_command_mesh_info(const ms_arguments *arguments)
{
  ms_case *settings;
  ms_mesh_source source;
  MS_TRY(read_mesh(arguments, &settings, &source));
  const ms_mesh_measures measures = ms_mesh_measure(&source.mesh);
  json_t *info = json_object();
  MS_TRY(ms_pool_defer(arguments->pool, ms_json_release, info));
  MS_TRY(describe(&source, &measures, info));
  if (arguments->values[MS_OPTION_JSON])
    return ms_json_print(info, stdout);
  return print_description(arguments->pool, &source.mesh, &measures, info);
}

enum { GMSH, VTU, CARP };

static int format_of(const char *path)
{
  const int index = ms_text_index(strrchr(path, '.'), ".msh .vtu .pts .elem");
  return index > CARP ? CARP : index; /* the last two are both openCARP's */
}

static ms_status check_output(const ms_arguments *arguments)
{
  const char *path = arguments->values[MS_OPTION_OUT];
  if (!path || format_of(path) < 0)
    return ms_fail(MS_ERROR_INPUT,
                   "name the new file with --out FILE.msh, FILE.vtu or, for openCARP, FILE.pts");
  return ms_file_require_new(path);
}

static ms_status write_mesh(const ms_arguments *arguments, const ms_case *settings, ms_mesh mesh,
                            const ms_fibres *fibres)
{
  const char *path = arguments->values[MS_OPTION_OUT];
  const int format = format_of(path);
  ms_case_report_unused(settings, true, &observer);
  if (format == CARP && mesh.element->order > 1) {
    ms_console_notice(NULL, "openCARP has only linear elements, so only the corners are written.");
    MS_TRY(ms_mesh_of_order(arguments->pool, &mesh, 1, &mesh));
  }
  if (format == VTU)
    MS_TRY(ms_vtu_write_mesh(path, &mesh, fibres, true));
  else if (format == GMSH)
    MS_TRY(ms_write_gmsh(path, &mesh, fibres));
  else
    MS_TRY(ms_write_carp(path, &mesh, fibres));
  printf("Wrote %s: %d nodes and %d elements%s, in %s\n", path, mesh.node_count, mesh.element_count,
         fibres ? " with fibres" : "", format == CARP ? "um" : "mm");
  return MS_OK;
}

ms_status ms_command_mesh_generate(const ms_arguments *arguments)
{
  ms_case *settings;
  ms_mesh_source source = {.file.pool = arguments->pool, .scale = 1};
  if (ms_case_shipped(arguments->operand) || ms_text_ends_with(arguments->operand, ".ini"))
    MS_TRY(ms_arguments_load_case(arguments, &settings));
  else
    MS_TRY(case_with(arguments, "mesh.shape", &settings));
  if (!ms_case_has_mesh(settings))
    return ms_fail(MS_ERROR_INPUT, "a single cell has no mesh; the shapes are cable, sheet, slab, "
                                   "ellipsoid, biventricle and four-chamber");
  MS_TRY(check_output(arguments));
  MS_TRY(ms_geometry_read_mesh(arguments->pool, settings, &observer, false, &source));
  return write_mesh(arguments, settings, source.whole.element ? source.whole : source.mesh, NULL);
}

/* Writes the mesh again, refined so many times, with its own fibres or those of fibres.file. */
static ms_status rewrite(const ms_arguments *arguments, int levels)
{
  ms_case *settings;
  ms_mesh_source source;
  ms_geometry geometry = {0};
  const ms_directions *own[2] = {0};
  MS_TRY(check_output(arguments));
  MS_TRY(read_mesh(arguments, &settings, &source));
  if (source.mesh.tag_count > source.as_read.tag_count)
    ms_console_notice(
        NULL, "The surfaces lv, epi and base, and any rv, were found from the mesh's shape.");
  MS_TRY(ms_mesh_plan_admit(&(ms_mesh_plan){.settings = settings, .subdivisions = levels},
                            source.mesh.element, source.mesh.element_count, 0));
  MS_TRY(ms_mesh_source_directions(arguments->pool, settings, &source, own));
  const bool has_fibres = own[0] || ms_case_given(settings, "fibres.file");
  geometry.mesh = source.mesh;
  MS_TRY(ms_hierarchy_create(arguments->pool, &source.mesh, 0, &geometry.hierarchy));
  if (has_fibres)
    MS_TRY(ms_geometry_assign_fibres(arguments->pool, settings, &observer, 1, &source, &geometry));
  MS_TRY(ms_mesh_subdivide(arguments->pool, &source.mesh, levels, &source.mesh));
  geometry.fibres.level = levels;
  return write_mesh(arguments, settings, source.mesh, has_fibres ? &geometry.fibres : NULL);
}

ms_status ms_command_mesh_convert(const ms_arguments *arguments)
{
  return rewrite(arguments, 0);
}

ms_status ms_command_mesh_refine(const ms_arguments *arguments)
{
  int levels = 1;
  MS_TRY(ms_arguments_count(arguments, MS_OPTION_LEVELS, 0, MS_MAX_LEVELS - 1, &levels));
  return rewrite(arguments, levels);
}

ms_status ms_command_mesh_fibres(const ms_arguments *arguments)
{
  ms_case *settings;
  ms_geometry geometry;
  MS_TRY(check_output(arguments));
  MS_TRY(case_with(arguments, "mesh.file", &settings));
  if (!ms_case_given(settings, "fibres.model"))
    MS_TRY(ms_case_set(settings, "fibres.model", "bayer2012"));
  MS_TRY(ms_geometry_create(arguments->pool, NULL, settings, &observer, false, &geometry));
  if (geometry.leaves_out_bath)
    ms_console_notice(NULL, "The bath is left out. To keep it, run the first mesh with the new one "
                            "as its fibres.file.");
  return write_mesh(arguments, settings, geometry.mesh, &geometry.fibres);
}
