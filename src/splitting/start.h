/* The state at which a run starts, from its problem or from a checkpoint. */
#ifndef MS_SPLITTING_START_H
#define MS_SPLITTING_START_H

#include "splitting/state.h"

/* Brings the state to t = 0: paces the cells, and fills the ventricles. */
ms_status ms_splitting_start(ms_stepper *stepper);
/* For a checkpoint: lists the statistics, and what the solvers carry between steps; and, once that
 * and the state are read, makes the solvers what they were. */
ms_status ms_splitting_remember(const ms_problem *problem, ms_statistics *statistics,
                                ms_state_table *table);
ms_status ms_splitting_resume(const ms_problem *problem);
/* Moves what each rank has counted to the root rank. */
void ms_splitting_collect_counts(const ms_problem *problem);

#endif
