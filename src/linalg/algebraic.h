/* Coarser levels for a matrix that has no coarser mesh, chosen by hypre's BoomerAMG. Only its
 * prolongations are taken: our own cycle runs on them, with threads and for any block size. */
#ifndef MS_LINALG_ALGEBRAIC_H
#define MS_LINALG_ALGEBRAIC_H

#include "linalg/matrix.h"

enum { MS_MAX_ALGEBRAIC_LEVELS = 10 };

/* As in multigrid.h: the coarsest first, and entry l takes level l - 1 to level l. */
typedef struct {
  int count;
  ms_matrix prolongations[MS_MAX_ALGEBRAIC_LEVELS];
} ms_algebraic_levels;

/* False in a build without hypre. */
bool ms_algebraic_is_available(void);
/* `matrix` has block size 1. The coarsest level has about `coarsest` rows or fewer; a matrix that
 * is that small, or that cannot be coarsened, has one level. An aggressive first step makes cycles
 * cheaper and weaker. */
ms_status ms_algebraic_coarsen(ms_pool *pool, const ms_matrix *matrix, int coarsest,
                               bool is_aggressive, ms_algebraic_levels *levels);

#endif
