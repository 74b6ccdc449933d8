/* A coarse mesh shared out among ranks. Each part is a mesh of its own, and is refined in place. */
#ifndef MS_MESH_PARTITION_PARTITION_H
#define MS_MESH_PARTITION_PARTITION_H

#include "mesh/surface.h"

/* Gives each of `count` elements from `first` on a rank, so that few faces lie between ranks. If
 * there are enough elements, every rank gets one. `owners` is for the whole mesh. */
ms_status ms_mesh_partition(const ms_mesh *mesh, int first, int count, ms_ranks *ranks,
                            int *owners);
/* This rank's part, with its elements and nodes in their old order. `part` may be `entire`. */
ms_status ms_mesh_take_part(ms_pool *pool, const ms_mesh *entire, const int *owners,
                            ms_ranks *ranks, ms_mesh *part);
/* The halo of a refined part. The prolongation names each new node's parents. */
ms_status ms_halo_refine(ms_pool *pool, const ms_halo *coarse, const ms_matrix *prolongation,
                         const ms_halo **fine);

/* The coarse mesh that this is a part of, or was refined from; itself in one process. */
static inline const ms_mesh *ms_mesh_entire(const ms_mesh *mesh)
{
  return mesh->part ? &mesh->part->entire : mesh;
}

/* For a part that is not refined: its number for an element or a node of the entire mesh, or -1. */
int ms_mesh_own_element(const ms_mesh *mesh, int element);
int ms_mesh_own_node(const ms_mesh *mesh, int node);
/* Likewise: gives every rank the whole vector `own` on the entire mesh. */
void ms_mesh_gather_entire(const ms_mesh *mesh, int width, const double *own, double *entire);

/* Numbers that name an element, and each node, however the mesh is divided. */
double ms_mesh_element_key(const ms_mesh *mesh, int element);
ms_status ms_mesh_node_keys(ms_pool *pool, const ms_mesh *mesh, double **keys);

/* Every rank's share of some faces or elements, as one mesh in which ranks share no node. `values`
 * is NULL, or is changed from the nodes of `mesh` to those of the result. */
ms_status ms_mesh_gather_skin(ms_pool *pool, const ms_mesh *mesh, const ms_surface *surface,
                              ms_mesh *skin, const double **values);

#endif
