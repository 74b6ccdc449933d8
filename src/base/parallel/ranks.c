#include "base/parallel/ranks.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* How long ms_ranks_escape waits for the other ranks to come out of a library with an error too. */
static const double escape_seconds = 20;

void ms_ranks_launched(int *index, int *count)
{
  static const char *const names[][2] = {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                         {"PMI_RANK", "PMI_SIZE"},
                                         {"PMIX_RANK", "SLURM_STEP_NUM_TASKS"}};
  *index = 0;
  *count = 1;
  for (int i = 0; i < MS_COUNT(names); i++) {
    const char *own = getenv(names[i][0]), *all = getenv(names[i][1]);
    if (own && all) {
      *index = (int)strtol(own, NULL, 10);
      *count = (int)strtol(all, NULL, 10);
      return;
    }
  }
}

static void open_colour(int comm, int colour, ms_ranks *ranks)
{
  *ranks = (ms_ranks){.comm = ms_mpi_split(comm, colour)};
  ranks->spare_comm = ms_mpi_split(ranks->comm, 0);
  ms_mpi_describe(ranks->comm, &ranks->index, &ranks->count, &ranks->sharers);
}

void ms_ranks_open(int comm, ms_ranks *ranks)
{
  open_colour(comm, 0, ranks);
}

void ms_ranks_close(void *object)
{
  const ms_ranks *ranks = object;
  if (ranks->count == 0) /* it was never opened */
    return;
  ms_mpi_free(ranks->comm);
  ms_mpi_free(ranks->spare_comm);
}

ms_status ms_ranks_narrow(ms_ranks *ranks, int count)
{
  if (count >= ms_ranks_count(ranks))
    return MS_OK;
  MS_TRY(ms_ranks_agree(ranks, MS_OK));
  ms_ranks all = *ranks;
  const bool stays = all.index < count;
  open_colour(all.comm, stays ? 0 : all.index, ranks);
  ms_ranks_close(&all);
  return stays ? MS_OK : ms_fail(MS_ERROR_OTHER, "this rank has no part of the mesh");
}

/* The reduction that starts every call. It counts the ranks that have an error, and sums `value`
 * on the way. Returns whether there are several ranks, and all are well. */
static bool roll_call(ms_ranks *ranks, ms_status own, double *value)
{
  if (ms_ranks_count(ranks) == 1 || ranks->has_failed)
    return false;
  double sums[2] = {own != MS_OK, value ? *value : 0};
  ms_mpi_allreduce(ranks->comm, MS_SUM, 2, sums);
  if (sums[0] == 0) {
    if (value)
      *value = sums[1];
    return true;
  }
  double first = own ? ranks->index : ranks->count;
  ms_mpi_allreduce(ranks->comm, MS_LEAST, 1, &first);
  if (own) {
    ranks->failure.kind = ms_error_kind_of(own);
    ranks->failure.cause = ms_error_cause_of(own);
    snprintf(ranks->failure.message, sizeof ranks->failure.message, "%s", ms_error_message(own));
  }
  ms_mpi_broadcast(ranks->comm, (int)first, sizeof ranks->failure, &ranks->failure);
  ranks->has_failed = true;
  return false;
}

ms_status ms_ranks_agree(ms_ranks *ranks, ms_status status)
{
  roll_call(ranks, status, NULL);
  if (!ranks || !ranks->has_failed || (status && ranks->is_failure_told))
    return status;
  /* This rank's own error may be a mere consequence of running on after the first one. */
  ms_error_free(status);
  ranks->is_failure_told = true;
  return ms_error_because(ranks->failure.cause,
                          ms_fail(ranks->failure.kind, "%s", ranks->failure.message));
}

bool ms_ranks_are_well(ms_ranks *ranks)
{
  roll_call(ranks, MS_OK, NULL);
  return !ranks || !ranks->has_failed;
}

void ms_ranks_recover(ms_ranks *ranks)
{
  if (ranks)
    ranks->has_failed = ranks->is_failure_told = false;
}

ms_status ms_ranks_escape(ms_ranks *ranks, ms_status status)
{
  /* Lower ranks give up a little sooner, so that only one prints its message. */
  if (!status || ms_ranks_count(ranks) == 1 ||
      ms_mpi_barrier(ranks->spare_comm, escape_seconds + 2 * log2(1 + ranks->index)))
    return status;
  fprintf(stderr, "myosplit: error: on rank %d: %s\n", ranks->index, ms_error_message(status));
  ms_mpi_abort((int)ms_error_kind_of(status));
  return status;
}

double ms_ranks_sum(ms_ranks *ranks, double value)
{
  roll_call(ranks, MS_OK, &value);
  return value;
}

bool ms_ranks_any(ms_ranks *ranks, bool value)
{
  return ms_ranks_sum(ranks, value) > 0;
}

double ms_ranks_least(ms_ranks *ranks, double value)
{
  double known = !isnan(value), least = isnan(value) ? INFINITY : value;
  if (!roll_call(ranks, MS_OK, &known) || known == 0)
    return value;
  ms_mpi_allreduce(ranks->comm, MS_LEAST, 1, &least);
  return least;
}

double ms_ranks_greatest(ms_ranks *ranks, double value)
{
  return -ms_ranks_least(ranks, -value);
}

void ms_ranks_sum_each(ms_ranks *ranks, size_t count, double *values)
{
  if (roll_call(ranks, MS_OK, NULL))
    ms_mpi_allreduce(ranks->comm, MS_SUM, count, values);
}

void ms_ranks_take_best(ms_ranks *ranks, double score, size_t bytes, void *data)
{
  const bool is_beaten = score < ms_ranks_greatest(ranks, score);
  const double first = ms_ranks_least(ranks, is_beaten ? INFINITY : (double)ms_ranks_index(ranks));
  if (ms_ranks_count(ranks) > 1 && !ranks->has_failed)
    ms_mpi_broadcast(ranks->comm, (int)first, bytes, data);
}

ms_status ms_ranks_gather(ms_pool *pool, ms_ranks *ranks, size_t size, int count, const void *items,
                          ms_gathered *all)
{
  MS_SCRATCH(scratch);
  const int parts = ms_ranks_count(ranks);
  double *sizes;
  int *counts, *starts;
  char *room;
  MS_NEW(&scratch, sizes, parts);
  MS_NEW(&scratch, counts, parts);
  MS_NEW(&scratch, starts, parts + 1);
  sizes[ms_ranks_index(ranks)] = count;
  ms_ranks_sum_each(ranks, (size_t)parts, sizes);
  for (int r = 0; r < parts; r++) {
    if (sizes[r] > INT_MAX - starts[r])
      return ms_fail_memory();
    counts[r] = (int)sizes[r];
    starts[r + 1] = starts[r] + counts[r];
  }
  MS_NEW(pool, room, size * starts[parts]);
  *all = (ms_gathered){room, starts[parts], starts[ms_ranks_index(ranks)]};
  MS_TRY(ms_ranks_agree(ranks, MS_OK));
  if (parts > 1)
    ms_mpi_allgather(ranks->comm, size, items, counts, starts, room);
  else if (count > 0)
    memcpy(room, items, size * count);
  return MS_OK;
}

ms_status ms_ranks_transfer(ms_pool *pool, ms_ranks *ranks, int from, int to, size_t size,
                            const void *data, ms_bytes *received)
{
  const bool sends = ranks->index == from, receives = ranks->index == to;
  size = (size_t)ms_ranks_sum(ranks, sends ? (double)size : 0);
  if (receives) {
    MS_NEW(pool, received->data, size);
    received->size = size;
  }
  MS_TRY(ms_ranks_agree(ranks, MS_OK));
  if (sends && receives)
    memcpy(received->data, data, size);
  else if (sends)
    ms_mpi_send(ranks->comm, to, size, data);
  else if (receives)
    ms_mpi_receive(ranks->comm, from, size, received->data);
  return MS_OK;
}
