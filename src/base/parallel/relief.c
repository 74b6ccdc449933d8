#include "base/parallel/relief.h"

/* Each refusal costs a message both ways, so on a large machine a rank cannot ask all. */
enum { MOST_HELPERS = 16 };

ms_status ms_relief_create(ms_pool *pool, ms_ranks *ranks, size_t room, const ms_relief **result)
{
  const int others = ms_ranks_count(ranks) - 1;
  ms_relief *relief;
  char *parcels[3];
  *result = NULL;
  if (others == 0)
    return MS_OK;
  for (int i = 0; i < MS_COUNT(parcels); i++)
    MS_NEW(pool, parcels[i], room);
  MS_NEW(pool, relief, 1);
  *relief = (ms_relief){.ranks = ranks,
                        .helper_count = others < MOST_HELPERS ? others : MOST_HELPERS,
                        .room = room,
                        .borrowed = {parcels[0], parcels[1]},
                        .served = parcels[2]};
  *result = relief;
  return MS_OK;
}

bool ms_relief_begin(const ms_relief *relief)
{
  if (!relief)
    return false;
  ms_ranks_sum(relief->ranks, 0);
  return !relief->ranks->has_failed;
}

void ms_relief_serve(const ms_relief *relief, const ms_relief_job *job)
{
  const int comm = relief->ranks->comm;
  size_t bytes;
  int peer;
  while (ms_mpi_hear(comm, relief->room, relief->served, &peer, &bytes)) {
    if (bytes > 0)
      job->take_back(job->context, relief->served);
    ms_mpi_answer(comm, peer, job->lend(job->context, relief->served), relief->served);
  }
}

static size_t wait_serving(const ms_relief *relief, const ms_relief_job *job,
                           const ms_mpi_pending *pending)
{
  size_t bytes;
  do
    ms_relief_serve(relief, job);
  while (!ms_mpi_is_done(pending, &bytes));
  return bytes;
}

static void help(const ms_relief *relief, const ms_relief_job *job, int peer)
{
  void *const *parcels = relief->borrowed;
  size_t bytes = 0;
  for (int turn = 0;; turn = !turn) {
    ms_mpi_pending pending;
    ms_mpi_ask(relief->ranks->comm, peer, bytes, parcels[turn], relief->room, parcels[!turn],
               &pending);
    bytes = wait_serving(relief, job, &pending);
    if (bytes == 0)
      return;
    job->work(job->context, parcels[!turn]);
  }
}

/* Ranks with near numbers are neighbours, and so busy at the same time; helpers are spread wide. */
void ms_relief_finish(const ms_relief *relief, const ms_relief_job *job)
{
  const ms_ranks *ranks = relief->ranks;
  ms_mpi_pending pending;
  for (long k = 1; k <= relief->helper_count; k++)
    help(relief, job,
         (int)((ranks->index + k * ranks->count / (relief->helper_count + 1)) % ranks->count));
  ms_mpi_arrive(ranks->comm, &pending);
  wait_serving(relief, job, &pending);
}
