#include "record/checkpoint/parts.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/io/file.h"
#include "mesh/partition/partition.h"
#include "output/folder.h"

static const char *const key_names[MS_PLACES] = {
    NULL, "keys.cells", "keys.whole", "keys.sites", "keys.points", "keys.body", "keys.unknowns"};

typedef struct {
  size_t count;
  const double *keys;
} item_keys;

static ms_status name_points(ms_pool *pool, const ms_mesh *mesh, item_keys *points)
{
  const size_t each = (size_t)mesh->element->stiffness_rule.count;
  double *keys;
  MS_NEW(pool, keys, each * mesh->element_count);
  *points = (item_keys){each * mesh->element_count, keys};
  for (size_t p = 0; p < points->count; p++)
    keys[p] = ms_mesh_element_key(mesh, (int)(p / each)) * (double)each + (double)(p % each);
  return MS_OK;
}

static ms_status name_nodes(ms_pool *pool, const ms_mesh *mesh, item_keys *place)
{
  double *keys;
  MS_TRY(ms_mesh_node_keys(pool, mesh, &keys));
  *place = (item_keys){(size_t)mesh->node_count, keys};
  return MS_OK;
}

/* The unknowns are three displacements for each node, then any pressure for each, and then those of
 * the border, which all ranks share. */
static ms_status name_mechanics(ms_pool *pool, const ms_mech_equations *e, item_keys *places)
{
  const size_t nodes = (size_t)e->model.mesh->node_count;
  double *unknowns;
  MS_TRY(name_nodes(pool, e->model.mesh, &places[MS_AT_BODY]));
  MS_TRY(name_points(pool, e->model.mesh, &places[MS_AT_POINTS]));
  MS_NEW(pool, unknowns, e->size);
  const double *keys = places[MS_AT_BODY].keys;
  for (size_t i = 0; i < 3 * nodes; i++)
    unknowns[i] = 4 * keys[i / 3] + (double)(i % 3);
  for (size_t i = 3 * nodes; i < e->core_size; i++)
    unknowns[i] = 4 * keys[i - 3 * nodes] + 3;
  for (size_t i = e->core_size; i < e->size; i++)
    unknowns[i] = -1 - (double)(i - e->core_size);
  places[MS_AT_UNKNOWNS] = (item_keys){e->size, unknowns};
  return MS_OK;
}

static ms_status name_items(ms_pool *pool, const ms_problem *problem, item_keys *places)
{
  if (problem->hierarchy && problem->cells)
    MS_TRY(name_nodes(pool, ms_hierarchy_finest(problem->hierarchy), &places[MS_AT_CELLS]));
  if (problem->quadrature)
    MS_TRY(name_points(pool, problem->quadrature->mesh, &places[MS_AT_QUADRATURE]));
  if (problem->conduction && problem->conduction->settings.whole)
    MS_TRY(name_nodes(pool, problem->conduction->mesh, &places[MS_AT_WHOLE]));
  return problem->mech ? name_mechanics(pool, &problem->mech->equations, places) : MS_OK;
}

/* A rank's elements lie in this, so another need not open its file unless their boxes meet. */
static ms_box find_box(const ms_geometry *geometry)
{
  const ms_mesh *cells = &(geometry->whole ? geometry->whole : &geometry->hierarchy)->base;
  const ms_box a = ms_box_of(geometry->mesh.node_count, geometry->mesh.nodes),
               b = ms_box_of(cells->node_count, cells->nodes);
  return ms_box_of(4, (const ms_vec3[]){a.low, a.high, b.low, b.high});
}

static bool boxes_meet(const ms_box *a, const ms_box *b)
{
  bool meet = true;
  for (int d = 0; d < 3; d++)
    meet &= a->low.at[d] <= b->high.at[d] && b->low.at[d] <= a->high.at[d];
  return meet;
}

/* With a rank below 0, the folder itself. */
static ms_status path_of(ms_pool *pool, const ms_parts *parts, long generation, int rank,
                         const char **path)
{
  MS_TRY(ms_path_beside(pool, parts->path, MS_CHECKPOINT_FOLDER, path));
  return ms_pool_print(pool, path, rank < 0 ? "%s/%ld" : "%s/%ld/%d.gz", *path, generation, rank);
}

static ms_status list_own(ms_pool *pool, const ms_simulation *simulation, ms_blocks *blocks)
{
  const ms_state_table *table = &simulation->state.table;
  item_keys places[MS_PLACES] = {0};
  MS_TRY(name_items(pool, &simulation->problem, places));
  for (int p = 0; p < MS_PLACES; p++)
    if (places[p].keys)
      MS_APPEND(pool, *blocks,
                ms_block_of(key_names[p], places[p].count * sizeof(double), places[p].keys));
  for (const ms_state_entry *e = table->entries.items;
       e < table->entries.items + table->entries.count; e++)
    if (e->layout.place != MS_AT_NO_PLACE)
      MS_APPEND(pool, *blocks, ms_block_of(e->name, e->count * sizeof(double), e->values));
  return MS_OK;
}

ms_status ms_parts_save(ms_pool *pool, ms_parts *parts, ms_blocks *blocks)
{
  ms_ranks *ranks = parts->simulation->problem.ranks;
  ms_blocks own = {0};
  ms_gathered boxes;
  const char *path;
  if (ms_ranks_count(ranks) == 1)
    return list_own(pool, parts->simulation, blocks);
  parts->generation++;
  const ms_box b = find_box(parts->simulation->geometry);
  MS_TRY(list_own(pool, parts->simulation, &own));
  MS_TRY(path_of(pool, parts, parts->generation, -1, &path));
  MS_TRY(ms_file_make_folder(path));
  MS_TRY(path_of(pool, parts, parts->generation, ranks->index, &path));
  MS_TRY(ms_checkpoint_write(path, &own));
  /* This only succeeds if every rank's file is on the disk. */
  MS_TRY(ms_ranks_gather(pool, ranks, sizeof b, 1, &b, &boxes));
  MS_APPEND(pool, *blocks, ms_block_of("parts.boxes", boxes.count * sizeof b, boxes.items));
  MS_APPEND(pool, *blocks,
            ms_block_of("parts.generation", sizeof parts->generation, &parts->generation));
  return MS_OK;
}

/* A run that was killed may have left the generation before that of its checkpoint, or part of the
 * next one. */
ms_status ms_parts_remove_older(ms_parts *parts)
{
  MS_SCRATCH(scratch);
  const char *path;
  const bool is_alone = ms_ranks_count(parts->simulation->problem.ranks) == 1;
  const long newest = is_alone ? parts->generation + 1 : parts->generation - 1;
  if (parts->generation == 0)
    return MS_OK;
  for (long generation = newest; generation > 0 && generation >= newest - 2; generation--) {
    MS_TRY(path_of(&scratch, parts, generation, -1, &path));
    ms_folder_remove_pieces(path, ".gz");
  }
  if (is_alone) {
    parts->generation = 0;
    MS_TRY(ms_path_beside(&scratch, parts->path, MS_CHECKPOINT_FOLDER, &path));
    rmdir(path);
  }
  return MS_OK;
}

typedef struct {
  double key;
  size_t item;
} keyed;

typedef struct {
  const ms_parts *parts;
  item_keys places[MS_PLACES];
  bool *filled[MS_PLACES];
} loading;

static int compare_keys(const void *a, const void *b)
{
  return (((const keyed *)a)->key > ((const keyed *)b)->key) -
         (((const keyed *)a)->key < ((const keyed *)b)->key);
}

/* Where each of our items is among the stored ones, or -1. NULL if they are the same. */
static ms_status match(ms_pool *pool, const item_keys *own, const item_keys *stored, long **sources)
{
  MS_SCRATCH(scratch);
  keyed *sorted;
  *sources = NULL;
  if (own->count == stored->count &&
      memcmp(own->keys, stored->keys, own->count * sizeof(double)) == 0)
    return MS_OK;
  MS_NEW(&scratch, sorted, stored->count);
  MS_NEW(pool, *sources, own->count);
  for (size_t i = 0; i < stored->count; i++)
    sorted[i] = (keyed){stored->keys[i], i};
  qsort(sorted, stored->count, sizeof *sorted, compare_keys);
  for (size_t i = 0; i < own->count; i++) {
    const keyed *found =
        bsearch(&(keyed){own->keys[i], 0}, sorted, stored->count, sizeof *sorted, compare_keys);
    (*sources)[i] = found ? (long)found->item : -1;
  }
  return MS_OK;
}

static bool copy_entry(const ms_state_entry *entry, const ms_block *block, size_t own_items,
                       size_t stored_items, const long *sources)
{
  const size_t rows = (size_t)entry->layout.rows, width = (size_t)entry->layout.width,
               own_row = entry->count / rows, stored_row = block->bytes / sizeof(double) / rows;
  if (stored_row < stored_items * width ||
      (!sources && block->bytes != entry->count * sizeof(double)))
    return false;
  if (!sources)
    memcpy(entry->values, block->data, block->bytes);
  for (size_t r = 0; sources && r < rows; r++)
    for (size_t i = 0; i < own_items; i++)
      if (sources[i] >= 0)
        memcpy(entry->values + r * own_row + i * width,
               (const double *)block->data + r * stored_row + sources[i] * width,
               width * sizeof(double));
  return true;
}

const ms_block *ms_parts_take_array(const ms_simulation *simulation, const ms_blocks *blocks,
                                    const char *name)
{
  const ms_block *block = ms_checkpoint_take(blocks, name);
  if (!block)
    ms_notify(simulation->observer,
              "The checkpoint lacks '%s', which starts again from its default. Run without "
              "--resume if that matters.",
              name);
  return block;
}

static ms_status load_blocks(const loading *l, const ms_blocks *blocks)
{
  MS_SCRATCH(scratch);
  const ms_state_table *table = &l->parts->simulation->state.table;
  item_keys stored[MS_PLACES] = {0};
  long *sources[MS_PLACES] = {0};
  for (int p = 0; p < MS_PLACES; p++) {
    if (!l->places[p].keys)
      continue;
    const ms_block *keys = ms_checkpoint_take(blocks, key_names[p]);
    if (!keys)
      return ms_checkpoint_misfit(blocks, key_names[p]);
    stored[p] = (item_keys){keys->bytes / sizeof(double), keys->data};
    MS_TRY(match(&scratch, &l->places[p], &stored[p], &sources[p]));
    for (size_t i = 0; i < l->places[p].count; i++)
      l->filled[p][i] |= !sources[p] || sources[p][i] >= 0;
  }
  for (const ms_state_entry *e = table->entries.items;
       e < table->entries.items + table->entries.count; e++) {
    const ms_place p = e->layout.place;
    const ms_block *block =
        p == MS_AT_NO_PLACE ? NULL : ms_parts_take_array(l->parts->simulation, blocks, e->name);
    if (block && !copy_entry(e, block, l->places[p].count, stored[p].count, sources[p]))
      return ms_checkpoint_misfit(blocks, e->name);
  }
  return MS_OK;
}

static ms_status load_files(const loading *l, const ms_block *boxes)
{
  const ms_box own = find_box(l->parts->simulation->geometry);
  for (int rank = 0; rank < (int)(boxes->bytes / sizeof own); rank++) {
    MS_SCRATCH(scratch);
    ms_blocks blocks = {0};
    const char *path;
    if (!boxes_meet(&own, (const ms_box *)boxes->data + rank))
      continue;
    MS_TRY(path_of(&scratch, l->parts, l->parts->generation, rank, &path));
    MS_TRY(ms_checkpoint_read(&scratch, path, &blocks));
    MS_TRY(load_blocks(l, &blocks));
  }
  return MS_OK;
}

ms_status ms_parts_load(ms_parts *parts, const ms_blocks *blocks)
{
  MS_SCRATCH(scratch);
  loading l = {.parts = parts};
  const ms_block *boxes = ms_checkpoint_take(blocks, "parts.boxes"),
                 *generation = ms_checkpoint_take(blocks, "parts.generation");
  MS_TRY(name_items(&scratch, &parts->simulation->problem, l.places));
  for (int p = 0; p < MS_PLACES; p++)
    MS_NEW(&scratch, l.filled[p], l.places[p].count);
  if (parts->simulation->geometry && boxes) {
    if (!generation || generation->bytes != sizeof parts->generation)
      return ms_checkpoint_misfit(blocks, "parts.generation");
    memcpy(&parts->generation, generation->data, generation->bytes);
    MS_TRY(load_files(&l, boxes));
  } else {
    MS_TRY(load_blocks(&l, blocks));
  }
  for (int p = 0; p < MS_PLACES; p++)
    if (memchr(l.filled[p], false, l.places[p].count))
      return ms_checkpoint_misfit(blocks, key_names[p]);
  return MS_OK;
}
