/* The coarse matrix R A P, for a prolongation P of block size 1 and its transpose R. */
#ifndef MS_LINALG_GALERKIN_H
#define MS_LINALG_GALERKIN_H

#include "linalg/matrix.h"

/* Zero blocks of A's size, wherever the product has any. */
ms_status ms_galerkin_pattern(ms_pool *pool, const ms_matrix *r, const ms_matrix *a,
                              const ms_matrix *p, ms_matrix *coarse);
ms_status ms_galerkin_values(const ms_matrix *r, const ms_matrix *a, const ms_matrix *p,
                             const ms_matrix *coarse);

#endif
