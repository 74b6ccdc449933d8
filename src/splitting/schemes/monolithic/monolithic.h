/* The monolithic scheme of Gerbi et al. 2018. A step of backward differences is a backward-Euler
 * step from a base that the earlier steps give, and all the physics solve it as one system. */
#ifndef MS_SPLITTING_SCHEMES_MONOLITHIC_MONOLITHIC_H
#define MS_SPLITTING_SCHEMES_MONOLITHIC_MONOLITHIC_H

#include "splitting/schemes/monolithic/precondition.h"

typedef struct {
  double *values, *base, *guess;
  double *earlier; /* of the state: the values one step before */
  size_t count;
} ms_bdf_array;

typedef struct {
  MS_LIST(ms_bdf_array) arrays;
  double *last_step, *is_smooth; /* of the state; the second is 0 just after a valve has switched */
  /* Where the step's first solve starts the mechanics' unknowns, or one cell's stretch. It then
   * becomes NULL. */
  const double *guess;
  bool is_far; /* the cells' guess is not to be trusted */
  ms_coupled system;
  ms_coupled_preconditioner preconditioner;
  ms_gmres *gmres;
  double *residual, *change, *spare, *misses;
  double (*last_changes)[2]; /* of each cell's voltage, in Newton's last two iterations */
  double *cell_rates, *jumps;
} ms_monolithic;

static inline ms_monolithic *ms_monolithic_of(const ms_state *state)
{
  return state->scheme;
}

/* Sets the bases and the guesses for a step. */
ms_status ms_monolithic_begin(ms_stepper *stepper, double time, double dt);
/* Then solves it, under those loads but for their tension. They are NULL if nothing deforms. It may
 * be called again with other loads. */
ms_status ms_monolithic_solve(ms_stepper *stepper, const ms_mech_loads *loads);

#endif
