/* Sparse direct solvers. The pattern is analysed once; the values may change between
 * factorisations. Each kind of factorisation is a record, in the file of its library. */
#ifndef MS_LINALG_DIRECT_H
#define MS_LINALG_DIRECT_H

#include "base/state.h"
#include "linalg/matrix.h"

/* A matrix with its blocks expanded: compressed rows, sorted columns and a symmetric pattern.
 * SuiteSparse reads compressed columns, so what it sees is the transpose. */
typedef struct {
  long size, *start, *column;
  double *values;
  bool is_saddle; /* its last rows are constraints, whose diagonal is small and negative */
} ms_scalar_matrix;

typedef struct {
  /* Analyses the pattern. `matrix` outlives the factors, which the pool owns. */
  ms_status (*create)(ms_pool *pool, const ms_scalar_matrix *matrix, void **factors);
  /* Factors the matrix as it now stands. One that the method cannot take is a numerical error. */
  ms_status (*factor)(void *factors, ms_solver_cost *cost);
  bool (*solve)(void *factors, const double *b, double *x); /* false if it failed */
  bool is_single_precision;
} ms_factorisation;

/* CHOLMOD's L L^T, of a symmetric, positive definite matrix. */
extern const ms_factorisation ms_factorisation_cholesky;
/* The same where it exists, and otherwise CHOLMOD's L D L^T, of any symmetric matrix. */
extern const ms_factorisation ms_factorisation_cholmod;
/* UMFPACK's L U with pivoting, of any matrix. */
extern const ms_factorisation ms_factorisation_umfpack;
/* Our own in single precision: of a matrix's symmetric part, and of the whole. */
extern const ms_factorisation ms_factorisation_supernodal_ldl, ms_factorisation_supernodal_ldu;

typedef struct ms_direct ms_direct;

/* `matrix` must outlive the result. */
ms_status ms_direct_create(ms_pool *pool, const ms_factorisation *method, const ms_matrix *matrix,
                           ms_direct **result);
/* Drops the factors, unless they are of that method already. */
void ms_direct_set_method(ms_direct *solver, const ms_factorisation *method, bool is_saddle);
/* Factors the matrix as it now stands, with `shift` (one value per unknown, or NULL) added to its
 * diagonal. */
ms_status ms_direct_factor(ms_direct *solver, const double *shift);
/* Puts the values that were last factored in a checkpoint, and factors those that came from one. */
ms_status ms_direct_remember(ms_direct *solver, ms_state_table *table, const char *name);
ms_status ms_direct_factor_again(ms_direct *solver);
void ms_direct_solve(ms_direct *solver, const double *b, double *x);
/* The cost of the last factorisation. */
ms_solver_cost ms_direct_cost(const ms_direct *solver);
/* The names and versions of the libraries behind these solvers. */
void ms_direct_describe(char *text, size_t size);

#endif
