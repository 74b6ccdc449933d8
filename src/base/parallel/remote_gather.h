/* Gathers copies of items that other ranks own, between two meshes that were partitioned apart.
 * A vector has `width` adjacent values for each item. */
#ifndef MS_BASE_PARALLEL_REMOTE_GATHER_H
#define MS_BASE_PARALLEL_REMOTE_GATHER_H

#include "base/parallel/halo.h"

typedef struct {
  int *start, *items; /* peer p's are items[start[p]] up to start[p + 1] */
  double *values;     /* work space */
} ms_remote_gather_side;

typedef struct {
  ms_ranks *ranks;
  int own_count, peer_count, *peers;   /* this rank may be its own peer */
  ms_remote_gather_side owned, copies; /* the items that peers copy, and the copies held here */
  void **requests;
} ms_remote_gather;

/* `sources` has each of `count` copies' owner, and its index there. `widest` bounds the width. */
ms_status ms_remote_gather_create(ms_pool *pool, ms_ranks *ranks, int own_count, int count,
                                  const ms_halo_link *sources, int widest,
                                  const ms_remote_gather **result);
/* Gives each copy the value of its item. */
void ms_remote_gather_fetch(const ms_remote_gather *remote, int width, const double *own,
                            double *copies);
/* The transpose of the fetch: makes each owned item the sum of its copies. */
void ms_remote_gather_collect(const ms_remote_gather *remote, int width, const double *copies,
                              double *own);

#endif
