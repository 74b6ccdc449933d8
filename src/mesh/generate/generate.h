/* Drafts of simple shapes. Lengths are in mm. */
#ifndef MS_MESH_GENERATE_GENERATE_H
#define MS_MESH_GENERATE_GENERATE_H

#include "mesh/draft.h"

typedef struct {
  ms_vec3 spacing; /* the element size aimed at, in each of the shape's three directions */
  int order;
  bool simplices; /* triangles or tetrahedra, in place of quadrilaterals or hexahedra */
  /* Unless NULL, this is asked before anything is built, and may refuse. It is told the kind of
   * element, and at least how many the tissue and the bath will have. */
  ms_status (*admit)(const void *context, const ms_element *kind, double tissue, double bath);
  const void *context;
} ms_mesh_style;

enum { MS_REGION_TISSUE = 1, MS_REGION_BATH, MS_REGION_ATRIA, MS_REGION_CUSHION };
enum {
  MS_SURFACE_BASE = 10,
  MS_SURFACE_RV = 20,
  MS_SURFACE_LV = 30,
  MS_SURFACE_EPI = 40,
  MS_SURFACE_APEX = 50,
  MS_SURFACE_VEINS = 60,
  MS_SURFACE_LA = 70,
  MS_SURFACE_RA = 80,
  MS_SURFACE_ATRIAL_EPI = 90,
  MS_SURFACE_SUPPORT = 100
};

/* A cable along x, a sheet in x and y, or a box; from the origin to `size`. */
typedef struct {
  int dimension;
  ms_vec3 size;
  ms_vec3 bath; /* the bath's thickness on both sides, along each axis */
} ms_slab_shape;

/* A slab with the surfaces xmin, xmax, ymin and so on, and the bath's bath_xmin and so on. */
ms_status ms_generate_slab(ms_pool *pool, const ms_slab_shape *shape, const ms_mesh_style *style,
                           ms_mesh_draft *draft);

/* The left ventricle is the shell between two ellipsoids about the long axis, with the apex below
 * the origin. The right one bulges from it along the next axis: towards +x if the long one is z. */
typedef struct {
  double radius, length; /* the inner ellipsoid's half axes */
  double wall, apex_wall;
  double base_height, base_rise; /* of the inner rim, and from there to the outer one */
  double rv_depth, rv_wall;      /* across the right cavity at its widest, and its free wall */
  double apex_spacing;           /* of one ventricle; 0 for no refinement there */
  double apex_opening; /* of one ventricle: the angle from the apex that is cut away, in radians */
  double atrial_height, cushion_height; /* 0 for two ventricles alone */
  int axis;                             /* the long one: 0, 1 or 2 for x, y or z */
  bool irregular;                       /* one ventricle in flat tetrahedra that follow no grid */
} ms_ventricle_shape;

/* One ventricle with the surfaces base, lv and epi, and apex for an opening there. The style's
 * three directions are round the axis, from apex to base, and through the wall. */
ms_status ms_generate_ellipsoid(ms_pool *pool, const ms_ventricle_shape *shape,
                                const ms_mesh_style *style, ms_mesh_draft *draft);
/* Two ventricles, with rv too. Atria need linear elements, and their veins replace the base. */
ms_status ms_generate_biventricle(ms_pool *pool, const ms_ventricle_shape *shape,
                                  const ms_mesh_style *style, ms_mesh_draft *draft);
/* Adds the atria, and a soft cushion under the apex, to welded hexahedra about the z axis. */
ms_status ms_atria_add(ms_pool *pool, const ms_ventricle_shape *shape, double spacing,
                       ms_mesh_draft *draft);

#endif
