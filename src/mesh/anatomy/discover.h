/* Finds a heart's surfaces from its shape alone. Its base may be a cut, or valve rings. */
#ifndef MS_MESH_ANATOMY_DISCOVER_H
#define MS_MESH_ANATOMY_DISCOVER_H

#include "mesh/anatomy/anatomy.h"
#include "mesh/skin.h"

typedef struct {
  bool is_heart;
  int openings; /* the most that one cavity has, even if they are too many for a ventricle */
} ms_discovery;

/* Gives each face its ms_role, if a base parts an outside from one or two ventricles. */
ms_status ms_anatomy_find_roles(const ms_skin *skin, int *roles, ms_discovery *discovery);
/* Adds those surfaces to the mesh as tags named lv, rv, epi and base, if it is a heart. */
ms_status ms_anatomy_discover(ms_pool *pool, ms_mesh *mesh, ms_discovery *discovery);

#endif
