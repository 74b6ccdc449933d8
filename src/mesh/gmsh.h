/* Gmsh's MSH 2.2 format, as text. Physical groups of faces are the tags. */
#ifndef MS_MESH_GMSH_H
#define MS_MESH_GMSH_H

#include "mesh/draft.h"

/* `scale` is the length of the file's unit in mm. */
ms_status ms_gmsh_read(ms_pool *pool, const char *path, double scale, ms_mesh_draft *draft);
/* In mm. */
ms_status ms_gmsh_write(const char *path, const ms_mesh *mesh);

#endif
