/* What passes between the cells and the tension's points. */
#ifndef MS_SPLITTING_EXCHANGE_H
#define MS_SPLITTING_EXCHANGE_H

#include "splitting/problem.h"

/* The slow states that tension reads. With `all`, the others and the calcium too. */
void ms_exchange_slow_states(const ms_problem *problem, ms_state *state, bool all);
/* Gives the points all of the cells' tension states as they stand, and the tension of those. */
void ms_exchange_share(const ms_problem *problem, ms_state *state);
/* Gives the cells the stretch's path and the fast states. */
void ms_exchange_feedback(const ms_problem *problem, ms_state *state);

#endif
