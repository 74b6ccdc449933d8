/* What passes between the cells, the tension's points and the nodes. */
#ifndef MS_SPLITTING_EXCHANGE_H
#define MS_SPLITTING_EXCHANGE_H

#include "splitting/problem.h"

/* The slow states that tension reads. With `all`, the others and the calcium too. */
void ms_exchange_slow_states(const ms_problem *problem, ms_state *state, bool all);
/* Gives the points all of the cells' tension states as they stand, and the tension of those. */
void ms_exchange_share(const ms_problem *problem, ms_state *state);
/* Gives the cells the stretch's path and the fast states. */
void ms_exchange_feedback(const ms_problem *problem, ms_state *state);
/* A bit for each of the cells' tension states that the feedback sets. */
unsigned ms_exchange_fed_states(const ms_problem *problem);
/* Gives conduction the tissue's displacement and velocity, if it follows them. */
ms_status ms_exchange_motion(const ms_problem *problem, ms_state *state);
/* Of each node of the finest mesh, from where the mesh has it. */
ms_status ms_exchange_displacement(const ms_problem *problem, const ms_state *state,
                                   double *displacement);

#endif
