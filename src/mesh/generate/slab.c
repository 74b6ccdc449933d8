#include "mesh/generate/blocks.h"
#include "mesh/generate/generate.h"

static ms_vec3 stretch(const void *context, ms_vec3 grid)
{
  for (int d = 0; d < 3; d++)
    grid.at[d] *= ((const ms_vec3 *)context)->at[d];
  return grid;
}

/* Six tetrahedra round the diagonal from corner 0 to corner 6, which fit those of the next cube. */
static ms_status cut_into_tetrahedra(ms_pool *pool, const ms_mesh_draft *cubes,
                                     ms_mesh_draft *draft)
{
  static const int ring[6] = {1, 2, 3, 7, 4, 5};
  *draft =
      (ms_mesh_draft){.element = &ms_tetrahedron, .nodes = cubes->nodes, .names = cubes->names};
  for (int e = 0; e < cubes->elements.count; e++) {
    const int *n = cubes->elements.items[e].nodes;
    for (int i = 0; i < 6; i++)
      MS_APPEND(pool, draft->elements,
                (ms_draft_cell){.nodes = {n[0], n[ring[i]], n[ring[(i + 1) % 6]], n[6]},
                                .label = 6L * e + i + 1});
  }
  /* Of a square's four triangles, ms_mesh_finish keeps the two that exist. */
  for (int f = 0; f < cubes->faces.count; f++) {
    const ms_draft_cell *square = &cubes->faces.items[f];
    const int *n = square->nodes;
    for (int i = 0; i < 4; i++)
      MS_APPEND(
          pool, draft->faces,
          (ms_draft_cell){.nodes = {n[i], n[(i + 1) % 4], n[(i + 2) % 4]}, .tag = square->tag});
  }
  return MS_OK;
}

ms_status ms_generate_slab(ms_pool *pool, ms_vec3 size, double spacing, const ms_element *element,
                           ms_mesh *mesh)
{
  static const char *const names[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
  MS_SCRATCH(scratch);
  ms_mesh_draft cubes = {0}, tetrahedra;
  ms_block block = {.map = stretch, .context = &size, .tags = {{1, 2}, {3, 4}, {5, 6}}};
  for (int d = 0; d < 3; d++)
    block.cells[d] = ms_block_cells(size.at[d], spacing, 1);
  for (int i = 0; i < MS_COUNT(names); i++)
    MS_APPEND(&scratch, cubes.names, (ms_mesh_tag){i + 1, names[i]});
  MS_TRY(ms_block_add(&scratch, &block, &cubes));
  if (element == &ms_hexahedron)
    return ms_mesh_finish(pool, &cubes, mesh);
  MS_TRY(cut_into_tetrahedra(&scratch, &cubes, &tetrahedra));
  return ms_mesh_finish(pool, &tetrahedra, mesh);
}
