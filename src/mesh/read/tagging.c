/* Tags from the numbers and the arrays of a file. */
#include <limits.h>
#include <stdlib.h>

#include "base/text.h"
#include "mesh/read/account.h"

enum { MOST_UNNAMED_TAGS = 200, UNMARKED = -1, UNKNOWN_NAME = INT_MAX - 1 };

int ms_tag_of(double value)
{
  return fabs(value) < 2e9 ? (int)value : 0;
}

int ms_contents_unused_tag(const ms_contents *file)
{
  int largest = 0;
  for (int c = 0; c < file->cells.count; c++)
    largest = file->cells.items[c].tag > largest ? file->cells.items[c].tag : largest;
  for (int n = 0; n < file->names.count; n++)
    largest = file->names.items[n].tag.number > largest ? file->names.items[n].tag.number : largest;
  return largest + 1;
}

/* The value of a cell of that dimension, or NaN. `taken` marks the cells to leave out. */
static double value_at(const ms_contents *file, const ms_file_array *array, int dimension,
                       const bool *taken, int c)
{
  const ms_file_cell *cell = &file->cells.items[c];
  if (!ms_cell_has_dimension(cell, dimension) || (taken && taken[c]) || c >= array->count ||
      cell->origin != c)
    return NAN;
  return array->values[c];
}

/* Whether the array gives such cells a few whole numbers, and does not just count them. */
static bool looks_like_tags(const ms_contents *file, const ms_file_array *array, int dimension,
                            const bool *taken, bool is_known)
{
  int seen[MOST_UNNAMED_TAGS + 1], distinct = 0, cells = 0;
  if (!array->per_cell || array->width != 1 || ms_text_starts_with(array->name, "vtk"))
    return false;
  for (int c = 0; c < file->cells.count; c++) {
    const double value = value_at(file, array, dimension, taken, c);
    if (isnan(value))
      continue;
    if (value != floor(value))
      return false;
    int place = 0; /* the tag is put after those seen so far, so the search ends there */
    seen[distinct] = value == UNMARKED ? 0 : ms_tag_of(value);
    while (seen[place] != seen[distinct])
      place++;
    if (place == distinct && seen[place] != 0 && distinct < MOST_UNNAMED_TAGS)
      distinct++;
    cells++;
  }
  return distinct > 0 && (distinct < cells || (is_known && cells < MOST_UNNAMED_TAGS)) &&
         (is_known || distinct < MOST_UNNAMED_TAGS);
}

bool ms_contents_could_be_tags(const ms_contents *file, const ms_file_array *array)
{
  for (int dimension = 1; dimension <= 3; dimension++)
    if (looks_like_tags(file, array, dimension, NULL, true))
      return true;
  return false;
}

/* Ranks an array by its name: the user's choice comes first, at -1, and then the usual names. */
static int rank_of(const ms_contents *file, const ms_file_array *array, int dimension)
{
  static const char *const usual[] = {
      "gmsh:physical tag tags ModelFaceID _surface-id CellEntityIds FaceID boundaries boundary "
      "surface facet_tags face_tags medit:ref",
      "gmsh:physical tag tags ModelRegionID _volume-id elemTag CellEntityIds region regions "
      "material materials MaterialID cell_tags medit:ref"};
  if (file->tag_arrays && (ms_text_equal(array->name, file->tag_arrays) ||
                           ms_text_index(array->name, file->tag_arrays) >= 0))
    return -1;
  const int known = ms_text_index(array->name, usual[dimension == 3]);
  return known >= 0 ? known : UNKNOWN_NAME;
}

/* The array of least rank, below `limit`. */
static ms_file_array *choose_tags(const ms_contents *file, int dimension, const bool *taken,
                                  int limit)
{
  ms_file_array *best = NULL;
  for (int i = 0; i < file->arrays.count; i++) {
    ms_file_array *array = &file->arrays.items[i];
    const int rank = rank_of(file, array, dimension);
    if (rank < limit && looks_like_tags(file, array, dimension, taken, rank < UNKNOWN_NAME)) {
      best = array;
      limit = rank;
    }
  }
  return best;
}

/* Grids of one file may each have an array of their own, which is NaN on the others' cells. */
static ms_status tag_dimension(ms_contents *file, int dimension, int limit)
{
  MS_SCRATCH(scratch);
  bool *taken;
  ms_file_array *array;
  MS_NEW(&scratch, taken, file->cells.count);
  while ((array = choose_tags(file, dimension, taken, limit))) {
    array->is_used = true;
    for (int c = 0; c < file->cells.count; c++) {
      const double value = value_at(file, array, dimension, taken, c);
      if (isnan(value))
        continue;
      file->cells.items[c].tag = value == UNMARKED && dimension < 3 ? 0 : ms_tag_of(value);
      taken[c] = true;
    }
  }
  return MS_OK;
}

ms_status ms_contents_tag_cells(ms_contents *file)
{
  for (int dimension = 0; dimension <= 3; dimension++)
    MS_TRY(tag_dimension(file, dimension, file->has_own_tags ? 0 : INT_MAX));
  return MS_OK;
}

ms_status ms_contents_name_cells(ms_contents *file, int count, const int *cells, int tag,
                                 const char *name)
{
  bool named[4] = {false};
  for (int i = 0; i < count; i++) {
    ms_file_cell copy = file->cells.items[cells[i]];
    if (!copy.kind)
      continue;
    copy.tag = tag;
    MS_APPEND(file->pool, file->cells, copy);
    if (!named[copy.kind->dimension])
      MS_TRY(ms_contents_add_name(file, copy.kind->dimension, tag, name));
    named[copy.kind->dimension] = true;
  }
  return count ? MS_OK : ms_contents_add_name(file, -1, tag, name);
}

static ms_status drop_signs(ms_contents *file, int dimension)
{
  MS_SCRATCH(scratch);
  int *tags, count = 0;
  MS_NEW(&scratch, tags, file->cells.count);
  for (int c = 0; c < file->cells.count; c++)
    if (ms_cell_has_dimension(&file->cells.items[c], dimension))
      tags[count++] = file->cells.items[c].tag;
  ms_sort_indices(count, tags);
  if (count == 0 || tags[0] >= 0)
    return MS_OK;
  for (int i = 0; i < count && tags[i] < 0; i++) {
    const int place = ms_count_below(count, tags, -tags[i]);
    if (place < count && tags[place] == -tags[i])
      return MS_OK;
  }
  for (int c = 0; c < file->cells.count; c++)
    if (ms_cell_has_dimension(&file->cells.items[c], dimension))
      file->cells.items[c].tag = abs(file->cells.items[c].tag);
  for (int n = 0; n < file->names.count; n++)
    if (file->names.items[n].dimension == dimension)
      file->names.items[n].tag.number = abs(file->names.items[n].tag.number);
  return ms_contents_note(file, "Negative tags lose their sign, so %d is %d.", tags[0], -tags[0]);
}

ms_status ms_contents_drop_signs(ms_contents *file)
{
  for (int dimension = 1; dimension <= 3; dimension++)
    MS_TRY(drop_signs(file, dimension));
  return MS_OK;
}
