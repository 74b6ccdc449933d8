/* Conjugate gradients for one potential or both, on the nodes of the tissue and its bath. */
#ifndef MS_BIDOMAIN_SOLVER_H
#define MS_BIDOMAIN_SOLVER_H

#include "bidomain/diffusion.h"

typedef struct {
  /* Set by the caller. */
  const char *name; /* for a message */
  int width;        /* the potentials at a node */
  bool has_cycle;   /* otherwise the preconditioner is Jacobi's */
  bool floats;      /* the solution is fixed only up to a constant */
  const bool *held; /* the unknowns that stay at zero; may be NULL */
  /* The product, whose context is this solver. If it is NULL, `system` is made and used. */
  void (*apply)(void *context, const double *x, double *y);

  size_t size;
  ms_matrix system, operators[MS_MAX_LEVELS];
  long assemblies; /* which assembly of the tissue's matrices `system` is made of */
  double rounding; /* a residual this small is rounding error */
  double *inverse_diagonal, *r;
  ms_multigrid *multigrid;
  ms_cg *cg;
} ms_potential_solver;

ms_status ms_potential_create(ms_pool *pool, const ms_conduction *conduction,
                              ms_potential_solver *solver);
/* Makes the system M + dt K of one space, and returns false if it was that already. */
bool ms_potential_use_step(ms_conduction *conduction, ms_potential_solver *solver, ms_space space,
                           double dt);
/* These set the system's matrix, and the V-cycle's, to a + factor b. */
void ms_potential_set(ms_potential_solver *solver, const ms_matrix *a, double factor,
                      const ms_matrix *b);
ms_status ms_potential_set_cycle(const ms_conduction *conduction, ms_potential_solver *solver,
                                 const ms_matrix *a, double factor, const ms_matrix *b);
/* Adds to x the solution for the partial residual that `r` holds. It stops at the goal, or at a
 * residual of `rounding`. */
ms_status ms_potential_solve(ms_conduction *conduction, ms_potential_solver *solver,
                             ms_krylov_goal goal, double *x, long *iterations);
double ms_potential_operations(const ms_potential_solver *solver);

/* The mean ratio of dt K to M on the diagonal, for the longest step. `work` is for each node. */
double ms_diffusion_number(const ms_conduction *conduction, ms_space space, double *work);
/* The inverse is 0 where the diagonal is, as the mass matrix's is in a bath. */
void ms_invert_diagonal(const ms_matrix *matrix, double *inverse);

#endif
