/* Numbers sets of nodes, such as edges and faces, in the order in which they are first met. */
#ifndef MS_MESH_NODE_SETS_H
#define MS_MESH_NODE_SETS_H

#include "base/pool.h"
#include "mesh/element.h"

typedef struct {
  int size;
  int nodes[MS_MAX_CORNERS]; /* sorted */
  int next;                  /* the set before it with the same lowest node, or -1 */
} ms_node_set;

typedef struct {
  ms_pool *pool;
  int *first; /* for each node, 1 + the latest set in which it is the lowest; or 0 */
  MS_LIST(ms_node_set) sets;
} ms_node_sets;

ms_status ms_node_sets_create(ms_pool *pool, int node_count, ms_node_sets *table);
/* The set's number, or -1. The order of `nodes` does not matter. */
int ms_node_sets_find(const ms_node_sets *table, int size, const int *nodes);
/* The same, but a set that is new is added, and gets the next number. */
ms_status ms_node_sets_add(ms_node_sets *table, int size, const int *nodes, int *number);

static inline ms_vec3 ms_node_set_centre(const ms_node_set *set, const ms_vec3 *positions)
{
  ms_vec3 centre = {0};
  for (int i = 0; i < set->size; i++)
    centre = ms_vec3_add(centre, 1.0 / set->size, positions[set->nodes[i]]);
  return centre;
}

#endif
