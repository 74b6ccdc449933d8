/* The base is a patch of faces that look one way, and that cuts the rest of the boundary into an
 * outside and the cavities. Of all such patches, it is the one with the sharpest border. */
#include "mesh/anatomy/discover.h"

#include <string.h>

#include "mesh/cavity.h"
#include "mesh/node_sets.h"
#include "mesh/tags.h"

enum { DIRECTIONS = 400, MOST_PARTS = 3 };
enum { BASE, EPI, LV, RV, ROLES };

static const double cones[] = {20, 30, 40, 50, 60, 70};    /* degrees */
static const double least_part = 0.04, least_base = 0.005; /* of the whole area */
static const double tag_purity = 0.7;

typedef struct {
  const ms_mesh *mesh;
  ms_surface skin;
  int size; /* corners of a face */
  int *neighbours;
  ms_vec3 *normals, *centres;
  double *areas, total;
  int *parts, *queue; /* parts are numbered by their first face */
  double *part_areas;
  bool *marks;
} shape;

static ms_status describe_faces(ms_pool *pool, shape *s)
{
  const int count = s->skin.face_count;
  ms_node_sets edges;
  int *first_side;
  MS_NEW(pool, s->neighbours, (size_t)count * s->size);
  MS_NEW(pool, first_side, (size_t)count * s->size);
  MS_TRY(ms_node_sets_create(pool, s->mesh->node_count, &edges));
  for (int side = 0; side < count * s->size; side++) {
    const int *face = ms_surface_face(&s->skin, side / s->size), known = edges.sets.count;
    int edge;
    MS_TRY(ms_node_sets_add(
        &edges, 2, (const int[]){face[side % s->size], face[(side + 1) % s->size]}, &edge));
    first_side[edge] = edge == known ? side : first_side[edge];
    s->neighbours[side] = first_side[edge] / s->size;
    s->neighbours[first_side[edge]] = side / s->size;
  }
  for (int f = 0; f < count; f++) {
    const ms_surface one = {
        .face = s->skin.face, .face_count = 1, .faces = (int *)ms_surface_face(&s->skin, f)};
    const ms_surface_measures m = ms_surface_measure(&one, s->mesh->nodes);
    s->normals[f] = ms_vec3_unit(m.normal);
    s->centres[f] = m.centroid;
    s->total += s->areas[f] = m.area;
  }
  return MS_OK;
}

/* Joins neighbours with the same mark. */
static void find_parts(const shape *s)
{
  memset(s->parts, -1, s->skin.face_count * sizeof *s->parts);
  for (int first = 0; first < s->skin.face_count; first++) {
    int count = 0;
    s->part_areas[first] = 0;
    if (s->parts[first] < 0)
      s->parts[s->queue[count++] = first] = first;
    for (int i = 0; i < count; i++) {
      s->part_areas[first] += s->areas[s->queue[i]];
      for (int k = 0; k < s->size; k++) {
        const int next = s->neighbours[s->queue[i] * s->size + k];
        if (s->parts[next] < 0 && s->marks[next] == s->marks[first])
          s->parts[s->queue[count++] = next] = first;
      }
    }
  }
}

/* Marks the highest sizeable patch in the cone, with the scraps that it cuts off. */
static void mark_patch(const shape *s, ms_vec3 axis, double cosine)
{
  int top = -1;
  for (int f = 0; f < s->skin.face_count; f++)
    s->marks[f] = ms_vec3_dot(s->normals[f], axis) > cosine;
  find_parts(s);
  for (int f = 0; f < s->skin.face_count; f++)
    if (s->marks[f] && s->part_areas[s->parts[f]] > least_base * s->total &&
        (top < 0 || ms_vec3_dot(ms_vec3_subtract(s->centres[f], s->centres[top]), axis) > 0))
      top = f;
  for (int f = 0; f < s->skin.face_count; f++)
    s->marks[f] = top >= 0 && s->parts[f] == s->parts[top];
  find_parts(s);
  for (int f = 0; f < s->skin.face_count; f++)
    s->marks[f] |= s->part_areas[s->parts[f]] < least_part * s->total;
}

/* The number of parts, plus the mean bend along the patch's border as a fraction. */
static double judge_patch(const shape *s)
{
  double length = 0, bend = 0;
  int count = 0;
  for (int f = 0; f < s->skin.face_count; f++) {
    count += !s->marks[f] && s->parts[f] == f;
    for (int k = 0; s->marks[f] && k < s->size; k++) {
      const int next = s->neighbours[f * s->size + k], *face = ms_surface_face(&s->skin, f);
      const double edge =
          s->marks[next]
              ? 0
              : ms_vec3_distance(s->mesh->nodes[face[k]], s->mesh->nodes[face[(k + 1) % s->size]]);
      length += edge;
      bend += edge * ms_vec3_distance(s->normals[f], s->normals[next]) / 2;
    }
  }
  return count < 2 || count > MOST_PARTS ? 0 : count + bend / length;
}

/* A cavity's volume over that of the sphere with its area; 0 if the part is no cavity. */
static ms_status roundness(const shape *s, int part, double *value)
{
  MS_SCRATCH(scratch);
  const size_t size = (size_t)s->skin.face->node_count;
  ms_surface wall = {.face = s->skin.face};
  ms_cavity cavity;
  MS_NEW(&scratch, wall.faces, s->skin.face_count * size);
  for (int f = 0; f < s->skin.face_count; f++)
    if (s->parts[f] == part)
      memcpy(wall.faces + size * wall.face_count++, ms_surface_face(&s->skin, f),
             size * sizeof(int));
  MS_TRY(ms_cavity_create(&scratch, &wall, s->mesh->node_count, &cavity));
  *value = ms_cavity_is_hollow(&cavity, s->mesh->nodes)
               ? ms_cavity_volume(&cavity, s->mesh->nodes, NULL) / pow(s->part_areas[part], 1.5)
               : 0;
  return MS_OK;
}

/* The left cavity is the rounder. `roles` is left alone unless the parts are a heart's. */
static ms_status name_parts(const shape *s, int *roles, bool *is_heart)
{
  int parts[ROLES] = {-1, -1, -1, -1}, outsides = 0;
  double roundest = 0, value;
  for (int f = 0; f < s->skin.face_count; f++) {
    if (s->marks[f] || s->parts[f] != f)
      continue;
    MS_TRY(roundness(s, f, &value));
    outsides += value == 0;
    if (value > roundest)
      parts[RV] = parts[LV];
    parts[value == 0 ? EPI : value > roundest ? LV : RV] = f;
    roundest = fmax(roundest, value);
  }
  *is_heart = outsides == 1 && parts[LV] >= 0;
  for (int f = 0; *is_heart && f < s->skin.face_count; f++)
    roles[f] = s->marks[f]                 ? BASE
               : s->parts[f] == parts[EPI] ? EPI
               : s->parts[f] == parts[LV]  ? LV
                                           : RV;
  return MS_OK;
}

static ms_status search(const shape *s, int *roles, bool *found)
{
  double best = 0;
  for (int i = 0; i < DIRECTIONS * MS_COUNT(cones); i++) {
    const int d = i / MS_COUNT(cones);
    const double z = 1 - (2 * d + 1.0) / DIRECTIONS, turn = d * M_PI * (3 - sqrt(5));
    bool is_heart = false;
    mark_patch(s, (ms_vec3){{sqrt(1 - z * z) * cos(turn), sqrt(1 - z * z) * sin(turn), z}},
               cos(cones[i % MS_COUNT(cones)] * M_PI / 180));
    const double score = judge_patch(s);
    if (score > best)
      MS_TRY(name_parts(s, roles, &is_heart));
    best = is_heart ? score : best;
  }
  *found = best > 0;
  return MS_OK;
}

/* The tag that is mostly of this role and makes up most of it, or 0. */
static int matching_tag(const shape *s, const int *distinct, const int *roles, int role)
{
  const ms_mesh *mesh = s->mesh;
  double own[ROLES] = {0};
  for (int f = 0; f < s->skin.face_count; f++)
    own[roles[f]] += s->areas[f];
  for (int t = 0; t < mesh->tag_count; t++) {
    double shared = 0, foreign = 0, total = 0;
    for (int f = 0; f < mesh->face_count; f++) {
      const double area = mesh->face_tags[f] == mesh->tags[t].number ? s->areas[distinct[f]] : 0;
      shared += roles[distinct[f]] == role ? area : 0;
      foreign += roles[distinct[f]] == role || roles[distinct[f]] == BASE ? 0 : area;
      total += area;
    }
    if (shared > tag_purity * fmax(total, own[role]) && foreign < 0.02 * total &&
        total - shared < 0.8 * own[BASE])
      return mesh->tags[t].number;
  }
  return 0;
}

/* Where the file's own tag matches a role, its border is better than ours. What it leaves out of a
 * wall is base. */
static void follow_tags(const shape *s, const int *distinct, int *roles)
{
  int tags[ROLES];
  for (int role = 0; role < ROLES; role++)
    tags[role] = matching_tag(s, distinct, roles, role);
  for (int f = 0; f < s->skin.face_count; f++)
    roles[f] = tags[roles[f]] ? BASE : roles[f];
  for (int role = ROLES - 1; role >= 0; role--)
    for (int f = 0; tags[role] && f < s->mesh->face_count; f++)
      if (s->mesh->face_tags[f] == tags[role])
        roles[distinct[f]] = role;
}

ms_status ms_anatomy_discover(ms_pool *pool, ms_mesh *mesh, bool *found)
{
  MS_SCRATCH(scratch);
  shape s = {.mesh = mesh, .size = mesh->element->face->corner_count};
  int *roles, *distinct;
  *found = false;
  if (mesh->element->dimension < 3)
    return MS_OK;
  MS_TRY(ms_surface_select(&scratch, mesh, NULL, &s.skin));
  const int count = s.skin.face_count;
  MS_NEW(&scratch, s.normals, count);
  MS_NEW(&scratch, s.centres, count);
  MS_NEW(&scratch, s.areas, count);
  MS_NEW(&scratch, s.parts, count);
  MS_NEW(&scratch, s.queue, count);
  MS_NEW(&scratch, s.part_areas, count);
  MS_NEW(&scratch, s.marks, count);
  MS_NEW(&scratch, roles, count);
  MS_TRY(describe_faces(&scratch, &s));
  MS_TRY(search(&s, roles, found));
  if (!*found)
    return MS_OK;
  MS_TRY(ms_mesh_distinct_faces(&scratch, mesh, &distinct));
  follow_tags(&s, distinct, roles);
  for (int role = 0; role < ROLES; role++) {
    for (int f = 0; f < count; f++)
      s.marks[f] = roles[f] == role;
    MS_TRY(ms_mesh_add_tag(
        pool, mesh, (ms_mesh_tag){0, (const char *[]){"base", "epi", "lv", "rv"}[role]}, s.marks));
  }
  return MS_OK;
}
