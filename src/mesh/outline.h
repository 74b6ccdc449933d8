/* A mesh's visible surface in a bounded number of triangles, for pictures. Nodes that share a cell
 * of a grid become one vertex. So the vertices do not depend on how ranks divide the mesh, and
 * every rank has them all. */
#ifndef MS_MESH_OUTLINE_H
#define MS_MESH_OUTLINE_H

#include "mesh/hierarchy.h"

typedef struct {
  int vertex_count, triangle_count; /* a cable has no triangles */
  int (*triangles)[3];
  ms_ranks *ranks;
  int member_count;      /* the members are this rank's nodes on the visible surface */
  int *nodes, *vertices; /* each member's node on the finest level, and its vertex */
  double *shares;        /* for each vertex, one over the number of its members on all ranks */
} ms_outline;

/* The outline has at most `limit` vertices, and three times as many triangles. */
ms_status ms_outline_create(ms_pool *pool, const ms_hierarchy *hierarchy, int limit,
                            ms_outline *outline);
/* The mean at each vertex of values that lie `stride` apart, one for each node. */
void ms_outline_sample(const ms_outline *outline, const double *nodal, int stride, double *values);

#endif
