#include "mesh/draft.h"

#include <stdlib.h>
#include <string.h>

#include "mesh/node_sets.h"

static const double flat_quality = 1e-9;

/* A face of one element, on the boundary, or of two. */
typedef struct {
  int element, face; /* its first owner, and which of that one's faces it is */
  int owners;
  bool tagged;
} side;

typedef struct {
  ms_pool *scratch;
  ms_mesh_draft *draft;
  ms_node_sets sets;
  side *sides;
  MS_LIST(ms_draft_cell) faces; /* the draft's, and those of its sets of nodes */
} topology;

static ms_status refuse(const ms_mesh_draft *draft, const ms_draft_cell *cell, const char *fault)
{
  const ms_vec3 x = draft->nodes.items[cell->nodes[0]];
  return ms_fail(MS_ERROR_INPUT, "element %ld, at (%.5g, %.5g, %.5g) mm, %s; mend or remesh it",
                 cell->label, x.at[0], x.at[1], x.at[2], fault);
}

/* An element that is inside out is mirrored, by exchanging its first two local coordinates. */
static ms_status orient(const ms_mesh_draft *draft, ms_draft_cell *cell)
{
  const ms_element *element = draft->element;
  ms_vec3 x[MS_MAX_NODES];
  ms_mesh_gather(draft->nodes.items, element->node_count, cell->nodes, x);
  if (ms_element_quality(element, x) > flat_quality)
    return MS_OK;
  const ms_draft_cell stored = *cell;
  if (element->dimension < 3)
    return refuse(draft, cell, "is flat or folded");
  for (int a = 0; a < element->node_count; a++) {
    const double *local = element->locals[a].at;
    cell->nodes[a] =
        stored.nodes[ms_element_node_at(element, (ms_vec3){{local[1], local[0], local[2]}})];
  }
  ms_mesh_gather(draft->nodes.items, element->node_count, cell->nodes, x);
  return ms_element_quality(element, x) > flat_quality ? MS_OK
                                                       : refuse(draft, cell, "is flat or folded");
}

static ms_status keep_distinct_elements(ms_pool *pool, ms_mesh_draft *draft, int settled)
{
  for (int e = 0; e < draft->elements.count; e++)
    MS_TRY(orient(draft, &draft->elements.items[e]));
  return ms_draft_drop_repeats(pool, draft, settled);
}

static void side_nodes(const topology *t, const side *s, int *nodes)
{
  const ms_element *element = t->draft->element;
  ms_element_face_nodes(element, s->face, nodes);
  for (int i = 0; i < element->face->node_count; i++)
    nodes[i] = t->draft->elements.items[s->element].nodes[nodes[i]];
}

/* Two elements on opposite sides of a face go round it in opposite directions. */
static bool runs_against(const topology *t, const side *first, int size, const int *nodes)
{
  const int *own = t->draft->elements.items[first->element].nodes,
            *corners = t->draft->element->faces[first->face];
  if (size <= 2)
    return true;
  for (int i = 0; i < size; i++)
    if (nodes[i] == own[corners[1]])
      return nodes[(i + 1) % size] == own[corners[0]];
  return false;
}

static ms_status find_sides(topology *t)
{
  const ms_element *element = t->draft->element;
  const int size = element->face->corner_count;
  MS_TRY(ms_node_sets_create(t->scratch, t->draft->nodes.count, &t->sets));
  MS_NEW(t->scratch, t->sides, (size_t)t->draft->elements.count * element->face_count);
  for (int e = 0; e < t->draft->elements.count; e++) {
    const ms_draft_cell *cell = &t->draft->elements.items[e];
    for (int f = 0, number; f < element->face_count; f++) {
      int corners[MS_MAX_CORNERS];
      for (int i = 0; i < size; i++)
        corners[i] = cell->nodes[element->faces[f][i]];
      MS_TRY(ms_node_sets_add(&t->sets, size, corners, &number));
      side *known = &t->sides[number];
      if (known->owners == 0) {
        *known = (side){e, f, 1, false};
      } else if (known->owners++ > 1 || !runs_against(t, known, size, corners)) {
        const char *fault;
        MS_TRY(ms_pool_print(t->scratch, &fault, "is folded over its neighbour %ld",
                             t->draft->elements.items[known->element].label));
        return refuse(t->draft, cell, fault);
      }
    }
  }
  return MS_OK;
}

static int compare_pairs(const void *a, const void *b)
{
  const int *first = a, *second = b;
  const int k = first[0] != second[0] ? 0 : 1;
  return (first[k] > second[k]) - (first[k] < second[k]);
}

static ms_status tag_node_sets(topology *t)
{
  for (int i = 0; i < t->draft->node_sets.count; i++) {
    MS_SCRATCH(scratch);
    ms_draft_node_set *set = &t->draft->node_sets.items[i];
    bool *member;
    MS_NEW(&scratch, member, t->draft->nodes.count);
    for (int n = 0; n < set->count; n++)
      member[set->nodes[n]] = true;
    for (int s = 0; s < t->sets.sets.count; s++) {
      ms_draft_cell face = {.tag = set->tag};
      bool inside = t->sides[s].owners == 1;
      if (inside)
        side_nodes(t, &t->sides[s], face.nodes);
      for (int a = 0; a < t->draft->element->face->corner_count; a++)
        inside &= member[face.nodes[a]];
      if (inside)
        MS_APPEND(t->scratch, t->faces, face);
      set->is_used |= inside;
    }
  }
  return MS_OK;
}

/* Lists each face of the boundary once for each tag. `numbers` are the nodes' new indices. */
static ms_status collect_boundary(ms_pool *pool, topology *t, const int *numbers, ms_mesh *mesh)
{
  const int size = mesh->element->face->node_count;
  int(*pairs)[2], count = 0; /* side, tag */
  MS_TRY(tag_node_sets(t));
  MS_NEW(t->scratch, pairs, t->faces.count + t->sets.sets.count);
  for (int f = 0; f < t->faces.count; f++) {
    const ms_draft_cell *face = &t->faces.items[f];
    const int number = ms_node_sets_find(&t->sets, mesh->element->face->corner_count, face->nodes);
    if (number < 0 || t->sides[number].owners > 1 || face->tag == 0)
      continue;
    t->sides[number].tagged = true;
    if (f < t->draft->faces.count)
      t->draft->faces.items[f].is_used = true;
    pairs[count][0] = number;
    pairs[count++][1] = face->tag;
  }
  for (int s = 0; s < t->sets.sets.count; s++)
    if (t->sides[s].owners == 1 && !t->sides[s].tagged)
      pairs[count++][0] = s;
  qsort(pairs, (size_t)count, sizeof *pairs, compare_pairs);
  MS_NEW(pool, mesh->faces, (size_t)count * size);
  MS_NEW(pool, mesh->face_tags, count);
  for (int p = 0; p < count; p++) {
    if (p > 0 && compare_pairs(pairs[p - 1], pairs[p]) == 0)
      continue;
    int nodes[MS_MAX_FACE_NODES] = {0};
    side_nodes(t, &t->sides[pairs[p][0]], nodes);
    for (int i = 0; i < size; i++)
      mesh->faces[mesh->face_count * size + i] = numbers[nodes[i]];
    mesh->face_tags[mesh->face_count++] = pairs[p][1];
  }
  return MS_OK;
}

/* The distinct tags among `numbers`, but for 0, with their names. */
static ms_status collect_tags(ms_pool *pool, int count, const int *numbers, int name_count,
                              const ms_mesh_tag *names, int *tag_count, ms_mesh_tag **tags)
{
  MS_SCRATCH(scratch);
  int *sorted, tagged = 0;
  MS_NEW(&scratch, sorted, count);
  for (int i = 0; i < count; i++)
    if (numbers[i])
      sorted[tagged++] = numbers[i];
  *tag_count = ms_indices_sort_distinct(tagged, sorted);
  MS_NEW(pool, *tags, *tag_count);
  for (int t = 0; t < *tag_count; t++) {
    (*tags)[t].number = sorted[t];
    for (int i = 0; i < name_count; i++)
      if (names[i].number == sorted[t])
        MS_TRY(ms_pool_print(pool, &(*tags)[t].name, "%s", names[i].name));
  }
  return MS_OK;
}

/* A region is listed again for each further name that it has. */
static ms_status add_aliases(ms_pool *pool, const ms_mesh_draft *draft, ms_mesh *mesh)
{
  const ms_mesh_tag *own = mesh->regions;
  const int count = mesh->region_count;
  MS_NEW(pool, mesh->regions, count + draft->aliases.count);
  mesh->region_count = 0;
  for (int r = 0; r < count; r++) {
    mesh->regions[mesh->region_count++] = own[r];
    for (int i = 0; i < draft->aliases.count; i++) {
      ms_mesh_tag alias = draft->aliases.items[i];
      if (alias.number != own[r].number)
        continue;
      MS_TRY(ms_pool_print(pool, &alias.name, "%s", alias.name));
      mesh->regions[mesh->region_count++] = alias;
    }
  }
  return MS_OK;
}

/* Copies the elements and the nodes in use, corners first. `numbers` gets each node's new index. */
static ms_status copy_volume(ms_pool *pool, const ms_mesh_draft *draft, int *numbers, ms_mesh *mesh)
{
  enum { CORNER = -1, MIDDLE = -2 };
  const int size = draft->element->node_count;
  *mesh = (ms_mesh){.element = draft->element,
                    .element_count = draft->elements.count,
                    .is_lattice = draft->is_lattice};
  MS_NEW(pool, mesh->nodes, draft->nodes.count);
  MS_NEW(pool, mesh->elements, (size_t)mesh->element_count * size);
  for (int e = 0; e < mesh->element_count; e++) {
    const ms_draft_cell *cell = &draft->elements.items[e];
    for (int a = 0; a < size; a++) {
      const int kind = a < draft->element->corner_count ? CORNER : MIDDLE;
      if (numbers[cell->nodes[a]] == (kind == CORNER ? MIDDLE : CORNER))
        return refuse(draft, cell,
                      "has a corner in the middle of a neighbour's edge, or the reverse");
      numbers[cell->nodes[a]] = kind;
    }
  }
  for (int kind = CORNER; kind >= MIDDLE; kind--) {
    mesh->corner_count = mesh->node_count;
    for (int n = 0; n < draft->nodes.count; n++) {
      if (numbers[n] != kind)
        continue;
      numbers[n] = mesh->node_count;
      mesh->nodes[mesh->node_count++] = draft->nodes.items[n];
    }
  }
  for (int e = 0; e < mesh->element_count; e++)
    for (int a = 0; a < size; a++)
      mesh->elements[(size_t)e * size + a] = numbers[draft->elements.items[e].nodes[a]];
  return MS_OK;
}

ms_status ms_mesh_finish(ms_pool *pool, ms_mesh_draft *draft, ms_mesh *mesh)
{
  MS_SCRATCH(scratch);
  topology t = {.scratch = &scratch, .draft = draft};
  int *numbers;
  MS_NEW(&scratch, numbers, draft->nodes.count);
  MS_TRY(keep_distinct_elements(pool, draft, 0));
  MS_TRY(find_sides(&t));
  t.faces.items = draft->faces.items;
  t.faces.count = t.faces.capacity = draft->faces.count;
  MS_TRY(copy_volume(pool, draft, numbers, mesh));
  MS_TRY(collect_boundary(pool, &t, numbers, mesh));
  MS_NEW(pool, mesh->element_tags, mesh->element_count);
  for (int e = 0; e < mesh->element_count; e++)
    mesh->element_tags[e] = draft->elements.items[e].tag;
  MS_TRY(collect_tags(pool, mesh->element_count, mesh->element_tags, draft->region_names.count,
                      draft->region_names.items, &mesh->region_count, &mesh->regions));
  MS_TRY(add_aliases(pool, draft, mesh));
  return collect_tags(pool, mesh->face_count, mesh->face_tags, draft->names.count,
                      draft->names.items, &mesh->tag_count, &mesh->tags);
}

/* Puts the elements of the regions first or last, and otherwise keeps their order. */
static ms_status gather_regions(ms_mesh_draft *draft, int count, const int *regions, bool first,
                                int *others)
{
  MS_SCRATCH(scratch);
  ms_draft_cell *sorted;
  int placed = 0;
  MS_NEW(&scratch, sorted, draft->elements.count);
  *others = 0;
  for (int pass = 0; pass < 2; pass++) {
    for (int e = 0; e < draft->elements.count; e++) {
      bool listed = false;
      for (int r = 0; r < count; r++)
        listed |= draft->elements.items[e].tag == regions[r];
      *others += pass == 0 && !listed;
      if ((listed == first) == (pass == 0))
        sorted[placed++] = draft->elements.items[e];
    }
  }
  memcpy(draft->elements.items, sorted, (size_t)placed * sizeof *sorted);
  return MS_OK;
}

ms_status ms_mesh_finish_in_bath(ms_pool *pool, ms_mesh_draft *draft, int count, const int *regions,
                                 ms_mesh *tissue, ms_mesh *whole)
{
  int tissue_count;
  /* An element that is listed in the bath's group and in another is bath. */
  MS_TRY(gather_regions(draft, count, regions, true, &tissue_count));
  MS_TRY(keep_distinct_elements(pool, draft, draft->elements.count - tissue_count));
  MS_TRY(gather_regions(draft, count, regions, false, &tissue_count));
  if (tissue_count == 0)
    return ms_fail(MS_ERROR_INPUT, "every element is in the bath, which leaves no tissue");
  MS_TRY(ms_mesh_finish(pool, draft, whole));
  draft->elements.count = tissue_count;
  return ms_mesh_finish(pool, draft, tissue);
}
