/* Two ranks share a new node if both made it from the same shared parents. That its parents are
 * shared is not enough, so each tells the other what it has. */
#include <stdlib.h>
#include <string.h>

#include "mesh/partition/partition.h"

enum { MOST_PARENTS = 4 }; /* a node with more is inside an element */

/* A new node that a peer may have too. */
typedef struct {
  int parents[MOST_PARENTS]; /* their places in the shared list, from 1 and falling; then zeros */
  int node;
} candidate;

typedef MS_LIST(candidate) candidates;

static int compare_candidates(const void *a, const void *b)
{
  return memcmp(a, b, sizeof((const candidate *)a)->parents);
}

/* Returns false unless the peer shares all the node's parents, which then have `places`. */
static bool describe(const ms_matrix *prolongation, int node, const int *places, candidate *o)
{
  const int first = prolongation->start[node], count = prolongation->start[node + 1] - first;
  *o = (candidate){.node = node};
  for (int i = 0; i < count; i++) {
    const int place = places[prolongation->column[first + i]];
    int at = i;
    if (place == 0 || count > MOST_PARENTS)
      return false;
    for (; at > 0 && o->parents[at - 1] < place; at--)
      o->parents[at] = o->parents[at - 1];
    o->parents[at] = place;
  }
  return true;
}

static ms_status list_candidates(ms_pool *pool, const ms_halo *coarse,
                                 const ms_matrix *prolongation, int *start, candidates *own)
{
  for (int p = 0; p < coarse->peer_count; p++) {
    MS_SCRATCH(scratch);
    int *places;
    candidate o;
    MS_NEW(&scratch, places, coarse->count);
    for (int l = coarse->start[p]; l < coarse->start[p + 1]; l++)
      places[coarse->shared[l]] = 1 + l - coarse->start[p];
    for (int node = 0; node < prolongation->rows; node++)
      if (describe(prolongation, node, places, &o))
        MS_APPEND(pool, *own, o);
    start[p + 1] = own->count;
    if (own->items)
      qsort(own->items + start[p], (size_t)(own->count - start[p]), sizeof o, compare_candidates);
  }
  return MS_OK;
}

static ms_status swap_candidates(ms_pool *pool, const ms_halo *coarse, ms_mpi_buffers own,
                                 ms_mpi_buffers *theirs)
{
  const int peers = coarse->peer_count;
  int *singly, *counts, *start;
  candidate *room;
  MS_NEW(pool, singly, peers + 1);
  MS_NEW(pool, counts, peers);
  MS_NEW(pool, start, peers + 1);
  for (int p = 0; p < peers; p++) {
    singly[p + 1] = p + 1;
    counts[p] = own.start[p + 1] - own.start[p];
  }
  MS_TRY(ms_ranks_agree(coarse->ranks, MS_OK));
  ms_mpi_exchange(coarse->ranks->comm, peers, coarse->peers, sizeof(int),
                  (ms_mpi_buffers){singly, counts}, (ms_mpi_buffers){singly, start + 1},
                  coarse->requests);
  for (int p = 0; p < peers; p++)
    start[p + 1] += start[p];
  MS_NEW(pool, room, start[peers]);
  *theirs = (ms_mpi_buffers){start, room};
  MS_TRY(ms_ranks_agree(coarse->ranks, MS_OK));
  ms_mpi_exchange(coarse->ranks->comm, peers, coarse->peers, sizeof(candidate), own, *theirs,
                  coarse->requests);
  return MS_OK;
}

ms_status ms_halo_refine(ms_pool *pool, const ms_halo *coarse, const ms_matrix *prolongation,
                         const ms_halo **fine)
{
  MS_SCRATCH(scratch);
  MS_LIST(ms_halo_link) links = {0};
  candidates own = {0};
  ms_mpi_buffers theirs;
  int *start;
  if (!coarse)
    return MS_OK;
  MS_NEW(&scratch, start, coarse->peer_count + 1);
  MS_TRY(list_candidates(&scratch, coarse, prolongation, start, &own));
  MS_TRY(swap_candidates(&scratch, coarse, (ms_mpi_buffers){start, own.items}, &theirs));
  for (int p = 0; p < coarse->peer_count; p++)
    for (int i = start[p]; i < start[p + 1]; i++)
      if (own.items && bsearch(&own.items[i], (candidate *)theirs.data + theirs.start[p],
                               (size_t)(theirs.start[p + 1] - theirs.start[p]), sizeof(candidate),
                               compare_candidates))
        MS_APPEND(&scratch, links, (ms_halo_link){coarse->peers[p], own.items[i].node});
  return ms_halo_create(pool, coarse->ranks, prolongation->rows, links.count, links.items, fine);
}
