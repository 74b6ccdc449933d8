/* Meshes of lines, squares or cubes, made from mapped grids that are welded where they meet. */
#ifndef MS_MESH_GENERATE_BLOCKS_H
#define MS_MESH_GENERATE_BLOCKS_H

#include "mesh/generate/generate.h"

typedef struct {
  int cells[3]; /* 0 in a direction that the elements lack */
  /* The position of the point whose three grid coordinates run from 0 to 1. */
  ms_vec3 (*map)(const void *context, ms_vec3 grid);
  const void *context;
  int tags[3][2]; /* of the low and the high side in each direction; unused inside the mesh */
} ms_grid_block;

/* The number of cells, at least `least`, that are about `spacing` long. */
int ms_block_cells(double length, double spacing, int least);
/* Asks the style's `admit` about so many lines, squares or cubes, or about their simplices. */
ms_status ms_block_admit(const ms_mesh_style *style, const ms_element *box, double tissue,
                         double bath);
ms_status ms_block_check_size(double node_count);
/* Adds the block's nodes, its elements, which are of the draft's kind, and its tagged faces. */
ms_status ms_block_add(ms_pool *pool, const ms_grid_block *block, ms_mesh_draft *draft);
ms_status ms_block_tag_face(ms_pool *pool, const ms_draft_cell *cell, int face, int tag,
                            ms_mesh_draft *draft);
ms_status ms_block_cut_into_simplices(ms_pool *pool, ms_mesh_draft *draft);
/* Joins the nodes that coincide. */
ms_status ms_block_weld(ms_mesh_draft *draft);

/* The polar angle from the apex to the base, at a depth from 0 (endocardium) to 1 (epicardium). */
static inline double ms_ventricle_base_angle(const ms_ventricle_shape *shape, double depth)
{
  return acos(-(shape->base_height + depth * shape->base_rise) /
              (shape->length + depth * shape->apex_wall));
}

/* The point of the left wall at the polar angle u from the apex, at an azimuth and a depth. */
ms_vec3 ms_ventricle_point(const ms_ventricle_shape *shape, double u, double azimuth, double depth);
/* One ventricle about the z axis, in linear tetrahedra that follow no grid. */
ms_status ms_rings_add(ms_pool *pool, const ms_ventricle_shape *shape, const ms_mesh_style *style,
                       ms_mesh_draft *draft);

#endif
