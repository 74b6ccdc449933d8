/* Meshes of simple shapes. Lengths are in mm, and `spacing` is the element size aimed at. */
#ifndef MS_MESH_GENERATE_GENERATE_H
#define MS_MESH_GENERATE_GENERATE_H

#include "mesh/mesh.h"

/* A box from the origin to `size`, with the surfaces xmin, xmax, ymin, ymax, zmin and zmax. */
ms_status ms_generate_slab(ms_pool *pool, ms_vec3 size, double spacing, const ms_element *element,
                           ms_mesh *mesh);

/* The left ventricle is the shell between two ellipsoids about the z axis, with the apex below the
 * origin, cut at z = base_height. The right one bulges from it towards +x. */
typedef struct {
  double radius, length; /* the inner ellipsoid's half axes */
  double wall, apex_wall;
  double base_height;
  double rv_depth, rv_wall; /* across the right cavity at its widest, and its free wall */
  double spacing;
} ms_ventricle_shape;

/* With the surfaces base (10), lv (30) and epi (40). */
ms_status ms_generate_ellipsoid(ms_pool *pool, const ms_ventricle_shape *shape, ms_mesh *mesh);
/* With rv (20) as well. */
ms_status ms_generate_biventricle(ms_pool *pool, const ms_ventricle_shape *shape, ms_mesh *mesh);

#endif
