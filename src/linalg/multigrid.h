/* A symmetric V-cycle on nested meshes: Galerkin coarse operators, Chebyshev smoothing around block
 * Jacobi, and a Cholesky solve on the coarsest level. If the coarsest mesh is large, algebraic
 * levels go on below it. On PETSc, one of its preconditioners stands for all below the smoothed
 * levels. */
#ifndef MS_LINALG_MULTIGRID_H
#define MS_LINALG_MULTIGRID_H

#include "linalg/petsc/petsc.h"

typedef struct {
  int level_count;
  ms_matrix *operators;           /* coarsest first; the caller fills only the last one's values */
  const ms_matrix *prolongations; /* entry l takes level l - 1 to level l; entry 0 is unused */
  int smoother_degree;
  int floating_component; /* a component that is fixed only up to a constant, or -1 */
  int largest_direct;     /* the most nodes of a level that is factored; 0 for any */
  int ground; /* the coarsest level's node that fixes that constant; -1 if another rank has it */
  double *const *keys; /* NULL, or each level's keys of its nodes, as in partition.h */
  ms_petsc_settings petsc;
} ms_multigrid_settings;

typedef struct ms_multigrid ms_multigrid;

/* The arrays in the settings must outlive the result. */
ms_status ms_multigrid_create(ms_pool *pool, const ms_multigrid_settings *settings,
                              ms_multigrid **result);
/* To be called whenever the finest operator's values have changed. */
ms_status ms_multigrid_update(ms_multigrid *multigrid);
void ms_multigrid_cycle(ms_multigrid *multigrid, const double *b, double *x);
/* What PETSc has met in the cycles since the last call. `multigrid` may be NULL. */
ms_status ms_multigrid_take_error(ms_multigrid *multigrid);
/* The arithmetic in a cycle's products and its direct solve. */
double ms_multigrid_cycle_operations(const ms_multigrid *multigrid);
/* What a cycle reads and writes above its direct solve, if no array stays in a cache. */
double ms_multigrid_cycle_bytes(const ms_multigrid *multigrid);

#endif
