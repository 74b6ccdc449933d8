/* The stages that a splitting scheme puts in order. Each does nothing where the problem lacks it.
 */
#ifndef MS_SPLITTING_STAGES_H
#define MS_SPLITTING_STAGES_H

#include "splitting/state.h"

/* Gives cells without a membrane the calcium of that time. */
ms_status ms_stage_calcium(const ms_stepper *stepper, double time);
ms_status ms_stage_cells(ms_stepper *stepper, double time, double dt);
/* Brings the cells that have waited up to the time of the others. */
ms_status ms_stage_quiet_cells(ms_stepper *stepper);
/* Of the first or the second order. */
ms_status ms_stage_diffusion(ms_stepper *stepper, int order, double time, double dt);
/* The same two in a stage of an IMEX scheme. The cells leave their voltage, and give its rate. */
ms_status ms_stage_implicit_cells(ms_stepper *stepper, const ms_conduction_stage *stage,
                                  double *voltage_rates, double *jumps);
ms_status ms_stage_implicit_diffusion(ms_stepper *stepper, const ms_conduction_stage *stage);
/* Gives the maps the voltage at `time`. The present one has diffused `surplus` ms beyond that. */
void ms_stage_maps(const ms_stepper *stepper, double time, double surplus);
/* Takes the slow states to the points, solves for the deformation at `time + dt` with the fast
 * states updated inside Newton, and gives the result back to the cells. `order` is the
 * circulation's. */
ms_status ms_stage_mechanics(ms_stepper *stepper, int order, double time, double dt);

/* The same without the tension's update, for a scheme that has prepared the fast states itself.
 * `solve` is the mechanics' own, or one that solves for more along with it. */
ms_status ms_stage_deform(ms_stepper *stepper, ms_equilibrium *solve, int order, double time,
                          double dt);

/* Inflates the passive tissue; the load goes from the fraction `from` to `from + increment`. */
ms_status ms_stage_preload(ms_stepper *stepper, double from, double increment);

#endif
