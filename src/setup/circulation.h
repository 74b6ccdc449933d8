/* The set-up of the circulation. Its cavities come before the mechanics, and the rest after. */
#ifndef MS_SETUP_CIRCULATION_H
#define MS_SETUP_CIRCULATION_H

#include "setup/simulation.h"

ms_status ms_setup_cavities(ms_simulation *simulation, ms_mech_model *model);
ms_status ms_setup_circulation(ms_simulation *simulation);

#endif
