/* A rank that has finished its own work takes over some that others have not begun. It asks one
 * rank after another until that has none left, and each question brings back the last parcel. So
 * when all have been refused, all work is done and back with its owner. */
#ifndef MS_BASE_PARALLEL_WORK_STEALING_H
#define MS_BASE_PARALLEL_WORK_STEALING_H

#include "base/parallel/ranks.h"

typedef struct {
  ms_ranks *ranks;
  int helper_count; /* this rank asks so many, and so many ask it */
  size_t room;      /* of a parcel, in bytes */
  void *borrowed[2], *served;
} ms_work_stealing;

/* Parcels are aligned as a pool's memory is. None of these may fail. */
typedef struct {
  void *context;
  /* Returns the bytes of a parcel. Once that has been 0, it must stay so. */
  size_t (*lend)(void *context, void *parcel);
  /* Leaves the result in the parcel. It should call ms_work_stealing_serve as it goes. */
  void (*work)(void *context, void *parcel);
  void (*take_back)(void *context, void *parcel);
} ms_work_stealing_job;

/* The result is NULL for one process. */
ms_status ms_work_stealing_create(ms_pool *pool, ms_ranks *ranks, size_t room,
                                  const ms_work_stealing **result);
/* All ranks call this before their own work. If it is false, none may call the next two. */
bool ms_work_stealing_begin(const ms_work_stealing *stealing);
/* Answers the ranks that are asking. They wait until then, so it is called often. */
void ms_work_stealing_serve(const ms_work_stealing *stealing, const ms_work_stealing_job *job);
/* After this rank's own work: helps the others until all have finished. */
void ms_work_stealing_finish(const ms_work_stealing *stealing, const ms_work_stealing_job *job);

#endif
