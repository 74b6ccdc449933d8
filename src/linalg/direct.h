/* Sparse direct solvers. The pattern is analysed once; the values may change between
 * factorisations. */
#ifndef MS_LINALG_DIRECT_H
#define MS_LINALG_DIRECT_H

#include "base/state.h"
#include "linalg/matrix.h"

typedef enum {
  MS_DIRECT_CHOLESKY, /* of a symmetric, positive definite matrix */
  /* Rough factors, as in supernodal.h: of the symmetric part, and of the whole. */
  MS_DIRECT_SINGLE_SYMMETRIC,
  MS_DIRECT_SINGLE,
  MS_DIRECT_LU,
  MS_DIRECT_SADDLE /* an LU that takes even a tiny diagonal as its pivot */
} ms_direct_method;

typedef struct ms_direct ms_direct;

/* `matrix` must outlive the result. */
ms_status ms_direct_create(ms_pool *pool, ms_direct_method method, const ms_matrix *matrix,
                           ms_direct **result);
/* Factors the matrix as it now stands, with `shift` (one value per unknown, or NULL) added to its
 * diagonal. A singular or indefinite matrix is a numerical error. */
ms_status ms_direct_factor(ms_direct *solver, const double *shift);
/* Drops the factors. */
void ms_direct_set_method(ms_direct *solver, ms_direct_method method);
/* Puts the values that were last factored in a checkpoint, and factors those that came from one. */
ms_status ms_direct_remember(ms_direct *solver, ms_state_table *table, const char *name);
ms_status ms_direct_factor_again(ms_direct *solver);
void ms_direct_solve(ms_direct *solver, const double *b, double *x);
/* About how many solves the last factorisation cost, from its operation counts. */
double ms_direct_factor_cost(const ms_direct *solver);
ms_solver_operations ms_direct_operations(const ms_direct *solver);
/* The names and versions of the libraries behind this. */
void ms_direct_describe(char *text, size_t size);

#endif
