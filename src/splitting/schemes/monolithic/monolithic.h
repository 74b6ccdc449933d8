/* The monolithic scheme of Gerbi et al. 2018. A step of backward differences is a backward-Euler
 * step from a base that the earlier steps give, and all the physics solve it as one system. */
#ifndef MS_SPLITTING_SCHEMES_MONOLITHIC_MONOLITHIC_H
#define MS_SPLITTING_SCHEMES_MONOLITHIC_MONOLITHIC_H

#include "splitting/schemes/monolithic/precondition.h"

typedef struct {
  double *values, *base, *guess;
  double *earlier; /* the values one step before, which are in the state's table */
  size_t count;
} ms_bdf_array;

typedef struct {
  MS_LIST(ms_bdf_array) arrays;
  double *last_step, *is_smooth; /* in the state's table; is_smooth is 0 after a valve's switch */
  /* Where the step's first solve starts the mechanics' unknowns, or one cell's stretch. It then
   * becomes NULL. */
  const double *guess;
  bool distrusts_cells; /* so the next residual first solves for the cells alone */
  ms_coupled system;
  ms_coupled_preconditioner preconditioner;
  ms_gmres *gmres;
  double *residual, *change, *work, *deviations;
  double (*last_changes)[2]; /* of each cell's voltage, in Newton's last two iterations */
  double *cell_rates, *jumps;
} ms_monolithic;

static inline ms_monolithic *ms_monolithic_of(const ms_state *state)
{
  return state->scheme;
}

/* Sets the bases and the guesses for a step. */
ms_status ms_monolithic_begin(ms_stepper *stepper, double time, double dt);
/* Solves the step under these loads, whose tension it replaces by its own. `loads` is NULL if
 * nothing deforms. It may be called again with other loads. */
ms_status ms_monolithic_solve(ms_stepper *stepper, const ms_mech_loads *loads);

#endif
