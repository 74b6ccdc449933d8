/* Chooses each step: evenly, or from an estimate of its error. */
#ifndef MS_SPLITTING_CONTROL_H
#define MS_SPLITTING_CONTROL_H

#include "splitting/splitting.h"

typedef struct {
  const ms_splitting *splitting;
  double output_intervals[3]; /* an adaptive step lands on the multiples of each that is not 0 */

  int forced_steps;
  double wish; /* the next adaptive step; 0 at the start */
} ms_step_control;

/* Takes the next step. After a failure the state is that of the last part that succeeded. */
ms_status ms_control_step(ms_step_control *control, ms_stepper *stepper);

#endif
