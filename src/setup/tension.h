/* The set-up of the tension, once the cells and the mechanics are there. */
#ifndef MS_SETUP_TENSION_H
#define MS_SETUP_TENSION_H

#include "setup/simulation.h"

ms_status ms_setup_tension(ms_simulation *simulation);
/* Refuses a smoothing that the scheme would make unstable. */
ms_status ms_setup_check_smoothing(const ms_simulation *simulation);

#endif
