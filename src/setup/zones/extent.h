/* Where one of the case's regions lies: the places that meet all of its conditions. */
#ifndef MS_SETUP_ZONES_EXTENT_H
#define MS_SETUP_ZONES_EXTENT_H

#include "setup/simulation.h"

/* Marks the elements whose centres lie in the region, of the first mesh or the cells' finest. */
ms_status ms_extent_mark(const ms_simulation *simulation, const char *name, const ms_mesh *mesh,
                         bool *marks);
/* The same for the elements with these tags. Of two meshes, either may be the one that has them. */
ms_status ms_extent_mark_tags(const ms_geometry *geometry, const char *tags, const ms_mesh *mesh,
                              bool *marks);

#endif
