/* The stages that a splitting scheme puts in order. Each does nothing where the problem lacks it.
 */
#ifndef MS_SPLITTING_STAGES_H
#define MS_SPLITTING_STAGES_H

#include "splitting/problem.h"

typedef struct {
  const ms_problem *problem;
  ms_state *state;
  ms_statistics *statistics;
  const ms_observer *observer;
  bool worth_cutting; /* the last failure was the mechanics', which a shorter step may mend */
} ms_stepper;

ms_status ms_stage_cells(ms_stepper *stepper, double time, double dt);
ms_status ms_stage_diffusion(ms_stepper *stepper, double time, double dt);
/* Takes the slow states to the points, and solves for the deformation at `time + dt` with the fast
 * states updated inside Newton. */
ms_status ms_stage_mechanics(ms_stepper *stepper, double time, double dt);
/* Gives the cells the stretch, its rate and the fast states. */
void ms_stage_feedback(const ms_stepper *stepper);

/* Inflates the passive tissue; the load goes from the fraction `from` to `from + increment`. */
ms_status ms_stage_preload(ms_stepper *stepper, double from, double increment);
/* Gives the points the cells' tension states as they stand. */
void ms_stage_share_states(const ms_stepper *stepper);

#endif
