/* Uniform refinement of a linear mesh. */
#ifndef MS_MESH_REFINE_H
#define MS_MESH_REFINE_H

#include "mesh/mesh.h"

/* With c children to an element, those of element e are c e to c e + c - 1. A hexahedron's child c
 * lies at its corner c. The prolongation interpolates from the coarse nodes to the fine ones. */
ms_status ms_mesh_refine(ms_pool *pool, const ms_mesh *coarse, ms_mesh *fine,
                         ms_matrix *prolongation);

#endif
