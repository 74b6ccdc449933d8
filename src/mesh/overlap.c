/* Elements that a file lists once for each region that they are in. */
#include <stdlib.h>
#include <string.h>

#include "mesh/draft.h"
#include "mesh/node_sets.h"

typedef struct {
  int count;
  int *tags, *sorted; /* the tags of the elements as they were listed; and the same in order */
  int *places;        /* the index of each among the elements that are kept */
} listing;

static int size_of_region(const listing *listed, int tag)
{
  return ms_count_below(listed->count, listed->sorted, tag + 1L) -
         ms_count_below(listed->count, listed->sorted, tag);
}

static int compare_overlaps(const void *a, const void *b)
{
  const ms_draft_overlap *first = a, *second = b;
  if (first->loser != second->loser)
    return first->loser > second->loser ? 1 : -1;
  return (first->winner > second->winner) - (first->winner < second->winner);
}

/* A region with just the elements of another is a second name for that. */
static ms_status keep_names(ms_pool *pool, ms_mesh_draft *draft, const listing *listed,
                            ms_draft_overlap *overlap)
{
  if (overlap->count != size_of_region(listed, overlap->loser) ||
      overlap->count != size_of_region(listed, overlap->winner))
    return MS_OK;
  for (int n = draft->region_names.count - 1; n >= 0; n--) {
    const ms_mesh_tag name = draft->region_names.items[n];
    if (name.number != overlap->loser)
      continue;
    MS_APPEND(pool, draft->aliases, (ms_mesh_tag){overlap->winner, name.name});
    overlap->keeps_name = true;
  }
  return MS_OK;
}

static ms_status record_overlaps(ms_pool *pool, ms_mesh_draft *draft, const listing *listed)
{
  MS_SCRATCH(scratch);
  ms_draft_overlap *losses;
  int count = 0;
  MS_NEW(&scratch, losses, listed->count);
  for (int e = 0; e < listed->count; e++) {
    const int winner = draft->elements.items[listed->places[e]].tag;
    if (listed->tags[e] && listed->tags[e] != winner)
      losses[count++] = (ms_draft_overlap){.loser = listed->tags[e], .winner = winner};
  }
  qsort(losses, (size_t)count, sizeof *losses, compare_overlaps);
  for (int i = 0; i < count;) {
    ms_draft_overlap overlap = losses[i];
    for (; i < count && compare_overlaps(&overlap, &losses[i]) == 0; i++)
      overlap.count++;
    MS_TRY(keep_names(pool, draft, listed, &overlap));
    MS_APPEND(pool, draft->overlaps, overlap);
  }
  return MS_OK;
}

ms_status ms_draft_drop_repeats(ms_pool *pool, ms_mesh_draft *draft, int settled)
{
  MS_SCRATCH(scratch);
  ms_node_sets seen;
  listing listed = {.count = draft->elements.count};
  ms_draft_cell *cells = draft->elements.items;
  int firm = 0; /* the number of kept elements whose regions are settled */
  MS_TRY(ms_node_sets_create(&scratch, draft->nodes.count, &seen));
  MS_NEW(&scratch, listed.tags, listed.count);
  MS_NEW(&scratch, listed.places, listed.count);
  for (int e = 0; e < listed.count; e++) {
    const int kept = seen.sets.count;
    listed.tags[e] = cells[e].tag;
    MS_TRY(
        ms_node_sets_add(&seen, draft->element->corner_count, cells[e].nodes, &listed.places[e]));
    if (listed.places[e] == kept)
      cells[kept] = cells[e];
    firm = e < settled ? seen.sets.count : firm;
  }
  draft->elements.count = seen.sets.count;
  if (seen.sets.count == listed.count)
    return MS_OK;
  MS_NEW(&scratch, listed.sorted, listed.count);
  ms_sort_indices(listed.count, memcpy(listed.sorted, listed.tags, listed.count * sizeof(int)));
  for (int e = 0; e < listed.count; e++) {
    int *tag = &cells[listed.places[e]].tag;
    if (listed.places[e] >= firm && listed.tags[e] &&
        (!*tag || size_of_region(&listed, listed.tags[e]) < size_of_region(&listed, *tag)))
      *tag = listed.tags[e];
  }
  return record_overlaps(pool, draft, &listed);
}
