/* The start of a run, whose filling may have to bring an unloaded heart back to its image. */
#ifndef MS_RUN_FILLING_H
#define MS_RUN_FILLING_H

#include "setup/simulation.h"

/* Brings the state to t = 0. If that should be the image, also measures its distance from it. */
ms_status ms_simulation_fill(ms_simulation *simulation, ms_stepper *stepper);

#endif
