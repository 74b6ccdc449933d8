/* Nested meshes made by uniform refinement. The children of element e are 8 e to 8 e + 7. */
#ifndef MS_MESH_HIERARCHY_H
#define MS_MESH_HIERARCHY_H

#include "mesh/mesh.h"

enum { MS_MAX_LEVELS = 8 };

typedef struct {
  int level_count;
  ms_mesh meshes[MS_MAX_LEVELS];          /* coarsest first */
  ms_matrix prolongations[MS_MAX_LEVELS]; /* entry l interpolates from level l - 1 to level l */
} ms_hierarchy;

/* Shares the arrays of `coarse`. */
ms_status ms_hierarchy_create(ms_pool *pool, const ms_mesh *coarse, int refinements,
                              ms_hierarchy *hierarchy);
/* Interpolates `width` values per node from the coarsest level to the finest. */
ms_status ms_hierarchy_prolong(const ms_hierarchy *hierarchy, int width, const double *coarse,
                               double *fine);

static inline const ms_mesh *ms_hierarchy_finest(const ms_hierarchy *hierarchy)
{
  return &hierarchy->meshes[hierarchy->level_count - 1];
}

/* The element `levels` coarser that holds this one. */
static inline int ms_hierarchy_ancestor(int element, int levels)
{
  return element >> 3 * levels;
}

#endif
