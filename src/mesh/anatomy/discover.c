/* The base cuts the rest of the boundary into an outside and the cavities, and is about as wide as
 * the wall is thick. Of all the guesses that do so, it is the one with the sharpest border. */
#include "mesh/anatomy/discover.h"

#include "mesh/anatomy/bases.h"
#include "mesh/tags.h"

enum { MOST_WALLS = 3, UNTOUCHED = -1, SEVERAL = -2 };

static const double least_wall = 0.04;             /* of the whole area */
static const double least_lining = 0.12;           /* the cavities' area over the outside's */
static const double usual_width = 1.8, widest = 4; /* of the base, in thicknesses of the wall */
static const double farthest_ring = 0.65;          /* from the widest, in diameters */
static const double ridge_merit = 0.2;             /* a ridge yields to any narrow cut or strip */

typedef struct {
  int walls;        /* the patches into which the base cuts the rest */
  double width;     /* of the base, in thicknesses of the wall */
  double sharpness; /* the mean dihedral along its border */
} guess;

typedef struct {
  const ms_skin *skin;
  ms_patches patches;
  enum { CUTS, STRIPS, RIDGES } kind; /* of the guesses that are being proposed */
  int *touched;                       /* see find_touched */
  double best;                        /* the score of the best guess so far */
  int *roles;                         /* of each face, by that guess */
  guess chosen;
  int openings;
} search;

/* Adds to the base the patches that it cuts off, and that are too small for a wall. */
static void absorb_scraps(search *s, int *marks)
{
  ms_patches_find(s->skin, marks, &s->patches);
  for (int f = 0; f < s->skin->count; f++)
    marks[f] |= s->patches.areas[s->patches.of_face[f]] < least_wall * s->skin->area;
}

/* For each marked patch, the one patch that it borders; or UNTOUCHED, or SEVERAL. */
static void find_touched(search *s, const int *marks)
{
  const ms_skin *skin = s->skin;
  const int *patch = s->patches.of_face;
  ms_patches_find(skin, marks, &s->patches);
  for (int f = 0; f < skin->count; f++)
    s->touched[f] = UNTOUCHED;
  for (int side = 0; side < skin->count * skin->corners; side++) {
    const int own = patch[side / skin->corners], other = patch[skin->neighbours[side]];
    if (own != other)
      s->touched[own] = s->touched[own] == UNTOUCHED || s->touched[own] == other ? other : SEVERAL;
  }
}

/* A marked patch in the midst of one wall, such as a pointed apex, is a part of that wall. */
static void clear_islands(search *s, int *marks)
{
  find_touched(s, marks);
  for (int f = 0; f < s->skin->count; f++)
    marks[f] &= s->touched[s->patches.of_face[f]] < 0;
  ms_patches_find(s->skin, marks, &s->patches);
}

static guess measure_guess(const search *s, const int *marks)
{
  const ms_skin *skin = s->skin;
  double area = 0, length = 0, dihedral = 0;
  int walls = 0;
  for (int f = 0; f < skin->count; f++) {
    walls += !marks[f] && s->patches.of_face[f] == f;
    if (!marks[f])
      continue;
    area += skin->areas[f];
    for (int side = f * skin->corners; side < (f + 1) * skin->corners; side++) {
      if (marks[skin->neighbours[side]])
        continue;
      length += skin->lengths[side];
      dihedral += skin->lengths[side] * fabs(skin->dihedrals[side]);
    }
  }
  return (guess){walls, 2 * area / length / skin->thickness, dihedral / length};
}

typedef struct {
  int patch, openings;
  double area, roundness; /* the last is 0 for the outside */
} wall;

static ms_status measure_wall(const search *s, int patch, wall *result)
{
  MS_SCRATCH(scratch);
  const ms_mesh *mesh = s->skin->mesh;
  ms_cavity cavity;
  MS_TRY(ms_patch_cavity(&scratch, s->skin, &s->patches, patch, &cavity));
  *result = (wall){patch, ms_cavity_openings(&cavity, mesh->nodes), s->patches.areas[patch],
                   ms_cavity_roundness(&cavity, mesh->nodes)};
  return MS_OK;
}

/* The left cavity is the rounder. A guess whose walls are no heart's changes nothing. */
static ms_status name_walls(search *s, const int *marks, guess g, double score)
{
  wall walls[MS_ROLE_BASE] = {{.patch = -1}, {.patch = -1}, {.patch = -1}}, next;
  for (int f = 0; f < s->skin->count; f++) {
    if (marks[f] || s->patches.of_face[f] != f)
      continue;
    MS_TRY(measure_wall(s, f, &next));
    if (next.roundness == 0 && walls[MS_ROLE_EPI].patch >= 0)
      return MS_OK;
    if (next.roundness == 0) {
      walls[MS_ROLE_EPI] = next;
    } else if (next.roundness > walls[MS_ROLE_LV].roundness) {
      walls[MS_ROLE_RV] = walls[MS_ROLE_LV];
      walls[MS_ROLE_LV] = next;
    } else {
      walls[MS_ROLE_RV] = next;
    }
  }
  if (walls[MS_ROLE_EPI].patch < 0 ||
      walls[MS_ROLE_LV].area + walls[MS_ROLE_RV].area < least_lining * walls[MS_ROLE_EPI].area)
    return MS_OK;
  s->best = score;
  s->chosen = g;
  s->openings = (int)fmax(walls[MS_ROLE_LV].openings, walls[MS_ROLE_RV].openings);
  for (int f = 0; f < s->skin->count; f++) {
    s->roles[f] = MS_ROLE_BASE;
    for (int role = 0; role < MS_ROLE_BASE; role++)
      if (s->patches.of_face[f] == walls[role].patch)
        s->roles[f] = role;
  }
  return MS_OK;
}

static double merit_of_border(guess g)
{
  return (ridge_merit + (1 - ridge_merit) * g.sharpness) * pow(fmin(1, usual_width / g.width), 4);
}

/* A guess with more cavities scores higher, whatever its merit, which is between 0 and 1. */
static ms_status judge(void *context, int *marks)
{
  search *s = context;
  absorb_scraps(s, marks);
  if (s->kind != CUTS)
    clear_islands(s, marks);
  const guess g = measure_guess(s, marks);
  const double merits[] = {[CUTS] = g.sharpness,
                           [STRIPS] = merit_of_border(g),
                           [RIDGES] = ridge_merit * fmin(g.width, 1 / g.width)};
  const double score = g.walls + merits[s->kind];
  if (g.walls < 2 || g.walls > MOST_WALLS || !(g.width < widest) || !(score > s->best + 1e-9))
    return MS_OK;
  return name_walls(s, marks, g, score);
}

/* Takes from the base any void in the wall, and the rim of an open apex, which both went to it. */
static void trim_base(search *s)
{
  const ms_skin *skin = s->skin;
  const int *patch = s->patches.of_face;
  const double reach = farthest_ring * ms_mesh_measure(skin->mesh).diameter;
  int widest_ring = -1;
  ms_vec3 centre = {0};
  find_touched(s, s->roles);
  for (int f = 0; f < skin->count; f++)
    if (s->roles[f] == MS_ROLE_BASE && s->touched[patch[f]] != UNTOUCHED &&
        (widest_ring < 0 || s->patches.areas[f] > s->patches.areas[widest_ring]))
      widest_ring = patch[f];
  for (int f = 0; f < skin->count; f++)
    if (patch[f] == widest_ring)
      centre =
          ms_vec3_add(centre, skin->areas[f] / s->patches.areas[widest_ring], skin->centres[f]);
  for (int f = 0; f < skin->count; f++)
    if (s->roles[f] == MS_ROLE_BASE && patch[f] != widest_ring &&
        (s->touched[patch[f]] == UNTOUCHED ||
         ms_vec3_distance(skin->centres[patch[f]], centre) > reach))
      s->roles[f] = MS_ROLE_NONE;
}

ms_status ms_anatomy_find_roles(const ms_skin *skin, int *roles, ms_discovery *discovery)
{
  MS_SCRATCH(scratch);
  search s = {.skin = skin, .kind = CUTS, .roles = roles};
  int *marks;
  MS_NEW(&scratch, marks, skin->count);
  MS_NEW(&scratch, s.touched, skin->count);
  MS_TRY(ms_patches_create(&scratch, skin, &s.patches));
  MS_TRY(ms_base_propose_cuts(skin, marks, &(ms_base_judge){&s, judge}));
  /* The best cut of a heart with rings is a wide cap, and must yield to them. */
  if (s.best > 0)
    s.best = s.chosen.walls + merit_of_border(s.chosen);
  s.kind = STRIPS;
  MS_TRY(ms_base_propose_strips(skin, marks, &(ms_base_judge){&s, judge}));
  s.kind = RIDGES;
  MS_TRY(ms_base_propose_ridges(skin, marks, &(ms_base_judge){&s, judge}));
  *discovery = (ms_discovery){s.best > 0 && s.openings <= MS_MOST_OPENINGS, s.openings};
  if (discovery->is_heart)
    trim_base(&s);
  return MS_OK;
}

ms_status ms_anatomy_discover(ms_pool *pool, ms_mesh *mesh, ms_discovery *discovery)
{
  static const ms_role order[] = {MS_ROLE_BASE, MS_ROLE_EPI, MS_ROLE_LV, MS_ROLE_RV};
  MS_SCRATCH(scratch);
  ms_skin skin;
  int *roles;
  bool *marks;
  *discovery = (ms_discovery){0};
  if (mesh->element->dimension < 3)
    return MS_OK;
  MS_TRY(ms_skin_create(&scratch, mesh, &skin));
  MS_NEW(&scratch, roles, skin.count);
  MS_NEW(&scratch, marks, skin.count);
  MS_TRY(ms_anatomy_find_roles(&skin, roles, discovery));
  if (!discovery->is_heart)
    return MS_OK;
  MS_TRY(ms_borders_follow_tags(&skin, roles));
  for (int i = 0; i < MS_COUNT(order); i++) {
    for (int f = 0; f < skin.count; f++)
      marks[f] = roles[f] == (int)order[i];
    MS_TRY(ms_mesh_add_tag(pool, mesh, (ms_mesh_tag){0, ms_role_name(order[i])}, marks));
  }
  return MS_OK;
}
