#include "base/parallel/work_stealing.h"

/* Each refusal costs a message both ways, so on a large machine a rank cannot ask all. */
enum { MOST_HELPERS = 16 };

ms_status ms_work_stealing_create(ms_pool *pool, ms_ranks *ranks, size_t room,
                                  const ms_work_stealing **result)
{
  const int others = ms_ranks_count(ranks) - 1;
  ms_work_stealing *stealing;
  char *parcels[3];
  *result = NULL;
  if (others == 0)
    return MS_OK;
  for (int i = 0; i < MS_COUNT(parcels); i++)
    MS_NEW(pool, parcels[i], room);
  MS_NEW(pool, stealing, 1);
  *stealing = (ms_work_stealing){.ranks = ranks,
                                 .helper_count = others < MOST_HELPERS ? others : MOST_HELPERS,
                                 .room = room,
                                 .borrowed = {parcels[0], parcels[1]},
                                 .served = parcels[2]};
  *result = stealing;
  return MS_OK;
}

bool ms_work_stealing_begin(const ms_work_stealing *stealing)
{
  if (!stealing)
    return false;
  ms_ranks_sum(stealing->ranks, 0);
  return !stealing->ranks->has_failed;
}

void ms_work_stealing_serve(const ms_work_stealing *stealing, const ms_work_stealing_job *job)
{
  const int comm = stealing->ranks->comm;
  size_t bytes;
  int peer;
  while (ms_mpi_hear(comm, stealing->room, stealing->served, &peer, &bytes)) {
    if (bytes > 0)
      job->take_back(job->context, stealing->served);
    ms_mpi_answer(comm, peer, job->lend(job->context, stealing->served), stealing->served);
  }
}

static size_t wait_serving(const ms_work_stealing *stealing, const ms_work_stealing_job *job,
                           const ms_mpi_pending *pending)
{
  size_t bytes;
  do
    ms_work_stealing_serve(stealing, job);
  while (!ms_mpi_is_done(pending, &bytes));
  return bytes;
}

static void help(const ms_work_stealing *stealing, const ms_work_stealing_job *job, int peer)
{
  void *const *parcels = stealing->borrowed;
  size_t bytes = 0;
  for (int turn = 0;; turn = !turn) {
    ms_mpi_pending pending;
    ms_mpi_ask(stealing->ranks->comm, peer, bytes, parcels[turn], stealing->room, parcels[!turn],
               &pending);
    bytes = wait_serving(stealing, job, &pending);
    if (bytes == 0)
      return;
    job->work(job->context, parcels[!turn]);
  }
}

/* Ranks with near numbers are neighbours, and so busy at the same time; helpers are spread wide. */
void ms_work_stealing_finish(const ms_work_stealing *stealing, const ms_work_stealing_job *job)
{
  const ms_ranks *ranks = stealing->ranks;
  ms_mpi_pending pending;
  for (long k = 1; k <= stealing->helper_count; k++)
    help(stealing, job,
         (int)((ranks->index + k * ranks->count / (stealing->helper_count + 1)) % ranks->count));
  ms_mpi_arrive(ranks->comm, &pending);
  wait_serving(stealing, job, &pending);
}
