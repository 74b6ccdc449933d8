/* Work stealing: a rank that has finished its own work takes parcels that others have not begun.
 * It asks one rank after another until that has none left, and each request returns the results
 * of the last parcel. So when all have been refused, all work is done and back with its owner. */
#ifndef MS_BASE_PARALLEL_WORK_STEALING_H
#define MS_BASE_PARALLEL_WORK_STEALING_H

#include "base/parallel/ranks.h"

typedef struct {
  ms_ranks *ranks;
  int helper_count; /* this rank asks so many ranks, and so many ask it */
  size_t room;      /* the greatest size of a parcel, in bytes */
  char *stolen[2];  /* parcels of other ranks: one is sent back while the next arrives */
  char *served;     /* a parcel of this rank's work, on its way out or back */
} ms_work_stealing;

/* What the work is. Parcels are aligned as a pool's memory is. No function here may fail. */
typedef struct {
  void *context;
  /* Packs some of this rank's work, and returns its bytes. After a 0 it must always return 0. */
  size_t (*lend)(void *context, void *parcel);
  /* Does a stolen parcel's work in place. It should call ms_work_stealing_serve as it goes. */
  void (*work)(void *context, void *parcel);
  /* Unpacks the results on the rank that owns them. */
  void (*take_back)(void *context, void *parcel);
} ms_work_stealing_job;

/* The result is NULL for one process. */
ms_status ms_work_stealing_create(ms_pool *pool, ms_ranks *ranks, size_t room,
                                  const ms_work_stealing **result);
/* All ranks call this before their own work. If it is false, none may call the next two. */
bool ms_work_stealing_begin(const ms_work_stealing *stealing);
/* Answers the ranks that are asking for work. They wait until then, so call it often. */
void ms_work_stealing_serve(const ms_work_stealing *stealing, const ms_work_stealing_job *job);
/* After this rank's own work: helps the others until all have finished. */
void ms_work_stealing_finish(const ms_work_stealing *stealing, const ms_work_stealing_job *job);

#endif
