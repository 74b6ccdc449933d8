/* A file's tag that matches a surface found from the shape has the better border. */
#include "mesh/anatomy/anatomy.h"
#include "mesh/anatomy/bases.h"

static const double tag_purity = 0.7;
static const double largest_ring = 0.02; /* of the whole area */

/* The tag that is mostly of this role and makes up most of it, or 0. */
static int matching_tag(const ms_skin *skin, const int *roles, int role)
{
  const ms_mesh *mesh = skin->mesh;
  double own[MS_ROLE_NONE + 1] = {0};
  for (int f = 0; f < skin->count; f++)
    own[roles[f]] += skin->areas[f];
  for (int t = 0; t < mesh->tag_count; t++) {
    double by_role[MS_ROLE_NONE + 1] = {0}, total = 0;
    for (int f = 0; f < mesh->face_count; f++) {
      if (mesh->face_tags[f] != mesh->tags[t].number)
        continue;
      by_role[roles[skin->distinct[f]]] += skin->areas[skin->distinct[f]];
      total += skin->areas[skin->distinct[f]];
    }
    const double shared = by_role[role],
                 foreign = total - shared - (role == MS_ROLE_BASE ? 0 : by_role[MS_ROLE_BASE]);
    if (shared > tag_purity * fmax(total, own[role]) && foreign < 0.02 * total &&
        total - shared < 0.8 * own[MS_ROLE_BASE])
      return mesh->tags[t].number;
  }
  return 0;
}

/* A patch of a wall that its tag leaves out. Its border 0 is with the base, and 1 with the wall. */
typedef struct {
  double lengths[2], dihedrals[2];
  bool is_tagged;
} leftover;

/* A small patch with another tag, such as a valve's ring, is base. Any other is a part of the wall
 * that the tag misses, if a much sharper edge parts it from the base than from the wall. */
static bool is_base(const leftover *patch, double share_of_area)
{
  if (patch->lengths[0] == 0)
    return false;
  return (patch->is_tagged && share_of_area < largest_ring) ||
         patch->dihedrals[0] * patch->lengths[1] <= 2 * patch->dihedrals[1] * patch->lengths[0];
}

static ms_status settle_leftovers(const ms_skin *skin, const int *is_left_out, int *roles)
{
  MS_SCRATCH(scratch);
  ms_patches patches;
  leftover *leftovers;
  MS_NEW(&scratch, leftovers, skin->count);
  MS_TRY(ms_patches_create(&scratch, skin, &patches));
  ms_patches_find(skin, is_left_out, &patches);
  for (int side = 0; side < skin->count * skin->corners; side++) {
    const int f = side / skin->corners, next = skin->neighbours[side];
    if (!is_left_out[f] || is_left_out[next])
      continue;
    leftover *patch = &leftovers[patches.of_face[f]];
    patch->lengths[roles[next] != MS_ROLE_BASE] += skin->lengths[side];
    patch->dihedrals[roles[next] != MS_ROLE_BASE] +=
        skin->lengths[side] * fabs(skin->dihedrals[side]);
  }
  for (int f = 0; f < skin->count; f++)
    leftovers[patches.of_face[f]].is_tagged |= skin->tags[f] != 0;
  for (int f = 0; f < skin->count; f++) {
    const int patch = patches.of_face[f];
    if (is_left_out[f] && is_base(&leftovers[patch], patches.areas[patch] / skin->area))
      roles[f] = MS_ROLE_BASE;
  }
  return MS_OK;
}

ms_status ms_borders_follow_tags(const ms_skin *skin, int *roles)
{
  MS_SCRATCH(scratch);
  const ms_mesh *mesh = skin->mesh;
  int tags[MS_ROLE_NONE + 1] = {0}, *is_left_out;
  MS_NEW(&scratch, is_left_out, skin->count);
  for (int role = 0; role < MS_ROLE_COUNT; role++)
    tags[role] = matching_tag(skin, roles, role);
  for (int f = 0; f < skin->count; f++)
    is_left_out[f] = roles[f] != MS_ROLE_BASE && tags[roles[f]];
  for (int role = 0; role < MS_ROLE_COUNT; role++) {
    for (int f = 0; f < mesh->face_count; f++) {
      if (!tags[role] || mesh->face_tags[f] != tags[role])
        continue;
      roles[skin->distinct[f]] = role;
      is_left_out[skin->distinct[f]] = false;
    }
  }
  return settle_leftovers(skin, is_left_out, roles);
}
