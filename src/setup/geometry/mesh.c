/* The coarsest mesh and its bath, from a file or a generator. */
#include <stdlib.h>
#include <string.h>

#include "base/io/file.h"
#include "base/text.h"
#include "mech/formulation.h"
#include "mesh/generate/generate.h"
#include "mesh/order.h"
#include "mesh/read/account.h"
#include "setup/geometry/geometry.h"

enum { MOST_BATH_REGIONS = 64 };

bool ms_case_has_mesh(ms_case *settings)
{
  return ms_case_text(settings, "mesh.file") || !ms_case_is(settings, "mesh.shape", "cell");
}

const char *ms_case_refinement_key(const ms_case *settings)
{
  return ms_case_given(settings, "mesh.ep_file") ? "mesh.ep_refine" : "mesh.refine";
}

static double scaled(ms_case *settings, const char *key)
{
  return ms_case_number(settings, "mesh.scale") * ms_case_number(settings, key);
}

ms_shell ms_case_shell(ms_case *settings)
{
  return (ms_shell){scaled(settings, "mesh.radius"), scaled(settings, "mesh.length"),
                    scaled(settings, "mesh.wall"), scaled(settings, "mesh.apex_wall"),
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

static int dimension_of_box(ms_case *settings)
{
  return ms_text_index(ms_case_text(settings, "mesh.shape"), "cable sheet slab") + 1;
}

/* A cable or a sheet is 1 mm thick, and has no bath across it. */
static ms_status check_lengths(ms_case *settings, const ms_observer *observer)
{
  const int axes = dimension_of_box(settings);
  if (axes == 0)
    return MS_OK;
  if (ms_case_list_length(settings, "mesh.size") >= axes)
    MS_TRY(ms_case_check_axes(settings, "mesh.size", &(ms_axis_list){axes, false, 1}, observer));
  return ms_case_check_axes(settings, "bath.thickness", &(ms_axis_list){axes, true, 0}, observer);
}

static ms_status generate_slab(ms_pool *pool, ms_case *settings, const ms_mesh_style *style,
                               ms_mesh_draft *draft)
{
  const int axes = dimension_of_box(settings);
  ms_slab_shape shape = {.dimension = axes ? axes : 3};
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
                              .base_height = scaled(settings, "mesh.base_height"),
                              .base_rise = scaled(settings, "mesh.base_rise"),
                              .axis = shell.axis};
  if (ms_case_is(settings, "mesh.shape", "ellipsoid")) {
    shape.irregular = style->simplices && ms_case_number(settings, "mesh.irregular") != 0;
    if (!shape.irregular)
      shape.apex_opening = ms_case_number(settings, "mesh.apex_opening") * M_PI / 180;
    if (!shape.irregular && shape.apex_opening == 0)
      shape.apex_spacing = style->spacing.at[1] * ms_case_number(settings, "mesh.apex_ratio");
    return ms_case_blame(settings, "mesh.shape", ms_generate_ellipsoid(pool, &shape, style, draft));
  }
  shape.rv_depth = scaled(settings, "mesh.rv_depth");
  shape.rv_wall = scaled(settings, "mesh.rv_wall");
  if (ms_case_is(settings, "mesh.shape", "four-chamber")) {
    shape.atrial_height = scaled(settings, "mesh.atrial_height");
    shape.cushion_height = scaled(settings, "mesh.cushion_height");
  }
  return ms_case_blame(settings, "mesh.shape", ms_generate_biventricle(pool, &shape, style, draft));
}

typedef struct {
  ms_case *settings;
  ms_mesh_plan plan;
} request;

/* The mechanics may yet raise the order of the elements. */
static ms_status admit(const void *context, const ms_element *kind, double tissue, double bath)
{
  const request *r = context;
  return ms_mesh_plan_admit(&r->plan, wanted_order(r->settings) == 2 ? kind->quadratic : kind,
                            tissue, bath);
}

static ms_status generate(ms_pool *pool, ms_case *settings, ms_mesh_source *source)
{
  request r = {settings, source->plan};
  const bool has_atria = ms_case_is(settings, "mesh.shape", "four-chamber"),
             is_heart = has_atria || ms_case_is(settings, "mesh.shape", "ellipsoid") ||
                        ms_case_is(settings, "mesh.shape", "biventricle");
  const bool is_curved = is_heart && !has_atria && wanted_order(settings) == 2 &&
                         ms_case_number(settings, "mesh.curved") != 0;
  ms_mesh_style style = {.order = is_curved ? 2 : 1,
                         .simplices = ms_case_is(settings, "mesh.element", "tetrahedron"),
                         .admit = admit,
                         .context = &r};
  r.plan.settings = settings;
  r.plan.is_lattice = !is_heart;
  ms_case_numbers(settings, "mesh.aspect", 3, style.spacing.at);
  style.spacing = ms_vec3_scale(ms_case_number(settings, "mesh.spacing"), style.spacing);
  if (is_heart && ms_case_given(settings, "bath.thickness"))
    return ms_case_fail(settings, "bath.thickness",
                        "a bath is generated round a cable, a sheet or a slab; for a heart, give a "
                        "mesh.file that has one, and bath.regions");
  return (is_heart ? generate_ventricles : generate_slab)(pool, settings, &style, &source->draft);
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
    if (ms_text_alike(word, region->name)) {
      *tag = region->number;
      named = true;
    }
  }
  for (int e = 0; e < draft->elements.count; e++)
    if (named && draft->elements.items[e].tag == *tag)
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

static ms_status merge_file(ms_contents *file, const char *path)
{
  ms_contents other = {
      .pool = file->pool, .path = path, .tag_arrays = file->tag_arrays, .host = file};
  MS_TRY(ms_contents_read(&other));
  return ms_contents_merge(file, &other);
}

/* FEniCS and Ambit keep a mesh's tags beside it, under these names. */
static ms_status merge_usual_files(ms_contents *file)
{
  static const char *const endings[] = {"_facet_region.xml", "_physical_region.xml"},
                           domain[] = "_domain.xdmf";
  const char *path;
  for (int i = 0; i < MS_COUNT(endings); i++) {
    MS_TRY(ms_path_sibling(file->pool, file->path, endings[i], &path));
    if (path && ms_text_equal(file->format, "DOLFIN XML"))
      MS_TRY(merge_file(file, path));
  }
  if (!ms_text_ends_with(file->path, domain))
    return MS_OK;
  MS_TRY(ms_pool_print(file->pool, &path, "%.*s_boundary.xdmf",
                       (int)(strlen(file->path) - strlen(domain)), file->path));
  return ms_file_exists(path) ? merge_file(file, path) : MS_OK;
}

/* The case's unit comes first, then one that the file states, and then its format's. */
static ms_status choose_unit(ms_case *settings, const char *key, ms_mesh_source *source)
{
  ms_contents *file = &source->file;
  const double given = ms_case_number(settings, key), stated = file->stated_unit,
               own = stated > 0 ? stated : file->unit;
  if (given > 0 || own > 0)
    source->scale = given > 0 ? given : own;
  if (given > 0 && stated > 0 && fabs(given / stated - 1) > 1e-9)
    return ms_contents_note(file, "It states a unit of %g mm, but %s makes that %g mm.", stated,
                            key, given);
  if (!(given > 0) && stated > 0 && stated != 1)
    return ms_contents_note(file, "It states a unit of %g mm, which is used.", stated);
  return MS_OK;
}

static ms_status read_file(ms_case *settings, const ms_observer *observer, bool is_second,
                           ms_mesh_source *source)
{
  const char *key = is_second ? "mesh.ep_file" : "mesh.file", **surfaces;
  ms_contents *file = &source->file;
  int count = 0;
  file->path = ms_case_text(settings, key);
  file->tag_arrays = ms_case_text(settings, "mesh.tag_arrays");
  MS_TRY(ms_case_blame(settings, key, ms_contents_read(file)));
  MS_TRY(choose_unit(settings, is_second ? "mesh.ep_unit" : "mesh.unit", source));
  if (!is_second && ms_case_text(settings, "mesh.tag_file"))
    MS_TRY(ms_case_blame(settings, "mesh.tag_file",
                         merge_file(file, ms_case_text(settings, "mesh.tag_file"))));
  else
    MS_TRY(ms_case_blame(settings, key, merge_usual_files(file)));
  if (!is_second)
    MS_TRY(ms_case_surface_files(file->pool, settings, &surfaces, &count));
  for (int i = 0; i < count; i++)
    MS_TRY(ms_contents_add_surface(file, surfaces[i]));
  ms_contents_mark_directions(settings, file);
  MS_TRY(ms_contents_account_for_arrays(file));
  const ms_status status = ms_contents_draft(file, source->scale, &source->draft);
  if (status) /* what was passed over may be the cause */
    ms_contents_report(file, observer);
  return ms_case_blame(settings, key, status);
}

/* A surface from a file has that file's path for its name. Faces that are for another mesh, or
 * whose nodes are counted from another number, seldom lie on the boundary. */
static ms_status check_surface_files(const ms_mesh_source *source)
{
  for (int n = 0; n < source->draft.names.count; n++) {
    const ms_mesh_tag *tag = &source->draft.names.items[n];
    if (*tag->name != '/')
      continue;
    const int found = ms_mesh_count_faces(&source->mesh, tag->number) +
                      ms_mesh_count_faces(&source->whole, tag->number);
    int listed = 0;
    for (int f = 0; f < source->draft.faces.count; f++)
      listed += source->draft.faces.items[f].tag == tag->number;
    if (found == 0 || 2 * found < listed)
      return ms_fail(MS_ERROR_INPUT,
                     "%s: only %d of its faces lie on the boundary of %s; is it from another mesh, "
                     "or are its nodes counted from another number?",
                     tag->name, found, source->file.path);
  }
  return MS_OK;
}

ms_status ms_geometry_read_mesh(ms_pool *pool, ms_case *settings, const ms_observer *observer,
                                bool is_second, ms_mesh_source *source)
{
  ms_pool *scratch = source->file.pool;
  const bool generated = !is_second && !ms_case_text(settings, "mesh.file");
  int regions[MOST_BATH_REGIONS], count = 0;
  if (generated) {
    MS_TRY(check_lengths(settings, observer));
    MS_TRY(generate(scratch, settings, source));
  } else {
    MS_TRY(read_file(settings, observer, is_second, source));
  }
  if (is_second || !ms_case_given(settings, "mesh.ep_file"))
    MS_TRY(find_bath(scratch, settings, &source->draft, regions, &count));
  const ms_status status = count ? ms_mesh_finish_in_bath(pool, &source->draft, count, regions,
                                                          &source->mesh, &source->whole)
                                 : ms_mesh_finish(pool, &source->draft, &source->mesh);
  const char *key = is_second ? "mesh.ep_file" : "mesh.file",
             *origin = generated ? "these dimensions cannot be meshed" : source->file.path;
  MS_TRY(ms_case_blame(settings, generated ? "mesh.shape" : key,
                       ms_error_prefix(status, "%s", origin)));
  source->as_read = source->mesh;
  if (!generated) {
    MS_TRY(check_surface_files(source));
    MS_TRY(ms_contents_account_for_draft(&source->file, &source->draft));
    ms_contents_report(&source->file, observer);
  }
  const int order = is_second ? 0 : wanted_order(settings);
  if (order && count)
    MS_TRY(ms_mesh_of_order(pool, &source->whole, order, &source->whole));
  return order ? ms_mesh_of_order(pool, &source->mesh, order, &source->mesh) : MS_OK;
}
