#include "mesh/anatomy/directions.h"

#include <stdlib.h>

/* Within an element, directions whose cosine is below this are one line with opposite signs. */
static const double opposite = -0.8;

typedef struct {
  int a, b;
  float cosine;
} link;

/* The most nearly parallel or antiparallel pairs come first. */
static int compare_links(const void *first, const void *second)
{
  const link *a = first, *b = second;
  const float gap = fabsf(b->cosine) - fabsf(a->cosine);
  if (gap != 0)
    return (gap > 0) - (gap < 0);
  return a->a != b->a ? a->a - b->a : a->b - b->b;
}

/* A node in a union-find forest that also tracks signs. */
typedef struct {
  int parent, size; /* a root's size counts the nodes below it; any other's is -1 */
  bool flipped;     /* its direction is to have the opposite sign to its parent's */
} member;

static int find_root(const member *members, int node, bool *flipped)
{
  for (; members[node].size < 0; node = members[node].parent)
    *flipped ^= members[node].flipped;
  return node;
}

/* Signs follow a maximum spanning tree of |cosine| (Kruskal). They then run on smoothly even
 * through a wall that is one element thick, where the fibre turns by over a right angle. */
static ms_status agree_on_signs(const ms_mesh *mesh, ms_vec3 *values)
{
  MS_SCRATCH(scratch);
  ms_matrix pattern;
  link *links;
  member *members;
  size_t count = 0;
  MS_TRY(ms_mesh_matrix(&scratch, mesh, &pattern));
  MS_NEW(&scratch, links, pattern.start[pattern.rows] / 2);
  MS_NEW(&scratch, members, mesh->node_count);
  for (int a = 0; a < pattern.rows; a++)
    for (int n = pattern.start[a]; n < pattern.start[a + 1] && pattern.column[n] < a; n++)
      links[count++] =
          (link){a, pattern.column[n], (float)ms_vec3_dot(values[a], values[pattern.column[n]])};
  qsort(links, count, sizeof *links, compare_links);
  for (size_t i = 0; i < count; i++) {
    bool flipped = links[i].cosine < 0;
    const int a = find_root(members, links[i].a, &flipped),
              b = find_root(members, links[i].b, &flipped);
    const int small = members[a].size < members[b].size ? a : b, large = a + b - small;
    if (a == b)
      continue;
    members[large].size += members[small].size + 1;
    members[small] = (member){large, -1, flipped};
  }
  for (int n = 0; n < mesh->node_count; n++) {
    bool flipped = false;
    find_root(members, n, &flipped);
    values[n] = ms_vec3_scale(flipped ? -1 : 1, values[n]);
  }
  return MS_OK;
}

ms_status ms_directions_create(ms_pool *pool, const ms_mesh *mesh, bool per_element,
                               ms_vec3 *values, const ms_directions **result)
{
  const int count = per_element ? mesh->element_count : mesh->node_count;
  ms_directions *field;
  MS_NEW(pool, field, 1);
  *result = field;
  *field = (ms_directions){.per_element = per_element, .values = values, .is_uniform = true};
  ms_vec3 first = {0};
  for (int i = 0; i < count; i++) {
    const double length = ms_vec3_norm(values[i]);
    const bool present = length > 1e-100 && isfinite(length);
    values[i] = present ? ms_vec3_unit(values[i]) : (ms_vec3){{0}};
    field->missing += !present;
    first = ms_vec3_norm(first) > 0 ? first : values[i];
    field->is_uniform &= ms_vec3_norm(ms_vec3_cross(values[i], first)) < 1e-9;
  }
  if (!per_element)
    MS_TRY(agree_on_signs(mesh, values));
  return ms_locator_create(pool, mesh, &field->locator);
}

ms_vec3 ms_directions_at(const ms_directions *field, ms_vec3 position)
{
  const ms_mesh *mesh = ms_locator_mesh(field->locator);
  ms_mesh_location found = {0};
  ms_shape shape;
  ms_locator_find(field->locator, position, INFINITY, &found);
  if (field->per_element)
    return field->values[found.element];
  const int *nodes = ms_mesh_element(mesh, found.element);
  int nearest = 0;
  ms_element_shape(mesh->element, found.local, &shape);
  for (int a = 1; a < mesh->element->node_count; a++)
    nearest = shape.value[a] > shape.value[nearest] + 1e-6 ? a : nearest;
  ms_vec3 sum = {0};
  for (int a = 0; a < mesh->element->node_count; a++) {
    const ms_vec3 value = field->values[nodes[a]];
    const bool is_reversed = ms_vec3_dot(value, field->values[nodes[nearest]]) < opposite;
    sum = ms_vec3_add(sum, is_reversed ? -shape.value[a] : shape.value[a], value);
  }
  return ms_vec3_norm(sum) > 1e-6 ? ms_vec3_unit(sum) : field->values[nodes[nearest]];
}
