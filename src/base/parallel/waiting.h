/* Keeps a run's threads from spinning on a busy machine, unless the environment sets a policy.
 *
 * GCC's OpenMP fixes how long threads spin as it is loaded. But they spin only briefly while it has
 * more threads than there are cores, as its manual says of GOMP_SPINCOUNT. So one more thread is
 * kept asleep during the set-up, and whenever the steps get too little of their core. */
#ifndef MS_BASE_PARALLEL_WAITING_H
#define MS_BASE_PARALLEL_WAITING_H

#include "base/pool.h"

typedef struct ms_waiting ms_waiting;

/* The result is NULL if there is nothing to do, and the other functions accept that. */
ms_status ms_waiting_create(ms_pool *pool, ms_waiting **result);
/* Call these around each step, on the thread that takes it. */
void ms_waiting_begin_step(ms_waiting *waiting);
void ms_waiting_end_step(ms_waiting *waiting);

#endif
