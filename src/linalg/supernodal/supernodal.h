/* A = L D U^T in single precision and without pivoting, as a preconditioner. CHOLMOD orders the
 * matrix and finds the supernodes, but its own supernodal factors must be definite, symmetric and
 * double. A solve is bound by the memory that it reads, which single precision halves.
 *
 * Threads share the work along the elimination tree. How it is shared does not depend on their
 * number, so neither does any bit of the result. */
#ifndef MS_LINALG_SUPERNODAL_SUPERNODAL_H
#define MS_LINALG_SUPERNODAL_SUPERNODAL_H

#include "linalg/direct.h"

enum { MS_WIDEST_PANEL = 128 };

/* Panel `from` updates a later one, whose columns include `width` of its rows from `top` on. */
typedef struct {
  int from, top, width;
} ms_panel_update;

/* A supernode, or part of a wide one: columns that share their rows, stored by columns. The first
 * rows are those columns' own. */
typedef struct {
  int first, width, height;
  const int *rows;
  const int *slots; /* the rows' places in `y`; one outside the panel's branch is a spill */
  size_t offset;
  int update_count;
  ms_panel_update *updates;
} ms_panel;

/* A subtree of panels, which needs nothing from any other. What it adds to later rows spills
 * past the end of `y`. */
typedef struct {
  int first, root;
} ms_branch;

typedef struct {
  ms_pool *pool;
  int size, tallest, spill_count, threads;
  const ms_scalar_matrix *matrix;
  int *order, *place; /* the original row at each place, and back */
  MS_LIST(ms_panel) panels;
  MS_LIST(ms_branch) branches;
  MS_LIST(int) trunk; /* the panels in no branch, the last first */
  size_t count;       /* of the entries in one triangular factor */
  float *lower, *pivots;
  float *upper, *own_upper; /* U is L for a symmetric matrix, and otherwise has its own storage */
  ms_solver_cost cost;      /* for a symmetric matrix */
  double *y, *local;        /* the solution under way; room for a panel's rows on each thread */
} ms_supernodal;

/* The members of an ms_factorisation. L D L^T is of the symmetric part, which halves the cost. */
ms_status ms_supernodal_create(ms_pool *pool, const ms_scalar_matrix *matrix, void **factors);
ms_status ms_supernodal_factor_ldl(void *factors, ms_solver_cost *cost);
ms_status ms_supernodal_factor_ldu(void *factors, ms_solver_cost *cost);
bool ms_supernodal_solve(void *factors, const double *b, double *x);

#endif
