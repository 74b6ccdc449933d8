#include "base/parallel/halo.h"

#include <math.h>
#include <string.h>

#include "base/vector.h"

static ms_status list_border(ms_pool *pool, ms_halo *halo, int link_count,
                             const ms_halo_link *links)
{
  MS_SCRATCH(scratch);
  enum { SHARED = 1, COPY = 2 };
  char *kinds;
  MS_NEW(&scratch, kinds, halo->count);
  MS_NEW(pool, halo->border, link_count);
  MS_NEW(pool, halo->copies, link_count);
  for (int l = link_count - 1; l >= 0; l--)
    kinds[links[l].item] = links[l].peer < halo->ranks->index ? COPY : SHARED;
  for (int item = 0; item < halo->count; item++) {
    if (kinds[item])
      halo->border[halo->border_count++] = item;
    if (kinds[item] == COPY)
      halo->copies[halo->copy_count++] = item;
  }
  return MS_OK;
}

ms_status ms_halo_create(ms_pool *pool, ms_ranks *ranks, int count, int link_count,
                         const ms_halo_link *links, const ms_halo **result)
{
  const size_t room = (size_t)link_count * MS_HALO_WIDEST;
  ms_halo *halo;
  MS_NEW(pool, halo, 1);
  *halo = (ms_halo){.ranks = ranks, .count = count};
  MS_NEW(pool, halo->peers, ranks->count);
  MS_NEW(pool, halo->start, ranks->count + 1);
  MS_NEW(pool, halo->shared, link_count);
  MS_NEW(pool, halo->sent, room);
  MS_NEW(pool, halo->received, room);
  MS_NEW(pool, halo->kept, room);
  for (int l = 0; l < link_count; l++) {
    if (l == 0 || links[l].peer != links[l - 1].peer)
      halo->peers[halo->peer_count++] = links[l].peer;
    halo->shared[l] = links[l].item;
    halo->start[halo->peer_count] = l + 1;
  }
  MS_NEW(pool, halo->requests, 2 * halo->peer_count);
  MS_TRY(list_border(pool, halo, link_count, links));
  halo->total = ms_ranks_sum(ranks, count - halo->copy_count);
  *result = halo;
  return MS_OK;
}

ms_status ms_halo_of_first(ms_pool *pool, const ms_halo *halo, int count, const ms_halo **result)
{
  MS_SCRATCH(scratch);
  MS_LIST(ms_halo_link) links = {0};
  *result = NULL;
  if (!halo)
    return MS_OK;
  for (int p = 0; p < halo->peer_count; p++)
    for (int l = halo->start[p]; l < halo->start[p + 1]; l++)
      if (halo->shared[l] < count)
        MS_APPEND(&scratch, links, (ms_halo_link){halo->peers[p], halo->shared[l]});
  return ms_halo_create(pool, halo->ranks, count, links.count, links.items, result);
}

int ms_halo_count_owned(const ms_halo *halo, int count, const int *items)
{
  if (!halo)
    return count;
  int owned = count;
  for (int i = 0, c = 0; i < count; i++) {
    const int item = items ? items[i] : i;
    while (c < halo->copy_count && halo->copies[c] < item)
      c++;
    owned -= c < halo->copy_count && halo->copies[c] == item;
  }
  return owned;
}

static void pack(int count, const int *items, int width, const double *values, double *packed)
{
  for (int i = 0; i < count; i++)
    for (int k = 0; k < width; k++)
      *packed++ = values[(size_t)items[i] * width + k];
}

static void add(int count, const int *items, int width, const double *packed, double *values)
{
  for (int i = 0; i < count; i++)
    for (int k = 0; k < width; k++)
      values[(size_t)items[i] * width + k] += *packed++;
}

static void clear(int count, const int *items, int width, double *values)
{
  for (int i = 0; i < count; i++)
    memset(values + (size_t)items[i] * width, 0, width * sizeof *values);
}

/* Sends each peer the values of the shared items, and leaves the peers' in halo->received. */
static bool swap(const ms_halo *halo, int width, const double *values)
{
  if (!halo || halo->ranks->has_failed)
    return false;
  pack(halo->start[halo->peer_count], halo->shared, width, values, halo->sent);
  ms_mpi_exchange(halo->ranks->comm, halo->peer_count, halo->peers, width * sizeof *values,
                  (ms_mpi_buffers){halo->start, halo->sent},
                  (ms_mpi_buffers){halo->start, halo->received}, halo->requests);
  return true;
}

/* Every rank adds the parts of an item in the order of the ranks, so that all get the same bits. */
void ms_halo_exchange(const ms_halo *halo, int width, double *values)
{
  if (!swap(halo, width, values))
    return;
  int earlier = 0;
  while (earlier < halo->peer_count && halo->peers[earlier] < halo->ranks->index)
    earlier++;
  const int before = halo->start[earlier], after = halo->start[halo->peer_count] - before;
  pack(halo->border_count, halo->border, width, values, halo->kept);
  clear(halo->border_count, halo->border, width, values);
  add(before, halo->shared, width, halo->received, values);
  add(halo->border_count, halo->border, width, halo->kept, values);
  add(after, halo->shared + before, width, halo->received + (size_t)before * width, values);
}

void ms_halo_sum(const ms_halo *halo, int width, double *values)
{
  if (ms_ranks_are_well(ms_halo_ranks(halo)))
    ms_halo_exchange(halo, width, values);
}

void ms_halo_least(const ms_halo *halo, double *values)
{
  if (!ms_ranks_are_well(ms_halo_ranks(halo)) || !swap(halo, 1, values))
    return;
  for (int l = 0; l < halo->start[halo->peer_count]; l++)
    values[halo->shared[l]] = fmin(values[halo->shared[l]], halo->received[l]);
}

void ms_halo_zero_copies(const ms_halo *halo, int width, double *values)
{
  if (halo)
    clear(halo->copy_count, halo->copies, width, values);
}

void ms_halo_copy_owned(const ms_halo *halo, int width, double *values)
{
  ms_halo_zero_copies(halo, width, values);
  ms_halo_sum(halo, width, values);
}

ms_status ms_halo_spread_marks(const ms_halo *halo, bool *marks)
{
  MS_SCRATCH(scratch);
  double *votes;
  if (!halo)
    return MS_OK;
  MS_NEW(&scratch, votes, halo->count);
  for (int i = 0; i < halo->border_count; i++)
    votes[halo->border[i]] = marks[halo->border[i]];
  ms_halo_sum(halo, 1, votes);
  for (int i = 0; i < halo->border_count; i++)
    marks[halo->border[i]] = votes[halo->border[i]] > 0;
  return MS_OK;
}

double ms_halo_dot(const ms_halo *halo, int width, size_t size, const double *x, const double *y)
{
  if (!halo)
    return ms_vector_dot(size, x, y);
  const size_t own = (size_t)halo->count * width;
  double sum = ms_vector_dot(size < own || ms_ranks_is_root(halo->ranks) ? size : own, x, y);
  for (int c = 0; c < halo->copy_count; c++)
    for (size_t i = (size_t)halo->copies[c] * width, end = i + width; i < end && i < size; i++)
      sum -= x[i] * y[i];
  return ms_ranks_sum(halo->ranks, sum);
}

double ms_halo_norm(const ms_halo *halo, int width, size_t size, const double *x)
{
  return sqrt(fabs(ms_halo_dot(halo, width, size, x, x)));
}
