/* The MPI ranks that share a run. NULL is one process, for which every call here is trivial.
 *
 * All ranks make the same calls in the same order, until one fails. That rank returns its error as
 * usual, as far as the next ms_ranks_agree. Every call starts with the same small reduction, so the
 * others learn of the failure in whichever call they make next. From then on their calls do
 * nothing, and they run on with meaningless sums until they too reach an ms_ranks_agree. So no
 * error leaves a rank waiting. */
#ifndef MS_BASE_PARALLEL_RANKS_H
#define MS_BASE_PARALLEL_RANKS_H

#include "base/parallel/mpi.h"
#include "base/pool.h"

typedef struct {
  int index, count;
  int sharers;          /* the ranks on this machine, this one included */
  int comm, spare_comm; /* the second is for ms_ranks_escape */
  bool has_failed;      /* some rank has, and `failure` holds its error */
  bool is_failure_told; /* ms_ranks_agree has returned that error on this rank */
  struct {
    ms_error_kind kind;
    ms_error_cause cause;
    char message[2000];
  } failure;
} ms_ranks;

/* This process's rank and the number of ranks, as a launcher such as mpirun says; else 0 and 1. */
void ms_ranks_launched(int *index, int *count);
/* The ranks of a communicator, which talk on a copy of it. */
void ms_ranks_open(int comm, ms_ranks *ranks);
/* Frees that copy. The type suits ms_pool_defer. */
void ms_ranks_close(void *ranks);
/* Keeps the first `count` ranks together. Each of the others gets an error that is its alone. */
ms_status ms_ranks_narrow(ms_ranks *ranks, int count);

static inline int ms_ranks_index(const ms_ranks *ranks)
{
  return ranks ? ranks->index : 0;
}

static inline int ms_ranks_count(const ms_ranks *ranks)
{
  return ranks ? ranks->count : 1;
}

/* The root rank, number 0, writes the files of which a run has only one. */
static inline bool ms_ranks_is_root(const ms_ranks *ranks)
{
  return ms_ranks_index(ranks) == 0;
}

/* Gives every rank the error of the first that has one. Takes over `status`. A pool that holds
 * PETSc's objects may only be cleared after this. */
ms_status ms_ranks_agree(ms_ranks *ranks, ms_status status);
/* Whether no rank has failed. All ranks ask before they exchange messages with their peers. */
bool ms_ranks_are_well(ms_ranks *ranks);
/* Lets the ranks work together again. Each must have had the error from the same agreement. */
void ms_ranks_recover(ms_ranks *ranks);
/* For an error inside a library, where the other ranks may still be waiting. Returns the error if
 * every rank has one. Otherwise it prints the error and aborts them all. */
ms_status ms_ranks_escape(ms_ranks *ranks, ms_status status);

/* Reductions, whose result every rank gets. The least and the greatest pass over NaN. */
double ms_ranks_sum(ms_ranks *ranks, double value);
bool ms_ranks_any(ms_ranks *ranks, bool value);
double ms_ranks_least(ms_ranks *ranks, double value);
double ms_ranks_greatest(ms_ranks *ranks, double value);
void ms_ranks_sum_each(ms_ranks *ranks, size_t count, double *values);
/* Broadcasts the data of the first rank whose score is the greatest. */
void ms_ranks_take_best(ms_ranks *ranks, double score, size_t bytes, void *data);

typedef struct {
  void *items;
  int count, first; /* the number of items, and the index of this rank's first */
} ms_gathered;

/* Gives each rank the items of all, in the order of the ranks. An item has `size` bytes. */
ms_status ms_ranks_gather(ms_pool *pool, ms_ranks *ranks, size_t size, int count, const void *items,
                          ms_gathered *all);

typedef struct {
  char *data;
  size_t size;
} ms_bytes;

/* All ranks call this. Rank `to` alone gets a copy, in its pool, of the data of rank `from`. */
ms_status ms_ranks_transfer(ms_pool *pool, ms_ranks *ranks, int from, int to, size_t size,
                            const void *data, ms_bytes *received);

#endif
