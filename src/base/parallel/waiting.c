#include "base/parallel/waiting.h"

#include <omp.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

#include "base/machine.h"

/* Threads spin for a trial, which shows how busy the machine is. If the stepping thread gets less
 * than the least share of a core, a rest from spinning follows. Times are in seconds. */
static const double trial = 0.04, rest = 2, least_share = 0.7;

struct ms_waiting {
  pthread_mutex_t lock;
  pthread_cond_t change;
  pthread_t sleeper;
  bool is_resting;
  double rests_until;
  double wall, cpu; /* seconds of this trial; during a step, minus the clocks at its start */
};

/* OpenMP keeps a team's threads until the thread that started it ends. */
static void *sleep_with_a_team(void *argument)
{
  ms_waiting *waiting = argument;
#pragma omp parallel num_threads(2)
  {
#pragma omp barrier
  } pthread_mutex_lock(&waiting->lock);
  while (waiting->is_resting)
    pthread_cond_wait(&waiting->change, &waiting->lock);
  pthread_mutex_unlock(&waiting->lock);
  return NULL;
}

static void start_rest(ms_waiting *waiting, double seconds)
{
  waiting->rests_until = ms_machine_seconds() + seconds;
  waiting->is_resting = true;
  if (pthread_create(&waiting->sleeper, NULL, sleep_with_a_team, waiting) != 0)
    waiting->is_resting = false;
}

static void end_rest(void *object)
{
  ms_waiting *waiting = object;
  if (!waiting->is_resting)
    return;
  pthread_mutex_lock(&waiting->lock);
  waiting->is_resting = false;
  pthread_cond_signal(&waiting->change);
  pthread_mutex_unlock(&waiting->lock);
  pthread_join(waiting->sleeper, NULL);
}

ms_status ms_waiting_create(ms_pool *pool, ms_waiting **result)
{
  *result = NULL;
  if (getenv("OMP_WAIT_POLICY") || getenv("GOMP_SPINCOUNT") || omp_in_parallel() ||
      ms_machine_threads() == 1 || ms_machine_threads() != omp_get_num_procs())
    return MS_OK;
  MS_NEW(pool, *result, 1);
  **result = (ms_waiting){.lock = PTHREAD_MUTEX_INITIALIZER, .change = PTHREAD_COND_INITIALIZER};
  start_rest(*result, 0);
  return ms_pool_defer(pool, end_rest, *result);
}

static double thread_seconds(void)
{
  struct timespec time = {0};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

void ms_waiting_begin_step(ms_waiting *waiting)
{
  if (!waiting || (waiting->is_resting && ms_machine_seconds() < waiting->rests_until))
    return;
  end_rest(waiting);
  waiting->wall -= ms_machine_seconds();
  waiting->cpu -= thread_seconds();
}

void ms_waiting_end_step(ms_waiting *waiting)
{
  if (!waiting || waiting->is_resting)
    return;
  waiting->wall += ms_machine_seconds();
  waiting->cpu += thread_seconds();
  if (waiting->wall < trial)
    return;
  /* One long step may have overrun the trial, and the rest is then longer in proportion. */
  if (waiting->cpu < least_share * waiting->wall)
    start_rest(waiting, rest * waiting->wall / trial);
  waiting->wall = waiting->cpu = 0;
}
