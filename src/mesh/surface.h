/* Parts of a mesh's boundary. */
#ifndef MS_MESH_SURFACE_H
#define MS_MESH_SURFACE_H

#include "mesh/mesh.h"

typedef struct {
  const ms_element *face;
  int face_count, node_count;
  int *faces; /* node indices, each face once, facing out of the tissue */
  int *nodes; /* each once, in order; with those where only other ranks have faces */
  ms_ranks *ranks;
  bool exists; /* some rank has a face */
} ms_surface;

static inline const int *ms_surface_face(const ms_surface *surface, int face)
{
  return surface->faces + (size_t)face * surface->face->node_count;
}

/* `tags` lists numbers or names with commas between; NULL selects the whole boundary. An unknown
 * tag is an error that lists the mesh's. */
ms_status ms_surface_select(ms_pool *pool, const ms_mesh *mesh, const char *tags,
                            ms_surface *surface);

typedef struct {
  double area;
  ms_vec3 centroid;
  ms_vec3 normal; /* the mean of the unit normal: length 1 on a plane, 0 on a closed surface */
} ms_surface_measures;

ms_surface_measures ms_surface_measure(const ms_surface *surface, const ms_vec3 *positions);

/* The space inside a surface, with each opening closed by a fan from the mean of its rim's corners.
 */
typedef struct {
  ms_surface wall;
  int rim_count;
  int *rim_start;      /* rim r is rim_edges[rim_start[r]] up to rim_edges[rim_start[r + 1]] */
  int (*rim_edges)[3]; /* the ends, then the middle node or -1 */
  int origin;          /* any node of the wall */
  /* On many ranks, each gathers the rims and the origin, which those two then count among. */
  int anchor_count, *anchors; /* the nodes that this rank owns, or -1 */
  ms_vec3 *anchor_positions, *anchor_gradient;
} ms_cavity;

ms_status ms_cavity_create(ms_pool *pool, const ms_surface *wall, int node_count,
                           ms_cavity *cavity);
/* Turns a cavity of the entire mesh into one of this part, given the part's share of the wall. */
ms_status ms_cavity_take_part(ms_pool *pool, const ms_mesh *part, const ms_surface *wall,
                              ms_cavity *cavity);
/* False for a surface that is flat, or that bulges away from the tissue. */
bool ms_cavity_is_hollow(const ms_cavity *cavity, const ms_vec3 *positions);
/* In mm^3. Unless `gradient` is NULL, the derivative by each position is added to it, as a partial
 * vector. */
double ms_cavity_volume(const ms_cavity *cavity, const ms_vec3 *positions, ms_vec3 *gradient);

#endif
