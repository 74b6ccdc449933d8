#include "bidomain/filaments.h"

#include <stdlib.h>

/* A point of a face, with the two voltages less the level. */
typedef struct {
  ms_vec3 x;
  double now, earlier;
} sample;

typedef struct {
  const ms_mesh *mesh;
  const double *voltage, *earlier;
  double level;
} fields;

typedef struct {
  ms_vec3 ends[2];
} segment;

typedef MS_LIST(segment) segment_list;

static double cross(const sample *a, const sample *b)
{
  return a->now * b->earlier - a->earlier * b->now;
}

/* The point of a triangle where both linear fields vanish, from its barycentric coordinates. */
static bool pierce_triangle(const sample *a, const sample *b, const sample *c, ms_vec3 *point)
{
  const double u = cross(b, c), v = cross(c, a), w = cross(a, b), sum = u + v + w;
  /* Where the two voltages keep step, as in a plane wave, all three are rounding error. */
  if (!(u * v > 0 && v * w > 0 && fabs(sum) > 1e-9))
    return false;
  *point = ms_vec3_add(ms_vec3_add(ms_vec3_scale(u / sum, a->x), v / sum, b->x), w / sum, c->x);
  return true;
}

/* A square is four triangles about its centre, so that both its elements find the same points. */
static int pierce_face(const fields *f, int size, const int *nodes, ms_vec3 *points)
{
  sample corners[4] = {0}, centre = {0};
  int count = 0;
  for (int a = 0; a < size; a++) {
    corners[a] = (sample){f->mesh->nodes[nodes[a]], f->voltage[nodes[a]] - f->level,
                          f->earlier[nodes[a]] - f->level};
    centre =
        (sample){ms_vec3_add(centre.x, 1.0 / size, corners[a].x),
                 centre.now + corners[a].now / size, centre.earlier + corners[a].earlier / size};
  }
  if (size == 3)
    return pierce_triangle(&corners[0], &corners[1], &corners[2], points);
  for (int a = 0; a < size; a++)
    count += pierce_triangle(&corners[a], &corners[(a + 1) % size], &centre, points + count);
  return count;
}

static bool straddles(const fields *f, const double *values, int element)
{
  const int size = f->mesh->element->node_count;
  int above = 0;
  for (int a = 0; a < size; a++)
    above += values[ms_mesh_element(f->mesh, element)[a]] > f->level;
  return above > 0 && above < size;
}

static ms_status cross_element(ms_pool *pool, const fields *f, int element, segment_list *list)
{
  const ms_element *kind = f->mesh->element;
  const int *nodes = ms_mesh_element(f->mesh, element);
  ms_vec3 points[4 * 6];
  if (kind->dimension == 2) {
    const int count = pierce_face(f, kind->node_count, nodes, points);
    for (int p = 0; p < count; p++)
      MS_APPEND(pool, *list, (segment){{points[p], points[p]}});
    return MS_OK;
  }
  int count = 0;
  for (int side = 0; side < kind->face_count; side++) {
    int corners[4] = {0};
    for (int a = 0; a < kind->face->corner_count; a++)
      corners[a] = nodes[kind->faces[side][a]];
    count += pierce_face(f, kind->face->corner_count, corners, points + count);
  }
  /* Filaments that pass through one element are taken to meet there. */
  for (int p = 1; p < count; p++)
    MS_APPEND(pool, *list, (segment){{points[0], points[p]}});
  return MS_OK;
}

typedef struct {
  double key;
  int end; /* twice the segment, and 0 or 1 */
} keyed_end;

static int compare_ends(const void *a, const void *b)
{
  const double first = ((const keyed_end *)a)->key, second = ((const keyed_end *)b)->key;
  return (first > second) - (first < second);
}

/* Joins segments that share an end. Filaments are numbered in their order along a skew line, which
 * no division of the mesh changes. */
static ms_status join_segments(ms_filaments *found)
{
  MS_SCRATCH(scratch);
  const ms_vec3 skew = {{0.5377, 0.6911, 0.4829}}, *ends = (const ms_vec3 *)found->segments;
  const int count = 2 * found->segment_count;
  const double reach = 1e-7; /* mm */
  keyed_end *order;
  int *parents, *numbers;
  MS_NEW(&scratch, order, count);
  MS_NEW(&scratch, parents, found->segment_count);
  MS_NEW(&scratch, numbers, found->segment_count);
  for (int i = 0; i < count; i++) {
    order[i] = (keyed_end){ms_vec3_dot(skew, ends[i]), i};
    parents[i / 2] = i / 2;
  }
  qsort(order, (size_t)count, sizeof *order, compare_ends);
  for (int i = 0; i < count; i++) {
    for (int j = i + 1; j < count && order[j].key - order[i].key <= reach; j++) {
      const int root = ms_find_root(parents, order[i].end / 2);
      if (ms_vec3_distance(ends[order[i].end], ends[order[j].end]) <= reach)
        parents[ms_find_root(parents, order[j].end / 2)] = root;
    }
  }
  for (int i = 0; i < count; i++) {
    int *number = &numbers[ms_find_root(parents, order[i].end / 2)];
    if (*number == 0)
      *number = ++found->count;
    found->numbers[order[i].end / 2] = *number - 1;
  }
  return MS_OK;
}

ms_status ms_filaments_find(ms_pool *pool, const ms_mesh *mesh, const double *voltage,
                            const double *earlier, double level, ms_filaments *filaments)
{
  MS_SCRATCH(scratch);
  const fields f = {mesh, voltage, earlier, level};
  segment_list own = {0};
  ms_gathered all;
  for (int e = 0; mesh->element->dimension > 1 && e < mesh->element_count; e++)
    if (straddles(&f, voltage, e) && straddles(&f, earlier, e))
      MS_TRY(cross_element(&scratch, &f, e, &own));
  MS_TRY(ms_ranks_gather(pool, ms_mesh_ranks(mesh), sizeof(segment), own.count, own.items, &all));
  *filaments = (ms_filaments){.segment_count = all.count, .segments = all.items};
  MS_NEW(pool, filaments->numbers, all.count);
  return join_segments(filaments);
}
