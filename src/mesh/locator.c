#include "mesh/locator.h"

#include <limits.h>

enum { LONGEST_SIDE = 1024 };

struct ms_locator {
  ms_mesh mesh;
  ms_box box;
  double width;         /* of a bucket */
  int sides[3];         /* the number of buckets along each axis */
  int *start, *members; /* bucket b has the elements from members[start[b]] up to the next's */
};

/* The index along axis d of the buckets at the coordinate x, or of the nearest ones. */
static int slot(const ms_locator *l, int d, double x)
{
  return (int)fmin(fmax((x - l->box.low.at[d]) / l->width, 0), l->sides[d] - 1);
}

static int bucket(const ms_locator *l, int i, int j, int k)
{
  return (k * l->sides[1] + j) * l->sides[0] + i;
}

/* Counts the element in each bucket that its box meets; or once there is room, enters it. */
static void enter(ms_locator *l, int element)
{
  ms_vec3 x[MS_MAX_NODES] = {0};
  ms_mesh_element_nodes(&l->mesh, element, x);
  const ms_box b = ms_box_of(l->mesh.element->node_count, x);
  for (int k = slot(l, 2, b.low.at[2]); k <= slot(l, 2, b.high.at[2]); k++)
    for (int j = slot(l, 1, b.low.at[1]); j <= slot(l, 1, b.high.at[1]); j++)
      for (int i = slot(l, 0, b.low.at[0]); i <= slot(l, 0, b.high.at[0]); i++)
        if (l->members)
          l->members[--l->start[bucket(l, i, j, k)]] = element;
        else
          l->start[bucket(l, i, j, k)]++;
}

/* About one bucket to an element, however flat the box is. */
static void size_buckets(ms_locator *l)
{
  l->width = ms_locator_diagonal(l) / LONGEST_SIDE + 1e-300;
  for (;;) {
    for (int d = 0; d < 3; d++)
      l->sides[d] = 1 + (int)((l->box.high.at[d] - l->box.low.at[d]) / l->width);
    if ((double)l->sides[0] * l->sides[1] * l->sides[2] <= l->mesh.element_count)
      return;
    l->width *= 1.2;
  }
}

ms_status ms_locator_create(ms_pool *pool, const ms_mesh *mesh, ms_locator **result)
{
  if (mesh->element_count == 0)
    return ms_fail(MS_ERROR_INPUT, "there is nothing to search");
  MS_NEW(pool, *result, 1);
  ms_locator *l = *result;
  *l = (ms_locator){.mesh = *mesh, .box = ms_box_of(mesh->node_count, mesh->nodes)};
  size_buckets(l);
  const int count = l->sides[0] * l->sides[1] * l->sides[2];
  MS_NEW(pool, l->start, count + 1);
  for (int e = 0; e < mesh->element_count; e++)
    enter(l, e);
  for (int b = 1; b <= count; b++) {
    if (l->start[b] > INT_MAX - l->start[b - 1])
      return ms_fail_memory();
    l->start[b] += l->start[b - 1];
  }
  MS_NEW(pool, l->members, l->start[count]);
  for (int e = mesh->element_count - 1; e >= 0; e--)
    enter(l, e);
  return MS_OK;
}

ms_status ms_locator_of_points(ms_pool *pool, int count, ms_vec3 *points, ms_locator **result)
{
  ms_mesh cloud = {
      .element = &ms_vertex, .node_count = count, .element_count = count, .nodes = points};
  MS_TRY(ms_indices_in_order(pool, count, &cloud.elements));
  return ms_locator_create(pool, &cloud, result);
}

const ms_mesh *ms_locator_mesh(const ms_locator *locator)
{
  return &locator->mesh;
}

double ms_locator_diagonal(const ms_locator *locator)
{
  return ms_vec3_distance(locator->box.low, locator->box.high);
}

static double distance_to_box(const ms_box *b, ms_vec3 point)
{
  ms_vec3 gap = {0};
  for (int d = 0; d < 3; d++) {
    if (point.at[d] < b->low.at[d])
      gap.at[d] = b->low.at[d] - point.at[d];
    else if (point.at[d] > b->high.at[d])
      gap.at[d] = point.at[d] - b->high.at[d];
  }
  return ms_vec3_norm(gap);
}

typedef struct {
  ms_vec3 point;
  double best, reach;
  ms_mesh_location *location;
} search;

/* Tries the bucket's elements whose boxes are within `reach`, until one holds the point. */
static void search_bucket(const ms_locator *l, int b, double reach, search *s)
{
  const ms_element *kind = l->mesh.element;
  for (int m = l->start[b]; m < l->start[b + 1] && s->best > 0; m++) {
    ms_vec3 x[MS_MAX_NODES], local = {0};
    ms_mesh_element_nodes(&l->mesh, l->members[m], x);
    const ms_box around = ms_box_of(kind->node_count, x);
    double distance = distance_to_box(&around, s->point);
    if (distance > reach || distance >= s->best)
      continue;
    if (kind->dimension > 0) {
      const bool inside = ms_element_invert(kind, x, s->point, &local) <= 1e-12;
      local = ms_element_clamp(kind, local);
      distance = inside && kind->dimension == 3
                     ? 0
                     : ms_vec3_distance(ms_element_interpolate(kind, x, local), s->point);
    }
    if (distance < s->best && distance <= s->reach) {
      s->best = distance;
      *s->location = (ms_mesh_location){l->members[m], local};
    }
  }
}

/* Searches a cube of buckets round the point, which doubles until it holds the nearest element. */
double ms_locator_find(const ms_locator *l, ms_vec3 point, double reach, ms_mesh_location *location)
{
  search s = {point, INFINITY, reach, location};
  const double outside = distance_to_box(&l->box, point);
  double radius = outside;
  while (radius <= reach) {
    for (int k = slot(l, 2, point.at[2] - radius); k <= slot(l, 2, point.at[2] + radius); k++)
      for (int j = slot(l, 1, point.at[1] - radius); j <= slot(l, 1, point.at[1] + radius); j++)
        for (int i = slot(l, 0, point.at[0] - radius); i <= slot(l, 0, point.at[0] + radius); i++)
          search_bucket(l, bucket(l, i, j, k), radius, &s);
    if (radius >= fmin(s.best, reach) || radius > outside + ms_locator_diagonal(l))
      break;
    radius = fmin(fmax(2 * radius, l->width / 2), fmin(s.best, reach));
  }
  return s.best;
}

static ms_status list_bucket(ms_pool *pool, const ms_locator *l, int b, int *marks,
                             ms_index_list *near)
{
  for (int m = l->start[b]; m < l->start[b + 1]; m++) {
    if (!marks[l->members[m]])
      MS_APPEND(pool, *near, l->members[m]);
    marks[l->members[m]] = true;
  }
  return MS_OK;
}

/* A point within r of a centre, whose own nearest element is d away, has its nearest within d + r,
 * and so within d + 2 r of the centre. */
ms_status ms_locator_list_near(ms_pool *pool, const ms_locator *l, const ms_mesh *other, int *marks,
                               ms_index_list *near)
{
  for (int e = 0; e < other->element_count; e++) {
    const ms_vec3 c = ms_mesh_element_centre(other, e);
    double r = 0;
    for (int a = 0; a < other->element->node_count; a++)
      r = fmax(r, ms_vec3_distance(c, other->nodes[ms_mesh_element(other, e)[a]]));
    r = 2 * r + ms_locator_find(l, c, INFINITY, &(ms_mesh_location){0});
    for (int k = slot(l, 2, c.at[2] - r); k <= slot(l, 2, c.at[2] + r); k++)
      for (int j = slot(l, 1, c.at[1] - r); j <= slot(l, 1, c.at[1] + r); j++)
        for (int i = slot(l, 0, c.at[0] - r); i <= slot(l, 0, c.at[0] + r); i++)
          MS_TRY(list_bucket(pool, l, bucket(l, i, j, k), marks, near));
  }
  return MS_OK;
}
