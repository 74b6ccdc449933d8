/* The state at which a run starts, from its problem or from a checkpoint. */
#ifndef MS_SPLITTING_START_H
#define MS_SPLITTING_START_H

#include "splitting/state.h"

/* Brings the state to t = 0: paces the cells, and fills the ventricles. */
ms_status ms_splitting_start(ms_stepper *stepper);
/* Lists the statistics, and what the solvers carry between steps, for a checkpoint. */
ms_status ms_splitting_remember(const ms_problem *problem, ms_statistics *statistics,
                                ms_state_table *table);
/* Once a checkpoint is read, rebuilds the solvers' matrices and factors as they were. */
ms_status ms_splitting_resume(const ms_problem *problem);
/* Moves what each rank has counted to the root rank. */
void ms_splitting_collect_counts(const ms_problem *problem);

#endif
