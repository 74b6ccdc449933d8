/* What passes between the cells, the tension's points and the nodes. */
#ifndef MS_SPLITTING_EXCHANGE_H
#define MS_SPLITTING_EXCHANGE_H

#include "splitting/state.h"

/* The row of the cells' copy of one of the tension model's states, or of the membrane's own state
 * that stands in for it. */
int ms_exchange_row(const ms_problem *problem, int index);
/* Linear maps between the cells and the points, and from the mechanics' nodes to the finest. */
void ms_exchange_from_cells(const ms_problem *problem, const double *at_cells, double *at_points);
void ms_exchange_to_cells(const ms_problem *problem, const double *at_points, double *at_cells);
ms_status ms_exchange_to_fine_nodes(const ms_problem *problem, const ms_vec3 *vectors,
                                    double *fine);

/* Gives the points the slow states that tension reads, or `all` of them and the calcium. */
void ms_exchange_slow_states(const ms_problem *problem, ms_state *state, bool all);
/* Gives the points all of the cells' tension states as they stand, and the tension of those. */
void ms_exchange_share(const ms_problem *problem, ms_state *state);
/* Gives the cells the stretch's path and the fast states. */
void ms_exchange_feedback(const ms_problem *problem, ms_state *state);
/* The number of fast states that are fed back, and their bits among the cells' tension states. */
int ms_exchange_fed_count(const ms_problem *problem);
unsigned ms_exchange_fed_states(const ms_problem *problem);
/* Tells a tension model that asks for it the first ventricle's phase. */
void ms_exchange_phase(const ms_problem *problem, ms_state *state);
/* Gives conduction the tissue's displacement and velocity, if it follows them. */
ms_status ms_exchange_motion(const ms_problem *problem, ms_state *state);
/* The finest nodes' displacement from the mesh as given, for these unknowns of the mechanics. */
ms_status ms_exchange_displacement(const ms_problem *problem, const double *unknowns,
                                   double *displacement);

#endif
