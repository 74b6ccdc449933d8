#include "mesh/node_sets.h"

#include <string.h>

ms_status ms_node_sets_create(ms_pool *pool, int node_count, ms_node_sets *table)
{
  *table = (ms_node_sets){.pool = pool};
  MS_NEW(pool, table->first, node_count);
  return MS_OK;
}

static ms_node_set sorted(int size, const int *nodes)
{
  ms_node_set set = {.size = size};
  for (int i = 0; i < size; i++) {
    int place = i;
    for (; place > 0 && set.nodes[place - 1] > nodes[i]; place--)
      set.nodes[place] = set.nodes[place - 1];
    set.nodes[place] = nodes[i];
  }
  return set;
}

int ms_node_sets_find(const ms_node_sets *table, int size, const int *nodes)
{
  const ms_node_set set = sorted(size, nodes);
  for (int i = table->first[set.nodes[0]] - 1; i >= 0; i = table->sets.items[i].next) {
    const ms_node_set *other = &table->sets.items[i];
    if (other->size == size && memcmp(other->nodes, set.nodes, sizeof set.nodes) == 0)
      return i;
  }
  return -1;
}

ms_status ms_node_sets_add(ms_node_sets *table, int size, const int *nodes, int *number)
{
  *number = ms_node_sets_find(table, size, nodes);
  if (*number >= 0)
    return MS_OK;
  ms_node_set set = sorted(size, nodes);
  set.next = table->first[set.nodes[0]] - 1;
  *number = table->sets.count;
  MS_APPEND(table->pool, table->sets, set);
  table->first[set.nodes[0]] = *number + 1;
  return MS_OK;
}
