/* Linear and quadratic meshes of the same elements. The corners keep their numbers. */
#ifndef MS_MESH_ORDER_H
#define MS_MESH_ORDER_H

#include "mesh/mesh.h"

/* New nodes lie on straight edges and flat faces. `result` may be `mesh`, or share its arrays. */
ms_status ms_mesh_of_order(ms_pool *pool, const ms_mesh *mesh, int order, ms_mesh *result);

#endif
