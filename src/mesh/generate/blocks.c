#include "mesh/generate/blocks.h"

#include <stdlib.h>

static const double most_nodes = 1e7;

int ms_block_cells(double length, double spacing, int least)
{
  return (int)fmin(fmax(round(length / spacing), least), most_nodes);
}

static ms_status add_cell(ms_pool *pool, const ms_block *block, int first_node, const int *index,
                          ms_mesh_draft *draft)
{
  ms_draft_cell cell = {.label = draft->elements.count + 1};
  for (int a = 0; a < 8; a++) {
    int node = 0;
    for (int d = 0; d < 3; d++)
      node = node * (block->cells[d] + 1) + index[d] + (int)ms_hexahedron.corners[a].at[d];
    cell.nodes[a] = first_node + node;
  }
  MS_APPEND(pool, draft->elements, cell);
  for (int f = 0; f < 6; f++) {
    ms_draft_cell face = {.tag = block->tags[f / 2][f % 2]};
    if (index[f / 2] != (f % 2 ? block->cells[f / 2] - 1 : 0))
      continue;
    for (int i = 0; i < 4; i++)
      face.nodes[i] = cell.nodes[ms_hexahedron.faces[f][i]];
    MS_APPEND(pool, draft->faces, face);
  }
  return MS_OK;
}

ms_status ms_block_add(ms_pool *pool, const ms_block *block, ms_mesh_draft *draft)
{
  const int *n = block->cells, first_node = draft->nodes.count;
  if (first_node + (n[0] + 1.0) * (n[1] + 1.0) * (n[2] + 1.0) > most_nodes)
    return ms_fail(MS_ERROR_INPUT, "the mesh would have over %.0g nodes; widen mesh.spacing",
                   most_nodes);
  draft->element = &ms_hexahedron;
  for (int i = 0; i <= n[0]; i++) {
    for (int j = 0; j <= n[1]; j++) {
      for (int k = 0; k <= n[2]; k++) {
        const ms_vec3 grid = {{(double)i / n[0], (double)j / n[1], (double)k / n[2]}};
        MS_APPEND(pool, draft->nodes, block->map(block->context, grid));
        if (i < n[0] && j < n[1] && k < n[2])
          MS_TRY(add_cell(pool, block, first_node, (int[]){i, j, k}, draft));
      }
    }
  }
  return MS_OK;
}

typedef struct {
  double key;
  int node;
} keyed_node;

static int compare_keys(const void *a, const void *b)
{
  const double first = ((const keyed_node *)a)->key, second = ((const keyed_node *)b)->key;
  return (first > second) - (first < second);
}

static void renumber(int count, ms_draft_cell *cells, const int *twins)
{
  for (int c = 0; c < count; c++)
    for (int a = 0; a < MS_MAX_NODES; a++)
      cells[c].nodes[a] = twins[cells[c].nodes[a]];
}

ms_status ms_block_weld(ms_mesh_draft *draft)
{
  MS_SCRATCH(scratch);
  const int count = draft->nodes.count;
  const ms_vec3 *x = draft->nodes.items, skew = {{0.5377, 0.6911, 0.4829}};
  keyed_node *order;
  int *twins;
  double reach = 0;
  MS_NEW(&scratch, order, count);
  MS_NEW(&scratch, twins, count);
  for (int n = 0; n < count; n++) {
    order[n] = (keyed_node){ms_vec3_dot(skew, x[n]), n};
    twins[n] = n;
    reach = fmax(reach, 1e-9 * ms_vec3_norm(x[n]));
  }
  qsort(order, (size_t)count, sizeof *order, compare_keys);
  for (int i = 0; i < count; i++) {
    for (int j = i + 1; j < count && order[j].key - order[i].key <= reach; j++) {
      const int a = order[i].node, b = order[j].node, low = a < b ? a : b, high = a + b - low;
      if (ms_vec3_distance(x[a], x[b]) <= reach && low < twins[high])
        twins[high] = low;
    }
  }
  renumber(draft->elements.count, draft->elements.items, twins);
  renumber(draft->faces.count, draft->faces.items, twins);
  return MS_OK;
}
