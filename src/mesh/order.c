#include "mesh/order.h"

#include "mesh/node_sets.h"

static ms_status keep_corners(ms_pool *pool, const ms_element *kind, int count, int **cells)
{
  int *corners;
  MS_NEW(pool, corners, (size_t)count * kind->corner_count);
  for (size_t c = 0; c < (size_t)count; c++)
    for (int a = 0; a < kind->corner_count; a++)
      corners[c * kind->corner_count + a] = (*cells)[c * kind->node_count + a];
  *cells = corners;
  return MS_OK;
}

/* Each node is known by the set of corners whose mean it is, so neighbours give it one number. */
static ms_status add_middles(ms_pool *pool, ms_node_sets *sets, const ms_element *kind, int count,
                             int **cells)
{
  int *nodes;
  MS_NEW(pool, nodes, (size_t)count * kind->node_count);
  for (size_t c = 0; c < (size_t)count; c++) {
    for (int a = 0; a < kind->node_count; a++) {
      int parents[MS_MAX_CORNERS], size = 0;
      ms_shape shape;
      ms_element_shape(kind->linear, kind->locals[a], &shape);
      for (int b = 0; b < kind->corner_count; b++)
        if (shape.value[b] > 0)
          parents[size++] = (*cells)[c * kind->corner_count + b];
      MS_TRY(ms_node_sets_add(sets, size, parents, &nodes[c * kind->node_count + a]));
    }
  }
  *cells = nodes;
  return MS_OK;
}

static ms_status elevate(ms_pool *pool, ms_mesh *mesh)
{
  MS_SCRATCH(scratch);
  const ms_vec3 *corners = mesh->nodes;
  ms_node_sets sets;
  MS_TRY(ms_node_sets_create(&scratch, mesh->node_count, &sets));
  for (int n = 0, number; n < mesh->node_count; n++)
    MS_TRY(ms_node_sets_add(&sets, 1, &n, &number));
  mesh->element = mesh->element->quadratic;
  MS_TRY(add_middles(pool, &sets, mesh->element, mesh->element_count, &mesh->elements));
  MS_TRY(add_middles(pool, &sets, mesh->element->face, mesh->face_count, &mesh->faces));
  mesh->node_count = sets.sets.count;
  MS_NEW(pool, mesh->nodes, mesh->node_count);
  for (int n = 0; n < mesh->node_count; n++)
    mesh->nodes[n] = ms_node_set_centre(&sets.sets.items[n], corners);
  return MS_OK;
}

ms_status ms_mesh_of_order(ms_pool *pool, const ms_mesh *mesh, int order, ms_mesh *result)
{
  const ms_element *kind = mesh->element;
  *result = *mesh;
  if (kind->order == order)
    return MS_OK;
  if (order == 2)
    return elevate(pool, result);
  result->element = kind->linear;
  result->node_count = result->corner_count;
  MS_TRY(ms_halo_of_first(pool, result->halo, result->node_count, &result->halo));
  MS_TRY(keep_corners(pool, kind, result->element_count, &result->elements));
  return keep_corners(pool, kind->face, result->face_count, &result->faces);
}
