/* A coarse mesh shared out among ranks. Each part is a mesh of its own, and is refined in place. */
#ifndef MS_MESH_PARTITION_PARTITION_H
#define MS_MESH_PARTITION_PARTITION_H

#include "mesh/surface.h"

/* Gives each of `count` elements from `first` on one of the parts, so that few faces lie between
 * them. If there are enough elements, every part gets one. `owners` is for the whole mesh. */
ms_status ms_mesh_partition(const ms_mesh *mesh, int first, int count, int parts, int *owners);

/* An entire mesh, listed so that a part can be cut in a time that follows its own size. */
typedef struct {
  const ms_mesh *mesh;
  const int *owners;
  ms_mesh_part totals;
  ms_matrix elements, faces, sharers; /* patterns: those of each part, and each node's parts */
} ms_division;

/* A part, and what its halo is made of. */
typedef struct {
  ms_mesh mesh;
  int link_count;
  ms_halo_link *links;
} ms_piece;

ms_status ms_division_create(ms_pool *pool, const ms_mesh *mesh, int parts, const int *owners,
                             ms_division *division);
/* Elements and nodes keep their order. `work` has a zero for each node, and is left so. */
ms_status ms_division_cut(ms_pool *pool, const ms_division *division, int part, int *work,
                          ms_piece *piece);
/* The elements of a rising list, which it keeps, as a mesh without faces. `work` is as above. */
ms_status ms_mesh_excerpt(ms_pool *pool, const ms_mesh *mesh, int count, int *elements, int *work,
                          ms_mesh *excerpt);

/* The halo of a refined part. The prolongation names each new node's parents. */
ms_status ms_halo_refine(ms_pool *pool, const ms_halo *coarse, const ms_matrix *prolongation,
                         const ms_halo **fine);

/* For a part that is not refined: its number for an element or a node of the entire mesh, or -1. */
int ms_mesh_own_element(const ms_mesh *mesh, int element);
int ms_mesh_own_node(const ms_mesh *mesh, int node);
/* Likewise: sends the root rank a vector at each node. On the root rank, `entire` has room for all.
 */
ms_status ms_mesh_gather_on_root(const ms_mesh *mesh, const ms_vec3 *own, ms_vec3 *entire);

/* Numbers that name an element, and each node, however the mesh is divided. */
double ms_mesh_element_key(const ms_mesh *mesh, int element);
ms_status ms_mesh_node_keys(ms_pool *pool, const ms_mesh *mesh, double **keys);
/* Each rank has found a point at some distance. Returns the least. The rank with the first element
 * that is so near keeps its location, and on the others the element becomes -1. */
double ms_mesh_claim(const ms_mesh *mesh, double distance, ms_mesh_location *location);

/* Every rank's share of some faces or elements, as one mesh in which ranks share no node. */
ms_status ms_mesh_gather_skin(ms_pool *pool, const ms_mesh *mesh, const ms_surface *surface,
                              ms_mesh *skin);

#endif
