/* The faces of a heart's boundary that the case and the file give no role. */
#include "base/notice.h"
#include "base/text.h"
#include "mesh/anatomy/discover.h"
#include "mesh/tags.h"
#include "setup/geometry/geometry.h"

/* A face's label is its role, or one of these. */
enum { UNTAGGED = MS_ROLE_NONE, TAGGED, LEFT_OUT, LABELS };

static const double least_agreement = 0.8;
static const double largest_hole = 0.25; /* of the surface round it */

typedef struct {
  ms_geometry *geometry;
  const ms_observer *observer;
  ms_skin skin;
  ms_patches patches;
  int *given, *labels; /* each face's label as the case and the file have it, and as it becomes */
  int *borders;        /* by patch: a bit for each label beside it */
} survey;

static ms_status start_survey(ms_pool *pool, survey *s)
{
  MS_TRY(ms_skin_create(pool, &s->geometry->mesh, &s->skin));
  MS_TRY(ms_patches_create(pool, &s->skin, &s->patches));
  MS_NEW(pool, s->given, s->skin.count);
  MS_NEW(pool, s->labels, s->skin.count);
  MS_NEW(pool, s->borders, s->skin.count);
  for (int f = 0; f < s->skin.count; f++)
    s->given[f] = s->skin.tags[f] ? TAGGED : UNTAGGED;
  for (ms_role role = 0; role < MS_ROLE_COUNT; role++)
    ms_skin_label(&s->skin, ms_role_surface(&s->geometry->anatomy, role), role, s->given);
  for (int f = 0; f < s->skin.count; f++)
    s->labels[f] = s->given[f];
  return MS_OK;
}

static double area_of(const survey *s, int label)
{
  double area = 0;
  for (int f = 0; f < s->skin.count; f++)
    area += s->labels[f] == label ? s->skin.areas[f] : 0;
  return area;
}

static void find_borders(survey *s)
{
  ms_patches_find(&s->skin, s->labels, &s->patches);
  for (int f = 0; f < s->skin.count; f++)
    s->borders[f] = 0;
  for (int side = 0; side < s->skin.count * s->skin.corners; side++) {
    const int f = side / s->skin.corners, other = s->labels[s->skin.neighbours[side]];
    if (other != s->labels[f])
      s->borders[s->patches.of_face[f]] |= 1 << other;
  }
}

/* With atria, the cavities go on beyond the ventricles, and other parts have no role by design. */
static bool has_atria(survey *s)
{
  int beside = 0;
  find_borders(s);
  for (int f = 0; f < s->skin.count; f++)
    beside |= s->labels[f] <= MS_ROLE_RV ? s->borders[f] : 0;
  return s->geometry->tags[MS_ROLE_BASE] && !(beside & 1 << MS_ROLE_BASE) && beside & 1 << TAGGED;
}

/* One tag, such as 'endo', may line both ventricles. The rounder is the left. */
static ms_status part_ventricles(survey *s)
{
  double roundness[2] = {0};
  int patches[2] = {0}, count = 0;
  ms_patches_find(&s->skin, s->labels, &s->patches);
  for (int f = 0; f < s->skin.count && count < 2; f++) {
    MS_SCRATCH(scratch);
    ms_cavity cavity;
    if (s->labels[f] != MS_ROLE_LV || s->patches.areas[f] < 0.04 * s->skin.area)
      continue;
    MS_TRY(ms_patch_cavity(&scratch, &s->skin, &s->patches, f, &cavity));
    patches[count] = f;
    roundness[count] = ms_cavity_roundness(&cavity, s->skin.mesh->nodes);
    count += roundness[count] > 0;
  }
  if (count < 2)
    return MS_OK;
  if (s->geometry->tags[MS_ROLE_RV] || s->geometry->declared_absent[MS_ROLE_RV]) {
    ms_notify(s->observer,
              "The surface lv lines two cavities, which share its pressure and volume.");
    return MS_OK;
  }
  for (int f = 0; f < s->skin.count; f++)
    if (s->patches.of_face[f] == patches[roundness[1] < roundness[0]])
      s->labels[f] = MS_ROLE_RV;
  ms_notify(s->observer, "The surface lv lines two cavities, so the flatter is taken for the rv.");
  return MS_OK;
}

/* The label for the untagged faces that the shape gives a role: that of their tagged fellows. */
static int label_for(const survey *s, const int *shape, ms_role role)
{
  double areas[LABELS] = {0}, total = 0;
  int most = 0;
  for (int f = 0; f < s->skin.count; f++)
    areas[s->labels[f]] += shape[f] == (int)role ? s->skin.areas[f] : 0;
  for (int label = 0; label < MS_ROLE_COUNT; label++) {
    total += areas[label];
    most = areas[label] > areas[most] ? label : most;
  }
  /* The shape's borders may stray by a few faces into a neighbour. */
  if (areas[most] > 0.3 * area_of(s, most))
    return areas[most] > least_agreement * total ? most : UNTAGGED;
  if (role <= MS_ROLE_RV && s->geometry->tags[role])
    role = role == MS_ROLE_LV ? MS_ROLE_RV : MS_ROLE_LV;
  if (s->geometry->declared_absent[role])
    return LEFT_OUT;
  return s->geometry->tags[role] || areas[TAGGED] > areas[UNTAGGED] ? UNTAGGED : (int)role;
}

static ms_status follow_shape(survey *s)
{
  MS_SCRATCH(scratch);
  ms_discovery discovery;
  int *shape, labels[MS_ROLE_NONE + 1] = {[MS_ROLE_NONE] = LEFT_OUT};
  MS_NEW(&scratch, shape, s->skin.count);
  MS_TRY(ms_anatomy_find_roles(&s->skin, shape, &discovery));
  if (!discovery.is_heart)
    return MS_OK;
  for (ms_role role = 0; role < MS_ROLE_COUNT; role++)
    labels[role] = label_for(s, shape, role);
  for (int f = 0; f < s->skin.count; f++)
    if (s->labels[f] == UNTAGGED)
      s->labels[f] = labels[shape[f]];
  return MS_OK;
}

/* A small patch in the midst of one surface belongs to it, whatever the shape. */
static void fill_holes(survey *s)
{
  find_borders(s);
  for (int role = 0; role < MS_ROLE_COUNT; role++) {
    const double largest = largest_hole * area_of(s, role);
    for (int f = 0; f < s->skin.count; f++) {
      const int patch = s->patches.of_face[f];
      if (s->labels[f] == UNTAGGED && s->borders[patch] == 1 << role &&
          s->patches.areas[patch] < largest)
        s->labels[f] = role;
    }
  }
}

/* The surface's faces, old and new, get a tag of their own. */
static ms_status retag(ms_pool *pool, const survey *s, ms_role role)
{
  MS_SCRATCH(scratch);
  ms_mesh *mesh = &s->geometry->mesh;
  bool *marks, differs = false;
  double area = 0;
  int count = 0;
  MS_NEW(&scratch, marks, s->skin.count);
  for (int f = 0; f < s->skin.count; f++) {
    marks[f] = s->labels[f] == (int)role;
    differs |= marks[f] != (s->given[f] == (int)role);
    if (marks[f] && s->given[f] == UNTAGGED) {
      area += s->skin.areas[f];
      count++;
    }
  }
  if (!differs)
    return MS_OK;
  if (count > 0)
    ms_notify(s->observer,
              "%d faces without a tag (%.4g mm^2) lie on the surface %s by the mesh's shape, and "
              "are taken for %.3g %% of it. To keep them out, give them a tag of their own.",
              count, area, ms_role_name(role), 100 * area / area_of(s, role));
  s->geometry->findings.surfaces[role].origin =
      s->geometry->tags[role] ? MS_ORIGIN_MENDED : MS_ORIGIN_SHAPE;
  MS_TRY(ms_mesh_add_tag(pool, mesh, (ms_mesh_tag){0, ms_role_name(role)}, marks));
  return ms_pool_print(pool, &s->geometry->tags[role], "%d",
                       mesh->tags[mesh->tag_count - 1].number);
}

/* Warns of faces with that label beside a wall. A tagged patch between a cavity and the outside, as
 * at an open apex, is a part of neither. */
static void note_strays(const survey *s, int label)
{
  const int cavities = 1 << MS_ROLE_LV | 1 << MS_ROLE_RV, outside = 1 << MS_ROLE_EPI;
  int count = 0, first = 0;
  double area = 0;
  for (int f = 0; f < s->skin.count; f++) {
    const int beside = s->borders[s->patches.of_face[f]];
    if (s->labels[f] != label || !(beside & (cavities | outside)) ||
        (label == TAGGED && beside & cavities && beside & outside))
      continue;
    first = count++ ? first : f;
    area += s->skin.areas[f];
  }
  if (count == 0)
    return;
  const ms_vec3 x = s->skin.centres[first];
  char tag[40] = "";
  ms_text_append(tag, sizeof tag, label == TAGGED ? "the tag %d" : "no tag", s->skin.tags[first]);
  ms_notify(s->observer,
            "%d faces of the heart's wall (%.4g mm^2) are in none of its surfaces; the first, at "
            "(%.4g, %.4g, %.4g) mm, has %s. They bear no pressure, and a cavity's volume and the "
            "fibres' rule leave them out. Add them to surfaces.lv, .rv, .epi or .base.",
            count, area, x.at[0], x.at[1], x.at[2], tag);
}

ms_status ms_geometry_fill_gaps(ms_pool *pool, const ms_observer *observer, ms_geometry *geometry)
{
  MS_SCRATCH(scratch);
  survey s = {.geometry = geometry, .observer = observer};
  MS_TRY(start_survey(&scratch, &s));
  if (has_atria(&s))
    return MS_OK;
  MS_TRY(part_ventricles(&s));
  fill_holes(&s);
  if (area_of(&s, UNTAGGED) > 0)
    MS_TRY(follow_shape(&s));
  for (ms_role role = 0; role < MS_ROLE_COUNT; role++)
    MS_TRY(retag(pool, &s, role));
  find_borders(&s);
  note_strays(&s, UNTAGGED);
  if (geometry->tags[MS_ROLE_EPI] && geometry->tags[MS_ROLE_BASE])
    note_strays(&s, TAGGED);
  return MS_OK;
}
