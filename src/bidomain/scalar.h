/* Conjugate gradients for one potential, on the nodes of the tissue and its bath. */
#ifndef MS_BIDOMAIN_SCALAR_H
#define MS_BIDOMAIN_SCALAR_H

#include "bidomain/conduction.h"

typedef struct {
  /* Set by the caller. */
  const char *name;       /* for a message */
  bool has_cycle, floats; /* without the first it uses Jacobi */
  const bool *held;       /* the nodes that stay at zero; may be NULL */

  ms_matrix system, operators[MS_MAX_LEVELS];
  double rounding; /* a residual this small is rounding error */
  double *inverse_diagonal, *r;
  ms_multigrid *multigrid;
  ms_cg *cg;
} ms_scalar;

ms_status ms_scalar_create(ms_pool *pool, const ms_conduction *conduction, ms_scalar *scalar);
/* Each makes a + factor b the matrix: of the system, and of the V-cycle. */
void ms_scalar_set(ms_scalar *scalar, const ms_matrix *a, double factor, const ms_matrix *b);
ms_status ms_scalar_set_cycle(const ms_conduction *conduction, ms_scalar *scalar,
                              const ms_matrix *a, double factor, const ms_matrix *b);
/* Adds to x the solution for the partial residual that `r` holds. */
ms_status ms_scalar_solve(ms_conduction *conduction, ms_scalar *scalar, double tolerance, double *x,
                          long *iterations);
double ms_scalar_operations(const ms_scalar *scalar);

/* The mean ratio of dt K to M on the diagonal, for the longest step. `work` is for each node. */
double ms_scalar_stiffness(const ms_conduction *conduction, ms_space space, double *work);
/* Zero where the diagonal is, as that of the mass in a bath. */
void ms_scalar_invert_diagonal(const ms_matrix *matrix, double *inverse);

#endif
