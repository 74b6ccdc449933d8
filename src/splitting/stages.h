/* The stages that a scheme puts in order. Each does nothing if the problem lacks its physics. */
#ifndef MS_SPLITTING_STAGES_H
#define MS_SPLITTING_STAGES_H

#include "splitting/state.h"

/* Gives cells without a membrane the calcium of that time. */
ms_status ms_stage_calcium(const ms_stepper *stepper, double time);
/* The reaction step: the cells' equations, with the stretch as the last feedback gave it. */
ms_status ms_stage_cells(ms_stepper *stepper, double time, double dt);
/* Brings the cells that have slept up to the time of the others. */
ms_status ms_stage_wake_cells(ms_stepper *stepper);
/* The diffusion step, by a method of the first or the second order. */
ms_status ms_stage_diffusion(ms_stepper *stepper, int order, double time, double dt);
/* Implicit stages of those two. The cells leave the voltage as it is, and give its rate. */
ms_status ms_stage_implicit_cells(ms_stepper *stepper, const ms_conduction_stage *stage,
                                  double *voltage_rates, double *jumps);
ms_status ms_stage_implicit_diffusion(ms_stepper *stepper, const ms_conduction_stage *stage);
/* Records activation up to `time`. The voltage has diffused `surplus` ms beyond that. */
void ms_stage_maps(const ms_stepper *stepper, double time, double surplus);
/* Takes the slow states to the points, solves for the deformation at `time + dt` with the fast
 * states updated inside Newton, and gives the result back to the cells. `order` is the
 * circulation's. */
ms_status ms_stage_mechanics(ms_stepper *stepper, int order, double time, double dt);

/* The error estimate for a scheme that ends each step with that stage. */
extern const ms_error_estimate ms_estimate_from_stretch;

/* The mechanics without the tension's update, for a scheme that has prepared the fast states
 * itself. `solve` is the mechanics' own, or one that solves for more along with it. */
ms_status ms_stage_deform(ms_stepper *stepper, ms_equilibrium *solve, int order, double time,
                          double dt);

/* Inflates the passive tissue; the load goes from the fraction `from` to `from + increment`. */
ms_status ms_stage_preload(ms_stepper *stepper, double from, double increment);

#endif
