/* A saddle point matrix [K B^T; B D]. K has 3 by 3 blocks, and its first nodes each have a
 * pressure. B and D lie on those rows of K's pattern. Vectors hold the pressures after the
 * displacements. */
#ifndef MS_LINALG_SADDLE_H
#define MS_LINALG_SADDLE_H

#include "base/tensor.h"
#include "linalg/matrix.h"

typedef struct {
  ms_matrix matrix;
  int count;                          /* of pressures; may be 0 */
  ms_vec3 *coupling;                  /* B, by entry */
  double *compliance;                 /* D, by entry; only the first `count` columns are used */
  const ms_halo *halo, *further_halo; /* of all the unknowns; and of the pressures */
} ms_saddle;

ms_status ms_saddle_create(ms_pool *pool, const ms_matrix *pattern, int count, ms_saddle *saddle);
void ms_saddle_clear(const ms_saddle *saddle);
/* y = A x, for whole vectors. */
void ms_saddle_apply(const ms_saddle *saddle, const double *x, double *y);

/* The saddle as a matrix of block size 1: room for it, then its present values. */
ms_status ms_saddle_create_flat(ms_pool *pool, const ms_saddle *saddle, ms_matrix *flat);
void ms_saddle_flatten(const ms_saddle *saddle, ms_matrix *flat);
/* An estimate of the diagonal of B K^-1 B^T, which says what is small in that row of D. On many
 * ranks it is partial. */
double ms_saddle_schur_scale(const ms_saddle *saddle, int row);

static inline size_t ms_saddle_size(const ms_saddle *saddle)
{
  return 3 * (size_t)saddle->matrix.rows + saddle->count;
}

#endif
