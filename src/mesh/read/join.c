#include "mesh/read/join.h"

#include <string.h>

#include "base/text.h"
#include "mesh/node_sets.h"
#include "mesh/read/account.h"

/* Points coincide within this share of a mesh's or an element's size; files hold floats. */
static const double same_place = 5e-7;

/* Extends the array to `count` items, with NaN. */
static ms_status lengthen(ms_pool *pool, ms_file_array *array, int count)
{
  const size_t known = (size_t)array->count * array->width, size = (size_t)count * array->width;
  if (count > array->capacity) {
    double *values;
    MS_NEW(pool, values, 2 * size);
    if (known)
      memcpy(values, array->values, known * sizeof *values);
    array->values = values;
    array->capacity = 2L * count;
  }
  for (size_t i = known; i < size; i++)
    array->values[i] = NAN;
  array->count = count;
  return MS_OK;
}

/* The array's values go from the item `first` on. */
static ms_status append_array(ms_contents *file, const ms_file_array *array, int first)
{
  int i = 0;
  for (; i < file->arrays.count; i++) {
    const ms_file_array *known = &file->arrays.items[i];
    if (ms_text_equal(known->name, array->name) && known->per_cell == array->per_cell &&
        known->width == array->width && known->count <= first)
      break;
  }
  if (i == file->arrays.count)
    MS_TRY(ms_contents_add_array(
        file,
        (ms_file_array){.name = array->name, .per_cell = array->per_cell, .width = array->width}));
  if (array->width == 0 || array->count == 0)
    return MS_OK;
  ms_file_array *joined = &file->arrays.items[i];
  MS_TRY(lengthen(file->pool, joined, first + array->count));
  memcpy(joined->values + (size_t)first * array->width, array->values,
         (size_t)array->count * array->width * sizeof *array->values);
  return MS_OK;
}

static ms_status append_cells(ms_contents *file, const ms_contents *piece, int first_point)
{
  const int first_cell = file->cells.count, first_node = file->nodes.count;
  for (int i = 0; i < piece->nodes.count; i++)
    MS_APPEND(file->pool, file->nodes, piece->nodes.items[i] + first_point);
  for (int c = 0; c < piece->cells.count; c++) {
    ms_file_cell cell = piece->cells.items[c];
    cell.first += first_node;
    cell.origin += first_cell;
    MS_APPEND(file->pool, file->cells, cell);
  }
  for (int s = 0; s < piece->node_sets.count; s++) {
    ms_draft_node_set set = piece->node_sets.items[s];
    MS_NEW(file->pool, set.nodes, set.count);
    for (int i = 0; i < set.count; i++)
      set.nodes[i] = piece->node_sets.items[s].nodes[i] + first_point;
    MS_APPEND(file->pool, file->node_sets, set);
  }
  return MS_OK;
}

ms_status ms_contents_append(ms_contents *file, const ms_contents *piece, bool shares_points)
{
  const int first_point = shares_points ? 0 : file->points.count, first_cell = file->cells.count;
  if (!shares_points)
    for (int p = 0; p < piece->points.count; p++)
      MS_APPEND(file->pool, file->points, piece->points.items[p]);
  MS_TRY(append_cells(file, piece, first_point));
  for (int i = 0; i < piece->arrays.count; i++) {
    const ms_file_array *array = &piece->arrays.items[i];
    MS_TRY(append_array(file, array, array->per_cell ? first_cell : first_point));
  }
  for (int n = 0; n < piece->names.count; n++) {
    const ms_file_name *name = &piece->names.items[n];
    MS_TRY(ms_contents_add_name(file, name->dimension, name->tag.number, name->tag.name));
  }
  if (piece->stated_unit > 0)
    file->stated_unit = piece->stated_unit;
  return ms_contents_inherit_remarks(file, piece);
}

static ms_status complete_arrays(ms_contents *file, bool per_cell)
{
  const int count = per_cell ? file->cells.count : file->points.count;
  for (int i = 0; i < file->arrays.count; i++) {
    ms_file_array *array = &file->arrays.items[i];
    if (array->per_cell == per_cell && array->width > 0 && array->count < count)
      MS_TRY(lengthen(file->pool, array, count));
  }
  return MS_OK;
}

/* Gives the first point or cell the second's directions, where it has none. */
static void share_values(ms_contents *file, bool per_cell, int first, int second)
{
  for (int i = 0; i < file->arrays.count; i++) {
    const ms_file_array *array = &file->arrays.items[i];
    const size_t width = (size_t)array->width;
    if (array->per_cell == per_cell && width == 3 && first < array->count &&
        second < array->count && isnan(array->values[first * width]))
      memcpy(array->values + first * width, array->values + second * width, width * sizeof(double));
  }
}

/* Node n becomes originals[n]. Returns the number of nodes that fall out of use. */
static int merge_nodes(ms_contents *file, const int *originals)
{
  int merged = 0;
  for (int p = 0; p < file->points.count; p++) {
    if (originals[p] != p) {
      share_values(file, false, originals[p], p);
      merged++;
    }
  }
  ms_indices_renumber((size_t)file->nodes.count, file->nodes.items, originals);
  for (int s = 0; s < file->node_sets.count; s++)
    ms_indices_renumber((size_t)file->node_sets.items[s].count, file->node_sets.items[s].nodes,
                        originals);
  return merged;
}

ms_status ms_contents_weld(ms_contents *file, int *count)
{
  MS_SCRATCH(scratch);
  int *originals;
  MS_TRY(complete_arrays(file, false));
  MS_TRY(complete_arrays(file, true));
  const ms_box box =
      file->points.count ? ms_box_of(file->points.count, file->points.items) : (ms_box){0};
  MS_TRY(ms_points_find_duplicates(&scratch, file->points.count, file->points.items,
                                   same_place * ms_vec3_distance(box.low, box.high), &originals));
  *count = merge_nodes(file, originals);
  return MS_OK;
}

static void unite_collapsed_edges(const ms_contents *file, const ms_file_cell *cell, int *originals)
{
  const int *nodes = file->nodes.items + cell->first;
  int ends[MS_MAX_EDGES][2];
  double lengths[MS_MAX_EDGES], longest = 0;
  const int count = ms_element_edges(cell->kind, ends);
  for (int e = 0; e < count; e++) {
    lengths[e] = ms_vec3_distance(file->points.items[nodes[ends[e][0]]],
                                  file->points.items[nodes[ends[e][1]]]);
    longest = fmax(longest, lengths[e]);
  }
  for (int e = 0; e < count; e++)
    if (lengths[e] <= same_place * longest)
      ms_unite_sets(originals, nodes[ends[e][0]], nodes[ends[e][1]]);
}

ms_status ms_contents_weld_collapsed_edges(ms_contents *file)
{
  MS_SCRATCH(scratch);
  int *originals;
  MS_TRY(ms_indices_in_order(&scratch, file->points.count, &originals));
  for (int c = 0; c < file->cells.count; c++) {
    const ms_file_cell *cell = &file->cells.items[c];
    if (cell->kind && cell->kind->dimension > 1 && !cell->kind->is_simplex)
      unite_collapsed_edges(file, cell, originals);
  }
  if (ms_flatten_sets(file->points.count, originals) == 0)
    return MS_OK;
  return ms_contents_note(file, "Edges without length are closed, which joins %d nodes to others.",
                          merge_nodes(file, originals));
}

ms_status ms_contents_share_among_duplicates(ms_contents *file)
{
  MS_SCRATCH(scratch);
  ms_node_sets seen;
  int *firsts;
  if (file->arrays.count == 0 || file->points.count == 0)
    return MS_OK;
  MS_TRY(complete_arrays(file, true));
  MS_TRY(ms_node_sets_create(&scratch, file->points.count, &seen));
  MS_NEW(&scratch, firsts, file->cells.count);
  for (int c = 0, known = 0, number; c < file->cells.count; c++) {
    const ms_file_cell *cell = &file->cells.items[c];
    if (!cell->kind || cell->origin != c)
      continue;
    MS_TRY(ms_node_sets_add(&seen, cell->kind->corner_count, file->nodes.items + cell->first,
                            &number));
    if (number == known)
      firsts[known++] = c;
    else
      share_values(file, true, firsts[number], c);
  }
  return MS_OK;
}
