/* Chooses each step, evenly or from an estimate of its error, and retries those that fail. After a
 * failure the state is as the last successful step or half step left it, or is marked as spoilt. */
#ifndef MS_SPLITTING_CONTROL_H
#define MS_SPLITTING_CONTROL_H

#include "splitting/state.h"

typedef struct {
  double end;                 /* ms */
  double output_intervals[3]; /* an adaptive step lands on the multiples of each that is not 0 */

  int forced_steps;   /* the steps in a row that missed the tolerance but could not be shorter */
  double proposed_dt; /* ms; the proposed length of the next adaptive step, or 0 at the start */
} ms_step_control;

/* Takes the next step. */
ms_status ms_control_step(ms_step_control *control, ms_stepper *stepper);
/* Goes on by `dt`, in steps that are halved as often as the clock allows while they fail. */
ms_status ms_control_advance(ms_stepper *stepper, double dt);
/* The same for an increment in the fraction of the preload. */
ms_status ms_control_preload(ms_stepper *stepper, double from, double increment);
/* Returns to the state that was saved last, whose time was `from`. */
void ms_control_undo(const ms_stepper *stepper, double from);

#endif
