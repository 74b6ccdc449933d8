/* The record of what deforms: a body of finite elements, one cell, or nothing. A step is: predict,
 * solve and verify (again, if the circulation revises its laws), and accept. */
#ifndef MS_SPLITTING_MECHANICS_H
#define MS_SPLITTING_MECHANICS_H

#include "circulation/circulation.h"
#include "mech/mech.h"
#include "splitting/scheme.h"

/* Balances the loads. The result stays a trial until it is accepted. */
typedef ms_status ms_equilibrium(ms_stepper *stepper, const ms_mech_loads *loads);

/* A source of tension that ignores the stretch. Its context is the ms_active that it gives. */
static inline ms_active ms_constant_tension(const void *context, int point, double stretch)
{
  (void)point, (void)stretch;
  return *(const ms_active *)context;
}

/* A member that a mechanics has no need of is NULL. */
typedef struct {
  ms_status (*declare)(const ms_problem *problem, ms_state *state);
  /* Guesses the trial, and adds to the loads what its solver needs to know of the step. */
  void (*predict)(const ms_problem *problem, const ms_state *state, double dt,
                  ms_mech_loads *loads);
  ms_equilibrium *solve;
  /* Refuses a balanced trial that cannot be reached from the state. */
  ms_status (*verify)(const ms_problem *problem, const ms_state *state);
  ms_cavities (*trial_cavities)(const ms_problem *problem);
  /* Afterwards the state's deformation has the stretch at each of the tension's points. */
  void (*accept)(const ms_problem *problem, ms_state *state, double dt);
  /* Where one of the tension's points lies, for a message. */
  ms_vec3 (*position)(const ms_problem *problem, int point);
} ms_mechanics;

extern const ms_mechanics ms_mechanics_body, ms_mechanics_cell;

#endif
