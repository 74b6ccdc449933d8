/* myosplit mesh */
#include "base/file.h"
#include "base/text.h"
#include "cli/cli.h"
#include "mesh/gmsh.h"
#include "output/json.h"
#include "output/vtu.h"
#include "simulation/geometry.h"

/* A case that holds the operand under `key`, and the command line's assignments. */
static ms_status case_with(const ms_arguments *arguments, const char *key, ms_case **settings)
{
  MS_TRY(ms_case_create("the command line", settings));
  MS_TRY(ms_arguments_adopt_case(arguments, *settings));
  return ms_case_assign(*settings, key, arguments->operand, "the command line", NULL);
}

static void report_unused(const ms_case *settings)
{
  ms_console console;
  const ms_observer observer = ms_console_observer(&console, true);
  ms_case_report_unused(settings, true, &observer);
}

static ms_status read_mesh(const ms_arguments *arguments, ms_mesh *mesh)
{
  MS_SCRATCH(scratch);
  ms_case *settings;
  ms_mesh_draft draft;
  MS_TRY(case_with(arguments, "mesh.file", &settings));
  MS_TRY(ms_gmsh_read(&scratch, arguments->operand, ms_case_number(settings, "mesh.unit"), &draft));
  return ms_error_prefix(ms_mesh_finish(arguments->pool, &draft, mesh), "%s", arguments->operand);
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
  ms_json_put_count(object, "tag", tag->number);
  json_object_set_new(object, "name", tag->name ? ms_json_text(tag->name) : json_null());
  ms_json_put_count(object, "faces", surface.face_count);
  ms_json_put(object, "area_mm2", area);
  ms_json_put(object, "cavity_mL", ms_cavity_is_hollow(&cavity, mesh->nodes) ? volume / 1000 : NAN);
  return MS_OK;
}

static ms_status describe(const ms_mesh *mesh, const ms_mesh_measures *measures, json_t *info)
{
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
  json_t *tags = ms_json_put_array(info, "tags");
  for (int t = 0; t < mesh->tag_count; t++)
    MS_TRY(describe_tag(mesh, &mesh->tags[t], ms_json_append_object(tags)));
  return MS_OK;
}

static ms_status print_description(ms_pool *pool, const ms_mesh *mesh,
                                   const ms_mesh_measures *measures, const json_t *tags)
{
  const char *bounds;
  MS_TRY(ms_mesh_describe_bounds(pool, mesh, &bounds));
  printf("nodes      %d\nelements   %d (%s)\nvolume     %.6g mL\nbounds     %s\n", mesh->node_count,
         mesh->element_count, mesh->element->name, measures->volume / 1000, bounds);
  printf(
      "edges      %.3g to %.3g mm, mean %.3g\nquality    least %.2f, mean %.2f (scaled Jacobian)\n",
      measures->shortest_edge, measures->longest_edge, measures->mean_edge, measures->least_quality,
      measures->mean_quality);
  for (int t = 0; t < mesh->tag_count; t++) {
    const json_t *tag = json_array_get(tags, (size_t)t),
                 *cavity = json_object_get(tag, "cavity_mL");
    printf("surface %-2d %s%s%.0f faces, %.5g mm^2", mesh->tags[t].number,
           mesh->tags[t].name ? mesh->tags[t].name : "", mesh->tags[t].name ? ": " : "",
           json_number_value(json_object_get(tag, "faces")),
           json_number_value(json_object_get(tag, "area_mm2")));
    printf(json_is_number(cavity) ? ", a cavity of %.5g mL\n" : "\n", json_number_value(cavity));
  }
  return MS_OK;
}

ms_status ms_command_mesh_info(const ms_arguments *arguments)
{
  ms_mesh mesh;
  MS_TRY(read_mesh(arguments, &mesh));
  const ms_mesh_measures measures = ms_mesh_measure(&mesh);
  json_t *info = json_object();
  ms_status status = describe(&mesh, &measures, info);
  if (!status)
    status =
        arguments->values[MS_OPTION_JSON]
            ? ms_json_print(info, stdout)
            : print_description(arguments->pool, &mesh, &measures, json_object_get(info, "tags"));
  json_decref(info);
  return status;
}

static ms_status output_path(const ms_arguments *arguments, bool only_vtu, const char **path)
{
  *path = arguments->values[MS_OPTION_OUT];
  if (!*path ||
      !(ms_text_ends_with(*path, ".vtu") || (!only_vtu && ms_text_ends_with(*path, ".msh"))))
    return ms_fail(MS_ERROR_INPUT, "name the new file with --out %s",
                   only_vtu ? "FILE.vtu" : "FILE.msh or --out FILE.vtu");
  return ms_file_exists(*path)
             ? ms_fail(MS_ERROR_INPUT, "'%s' already exists; remove it, or give another --out",
                       *path)
             : MS_OK;
}

static ms_status write_mesh(const char *path, const ms_mesh *mesh, const ms_fibres *fibres)
{
  MS_TRY(ms_text_ends_with(path, ".vtu") ? ms_vtu_write_fibres(path, mesh, fibres)
                                         : ms_gmsh_write(path, mesh));
  printf("Wrote %s: %d nodes and %d elements, in mm\n", path, mesh->node_count,
         mesh->element_count);
  return MS_OK;
}

ms_status ms_command_mesh_generate(const ms_arguments *arguments)
{
  const char *path;
  ms_case *settings;
  ms_mesh mesh;
  const bool is_case =
      ms_case_shipped(arguments->operand) || ms_text_ends_with(arguments->operand, ".ini");
  MS_TRY(is_case ? ms_arguments_load_case(arguments, &settings)
                 : case_with(arguments, "mesh.shape", &settings));
  if (!ms_case_has_mesh(settings))
    return ms_fail(
        MS_ERROR_INPUT,
        "a single cell has no mesh; the shapes are cable, sheet, slab, ellipsoid and biventricle");
  MS_TRY(output_path(arguments, false, &path));
  ms_mesh whole;
  MS_TRY(ms_geometry_read_mesh(arguments->pool, settings, &mesh, &whole));
  if (whole.element)
    fputs("myosplit: note: Only the tissue is written, without its bath.\n", stderr);
  report_unused(settings);
  return write_mesh(path, &mesh, NULL);
}

ms_status ms_command_mesh_refine(const ms_arguments *arguments)
{
  const char *path;
  int levels = 1;
  ms_mesh mesh;
  MS_TRY(ms_arguments_count(arguments, MS_OPTION_LEVELS, 0, MS_MAX_LEVELS - 1, &levels));
  MS_TRY(output_path(arguments, false, &path));
  MS_TRY(read_mesh(arguments, &mesh));
  MS_TRY(ms_mesh_subdivide(arguments->pool, &mesh, levels, &mesh));
  return write_mesh(path, &mesh, NULL);
}

ms_status ms_command_mesh_fibres(const ms_arguments *arguments)
{
  const char *path;
  ms_case *settings;
  ms_geometry geometry;
  MS_TRY(output_path(arguments, true, &path));
  MS_TRY(case_with(arguments, "mesh.file", &settings));
  if (!ms_case_given(settings, "fibres.model"))
    MS_TRY(ms_case_set(settings, "fibres.model", "bayer2012"));
  MS_TRY(ms_geometry_create(arguments->pool, settings, false, &geometry));
  report_unused(settings);
  return write_mesh(path, &geometry.hierarchy.base, &geometry.fibres);
}
