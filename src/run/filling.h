/* The start of a run, whose filling may have to bring an unloaded heart back to its image. */
#ifndef MS_RUN_FILLING_H
#define MS_RUN_FILLING_H

#include "setup/simulation.h"

/* Brings the stepper to t = 0. If that is the image, the unloading's distance becomes the state's.
 */
ms_status ms_simulation_fill(ms_simulation *simulation, ms_stepper *stepper);

#endif
