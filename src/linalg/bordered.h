/* A sparse matrix with a few dense rows and columns, [K B; C diag(D)], that changes a little from
 * one solve to the next. GMRES runs on the present matrix, with the factors of an earlier K, or its
 * multigrid cycle, as preconditioner. On many ranks the dense parts are whole vectors, and each
 * rank has the border's unknowns. */
#ifndef MS_LINALG_BORDERED_H
#define MS_LINALG_BORDERED_H

#include "linalg/tangent/tangent.h"

enum { MS_MAX_BORDER = 8 };

typedef struct {
  const ms_saddle *core;
  int count;
  const double *columns[MS_MAX_BORDER], *rows[MS_MAX_BORDER]; /* over the displacements alone */
  double diagonal[MS_MAX_BORDER];
  bool singular; /* K alone may be, though the whole is not */
} ms_bordered_matrix;

typedef struct ms_bordered ms_bordered;

typedef struct {
  int iterations, factorisations;
} ms_bordered_counts;

/* `system` must outlive the result; each solve reads its values afresh. */
ms_status ms_bordered_create(ms_pool *pool, const ms_bordered_matrix *system,
                             const ms_tangent_preconditioner *kind, const ms_petsc_settings *petsc,
                             ms_bordered **result);
/* A checkpoint holds what the old factors were made from, and a resumed run makes them again. */
ms_status ms_bordered_remember(ms_bordered *solver, ms_state_table *table);
ms_status ms_bordered_resume(ms_bordered *solver);
/* An approximate solution, from the factors that the last solve used. */
void ms_bordered_estimate(ms_bordered *solver, const double *b, double *x);
/* The next solve starts with new factors. */
void ms_bordered_forget(ms_bordered *solver);
/* Solves until the residual has fallen by `reduction`, with new factors if the old ones fail. */
ms_status ms_bordered_solve(ms_bordered *solver, double reduction, const double *b, double *x,
                            ms_bordered_counts *counts);
ms_conditioning ms_bordered_conditioning(const ms_bordered *solver);
/* The arithmetic in new factors, and in an iteration. A cycle's is left out. */
ms_solver_cost ms_bordered_cost(const ms_bordered *solver);
void ms_bordered_apply(const ms_bordered_matrix *system, const double *x, double *y);

#endif
