/* The surfaces that have a role in a heart. */
#include <string.h>

#include "base/notice.h"
#include "base/text.h"
#include "mesh/anatomy/discover.h"
#include "setup/geometry/geometry.h"

static const char *const usual_names[MS_ROLE_COUNT][6] = {
    {"lv", "endo_lv", "lv_endo", "endo", "endocardium"},
    {"rv", "endo_rv", "rv_endo"},
    {"epi", "epicardium"},
    {"base", "veins"}};
static const char valve_names[] = "mv av tv pv mitral aortic tricuspid pulmonary mitral_valve "
                                  "aortic_valve tricuspid_valve pulmonary_valve valves rings";

static ms_key_name role_key(ms_role role)
{
  return ms_key_in("surfaces", ms_role_name(role), "");
}

static const char *find_usual_name(const ms_mesh *mesh, ms_role role)
{
  for (const char *const *name = usual_names[role]; *name; name++)
    for (int t = 0; t < mesh->tag_count; t++)
      if (ms_text_alike(mesh->tags[t].name, *name))
        return *name;
  return NULL;
}

/* Lists the tags that are named after valves, if any. */
static ms_status find_valves(ms_pool *pool, const ms_mesh *mesh, const char **tags)
{
  for (int t = 0; t < mesh->tag_count; t++)
    if (ms_text_index(mesh->tags[t].name, valve_names) >= 0)
      MS_TRY(ms_pool_print(pool, tags, "%s%s%s", *tags ? *tags : "", *tags ? "," : "",
                           mesh->tags[t].name));
  return MS_OK;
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
  MS_TRY(ms_surface_select(&scratch, &geometry->mesh, both, &joined));
  if (joined.face_count == ms_role_surface(&geometry->anatomy, a)->face_count +
                               ms_role_surface(&geometry->anatomy, b)->face_count)
    return MS_OK;
  return ms_case_fail(settings, role_key(a).text,
                      "this surface shares faces with %s; each needs its own tags",
                      role_key(b).text);
}

static ms_status is_hollow(const ms_mesh *mesh, const ms_surface *wall, bool *hollow)
{
  MS_SCRATCH(scratch);
  ms_cavity cavity;
  MS_TRY(ms_cavity_create(&scratch, wall, mesh->node_count, &cavity));
  *hollow = ms_cavity_is_hollow(&cavity, mesh->nodes);
  return MS_OK;
}

/* A right ventricle that nobody named would otherwise beat with no load, and with wrong fibres. */
static ms_status check_for_forgotten_cavity(const ms_case *settings, const ms_geometry *geometry)
{
  MS_SCRATCH(scratch);
  const ms_mesh *mesh = &geometry->mesh;
  if (!geometry->tags[MS_ROLE_LV] || geometry->tags[MS_ROLE_RV] ||
      geometry->declared_absent[MS_ROLE_RV])
    return MS_OK;
  for (int t = 0; t < mesh->tag_count; t++) {
    const char *tag, *both;
    ms_surface own, joined;
    bool hollow;
    MS_TRY(ms_pool_print(&scratch, &tag, "%d", mesh->tags[t].number));
    MS_TRY(ms_pool_print(&scratch, &both, "%s,%s", tag, geometry->tags[MS_ROLE_LV]));
    MS_TRY(ms_surface_select(&scratch, mesh, both, &joined));
    MS_TRY(ms_surface_select(&scratch, mesh, tag, &own));
    MS_TRY(is_hollow(mesh, &own, &hollow));
    /* What touches the left endocardium, such as an opening in its wall, is no other ventricle. */
    if (hollow && joined.node_count == own.node_count + geometry->anatomy.lv.node_count)
      return ms_case_fail(settings, "surfaces.rv",
                          "tag %s encloses a cavity too; set this key to it, or to none", tag);
  }
  return MS_OK;
}

bool ms_mesh_names_a_cavity(const ms_mesh *mesh)
{
  return find_usual_name(mesh, MS_ROLE_LV) || find_usual_name(mesh, MS_ROLE_RV);
}

/* Whether the case needs a heart's surfaces, and leaves them all to us. */
static bool wants_discovery(ms_case *settings, const ms_mesh *mesh)
{
  const ms_case_entry *circulation = ms_case_given(settings, "circulation.model"),
                      *fibres = ms_case_given(settings, "fibres.model");
  bool wanted = (circulation && !ms_text_equal(circulation->text, "none")) ||
                (fibres && ms_text_equal(fibres->text, "bayer2012"));
  for (int i = 0; i < settings->entries.count; i++) {
    const ms_case_entry *entry = &settings->entries.items[i];
    wanted |=
        (ms_text_ends_with(entry->key, ".surface") &&
         ms_text_index(entry->text, "lv rv epi base") >= 0) ||
        (ms_text_starts_with(entry->key, "region.") && ms_text_ends_with(entry->key, ".depth"));
  }
  for (ms_role role = 0; role < MS_ROLE_COUNT; role++)
    wanted &= ms_case_is(settings, role_key(role).text, "auto") ||
              ms_case_is(settings, role_key(role).text, "none");
  return wanted && ms_case_given(settings, "mesh.file") && !ms_mesh_names_a_cavity(mesh);
}

static void report_discovery(const ms_geometry *geometry, const ms_observer *observer)
{
  char found[300] = "";
  for (ms_role role = 0; role < MS_ROLE_COUNT; role++) {
    if (!geometry->tags[role])
      continue;
    ms_text_append(found, sizeof found, "%s%s has %d faces", *found ? ", " : "", ms_role_name(role),
                   geometry->findings.surfaces[role].faces);
    if (role <= MS_ROLE_RV)
      ms_text_append(found, sizeof found, " round %.4g mL",
                     ms_cavity_volume(&geometry->cavities[role], geometry->mesh.nodes, NULL) /
                         1000);
  }
  ms_notify(observer,
            "The surfaces were found from the mesh's shape: %s. 'myosplit mesh convert' writes "
            "them out to see; surfaces.lv and the like overrule them.",
            found);
}

static ms_status choose_tags(ms_pool *pool, ms_case *settings, ms_origin automatic,
                             ms_geometry *geometry)
{
  for (ms_role role = 0; role < MS_ROLE_COUNT; role++) {
    const char *text = ms_case_text(settings, role_key(role).text);
    geometry->declared_absent[role] = ms_text_alike(text, "none");
    if (!ms_text_alike(text, "auto")) {
      geometry->tags[role] = geometry->declared_absent[role] ? NULL : text;
      continue;
    }
    geometry->findings.surfaces[role].origin = automatic;
    geometry->tags[role] = find_usual_name(&geometry->mesh, role);
    if (role == MS_ROLE_BASE && !geometry->tags[role] && ms_geometry_has_cavity(geometry))
      MS_TRY(find_valves(pool, &geometry->mesh, &geometry->tags[role]));
  }
  return MS_OK;
}

static ms_status select_surfaces(ms_pool *pool, const ms_case *settings, ms_geometry *geometry)
{
  for (ms_role role = 0; role < MS_ROLE_COUNT; role++) {
    if (!geometry->tags[role])
      continue;
    ms_surface *surface = ms_role_surface(&geometry->anatomy, role);
    MS_TRY(ms_case_blame(settings, role_key(role).text,
                         ms_surface_select(pool, &geometry->mesh, geometry->tags[role], surface)));
    for (ms_role earlier = 0; earlier < role; earlier++)
      MS_TRY(check_distinct(settings, geometry, role, earlier));
    if (role <= MS_ROLE_RV)
      MS_TRY(ms_cavity_create(pool, surface, geometry->mesh.node_count, &geometry->cavities[role]));
    geometry->findings.surfaces[role].faces = surface->face_count;
    geometry->findings.surfaces[role].area = ms_surface_measure(surface, geometry->mesh.nodes).area;
  }
  return MS_OK;
}

static ms_status check_for_swaps(const ms_case *settings, ms_geometry *geometry)
{
  for (ms_role role = 0; role < MS_ROLE_BASE; role++) {
    bool hollow;
    if (!geometry->tags[role])
      continue;
    MS_TRY(is_hollow(&geometry->mesh, ms_role_surface(&geometry->anatomy, role), &hollow));
    if (role != MS_ROLE_EPI && !hollow)
      return ms_case_fail(settings, role_key(role).text,
                          "this surface encloses no cavity; is it the epicardium or the base?");
    if (role == MS_ROLE_EPI && hollow)
      return ms_case_fail(settings, role_key(role).text,
                          "this surface encloses a cavity; is it an endocardium?");
  }
  const double base = geometry->findings.surfaces[MS_ROLE_BASE].area,
               outside = geometry->findings.surfaces[MS_ROLE_EPI].area;
  if (ms_geometry_has_cavity(geometry) && geometry->tags[MS_ROLE_EPI] && base > outside)
    return ms_case_fail(settings, "surfaces.base",
                        "this surface has %.4g mm^2, and the epicardium only %.4g; are the two "
                        "swapped?",
                        base, outside);
  return MS_OK;
}

ms_status ms_geometry_find_surfaces(ms_pool *pool, ms_case *settings, const ms_observer *observer,
                                    ms_geometry *geometry)
{
  ms_mesh *mesh = &geometry->mesh;
  ms_discovery discovery = {0};
  if (wants_discovery(settings, mesh))
    MS_TRY(ms_anatomy_discover(pool, mesh, &discovery));
  if (discovery.openings > MS_MOST_OPENINGS)
    return ms_case_fail(settings, "mesh.file",
                        "this shape is no ventricle, since its cavity has %d openings; is it an "
                        "atrium? To run it all the same, set surfaces.lv, .epi and .base",
                        discovery.openings);
  MS_TRY(
      choose_tags(pool, settings, discovery.is_heart ? MS_ORIGIN_SHAPE : MS_ORIGIN_NAME, geometry));
  MS_TRY(select_surfaces(pool, settings, geometry));
  if (!discovery.is_heart && ms_case_given(settings, "mesh.file") &&
      ms_geometry_has_cavity(geometry) && mesh->element->dimension == 3) {
    MS_TRY(ms_geometry_fill_gaps(pool, observer, geometry));
    MS_TRY(select_surfaces(pool, settings, geometry));
  }
  MS_TRY(check_for_swaps(settings, geometry));
  MS_TRY(check_for_forgotten_cavity(settings, geometry));
  if (geometry->tags[MS_ROLE_BASE])
    MS_TRY(ms_case_blame(settings, "surfaces.base", ms_anatomy_orient(mesh, &geometry->anatomy)));
  if (discovery.is_heart)
    report_discovery(geometry, observer);
  return MS_OK;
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
    while (role < MS_ROLE_COUNT && !ms_text_alike(word, ms_role_name(role)))
      role++;
    /* One ventricle alone is ordinary, so the other may be missing without a word. */
    if (role < MS_ROLE_COUNT && !geometry->tags[role] && !geometry->declared_absent[role] &&
        !(role == MS_ROLE_RV && ms_geometry_has_cavity(geometry)))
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
