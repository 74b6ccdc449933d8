/* Finds the surfaces of a heart that is cut off at its base, from the shape alone. */
#ifndef MS_MESH_ANATOMY_DISCOVER_H
#define MS_MESH_ANATOMY_DISCOVER_H

#include "mesh/surface.h"

/* Adds tags named lv, rv, epi and base to the mesh. `*found` is false, and the mesh stays as it
 * was, if the shape has no base between an outside and one or two cavities. */
ms_status ms_anatomy_discover(ms_pool *pool, ms_mesh *mesh, bool *found);

#endif
