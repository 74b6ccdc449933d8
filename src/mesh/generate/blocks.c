#include "mesh/generate/blocks.h"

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
  for (int f = 0; f < kind->face_count; f++) /* f / 2 is its direction, and f % 2 its side */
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

ms_status ms_block_weld(ms_mesh_draft *draft)
{
  MS_SCRATCH(scratch);
  int *originals;
  double tolerance = 0;
  for (int n = 0; n < draft->nodes.count; n++)
    tolerance = fmax(tolerance, 1e-9 * ms_vec3_norm(draft->nodes.items[n]));
  MS_TRY(ms_points_find_duplicates(&scratch, draft->nodes.count, draft->nodes.items, tolerance,
                                   &originals));
  for (int e = 0; e < draft->elements.count; e++)
    ms_indices_renumber(MS_MAX_NODES, draft->elements.items[e].nodes, originals);
  for (int f = 0; f < draft->faces.count; f++)
    ms_indices_renumber(MS_MAX_NODES, draft->faces.items[f].nodes, originals);
  return MS_OK;
}
