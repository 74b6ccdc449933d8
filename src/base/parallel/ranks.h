/* The processes that share a run. NULL is one process, for which every call here is trivial.
 *
 * All ranks make the same calls in the same order, until one fails. That one returns as usual, as
 * far as the next ms_ranks_agree. Every call starts with the same small reduction, so the others
 * hear of it in whichever they make next. From then on their calls do nothing, and they run on,
 * with meaningless sums, until they reach an ms_ranks_agree too. So no error leaves a rank waiting.
 */
#ifndef MS_BASE_PARALLEL_RANKS_H
#define MS_BASE_PARALLEL_RANKS_H

#include "base/parallel/mpi.h"
#include "base/pool.h"

typedef struct {
  int index, count;
  int sharers;          /* on this machine, this one included */
  int comm, spare_comm; /* the second is for ms_ranks_escape */
  bool has_failed, is_failure_told;
  struct {
    ms_error_kind kind;
    ms_error_cause cause;
    char message[2000];
  } failure;
} ms_ranks;

/* What a launcher such as mpirun says of this process; one rank without it. */
void ms_ranks_launched(int *index, int *count);
/* Those of a communicator, on a copy of it. */
void ms_ranks_open(int comm, ms_ranks *ranks);
/* Its type suits ms_pool_defer. */
void ms_ranks_close(void *ranks);
/* The first `count` stay together. The others get an error that is theirs alone. */
ms_status ms_ranks_narrow(ms_ranks *ranks, int count);

static inline int ms_ranks_index(const ms_ranks *ranks)
{
  return ranks ? ranks->index : 0;
}

static inline int ms_ranks_count(const ms_ranks *ranks)
{
  return ranks ? ranks->count : 1;
}

/* The first rank writes what there is only one of. */
static inline bool ms_ranks_is_root(const ms_ranks *ranks)
{
  return ms_ranks_index(ranks) == 0;
}

/* Gives every rank the error of the first that has one. Takes over `status`. A pool that holds
 * PETSc's objects may only be cleared after this. */
ms_status ms_ranks_agree(ms_ranks *ranks, ms_status status);
/* Lets the ranks work together again. Each must have had the error from the same agreement. */
void ms_ranks_recover(ms_ranks *ranks);
/* For an error inside a library, which may have left the others waiting there. Returns it if all
 * have one too. Otherwise it prints the error and ends every rank. */
ms_status ms_ranks_escape(ms_ranks *ranks, ms_status status);

double ms_ranks_sum(ms_ranks *ranks, double value);
bool ms_ranks_any(ms_ranks *ranks, bool value);
/* These two pass over NaN, as fmin does. */
double ms_ranks_least(ms_ranks *ranks, double value);
double ms_ranks_greatest(ms_ranks *ranks, double value);
void ms_ranks_sum_each(ms_ranks *ranks, size_t count, double *values);
/* Gives all the data of the first rank whose score is the greatest. */
void ms_ranks_take_best(ms_ranks *ranks, double score, size_t bytes, void *data);

typedef struct {
  void *items;
  int count, first; /* of all; and where this rank's own start */
} ms_gathered;

/* Every rank's items, in their order. */
ms_status ms_ranks_gather(ms_pool *pool, ms_ranks *ranks, size_t size, int count, const void *items,
                          ms_gathered *all);

typedef struct {
  char *data;
  size_t size;
} ms_bytes;

/* All call this, and only rank `to` gets a copy of what rank `from` sends. */
ms_status ms_ranks_send(ms_pool *pool, ms_ranks *ranks, int from, int to, ms_bytes sent,
                        ms_bytes *received);

#endif
