/* Copies of items that other ranks own, for two things that were divided apart. Vectors have
 * `width` values for each item. */
#ifndef MS_BASE_PARALLEL_REMOTE_GATHER_H
#define MS_BASE_PARALLEL_REMOTE_GATHER_H

#include "base/parallel/halo.h"

typedef struct {
  int *start, *items; /* by peer, as in a halo */
  double *values;
} ms_remote_gather_side;

typedef struct {
  ms_ranks *ranks;
  int own_count, peer_count, *peers; /* this rank may be among them */
  ms_remote_gather_side lent, borrowed;
  void **requests;
} ms_remote_gather;

/* `sources` gives each of `count` copies its owner, and its number there. */
ms_status ms_remote_gather_create(ms_pool *pool, ms_ranks *ranks, int own_count, int count,
                                  const ms_halo_link *sources, int widest,
                                  const ms_remote_gather **result);
void ms_remote_gather_fetch(const ms_remote_gather *remote, int width, const double *own,
                            double *copies);
/* Makes each item the sum of its copies. */
void ms_remote_gather_collect(const ms_remote_gather *remote, int width, const double *copies,
                              double *own);

#endif
