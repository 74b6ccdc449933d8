/* The coarsest mesh and its bath, from a file or a generator. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "mech/formulation.h"
#include "mesh/generate/generate.h"
#include "mesh/gmsh.h"
#include "mesh/order.h"
#include "simulation/geometry.h"

enum { MOST_BATH_REGIONS = 64 };

bool ms_case_has_mesh(ms_case *settings)
{
  return ms_case_text(settings, "mesh.file") || !ms_case_is(settings, "mesh.shape", "cell");
}

ms_shell ms_case_shell(ms_case *settings)
{
  return (ms_shell){ms_case_number(settings, "mesh.radius"),
                    ms_case_number(settings, "mesh.length"), ms_case_number(settings, "mesh.wall"),
                    ms_case_number(settings, "mesh.apex_wall"),
                    *ms_case_text(settings, "mesh.axis") - 'x'};
}

/* The order that mechanics.element asks for, or 0 for the mesh's own. */
static int wanted_order(ms_case *settings)
{
  const ms_formulation *element =
      ms_case_given(settings, "mechanics.element")
          ? (const ms_formulation *)ms_case_scheme(settings, "mechanics.element")
          : NULL;
  return element ? element->order : 0;
}

static ms_status generate_slab(ms_pool *pool, ms_case *settings, const ms_mesh_style *style,
                               ms_mesh_draft *draft)
{
  ms_slab_shape shape = {.dimension = ms_case_is(settings, "mesh.shape", "cable")   ? 1
                                      : ms_case_is(settings, "mesh.shape", "sheet") ? 2
                                                                                    : 3};
  ms_case_numbers(settings, "mesh.size", 3, shape.size.at);
  if (isnan(shape.size.at[shape.dimension - 1]))
    return ms_case_fail(settings, "mesh.size", "a %s needs %d lengths",
                        ms_case_text(settings, "mesh.shape"), shape.dimension);
  if (ms_case_given(settings, "bath.thickness"))
    ms_case_numbers(settings, "bath.thickness", 3, shape.bath.at);
  for (int d = 1; d < 3; d++)
    shape.bath.at[d] = isnan(shape.bath.at[d]) ? shape.bath.at[d - 1] : shape.bath.at[d];
  return ms_case_blame(settings, "mesh.shape", ms_generate_slab(pool, &shape, style, draft));
}

static ms_status generate_ventricles(ms_pool *pool, ms_case *settings, const ms_mesh_style *style,
                                     ms_mesh_draft *draft)
{
  const ms_shell shell = ms_case_shell(settings);
  ms_ventricle_shape shape = {.radius = shell.radius,
                              .length = shell.length,
                              .wall = shell.wall,
                              .apex_wall = shell.apex_wall,
                              .base_height = ms_case_number(settings, "mesh.base_height"),
                              .base_rise = ms_case_number(settings, "mesh.base_rise"),
                              .axis = shell.axis};
  if (ms_case_is(settings, "mesh.shape", "ellipsoid")) {
    shape.irregular = style->simplices && ms_case_number(settings, "mesh.irregular") != 0;
    if (!shape.irregular)
      shape.apex_spacing = style->spacing.at[1] * ms_case_number(settings, "mesh.apex_ratio");
    return ms_case_blame(settings, "mesh.shape", ms_generate_ellipsoid(pool, &shape, style, draft));
  }
  shape.rv_depth = ms_case_number(settings, "mesh.rv_depth");
  shape.rv_wall = ms_case_number(settings, "mesh.rv_wall");
  return ms_case_blame(settings, "mesh.shape", ms_generate_biventricle(pool, &shape, style, draft));
}

static ms_status generate(ms_pool *pool, ms_case *settings, ms_mesh_draft *draft)
{
  const bool is_heart = ms_case_is(settings, "mesh.shape", "ellipsoid") ||
                        ms_case_is(settings, "mesh.shape", "biventricle");
  ms_mesh_style style = {.order = is_heart && wanted_order(settings) == 2 &&
                                          ms_case_number(settings, "mesh.curved") != 0
                                      ? 2
                                      : 1,
                         .simplices = ms_case_is(settings, "mesh.element", "tetrahedron")};
  ms_case_numbers(settings, "mesh.aspect", 3, style.spacing.at);
  style.spacing = ms_vec3_scale(ms_case_number(settings, "mesh.spacing"), style.spacing);
  if (is_heart && ms_case_given(settings, "bath.thickness"))
    return ms_case_fail(settings, "bath.thickness",
                        "a bath is generated round a cable, a sheet or a slab; for a heart, give a "
                        "mesh.file that has one, and bath.regions");
  return (is_heart ? generate_ventricles : generate_slab)(pool, settings, &style, draft);
}

static ms_status find_region(const ms_mesh_draft *draft, const char *word, int *tag)
{
  char *end, known[400] = "";
  *tag = (int)strtol(word, &end, 10);
  bool named = !*end && end != word;
  for (int i = 0; i < draft->region_names.count; i++) {
    const ms_mesh_tag *region = &draft->region_names.items[i];
    ms_text_append(known, sizeof known, "%s%d (%s)", i ? ", " : "; it names ", region->number,
                   region->name);
    if (strcasecmp(word, region->name) == 0) {
      *tag = region->number;
      named = true;
    }
  }
  for (int e = 0; named && e < draft->elements.count; e++)
    if (draft->elements.items[e].tag == *tag)
      return MS_OK;
  return ms_fail(MS_ERROR_INPUT, "the mesh has no elements in a region '%s'%s", word, known);
}

/* Without the key, a region named bath is one. */
static ms_status find_bath(ms_pool *scratch, ms_case *settings, const ms_mesh_draft *draft,
                           int *regions, int *count)
{
  char *rest;
  *count = 0;
  if (!ms_case_given(settings, "bath.regions")) {
    const ms_status absent = find_region(draft, "bath", regions);
    *count = !absent;
    ms_error_free(absent);
    return MS_OK;
  }
  MS_TRY(ms_text_copy(scratch, ms_case_text(settings, "bath.regions"), &rest));
  while (rest && *count < MOST_BATH_REGIONS)
    MS_TRY(
        ms_case_blame(settings, "bath.regions",
                      find_region(draft, ms_text_trim(strsep(&rest, ",")), &regions[(*count)++])));
  return rest ? ms_case_fail(settings, "bath.regions", "the limit is %d regions", MOST_BATH_REGIONS)
              : MS_OK;
}

ms_status ms_geometry_read_mesh(ms_pool *pool, ms_case *settings, ms_mesh *mesh, ms_mesh *whole)
{
  MS_SCRATCH(scratch);
  const char *path = ms_case_text(settings, "mesh.file"), *key = path ? "mesh.file" : "mesh.shape";
  ms_mesh_draft draft = {0};
  int regions[MOST_BATH_REGIONS], count;
  *whole = (ms_mesh){0};
  MS_TRY(path ? ms_case_blame(
                    settings, key,
                    ms_gmsh_read(&scratch, path, ms_case_number(settings, "mesh.unit"), &draft))
              : generate(&scratch, settings, &draft));
  MS_TRY(find_bath(&scratch, settings, &draft, regions, &count));
  const ms_status status = count ? ms_mesh_finish_in_bath(pool, &draft, count, regions, mesh, whole)
                                 : ms_mesh_finish(pool, &draft, mesh);
  MS_TRY(ms_case_blame(
      settings, key,
      ms_error_prefix(status, "%s", path ? path : "these dimensions cannot be meshed")));
  const int order = wanted_order(settings);
  if (order && count)
    MS_TRY(ms_mesh_of_order(pool, whole, order, whole));
  return order ? ms_mesh_of_order(pool, mesh, order, mesh) : MS_OK;
}
