/* The keys that regions set in place of the case's. */
#ifndef MS_SETUP_ZONES_OVERRIDES_H
#define MS_SETUP_ZONES_OVERRIDES_H

#include "setup/simulation.h"

/* Gives each zone, the tissue that lies in one set of regions, its own copy of the case. */
ms_status ms_zones_override(ms_simulation *simulation);
/* The words " in the region 'a' and 'b'", for a message; empty for the zone in no region. */
ms_key_name ms_zone_place(const ms_zoning *zoning, int zone);

#endif
