/* Filters on a lattice: a vector is taken to its cosine modes, each of which is scaled, and back.
 * Mode k of a line of n points is cos(pi k i / (n - 1)). This is the DCT-I, by dense products,
 * which beat FFTW at the lengths of a slab's sides; see docs/performance.md. */
#ifndef MS_LINALG_COSINE_H
#define MS_LINALG_COSINE_H

#include "base/pool.h"

typedef struct ms_cosine ms_cosine;

/* Vectors run fastest along the first of the three counts, any of which may be 1. */
ms_status ms_cosine_create(ms_pool *pool, const int *counts, ms_cosine **result);
/* Gains are stored like a vector. This is the mode that a place along a line stands for. */
int ms_cosine_mode(int count, int place);
/* For each of `count` filters, results[i] is x under gains[i]. */
void ms_cosine_filter(const ms_cosine *cosine, const double *x, int count, double *const *gains,
                      double *const *results);

#endif
