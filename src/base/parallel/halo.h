/* The items, such as nodes, that this rank shares with others. NULL is one process.
 *
 * Each rank has whole elements, and so a copy of every node on its border. The first rank that has
 * a node owns it. A vector is *whole* (consistent) if every copy holds the value, and *partial*
 * (additive) if the copies add up to it, as after assembly. A vector has `width` adjacent values
 * for each item, and at most MS_HALO_WIDEST. */
#ifndef MS_BASE_PARALLEL_HALO_H
#define MS_BASE_PARALLEL_HALO_H

#include "base/parallel/ranks.h"

enum { MS_HALO_WIDEST = 9 };

/* An item that is shared with another rank, the peer. */
typedef struct {
  int peer, item;
} ms_halo_link;

typedef struct {
  ms_ranks *ranks;
  int count;                               /* of this rank's items */
  double total;                            /* of the items on all ranks, each counted once */
  int peer_count, *peers, *start, *shared; /* peer p shares shared[start[p]] up to start[p + 1] */
  int border_count, *border;               /* the shared items, each listed once */
  int copy_count, *copies;                 /* the items that another rank owns, in rising order */
  double *sent, *received, *kept;          /* work space */
  void **requests;
} ms_halo;

/* The links are in the order of the peers, and each pair of ranks lists its items in one order. */
ms_status ms_halo_create(ms_pool *pool, ms_ranks *ranks, int count, int link_count,
                         const ms_halo_link *links, const ms_halo **result);
/* The halo of the first `count` items alone, such as the corners of quadratic elements. */
ms_status ms_halo_of_first(ms_pool *pool, const ms_halo *halo, int count, const ms_halo **result);

static inline ms_ranks *ms_halo_ranks(const ms_halo *halo)
{
  return halo ? halo->ranks : NULL;
}

/* The number of items on all ranks. `count` is this rank's, which is all for one process. */
static inline double ms_halo_total(const ms_halo *halo, int count)
{
  return halo ? halo->total : count;
}

/* How many of the items in a rising list this rank owns. NULL lists all of them. */
int ms_halo_count_owned(const ms_halo *halo, int count, const int *items);

/* Makes a partial vector whole. */
void ms_halo_sum(const ms_halo *halo, int width, double *values);
/* ms_halo_sum without first asking whether a rank has failed, for loops in which none can. */
void ms_halo_exchange(const ms_halo *halo, int width, double *values);
/* Gives each copy of an item the least value among them. The width is 1. */
void ms_halo_least(const ms_halo *halo, double *values);
/* Makes a whole vector partial, by zeroing the items that another rank owns. */
void ms_halo_zero_copies(const ms_halo *halo, int width, double *values);
/* Gives every copy the owner's value, to the bit. */
void ms_halo_copy_owned(const ms_halo *halo, int width, double *values);
/* Marks every copy of an item that is marked anywhere. */
ms_status ms_halo_spread_marks(const ms_halo *halo, bool *marks);

/* The dot product and the 2-norm, over all ranks, of whole vectors with `size` values. Any values
 * after those of the items must be the same on every rank, and count once. */
double ms_halo_dot(const ms_halo *halo, int width, size_t size, const double *x, const double *y);
double ms_halo_norm(const ms_halo *halo, int width, size_t size, const double *x);

#endif
