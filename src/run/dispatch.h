/* Many ranks under one command. The root rank alone reads the arguments, runs the command and
 * prints. The others wait until it sends them a case, which they then check or run with it. */
#ifndef MS_RUN_DISPATCH_H
#define MS_RUN_DISPATCH_H

#include "setup/simulation.h"

typedef enum { MS_JOB_CHECK, MS_JOB_RUN, MS_JOB_RESUME, MS_JOB_QUIT } ms_job;

/* Joins the ranks that a launcher has started, all of which must have the same command line.
 * `*world` then points to `room`, or is NULL for one process. */
ms_status ms_dispatch_start(char *const *words, ms_ranks *room, ms_ranks **world);
/* The other ranks do jobs here until the root rank stops them. The observer may interrupt a run. */
void ms_dispatch_serve(ms_ranks *world, const ms_observer *observer);
void ms_dispatch_stop(ms_ranks *world);

/* Sends the case to the other ranks. The root rank must then do the same job on `*ranks`, which the
 * pool owns, and which is NULL if the case runs on a single rank. */
ms_status ms_dispatch_job(ms_pool *pool, ms_ranks *world, ms_job job, ms_case *settings,
                          const char *folder, const ms_observer *observer, ms_ranks **ranks);
/* ms_simulation_create on all ranks. Only the root rank keeps its part of the result. */
ms_status ms_dispatch_check(ms_pool *pool, ms_ranks *world, ms_case *settings,
                            const ms_observer *observer, ms_simulation **result);

#endif
