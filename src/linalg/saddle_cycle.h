/* A preconditioner for a saddle whose cost is linear in its size: a diagonal for the further
 * unknowns, then a V-cycle on algebraic levels of K's symmetric part, or one of PETSc's
 * preconditioners for that. */
#ifndef MS_LINALG_SADDLE_CYCLE_H
#define MS_LINALG_SADDLE_CYCLE_H

#include "base/state.h"
#include "linalg/petsc/petsc.h"
#include "linalg/saddle.h"

typedef struct ms_saddle_cycle ms_saddle_cycle;

/* `saddle` must outlive the result. */
ms_status ms_saddle_cycle_create(ms_pool *pool, const ms_saddle *saddle,
                                 const ms_petsc_settings *petsc, ms_saddle_cycle **result);
/* Takes the saddle as it now stands, with `shift` added to K's diagonal. An indefinite K may be a
 * numerical error. */
ms_status ms_saddle_cycle_update(ms_saddle_cycle *cycle, const double *shift);
/* Puts the values that were last taken in a checkpoint, and takes those that came from one. */
ms_status ms_saddle_cycle_remember(ms_saddle_cycle *cycle, ms_state_table *table);
ms_status ms_saddle_cycle_resume(ms_saddle_cycle *cycle);
void ms_saddle_cycle_apply(ms_saddle_cycle *cycle, const double *r, double *z);
ms_status ms_saddle_cycle_take_error(ms_saddle_cycle *cycle);

#endif
