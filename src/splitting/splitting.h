/* Time steps of the coupled problem. */
#ifndef MS_SPLITTING_SPLITTING_H
#define MS_SPLITTING_SPLITTING_H

#include "base/notice.h"
#include "splitting/stages.h"

typedef struct {
  ms_scheme scheme;
  int order;
  /* From `time` to `time + dt`. After a failure the caller restores the state. */
  ms_status (*advance)(ms_stepper *stepper, double time, double dt);
  const ms_tableau *tableau; /* of an IMEX scheme; otherwise NULL */
} ms_splitting;

extern const ms_splitting ms_splitting_godunov, ms_splitting_strang, ms_splitting_collifranzone,
    ms_splitting_fbe111, ms_splitting_ars222, ms_splitting_bpr353, ms_splitting_monolithic;
/* Each member is the first field of an ms_splitting. */
ms_family ms_splittings;

/* Whether its steps are those of ms_problem_is_unsplit. */
static inline bool ms_splitting_is_unsplit(const ms_splitting *splitting)
{
  return splitting->tableau || splitting == &ms_splitting_monolithic;
}

/* Brings the state to t = 0: paces the cells, and fills the ventricles. */
ms_status ms_splitting_start(ms_stepper *stepper);
/* For a checkpoint: lists what the solvers carry between steps; and, once that and the state are
 * read, makes the solvers what they were. */
ms_status ms_splitting_remember(const ms_problem *problem, ms_state_table *table);
ms_status ms_splitting_resume(const ms_problem *problem);
/* Moves what each rank has counted to the root rank. */
void ms_splitting_collect_counts(const ms_problem *problem);
/* One step, halved as often as the clock allows while the mechanics fails. After a failure the
 * state is that of the last part that succeeded, or is marked as spoilt. */
ms_status ms_splitting_step(const ms_splitting *splitting, ms_stepper *stepper, double dt);
/* Takes back the last part of the step that began at `from`, or marks the state as spoilt. */
void ms_splitting_undo(const ms_stepper *stepper, double from);

#endif
