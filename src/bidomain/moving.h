/* Conduction in tissue that moves. A bath stays as it is. */
#ifndef MS_BIDOMAIN_MOVING_H
#define MS_BIDOMAIN_MOVING_H

#include "bidomain/conduction.h"

ms_status ms_moving_create(ms_pool *pool, ms_conduction *conduction);
/* To be called when the state's displacement and velocity have been set. */
void ms_moving_note(const ms_conduction *conduction, ms_conduction_state *state);
/* Makes the matrices those of the state, unless they are. Does nothing where nothing moves. */
ms_status ms_moving_follow(ms_conduction *conduction, const ms_conduction_state *state);

/* After that: adds the convective term, in mV/ms, to `rate`. */
void ms_moving_add_convection(const ms_conduction *conduction, const double *voltage, double *rate);
/* Likewise: advances the voltage by that term alone, in steps short enough to make no new extreme.
 */
void ms_moving_convect(const ms_conduction *conduction, double *voltage, double dt);

#endif
