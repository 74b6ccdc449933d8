/* Copies of items that other ranks own, for two things that were divided apart. Vectors have
 * `width` values for each item. */
#ifndef MS_BASE_PARALLEL_LOAN_H
#define MS_BASE_PARALLEL_LOAN_H

#include "base/parallel/halo.h"

typedef struct {
  int *start, *items; /* by peer, as in a halo */
  double *values;
} ms_loan_side;

typedef struct {
  ms_ranks *ranks;
  int own_count, peer_count, *peers; /* this rank may be among them */
  ms_loan_side lent, borrowed;
  void **requests;
} ms_loan;

/* `sources` gives each of `count` copies its owner, and its number there. */
ms_status ms_loan_create(ms_pool *pool, ms_ranks *ranks, int own_count, int count,
                         const ms_halo_link *sources, int widest, const ms_loan **result);
void ms_loan_fetch(const ms_loan *loan, int width, const double *own, double *copies);
/* Makes each item the sum of its copies. */
void ms_loan_collect(const ms_loan *loan, int width, const double *copies, double *own);

#endif
