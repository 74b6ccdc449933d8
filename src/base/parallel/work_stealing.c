#include "base/parallel/work_stealing.h"

/* Each refusal costs a message both ways, so on a large machine a rank cannot ask all. */
enum { MOST_HELPERS = 16 };

ms_status ms_work_stealing_create(ms_pool *pool, ms_ranks *ranks, size_t room,
                                  const ms_work_stealing **result)
{
  const int others = ms_ranks_count(ranks) - 1;
  ms_work_stealing *stealing;
  *result = NULL;
  if (others == 0)
    return MS_OK;
  MS_NEW(pool, stealing, 1);
  stealing->ranks = ranks;
  stealing->helper_count = others < MOST_HELPERS ? others : MOST_HELPERS;
  stealing->room = room;
  MS_NEW(pool, stealing->stolen[0], room);
  MS_NEW(pool, stealing->stolen[1], room);
  MS_NEW(pool, stealing->served, room);
  *result = stealing;
  return MS_OK;
}

bool ms_work_stealing_begin(const ms_work_stealing *stealing)
{
  return stealing && ms_ranks_are_well(stealing->ranks);
}

void ms_work_stealing_serve(const ms_work_stealing *stealing, const ms_work_stealing_job *job)
{
  const int comm = stealing->ranks->comm;
  size_t bytes;
  int peer;
  while (ms_mpi_poll(comm, stealing->room, stealing->served, &peer, &bytes)) {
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

/* Does the peer's parcels until it has none left. */
static void steal_from(const ms_work_stealing *stealing, const ms_work_stealing_job *job, int peer)
{
  size_t bytes = 0;
  for (int turn = 0;; turn = !turn) {
    ms_mpi_pending pending;
    ms_mpi_ask(stealing->ranks->comm, peer, bytes, stealing->stolen[turn], stealing->room,
               stealing->stolen[!turn], &pending);
    bytes = wait_serving(stealing, job, &pending);
    if (bytes == 0)
      return;
    job->work(job->context, stealing->stolen[!turn]);
  }
}

/* Neighbouring ranks tend to be busy at the same time, so the ranks that one asks are far apart. */
void ms_work_stealing_finish(const ms_work_stealing *stealing, const ms_work_stealing_job *job)
{
  const ms_ranks *ranks = stealing->ranks;
  ms_mpi_pending pending;
  for (long k = 1; k <= stealing->helper_count; k++)
    steal_from(
        stealing, job,
        (int)((ranks->index + k * ranks->count / (stealing->helper_count + 1)) % ranks->count));
  ms_mpi_start_barrier(ranks->comm, &pending);
  wait_serving(stealing, job, &pending);
}
