#include "mesh/anatomy/bases.h"

#include <string.h>

#include "mesh/node_sets.h"

enum { DIRECTIONS = 400, MOST_SMOOTHINGS = 50 };

static const double least_cut = 0.005, least_wall = 0.08; /* of the whole area */
static const double degree = M_PI / 180;

/* Marks the highest large patch of faces whose normals lie within a cone about the axis. */
static void mark_cut(const ms_skin *skin, ms_patches *patches, ms_vec3 axis, double cosine,
                     int *marks)
{
  int top = -1;
  for (int f = 0; f < skin->count; f++)
    marks[f] = ms_vec3_dot(skin->normals[f], axis) > cosine;
  ms_patches_find(skin, marks, patches);
  for (int f = 0; f < skin->count; f++)
    if (marks[f] && patches->areas[patches->of_face[f]] > least_cut * skin->area &&
        (top < 0 || ms_vec3_dot(ms_vec3_subtract(skin->centres[f], skin->centres[top]), axis) > 0))
      top = f;
  for (int f = 0; f < skin->count; f++)
    marks[f] = top >= 0 && patches->of_face[f] == patches->of_face[top];
}

ms_status ms_base_propose_cuts(const ms_skin *skin, int *marks, const ms_base_judge *judge)
{
  MS_SCRATCH(scratch);
  ms_patches patches;
  MS_TRY(ms_patches_create(&scratch, skin, &patches));
  for (int d = 0; d < DIRECTIONS; d++) { /* a Fibonacci spiral spreads them over the sphere */
    const double z = 1 - (2 * d + 1.0) / DIRECTIONS, turn = d * M_PI * (3 - sqrt(5));
    const ms_vec3 axis = {{sqrt(1 - z * z) * cos(turn), sqrt(1 - z * z) * sin(turn), z}};
    for (int cone = 20; cone <= 70; cone += 10) {
      mark_cut(skin, &patches, axis, cos(cone * degree), marks);
      MS_TRY(judge->judge(judge->context, marks));
    }
  }
  return MS_OK;
}

/* Joins the regions whose common border has a mean dihedral below `limit`. By taking the mean, one
 * flat edge in a crease does not join what the crease parts. */
static ms_status join_regions(const ms_skin *skin, double limit, int *parents)
{
  MS_SCRATCH(scratch);
  const int sides = skin->count * skin->corners;
  ms_node_sets borders;
  double *excesses;
  MS_NEW(&scratch, excesses, sides);
  MS_TRY(ms_node_sets_create(&scratch, skin->count, &borders));
  for (int s = 0, border; s < sides; s++) {
    const int pair[2] = {ms_find_root(parents, s / skin->corners),
                         ms_find_root(parents, skin->neighbours[s])};
    if (pair[0] >= pair[1])
      continue;
    MS_TRY(ms_node_sets_add(&borders, 2, pair, &border));
    excesses[border] += skin->lengths[s] * (skin->dihedrals[s] - limit);
  }
  for (int b = 0; b < borders.sets.count; b++) {
    const int *pair = borders.sets.items[b].nodes, root = ms_find_root(parents, pair[0]);
    if (excesses[b] < 0)
      parents[ms_find_root(parents, pair[1])] = root;
  }
  return MS_OK;
}

ms_status ms_base_propose_strips(const ms_skin *skin, int *marks, const ms_base_judge *judge)
{
  MS_SCRATCH(scratch);
  int *parents;
  double *areas;
  MS_TRY(ms_indices_in_order(&scratch, skin->count, &parents));
  MS_NEW(&scratch, areas, skin->count);
  for (int angle = 2; angle <= 80; angle += 2) {
    MS_TRY(join_regions(skin, sin(angle * degree / 2), parents));
    memset(areas, 0, skin->count * sizeof *areas);
    for (int f = 0; f < skin->count; f++)
      areas[ms_find_root(parents, f)] += skin->areas[f];
    for (int f = 0; f < skin->count; f++)
      marks[f] = areas[ms_find_root(parents, f)] < least_wall * skin->area;
    MS_TRY(judge->judge(judge->context, marks));
  }
  return MS_OK;
}

/* Twice the mean curvature at each face, smoothed over about a third of the wall's thickness. */
static ms_status find_curvatures(ms_pool *pool, const ms_skin *skin, double **curvatures)
{
  const int sides = skin->count * skin->corners;
  const double faces_across = skin->thickness / sqrt(skin->area / skin->count);
  double *next;
  MS_NEW(pool, *curvatures, skin->count);
  MS_NEW(pool, next, skin->count);
  for (int s = 0; s < sides; s++)
    (*curvatures)[s / skin->corners] += skin->lengths[s] *
                                        asin(fmax(-1, fmin(skin->dihedrals[s], 1))) /
                                        skin->areas[s / skin->corners];
  for (int pass = 0; pass < fmin(0.2 * faces_across * faces_across, MOST_SMOOTHINGS); pass++) {
    for (int f = 0; f < skin->count; f++) {
      double area = skin->areas[f], sum = area * (*curvatures)[f];
      for (int k = 0; k < skin->corners; k++) {
        const int other = skin->neighbours[f * skin->corners + k];
        area += skin->areas[other];
        sum += skin->areas[other] * (*curvatures)[other];
      }
      next[f] = sum / area;
    }
    memcpy(*curvatures, next, skin->count * sizeof *next);
  }
  return MS_OK;
}

/* A wall that ends in a half circle has the curvature 2 / thickness there. */
ms_status ms_base_propose_ridges(const ms_skin *skin, int *marks, const ms_base_judge *judge)
{
  MS_SCRATCH(scratch);
  double *curvatures;
  MS_TRY(find_curvatures(&scratch, skin, &curvatures));
  for (int tenths = 4; tenths <= 20; tenths++) {
    for (int f = 0; f < skin->count; f++)
      marks[f] = curvatures[f] * skin->thickness > tenths / 10.0;
    MS_TRY(judge->judge(judge->context, marks));
  }
  return MS_OK;
}
