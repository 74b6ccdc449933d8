/* Nested linear meshes, made from a base mesh by uniform refinement. If the base is quadratic,
 * level 0 has its corners, and the nodes of the finer levels lie on its curved elements. */
#ifndef MS_MESH_HIERARCHY_H
#define MS_MESH_HIERARCHY_H

#include "mesh/mesh.h"

enum { MS_MAX_LEVELS = 8 };

typedef struct {
  ms_mesh base;
  int level_count;
  ms_mesh meshes[MS_MAX_LEVELS];          /* coarsest first */
  ms_matrix prolongations[MS_MAX_LEVELS]; /* entry l interpolates from level l - 1 to level l */
  ms_matrix embedding; /* interpolates from a quadratic base to the finest level */
} ms_hierarchy;

/* The hierarchy shares the arrays of `base`. */
ms_status ms_hierarchy_create(ms_pool *pool, const ms_mesh *base, int refinements,
                              ms_hierarchy *hierarchy);
/* Refines a linear mesh once. With c children to an element, those of element e are c e to c e + c
 * - 1. A hexahedron's child k lies at its corner k. The prolongation interpolates from the coarse
 * nodes to the fine ones. */
ms_status ms_mesh_refine(ms_pool *pool, const ms_mesh *coarse, ms_mesh *fine,
                         ms_matrix *prolongation);
/* A finer mesh of the same order and shape. `result` may be `mesh`. */
ms_status ms_mesh_subdivide(ms_pool *pool, const ms_mesh *mesh, int times, ms_mesh *result);

/* The last level but one as a quadratic mesh on the finest level's nodes, without faces. `centres`
 * locates the centre of each of its elements on the finest level. */
ms_status ms_hierarchy_quadratic(ms_pool *pool, const ms_hierarchy *hierarchy, ms_mesh *mesh,
                                 ms_mesh_location **centres);

/* Interpolates `width` values per node from the base to the finest level. */
ms_status ms_hierarchy_prolong(const ms_hierarchy *hierarchy, int width, const double *coarse,
                               double *fine);
/* Locates the centre of an element of the finest level in the base. */
ms_mesh_location ms_hierarchy_centre(const ms_hierarchy *hierarchy, int element);
/* Locates a point of the base on the finest level. One just outside moves to the boundary. */
ms_mesh_location ms_hierarchy_descend(const ms_hierarchy *hierarchy,
                                      const ms_mesh_location *coarse);

static inline const ms_mesh *ms_hierarchy_finest(const ms_hierarchy *hierarchy)
{
  return &hierarchy->meshes[hierarchy->level_count - 1];
}

/* The element `levels` coarser that holds this one. */
static inline int ms_mesh_ancestor(const ms_mesh *mesh, int element, int levels)
{
  return element >> mesh->element->dimension * levels;
}

#endif
