#include "simulation/geometry.h"

#include <string.h>
#include <strings.h>

#include "base/machine.h"
#include "base/text.h"

static const double degree = M_PI / 180;
/* From a mouse's to a horse's, in mm. */
static const double smallest_heart = 2, largest_heart = 500;

static const char *const usual_names[MS_ROLE_COUNT][5] = {{"lv", "endo_lv", "lv_endo", "endo"},
                                                          {"rv", "endo_rv", "rv_endo"},
                                                          {"epi", "epicardium"},
                                                          {"base"}};

const char *ms_role_name(ms_role role)
{
  return usual_names[role][0];
}

static ms_key_name role_key(ms_role role)
{
  return ms_key_in("surfaces", ms_role_name(role), "");
}

static ms_surface *role_surface(ms_anatomy *anatomy, ms_role role)
{
  return (ms_surface *[]){&anatomy->lv, &anatomy->rv, &anatomy->epi, &anatomy->base}[role];
}

static const char *find_usual_name(const ms_mesh *mesh, ms_role role)
{
  for (const char *const *name = usual_names[role]; *name; name++)
    for (int t = 0; t < mesh->tag_count; t++)
      if (mesh->tags[t].name && strcasecmp(mesh->tags[t].name, *name) == 0)
        return *name;
  return NULL;
}

ms_status ms_geometry_need(const ms_geometry *geometry, const ms_case *settings, ms_role role,
                           const char *purpose)
{
  if (geometry->tags[role])
    return MS_OK;
  return ms_case_fail(
      settings, role_key(role).text,
      "%s this surface; set the key to its tag or name, as 'myosplit mesh info' shows them",
      purpose);
}

static ms_status check_distinct(const ms_case *settings, ms_geometry *geometry, ms_role a,
                                ms_role b)
{
  MS_SCRATCH(scratch);
  const char *both;
  ms_surface joined;
  if (!geometry->tags[a] || !geometry->tags[b])
    return MS_OK;
  MS_TRY(ms_pool_print(&scratch, &both, "%s,%s", geometry->tags[a], geometry->tags[b]));
  MS_TRY(ms_surface_select(&scratch, &geometry->hierarchy.base, both, &joined));
  if (joined.face_count == role_surface(&geometry->anatomy, a)->face_count +
                               role_surface(&geometry->anatomy, b)->face_count)
    return MS_OK;
  return ms_case_fail(settings, role_key(a).text,
                      "this surface shares faces with %s; each needs its own tags",
                      role_key(b).text);
}

static ms_status is_hollow(const ms_mesh *mesh, const char *tags, bool *hollow)
{
  MS_SCRATCH(scratch);
  ms_surface wall;
  ms_cavity cavity;
  MS_TRY(ms_surface_select(&scratch, mesh, tags, &wall));
  MS_TRY(ms_cavity_create(&scratch, &wall, mesh->node_count, &cavity));
  *hollow = ms_cavity_is_hollow(&cavity, mesh->nodes);
  return MS_OK;
}

/* A right ventricle that nobody named would otherwise beat with no load, and with wrong fibres. */
static ms_status check_for_forgotten_cavity(const ms_case *settings, const ms_geometry *geometry)
{
  MS_SCRATCH(scratch);
  const ms_mesh *mesh = &geometry->hierarchy.base;
  if (!geometry->tags[MS_ROLE_LV] || geometry->tags[MS_ROLE_RV] ||
      geometry->declared_absent[MS_ROLE_RV])
    return MS_OK;
  for (int t = 0; t < mesh->tag_count; t++) {
    const char *tag, *both;
    ms_surface joined;
    bool hollow;
    MS_TRY(ms_pool_print(&scratch, &tag, "%d", mesh->tags[t].number));
    MS_TRY(ms_pool_print(&scratch, &both, "%s,%s", tag, geometry->tags[MS_ROLE_LV]));
    MS_TRY(ms_surface_select(&scratch, mesh, both, &joined));
    MS_TRY(is_hollow(mesh, tag, &hollow));
    if (hollow && joined.face_count > geometry->anatomy.lv.face_count)
      return ms_case_fail(settings, "surfaces.rv",
                          "tag %s encloses a cavity too; set this key to it, or to none", tag);
  }
  return MS_OK;
}

static ms_status find_surfaces(ms_pool *pool, ms_case *settings, ms_geometry *geometry)
{
  const ms_mesh *mesh = &geometry->hierarchy.base;
  for (ms_role role = 0; role < MS_ROLE_COUNT; role++) {
    const char *text = ms_case_text(settings, role_key(role).text);
    geometry->declared_absent[role] = ms_text_equal(text, "none");
    geometry->tags[role] = ms_text_equal(text, "auto")       ? find_usual_name(mesh, role)
                           : geometry->declared_absent[role] ? NULL
                                                             : text;
    if (!geometry->tags[role])
      continue;
    ms_surface *surface = role_surface(&geometry->anatomy, role);
    MS_TRY(ms_case_blame(settings, role_key(role).text,
                         ms_surface_select(pool, mesh, geometry->tags[role], surface)));
    for (ms_role earlier = 0; earlier < role; earlier++)
      MS_TRY(check_distinct(settings, geometry, role, earlier));
    bool hollow = true;
    if (role == MS_ROLE_LV || role == MS_ROLE_RV)
      MS_TRY(is_hollow(mesh, geometry->tags[role], &hollow));
    if (!hollow)
      return ms_case_fail(settings, role_key(role).text,
                          "this surface encloses no cavity; is it the epicardium or the base?");
  }
  MS_TRY(check_for_forgotten_cavity(settings, geometry));
  return geometry->tags[MS_ROLE_BASE]
             ? ms_case_blame(settings, "surfaces.base", ms_anatomy_orient(mesh, &geometry->anatomy))
             : MS_OK;
}

static bool has_cavity(const ms_geometry *geometry)
{
  return geometry->tags[MS_ROLE_LV] || geometry->tags[MS_ROLE_RV];
}

static ms_status check_heart_size(ms_case *settings, const ms_mesh *mesh)
{
  static const struct {
    const char *name;
    double size;
  } units[] = {{"mm", 1}, {"m", 1000}, {"um", 1e-3}, {"cm", 10}};
  const double size = ms_mesh_measure(mesh).diameter, human = 100;
  if (!ms_case_text(settings, "mesh.file") || (size >= smallest_heart && size <= largest_heart))
    return MS_OK;
  const double raw = size / ms_case_number(settings, "mesh.unit");
  int best = 0;
  for (int u = 1; u < MS_COUNT(units); u++)
    if (fabs(log(raw * units[u].size / human)) < fabs(log(raw * units[best].size / human)))
      best = u;
  return ms_case_fail(settings, "mesh.unit",
                      "this heart would be %.3g mm across; with mesh.unit = %s it is %.3g mm", size,
                      units[best].name, raw * units[best].size);
}

/* On an ellipsoid the rule takes its directions from the shape, and its depth too unless that is
 * harmonic. */
static ms_status rule_fibres(ms_pool *pool, ms_case *settings, ms_geometry *geometry)
{
  static const char purpose[] = "rule-based fibres need";
  const bool on_shell = ms_case_is(settings, "fibres.model", "ellipsoid");
  const ms_fibre_angles angles = {degree * ms_case_number(settings, "fibres.helix_endo"),
                                  degree * ms_case_number(settings, "fibres.helix_epi"),
                                  degree * ms_case_number(settings, "fibres.sheet_endo"),
                                  degree * ms_case_number(settings, "fibres.sheet_epi")};
  geometry->fibres = (ms_fibres){.angles = angles};
  if (!on_shell || ms_case_is(settings, "fibres.depth", "harmonic")) {
    if (!has_cavity(geometry))
      MS_TRY(ms_geometry_need(geometry, settings, MS_ROLE_LV, purpose));
    MS_TRY(ms_geometry_need(geometry, settings, MS_ROLE_EPI, purpose));
    MS_TRY(ms_geometry_need(geometry, settings, MS_ROLE_BASE, purpose));
    MS_TRY(ms_fibres_by_rule(pool, &geometry->hierarchy.base, &geometry->anatomy, angles,
                             &geometry->fibres));
  }
  if (!on_shell)
    return MS_OK;
  geometry->fibres.shell = ms_case_shell(settings);
  if (!ms_shell_holds(&geometry->fibres.shell, &geometry->hierarchy.base))
    return ms_case_fail(settings, "fibres.model",
                        "the mesh is not the shell that mesh.radius, .length, .wall, .apex_wall "
                        "and .axis describe; use bayer2012");
  return MS_OK;
}

static ms_status lay_fibres(ms_pool *pool, ms_case *settings, ms_geometry *geometry)
{
  if (ms_case_is(settings, "fibres.model", "auto")
          ? has_cavity(geometry)
          : !ms_case_is(settings, "fibres.model", "uniform")) {
    MS_TRY(rule_fibres(pool, settings, geometry));
  } else {
    ms_vec3 fibre, sheet;
    ms_case_numbers(settings, "fibres.direction", 3, fibre.at);
    ms_case_numbers(settings, "fibres.sheet", 3, sheet.at);
    MS_TRY(ms_case_blame(settings, "fibres.direction",
                         ms_fibres_uniform(fibre, sheet, &geometry->fibres)));
  }
  const double perturbation = degree * ms_case_number(settings, "fibres.perturbation");
  if (perturbation > 0)
    MS_TRY(ms_fibres_perturb(pool, &geometry->hierarchy.base, perturbation,
                             ms_case_integer(settings, "fibres.seed"), &geometry->fibres));
  return ms_fibres_refine(pool, &geometry->hierarchy, &geometry->fibres, &geometry->fine_fibres);
}

static ms_status check_mesh(const ms_case *settings, const ms_mesh *mesh, int refinements)
{
  int pieces;
  MS_TRY(ms_mesh_count_pieces(mesh, &pieces));
  if (pieces > 1)
    return ms_case_fail(
        settings, "mesh.file",
        "the mesh is in %d separate pieces; merge its coincident nodes, or keep one piece", pieces);
  const double least_bytes = (mesh->element->linear == &ms_hexahedron ? 1500 : 300) *
                             pow(1 << mesh->element->dimension, refinements) * mesh->element_count;
  if (least_bytes > ms_machine_memory_bytes())
    return ms_case_fail(settings, "mesh.refine",
                        "this needs over %.3g GB, and the machine has %.3g; refine less",
                        least_bytes / 1e9, ms_machine_memory_bytes() / 1e9);
  return MS_OK;
}

static ms_status surround(ms_pool *pool, ms_case *settings, ms_mesh *whole, int refinements,
                          ms_geometry *geometry)
{
  const int subdivisions = ms_case_integer(settings, "mesh.subdivide");
  MS_TRY(check_mesh(settings, whole, subdivisions + refinements));
  MS_NEW(pool, geometry->whole, 1);
  MS_TRY(ms_case_blame(settings, "mesh.subdivide",
                       ms_mesh_subdivide(pool, whole, subdivisions, whole)));
  return ms_case_blame(settings, "mesh.refine",
                       ms_hierarchy_create(pool, whole, refinements, geometry->whole));
}

ms_status ms_geometry_create(ms_pool *pool, ms_case *settings, bool refined, ms_geometry *geometry)
{
  ms_mesh mesh, whole;
  *geometry = (ms_geometry){0};
  MS_TRY(ms_geometry_read_mesh(pool, settings, &mesh, &whole));
  const int refinements =
      refined ? ms_case_integer(settings, "mesh.refine") : mesh.element->order - 1;
  const int subdivisions = ms_case_integer(settings, "mesh.subdivide");
  MS_TRY(check_mesh(settings, &mesh, subdivisions + refinements));
  MS_TRY(ms_case_blame(settings, "mesh.subdivide",
                       ms_mesh_subdivide(pool, &mesh, subdivisions, &mesh)));
  geometry->hierarchy.base = mesh;
  MS_TRY(find_surfaces(pool, settings, geometry));
  if (has_cavity(geometry))
    MS_TRY(check_heart_size(settings, &mesh));
  MS_TRY(ms_case_blame(settings, "mesh.refine",
                       ms_hierarchy_create(pool, &mesh, refinements, &geometry->hierarchy)));
  if (whole.element && refined)
    MS_TRY(surround(pool, settings, &whole, refinements, geometry));
  return lay_fibres(pool, settings, geometry);
}

ms_status ms_geometry_surface(ms_pool *pool, const ms_geometry *geometry, const ms_mesh *mesh,
                              const char *names, ms_surface *surface)
{
  MS_SCRATCH(scratch);
  const char *tags = NULL;
  char *rest;
  MS_TRY(ms_text_copy(&scratch, names, &rest));
  while (rest) {
    const char *word = ms_text_trim(strsep(&rest, ","));
    ms_role role = 0;
    while (role < MS_ROLE_COUNT && !ms_text_equal(word, ms_role_name(role)))
      role++;
    /* One ventricle alone is ordinary, so the other may be missing without a word. */
    if (role < MS_ROLE_COUNT && !geometry->tags[role] && !geometry->declared_absent[role] &&
        !(role == MS_ROLE_RV && has_cavity(geometry)))
      return ms_fail(
          MS_ERROR_INPUT,
          "the mesh has no surface named '%s'; set %s to its tag, as 'myosplit mesh info' shows it",
          word, role_key(role).text);
    word = role < MS_ROLE_COUNT ? geometry->tags[role] : word;
    if (word)
      MS_TRY(ms_pool_print(&scratch, &tags, "%s%s%s", tags ? tags : "", tags ? "," : "", word));
  }
  *surface = (ms_surface){.face = mesh->element->face};
  return tags ? ms_surface_select(pool, mesh, tags, surface) : MS_OK;
}
