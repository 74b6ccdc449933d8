#include "base/parallel/remote_gather.h"

#include <string.h>

#include "base/vector.h"

static ms_status make_side(ms_pool *pool, const ms_remote_gather *remote, const int *counts,
                           int widest, ms_remote_gather_side *side)
{
  MS_NEW(pool, side->start, remote->peer_count + 1);
  for (int p = 0; p < remote->peer_count; p++)
    side->start[p + 1] = side->start[p] + counts[remote->peers[p]];
  MS_NEW(pool, side->items, side->start[remote->peer_count]);
  MS_NEW(pool, side->values, (size_t)side->start[remote->peer_count] * widest);
  return MS_OK;
}

ms_status ms_remote_gather_create(ms_pool *pool, ms_ranks *ranks, int own_count, int count,
                                  const ms_halo_link *sources, int widest,
                                  const ms_remote_gather **result)
{
  MS_SCRATCH(scratch);
  ms_remote_gather *remote;
  int *wanted, *asked, *cursors, *indices;
  MS_NEW(pool, remote, 1);
  *remote = (ms_remote_gather){.ranks = ranks, .own_count = own_count};
  MS_NEW(pool, remote->peers, ranks->count);
  MS_NEW(&scratch, wanted, ranks->count);
  MS_NEW(&scratch, asked, ranks->count);
  MS_NEW(&scratch, cursors, ranks->count);
  MS_NEW(&scratch, indices, count);
  for (int i = 0; i < count; i++)
    wanted[sources[i].peer]++;
  MS_TRY(ms_ranks_agree(ranks, MS_OK));
  ms_mpi_alltoall(ranks->comm, wanted, asked);
  for (int r = 0; r < ranks->count; r++)
    if (wanted[r] || asked[r])
      remote->peers[remote->peer_count++] = r;
  MS_NEW(pool, remote->requests, 2 * remote->peer_count);
  MS_TRY(make_side(pool, remote, wanted, widest, &remote->copies));
  MS_TRY(make_side(pool, remote, asked, widest, &remote->owned));
  for (int p = 0; p < remote->peer_count; p++)
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): make_side has made it */
    cursors[remote->peers[p]] = remote->copies.start[p];
  for (int i = 0; i < count; i++) {
    indices[cursors[sources[i].peer]] = sources[i].item;
    remote->copies.items[cursors[sources[i].peer]++] = i;
  }
  MS_TRY(ms_ranks_agree(ranks, MS_OK));
  ms_mpi_exchange(ranks->comm, remote->peer_count, remote->peers, sizeof *indices,
                  (ms_mpi_buffers){remote->copies.start, indices},
                  (ms_mpi_buffers){remote->owned.start, remote->owned.items}, remote->requests);
  *result = remote;
  return MS_OK;
}

/* Sends the values of one side's items, and adds what arrives to `count` sums that start at 0. */
static void scatter_add(const ms_remote_gather *remote, int width,
                        const ms_remote_gather_side *from, const double *values,
                        const ms_remote_gather_side *to, size_t count, double *sums)
{
  if (!ms_ranks_are_well(remote->ranks))
    return;
  for (int i = 0; i < from->start[remote->peer_count]; i++)
    memcpy(from->values + (size_t)i * width, values + (size_t)from->items[i] * width,
           width * sizeof *values);
  ms_mpi_exchange(remote->ranks->comm, remote->peer_count, remote->peers, width * sizeof *values,
                  (ms_mpi_buffers){from->start, from->values},
                  (ms_mpi_buffers){to->start, to->values}, remote->requests);
  ms_vector_fill(count * width, 0, sums);
  for (int i = 0; i < to->start[remote->peer_count]; i++)
    for (int k = 0; k < width; k++)
      sums[(size_t)to->items[i] * width + k] += to->values[(size_t)i * width + k];
}

void ms_remote_gather_fetch(const ms_remote_gather *remote, int width, const double *own,
                            double *copies)
{
  scatter_add(remote, width, &remote->owned, own, &remote->copies,
              (size_t)remote->copies.start[remote->peer_count], copies);
}

void ms_remote_gather_collect(const ms_remote_gather *remote, int width, const double *copies,
                              double *own)
{
  scatter_add(remote, width, &remote->copies, copies, &remote->owned, (size_t)remote->own_count,
              own);
}
