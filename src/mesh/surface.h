/* Parts of a mesh's boundary. */
#ifndef MS_MESH_SURFACE_H
#define MS_MESH_SURFACE_H

#include "mesh/mesh.h"

typedef struct {
  const ms_element *face;
  int face_count, node_count;
  int *faces; /* face->node_count nodes for each face, which is listed once, and faces outward */
  int *nodes; /* in rising order; among them are those that only other ranks' faces use */
  ms_ranks *ranks;
  bool exists; /* whether any rank has a face */
} ms_surface;

static inline const int *ms_surface_face(const ms_surface *surface, int face)
{
  return surface->faces + (size_t)face * surface->face->node_count;
}

/* `tags` lists numbers or names with commas between; NULL selects the whole boundary. An unknown
 * tag is an error that lists the mesh's. */
ms_status ms_surface_select(ms_pool *pool, const ms_mesh *mesh, const char *tags,
                            ms_surface *surface);

/* Numbers the edges. Side k of face f, which has the index f * corners + k, gets its edge's number,
 * and each edge the number of sides that lie on it. `node_count` is the mesh's. */
ms_status ms_surface_edges(ms_pool *pool, const ms_surface *surface, int node_count,
                           int **edge_of_side, int **uses);

typedef struct {
  double area; /* mm^2 */
  ms_vec3 centroid;
  ms_vec3 normal; /* the mean of the unit normal: length 1 on a plane, 0 on a closed surface */
} ms_surface_measures;

/* The measures over all ranks, with the mesh's nodes at `positions`; and those of one face. */
ms_surface_measures ms_surface_measure(const ms_surface *surface, const ms_vec3 *positions);
ms_surface_measures ms_surface_measure_face(const ms_surface *surface, int face,
                                            const ms_vec3 *positions);

#endif
