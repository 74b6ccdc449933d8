/* A symmetric V-cycle on nested meshes: Galerkin coarse operators, Chebyshev smoothing around block
 * Jacobi, and a Cholesky solve on the coarsest level. For block sizes 1 and 2. */
#ifndef MS_LINALG_MULTIGRID_H
#define MS_LINALG_MULTIGRID_H

#include "linalg/matrix.h"

typedef struct {
  int level_count;
  ms_matrix *operators;           /* coarsest first; the caller fills only the last one's values */
  const ms_matrix *prolongations; /* entry l takes level l - 1 to level l; entry 0 is unused */
  int smoother_degree;
  int floating_component; /* one that is fixed only up to a constant, or -1 */
} ms_multigrid_settings;

typedef struct ms_multigrid ms_multigrid;

/* The arrays in the settings must outlive the result. */
ms_status ms_multigrid_create(ms_pool *pool, const ms_multigrid_settings *settings,
                              ms_multigrid **result);
/* To be called whenever the finest operator's values have changed. */
ms_status ms_multigrid_update(ms_multigrid *multigrid);
void ms_multigrid_cycle(ms_multigrid *multigrid, const double *b, double *x);

#endif
