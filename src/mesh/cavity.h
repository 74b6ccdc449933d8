/* The volumes that surfaces enclose. */
#ifndef MS_MESH_CAVITY_H
#define MS_MESH_CAVITY_H

#include "mesh/surface.h"

/* The space inside a surface. Each opening has a lid: a fan of triangles about its centre. */
typedef struct {
  ms_surface wall;
  int rim_count;
  int *rim_start;      /* rim r is rim_edges[rim_start[r]] up to rim_edges[rim_start[r + 1]] */
  int (*rim_edges)[3]; /* the nodes at the two ends, and then the middle node or -1 */
  int origin;          /* a node of the wall; the volume is a sum of cones with their tips there */
  /* On many ranks, each holds a copy of the anchors: the rims' nodes and the origin. `rim_edges`
   * and `origin` then index the anchors. */
  int anchor_count, *anchors; /* each anchor's node if this rank owns it, or else -1 */
  ms_vec3 *anchor_positions, *anchor_gradient; /* work space */
} ms_cavity;

/* The cavity shares the wall's arrays. `node_count` is that of the wall's mesh. */
ms_status ms_cavity_create(ms_pool *pool, const ms_surface *wall, int node_count,
                           ms_cavity *cavity);
/* Turns a cavity of the entire mesh into one of this part, given the part's share of the wall. */
ms_status ms_cavity_take_part(ms_pool *pool, const ms_mesh *part, const ms_surface *wall,
                              ms_cavity *cavity);

/* The next five functions need a cavity of an entire mesh, and `positions` for all its nodes. A
 * surface is not hollow if it is flat, or bulges away from the tissue. */
bool ms_cavity_is_hollow(const ms_cavity *cavity, const ms_vec3 *positions);
/* Volume / area^1.5: 0.094 for a sphere, 0.1 for a left ventricle and 0.07 for a right one; 0
 * unless it is hollow. */
double ms_cavity_roundness(const ms_cavity *cavity, const ms_vec3 *positions);
double ms_cavity_lid_area(const ms_cavity *cavity, const ms_vec3 *positions);
/* Whether a rim is wide enough for a valve or a vein; and the number of such rims. */
bool ms_cavity_is_opening(const ms_cavity *cavity, int rim, const ms_vec3 *positions);
int ms_cavity_openings(const ms_cavity *cavity, const ms_vec3 *positions);

/* The volume in mm^3. Unless `gradient` is NULL, dV/dx at each node is added to it. On many ranks
 * that is a partial vector: the shares of a node on a border are still to be summed. */
double ms_cavity_volume(const ms_cavity *cavity, const ms_vec3 *positions, ms_vec3 *gradient);

#endif
