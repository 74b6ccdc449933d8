/* Many ranks under one command. The root rank alone reads the arguments, runs the command and
 * speaks. The others wait for it to send them a case, and then check it or run it with the root
 * rank. */
#ifndef MS_RUN_DISPATCH_H
#define MS_RUN_DISPATCH_H

#include "setup/simulation.h"

typedef enum { MS_JOB_CHECK, MS_JOB_RUN, MS_JOB_RESUME, MS_JOB_QUIT } ms_job;

/* Joins the ranks that a launcher has started. `*world` is NULL for one process. All must have been
 * given the same words. */
ms_status ms_dispatch_start(char *const *words, ms_ranks *room, ms_ranks **world);
/* For all but the root rank. Returns when that dismisses them. The observer may interrupt a run. */
void ms_dispatch_serve(ms_ranks *world, const ms_observer *observer);
void ms_dispatch_stop(ms_ranks *world);

/* Sends the others the case, to which the root rank must then do the same job on `*ranks`. That is
 * NULL if the case is one for the root rank alone. */
ms_status ms_dispatch_job(ms_pool *pool, ms_ranks *world, ms_job job, ms_case *settings,
                          const char *folder, const ms_observer *observer, ms_ranks **ranks);
/* ms_simulation_create on the whole team. The others drop their parts at once. */
ms_status ms_dispatch_check(ms_pool *pool, ms_ranks *world, ms_case *settings,
                            const ms_observer *observer, ms_simulation **result);

#endif
