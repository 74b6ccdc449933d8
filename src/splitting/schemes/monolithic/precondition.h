/* Block Gauss-Seidel: the cells, the potentials, and then the fast states with the mechanics (Gerbi
 * et al. 2018, equation 25). The last two have iterations of their own, on their usual multigrid or
 * factors. */
#ifndef MS_SPLITTING_SCHEMES_MONOLITHIC_PRECONDITION_H
#define MS_SPLITTING_SCHEMES_MONOLITHIC_PRECONDITION_H

#include "splitting/schemes/monolithic/system.h"

typedef struct {
  ms_coupled *system;
  ms_statistics *statistics;
  double *weights; /* of the residual */
  /* Each ionic current's derivative by the voltage, with the other states held and with them
   * responding; and the states' response to the voltage, laid out as the cells' block. */
  double *own_slopes, *slopes, *responses;
  double *right, *scaled, *ionic;
  ms_gmres *gmres;
} ms_coupled_preconditioner;

ms_status ms_coupled_preconditioner_create(ms_pool *pool, ms_coupled *system,
                                           ms_coupled_preconditioner *result);
/* To be called after each evaluation whose Jacobian is used. */
void ms_coupled_preconditioner_update(const ms_coupled_preconditioner *preconditioner);
/* Solves each block to a weighted residual of `tolerance`, and leaves any error in the system. */
void ms_coupled_precondition(ms_coupled_preconditioner *preconditioner, double tolerance,
                             const double *r, double *z);

#endif
