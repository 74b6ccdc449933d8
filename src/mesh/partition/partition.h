/* A coarse mesh shared out among ranks. Each part is a mesh of its own, and is refined in place. */
#ifndef MS_MESH_PARTITION_PARTITION_H
#define MS_MESH_PARTITION_PARTITION_H

#include "mesh/surface.h"

/* Gives each of `count` elements from `first` on a part, so that few faces lie between parts. With
 * enough elements, none is empty. `owners` has an entry for each element of the mesh. */
ms_status ms_mesh_partition(const ms_mesh *mesh, int first, int count, int parts, int *owners);

/* An entire mesh, listed so that a part can be cut in a time that follows its own size. */
typedef struct {
  const ms_mesh *mesh;
  const int *owners; /* the part of each element */
  ms_mesh_measures measures;
  ms_matrix elements, faces; /* sparsity patterns, whose row p lists those of part p */
  ms_matrix sharers;         /* likewise, row n lists the parts that have node n */
} ms_division;

/* A part, with a link for each node that it shares with each other part, for its halo. */
typedef struct {
  ms_mesh mesh;
  int link_count;
  ms_halo_link *links;
} ms_subdomain;

ms_status ms_division_create(ms_pool *pool, const ms_mesh *mesh, int parts, const int *owners,
                             ms_division *division);
/* Elements and nodes keep their order. `work` has a zero for each node, on entry and on return. */
ms_status ms_division_cut(ms_pool *pool, const ms_division *division, int part, int *work,
                          ms_subdomain *piece);
/* A mesh without faces of the listed elements. The list must rise, and the result keeps it. */
ms_status ms_mesh_extract(ms_pool *pool, const ms_mesh *mesh, int count, int *elements, int *work,
                          ms_mesh *submesh);

/* The halo of a refined part. The prolongation names each new node's parents. */
ms_status ms_halo_refine(ms_pool *pool, const ms_halo *coarse, const ms_matrix *prolongation,
                         const ms_halo **fine);

/* For a part that is not refined: its number for an element or a node of the entire mesh, or -1. */
int ms_mesh_own_element(const ms_mesh *mesh, int element);
int ms_mesh_own_node(const ms_mesh *mesh, int node);
/* For such a part: gathers a vector at each node in `entire`, which only the root rank needs. */
ms_status ms_mesh_gather_on_root(const ms_mesh *mesh, const ms_vec3 *own, ms_vec3 *entire);

/* Keys for an element and for each node, which are the same however the mesh is divided. */
double ms_mesh_element_key(const ms_mesh *mesh, int element);
ms_status ms_mesh_node_keys(ms_pool *pool, const ms_mesh *mesh, double **keys);
/* Each rank has located a point at some distance, and this returns the least. The rank with the
 * first element that is so near keeps its location; on the others the element becomes -1. */
double ms_mesh_choose_owner(const ms_mesh *mesh, double distance, ms_mesh_location *location);

/* Gives every rank the entire surface, as a mesh of faces. Nodes on ranks' borders are repeated. */
ms_status ms_mesh_gather_skin(ms_pool *pool, const ms_mesh *mesh, const ms_surface *surface,
                              ms_mesh *skin);

#endif
