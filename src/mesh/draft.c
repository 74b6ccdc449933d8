#include "mesh/draft.h"

#include <stdlib.h>
#include <string.h>

#include "mesh/node_sets.h"

static const double flat_quality = 1e-9;

typedef struct {
  int nodes[MS_MAX_FACE_NODES]; /* as its first owner sees it */
  int owners;
  long label;
  bool tagged;
} side;

typedef struct {
  ms_pool *scratch;
  ms_mesh_draft *draft;
  ms_node_sets sets;
  side *sides;
} topology;

static ms_status refuse(const ms_mesh_draft *draft, const ms_draft_cell *cell, const char *fault)
{
  const ms_vec3 x = draft->nodes.items[cell->nodes[0]];
  return ms_fail(MS_ERROR_INPUT, "element %ld, at (%.5g, %.5g, %.5g) mm, %s; mend or remesh it",
                 cell->label, x.at[0], x.at[1], x.at[2], fault);
}

static ms_status orient(const ms_mesh_draft *draft, ms_draft_cell *cell)
{
  const ms_element *element = draft->element;
  ms_vec3 x[MS_MAX_NODES];
  ms_mesh_gather(draft->nodes.items, element->node_count, cell->nodes, x);
  if (ms_element_volume(element, x) < 0) {
    const ms_draft_cell stored = *cell;
    for (int a = 0; a < element->node_count; a++)
      cell->nodes[a] = stored.nodes[element->mirror[a]];
    ms_mesh_gather(draft->nodes.items, element->node_count, cell->nodes, x);
  }
  return ms_element_quality(element, x) > flat_quality ? MS_OK
                                                       : refuse(draft, cell, "is flat or folded");
}

/* Gmsh lists an element once for each group that it is in. */
static ms_status keep_distinct_elements(ms_mesh_draft *draft)
{
  MS_SCRATCH(scratch);
  ms_node_sets seen;
  MS_TRY(ms_node_sets_create(&scratch, draft->nodes.count, &seen));
  for (int e = 0, kept = 0, number; e < draft->elements.count; e++) {
    ms_draft_cell cell = draft->elements.items[e];
    MS_TRY(orient(draft, &cell));
    MS_TRY(ms_node_sets_add(&seen, draft->element->node_count, cell.nodes, &number));
    if (number == kept)
      draft->elements.items[kept++] = cell;
  }
  draft->elements.count = seen.sets.count;
  return MS_OK;
}

/* Two elements on opposite sides of a face go round it in opposite directions. */
static bool runs_against(const side *first, int size, const int *nodes)
{
  for (int i = 0; i < size; i++)
    if (nodes[i] == first->nodes[1])
      return nodes[(i + 1) % size] == first->nodes[0];
  return false;
}

static ms_status find_sides(topology *t)
{
  const ms_element *element = t->draft->element;
  const int size = element->face->node_count;
  MS_TRY(ms_node_sets_create(t->scratch, t->draft->nodes.count, &t->sets));
  MS_NEW(t->scratch, t->sides, (size_t)t->draft->elements.count * element->face_count);
  for (int e = 0; e < t->draft->elements.count; e++) {
    const ms_draft_cell *cell = &t->draft->elements.items[e];
    for (int f = 0, number; f < element->face_count; f++) {
      side met = {.owners = 1, .label = cell->label};
      for (int i = 0; i < size; i++)
        met.nodes[i] = cell->nodes[element->faces[f][i]];
      MS_TRY(ms_node_sets_add(&t->sets, size, met.nodes, &number));
      side *known = &t->sides[number];
      if (known->owners == 0) {
        *known = met;
      } else if (known->owners++ > 1 || !runs_against(known, size, met.nodes)) {
        const char *fault;
        MS_TRY(ms_pool_print(t->scratch, &fault, "is folded over its neighbour %ld", known->label));
        return refuse(t->draft, cell, fault);
      }
    }
  }
  return MS_OK;
}

static int compare_pairs(const void *a, const void *b)
{
  const int *first = a, *second = b, which = first[0] == second[0];
  return (first[which] > second[which]) - (first[which] < second[which]);
}

static ms_status collect_boundary(ms_pool *pool, const topology *t, const int *numbers,
                                  ms_mesh *mesh)
{
  const int size = mesh->element->face->node_count;
  int(*pairs)[2], count = 0; /* side, tag */
  MS_NEW(t->scratch, pairs, t->draft->faces.count + t->sets.sets.count);
  for (int f = 0; f < t->draft->faces.count; f++) {
    const ms_draft_cell *face = &t->draft->faces.items[f];
    const int number = ms_node_sets_find(&t->sets, size, face->nodes);
    if (number < 0 || t->sides[number].owners > 1 || face->tag == 0)
      continue;
    t->sides[number].tagged = true;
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
    for (int i = 0; i < size; i++)
      mesh->faces[mesh->face_count * size + i] = numbers[t->sides[pairs[p][0]].nodes[i]];
    mesh->face_tags[mesh->face_count++] = pairs[p][1];
  }
  return MS_OK;
}

static ms_status collect_tags(ms_pool *pool, const ms_mesh_draft *draft, ms_mesh *mesh)
{
  MS_LIST(ms_mesh_tag) tags = {0};
  for (int f = 0; f < mesh->face_count; f++) {
    ms_mesh_tag tag = {mesh->face_tags[f], NULL};
    int place = 0;
    while (place < tags.count && tags.items[place].number < tag.number)
      place++;
    if (tag.number == 0 || (place < tags.count && tags.items[place].number == tag.number))
      continue;
    for (int i = 0; i < draft->names.count; i++)
      if (draft->names.items[i].number == tag.number)
        MS_TRY(ms_pool_print(pool, &tag.name, "%s", draft->names.items[i].name));
    MS_APPEND(pool, tags, tag);
    memmove(&tags.items[place + 1], &tags.items[place],
            (size_t)(tags.count - 1 - place) * sizeof tag);
    tags.items[place] = tag;
  }
  mesh->tags = tags.items;
  mesh->tag_count = tags.count;
  return MS_OK;
}

/* Copies the nodes in use, in their order, and gives each one's new number. */
static ms_status copy_volume(ms_pool *pool, const ms_mesh_draft *draft, int *numbers, ms_mesh *mesh)
{
  const int size = draft->element->node_count;
  *mesh = (ms_mesh){.element = draft->element, .element_count = draft->elements.count};
  MS_NEW(pool, mesh->nodes, draft->nodes.count);
  MS_NEW(pool, mesh->elements, (size_t)mesh->element_count * size);
  for (int e = 0; e < mesh->element_count; e++)
    for (int a = 0; a < size; a++)
      numbers[draft->elements.items[e].nodes[a]] = 1;
  for (int n = 0; n < draft->nodes.count; n++) {
    if (!numbers[n])
      continue;
    numbers[n] = mesh->node_count;
    mesh->nodes[mesh->node_count++] = draft->nodes.items[n];
  }
  for (int e = 0; e < mesh->element_count; e++)
    for (int a = 0; a < size; a++)
      mesh->elements[(size_t)e * size + a] = numbers[draft->elements.items[e].nodes[a]];
  return MS_OK;
}

ms_status ms_mesh_finish(ms_pool *pool, ms_mesh_draft *draft, ms_mesh *mesh)
{
  if (draft->elements.count == 0)
    return ms_fail(MS_ERROR_INPUT,
                   "the mesh has no tetrahedra or hexahedra; a surface must be filled first");
  MS_SCRATCH(scratch);
  topology t = {.scratch = &scratch, .draft = draft};
  int *numbers;
  MS_NEW(&scratch, numbers, draft->nodes.count);
  MS_TRY(keep_distinct_elements(draft));
  MS_TRY(find_sides(&t));
  MS_TRY(copy_volume(pool, draft, numbers, mesh));
  MS_TRY(collect_boundary(pool, &t, numbers, mesh));
  return collect_tags(pool, draft, mesh);
}
