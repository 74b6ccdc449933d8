/* Flaws of a solid mesh that leave it valid, but spoil a run. */
#ifndef MS_MESH_DEFECTS_H
#define MS_MESH_DEFECTS_H

#include "mesh/mesh.h"

/* Tells the user of nearly flat elements, and where they are. */
void ms_mesh_note_slivers(const ms_mesh *mesh, const ms_observer *observer);
/* Tells the user of cracks, voids, and pieces that hang by a node or an edge. */
ms_status ms_mesh_note_breaks(const ms_mesh *mesh, const ms_observer *observer);

#endif
