#include "mesh/generate/blocks.h"

#include <stdlib.h>

static const double most_nodes = 1e7;

int ms_block_cells(double length, double spacing, int least)
{
  return (int)fmin(fmax(round(length / spacing), least), most_nodes);
}

ms_status ms_block_check_size(double node_count)
{
  if (node_count <= most_nodes)
    return MS_OK;
  return ms_fail(MS_ERROR_INPUT, "the mesh would have over %.0g nodes; widen mesh.spacing",
                 most_nodes);
}

ms_status ms_block_tag_face(ms_pool *pool, const ms_draft_cell *cell, int f, int tag,
                            ms_mesh_draft *draft)
{
  ms_draft_cell face = {.tag = tag};
  for (int i = 0; i < draft->element->face->corner_count; i++)
    face.nodes[i] = cell->nodes[draft->element->faces[f][i]];
  MS_APPEND(pool, draft->faces, face);
  return MS_OK;
}

static ms_status add_cell(ms_pool *pool, const ms_grid_block *block, int first_node,
                          const int *index, ms_mesh_draft *draft)
{
  const ms_element *kind = draft->element;
  ms_draft_cell cell = {.label = draft->elements.count + 1};
  for (int a = 0; a < kind->node_count; a++) {
    int node = 0;
    for (int d = 2; d >= 0; d--)
      node = node * (kind->order * block->cells[d] + 1) +
             (int)(kind->order * (index[d] + kind->locals[a].at[d]));
    cell.nodes[a] = first_node + node;
  }
  MS_APPEND(pool, draft->elements, cell);
  for (int f = 0; f < kind->face_count; f++)
    if (block->tags[f / 2][f % 2] && index[f / 2] == (f % 2 ? block->cells[f / 2] - 1 : 0))
      MS_TRY(ms_block_tag_face(pool, &cell, f, block->tags[f / 2][f % 2], draft));
  return MS_OK;
}

ms_status ms_block_add(ms_pool *pool, const ms_grid_block *block, ms_mesh_draft *draft)
{
  const int order = draft->element->order, first_node = draft->nodes.count;
  int nodes[3], cells[3];
  for (int d = 0; d < 3; d++) {
    nodes[d] = order * block->cells[d] + 1;
    cells[d] = block->cells[d] ? block->cells[d] : 1;
  }
  MS_TRY(ms_block_check_size(first_node + (double)nodes[0] * nodes[1] * nodes[2]));
  for (int n = 0; n < nodes[0] * nodes[1] * nodes[2]; n++) {
    const int index[3] = {n % nodes[0], n / nodes[0] % nodes[1], n / nodes[0] / nodes[1]};
    ms_vec3 grid;
    for (int d = 0; d < 3; d++)
      grid.at[d] = (double)index[d] / (order * cells[d]);
    MS_APPEND(pool, draft->nodes, block->map(block->context, grid));
  }
  for (int c = 0; c < cells[0] * cells[1] * cells[2]; c++)
    MS_TRY(add_cell(pool, block, first_node,
                    (int[]){c % cells[0], c / cells[0] % cells[1], c / cells[0] / cells[1]},
                    draft));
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
