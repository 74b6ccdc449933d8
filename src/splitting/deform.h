/* The mechanics and the circulation in one step. */
#ifndef MS_SPLITTING_DEFORM_H
#define MS_SPLITTING_DEFORM_H

#include "splitting/stages.h"

/* Solves for `time + dt` with the tension's responses as they have been prepared, accepts the
 * result, and gives it to the cells and to conduction. `order` is the circulation's. */
ms_status ms_deform(ms_stepper *stepper, int order, double time, double dt);

#endif
