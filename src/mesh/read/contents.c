#include "mesh/read/contents.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { MOST_UNNAMED_TAGS = 200 };

ms_status ms_contents_add_point(ms_contents *file, const double *position)
{
  for (int d = 0; d < 3; d++)
    if (!(fabs(position[d]) < 1e30))
      return ms_fail(MS_ERROR_INPUT, "a node has the coordinate %g", position[d]);
  if (!file->points.count && file->nodes.count)
    return ms_fail(MS_ERROR_INPUT, "the nodes must come before the elements that use them");
  MS_APPEND(file->pool, file->points, ms_vec3_of(position));
  return MS_OK;
}

ms_status ms_contents_add_cell(ms_contents *file, const ms_element *kind, const double *nodes,
                               int tag, long label)
{
  const int points = (file->points.count || !file->host ? file : file->host)->points.count;
  const ms_file_cell cell = {kind, file->nodes.count, tag, file->cells.count, label};
  for (int a = 0; kind && a < kind->node_count; a++) {
    if (!(nodes[a] >= 0 && nodes[a] < points) || nodes[a] != floor(nodes[a]))
      return ms_fail(MS_ERROR_INPUT,
                     "element %ld uses node %.15g, which is out of range: there are %d", label,
                     nodes[a], points);
    MS_APPEND(file->pool, file->nodes, (int)nodes[a]);
  }
  MS_APPEND(file->pool, file->cells, cell);
  return MS_OK;
}

ms_status ms_contents_repeat_cell(ms_contents *file, int cell, int tag)
{
  ms_file_cell copy = file->cells.items[cell];
  const bool untagged = copy.tag == 0;
  copy.tag = tag;
  if (untagged)
    file->cells.items[cell] = copy;
  else
    MS_APPEND(file->pool, file->cells, copy);
  return MS_OK;
}

ms_status ms_contents_add_name(ms_contents *file, int dimension, int tag, const char *name)
{
  MS_TRY(ms_pool_print(file->pool, &name, "%s", name));
  MS_APPEND(file->pool, file->names, (ms_file_name){dimension, {tag, name}});
  return MS_OK;
}

ms_status ms_contents_add_array(ms_contents *file, ms_file_array array)
{
  MS_TRY(ms_pool_print(file->pool, &array.name, "%s", array.name ? array.name : ""));
  MS_APPEND(file->pool, file->arrays, array);
  return MS_OK;
}

const ms_file_array *ms_contents_array(const ms_contents *file, const char *names, int width)
{
  for (int i = 0; i < file->arrays.count; i++) {
    const ms_file_array *array = &file->arrays.items[i];
    if (array->width == width &&
        (ms_text_equal(array->name, names) || ms_text_rank(array->name, names) >= 0))
      return array;
  }
  return NULL;
}

int ms_contents_dimension(const ms_contents *file)
{
  int dimension = -1;
  for (int c = 0; c < file->cells.count; c++)
    if (file->cells.items[c].kind && file->cells.items[c].kind->dimension > dimension)
      dimension = file->cells.items[c].kind->dimension;
  return dimension;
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

int ms_tag_of(double value)
{
  return value > 0 && value < 2e9 ? (int)value : 0;
}

static bool has_dimension(const ms_file_cell *cell, int dimension)
{
  return cell->kind && cell->kind->dimension == dimension;
}

/* Whether the array gives such cells a few whole numbers, and does not just count them. */
static bool looks_like_tags(const ms_contents *file, const ms_file_array *array, int dimension,
                            bool is_known)
{
  int seen[MOST_UNNAMED_TAGS + 1], distinct = 0, cells = 0;
  for (int c = 0; c < array->count && c < file->cells.count; c++) {
    if (!has_dimension(&file->cells.items[c], dimension) || isnan(array->values[c]))
      continue;
    if (array->values[c] != floor(array->values[c]))
      return false;
    int place = 0;
    for (seen[distinct] = ms_tag_of(array->values[c]); seen[place] != seen[distinct];)
      place++;
    distinct += place == distinct && seen[place] && distinct < MOST_UNNAMED_TAGS;
    cells++;
  }
  return distinct > 0 && (distinct < cells || (is_known && cells < MOST_UNNAMED_TAGS)) &&
         (is_known || distinct < MOST_UNNAMED_TAGS);
}

static const ms_file_array *choose_tags(const ms_contents *file, int dimension)
{
  static const char *const usual[] = {"gmsh:physical tag tags ModelFaceID _surface-id "
                                      "CellEntityIds FaceID boundaries boundary surface",
                                      "gmsh:physical tag tags ModelRegionID _volume-id elemTag "
                                      "CellEntityIds region regions material materials MaterialID"};
  const ms_file_array *best = NULL;
  int least = INT_MAX;
  for (int i = 0; i < file->arrays.count; i++) {
    const ms_file_array *array = &file->arrays.items[i];
    const int known = ms_text_rank(array->name, usual[dimension == 3]);
    const bool chosen = file->tag_arrays && (ms_text_equal(array->name, file->tag_arrays) ||
                                             ms_text_rank(array->name, file->tag_arrays) >= 0);
    const int rank = chosen ? -1 : known >= 0 ? known : INT_MAX - 1;
    if (array->per_cell && array->width == 1 && rank < least &&
        !ms_text_starts_with(array->name, "vtk") &&
        looks_like_tags(file, array, dimension, chosen || known >= 0)) {
      best = array;
      least = rank;
    }
  }
  return best;
}

ms_status ms_contents_tag_cells(ms_contents *file)
{
  for (int dimension = 0; dimension <= 3; dimension++) {
    const ms_file_array *array = choose_tags(file, dimension);
    for (int c = 0; array && c < array->count && c < file->cells.count; c++)
      if (has_dimension(&file->cells.items[c], dimension))
        file->cells.items[c].tag = ms_tag_of(array->values[c]);
  }
  return MS_OK;
}

static int compare_labels(const void *a, const void *b)
{
  const long first = ((const ms_label *)a)->label, second = ((const ms_label *)b)->label;
  return (first > second) - (first < second);
}

ms_status ms_labels_sort(ms_labels *labels, const char *what)
{
  if (labels->count)
    qsort(labels->items, (size_t)labels->count, sizeof *labels->items, compare_labels);
  for (int i = 1; what && i < labels->count; i++)
    if (labels->items[i].label == labels->items[i - 1].label)
      return ms_fail(MS_ERROR_INPUT, "the file lists %s %ld twice", what, labels->items[i].label);
  return MS_OK;
}

int ms_labels_find(const ms_labels *labels, double label)
{
  if (!labels->count || !(fabs(label) < 0x1p62))
    return -1;
  const ms_label key = {(long)label, 0},
                 *found = bsearch(&key, labels->items, (size_t)labels->count, sizeof key,
                                  compare_labels);
  return found ? found->index : -1;
}

ms_status ms_contents_find_points(const ms_contents *file, long cell, int count, double *nodes)
{
  for (int a = 0; a < count; a++) {
    const int index = ms_labels_find(&file->point_labels, nodes[a]);
    if (index < 0)
      return ms_fail(MS_ERROR_INPUT, "element %ld uses node %.15g, which the file does not list",
                     cell, nodes[a]);
    nodes[a] = index;
  }
  return MS_OK;
}

static ms_status draft_cell(const ms_contents *file, const ms_file_cell *cell, int dimension,
                            ms_mesh_draft *draft)
{
  ms_draft_cell copy = {.tag = cell->tag, .origin = cell->origin, .label = cell->label};
  memcpy(copy.nodes, file->nodes.items + cell->first, cell->kind->node_count * sizeof(int));
  if (cell->kind->dimension < dimension) {
    if (cell->tag && cell->kind->linear == draft->element->face->linear)
      MS_APPEND(file->pool, draft->faces, copy);
    return MS_OK;
  }
  if (cell->kind != draft->element)
    return ms_fail(MS_ERROR_INPUT,
                   "%s: element %ld is a %s, but others are each a %s; remesh with one kind",
                   file->path, cell->label, cell->kind->name, draft->element->name);
  MS_APPEND(file->pool, draft->elements, copy);
  return MS_OK;
}

ms_status ms_contents_draft(const ms_contents *file, double scale, ms_mesh_draft *draft)
{
  const int dimension = ms_contents_dimension(file);
  *draft = (ms_mesh_draft){0};
  if (dimension < 1 || file->points.count == 0)
    return ms_fail(MS_ERROR_INPUT, "%s: the file has no %s", file->path,
                   dimension < 1 ? "elements" : "nodes, so it is only a part of a mesh");
  for (int c = 0; !draft->element; c++)
    if (has_dimension(&file->cells.items[c], dimension))
      draft->element = file->cells.items[c].kind;
  for (int p = 0; p < file->points.count; p++)
    MS_APPEND(file->pool, draft->nodes, ms_vec3_scale(scale, file->points.items[p]));
  for (int c = 0; c < file->cells.count; c++)
    if (file->cells.items[c].kind)
      MS_TRY(draft_cell(file, &file->cells.items[c], dimension, draft));
  for (int n = 0; n < file->names.count; n++) {
    const ms_file_name *name = &file->names.items[n];
    if (name->dimension == dimension)
      MS_APPEND(file->pool, draft->region_names, name->tag);
    else if (name->dimension == dimension - 1 || name->dimension < 0)
      MS_APPEND(file->pool, draft->names, name->tag);
  }
  for (int s = 0; s < file->node_sets.count; s++)
    MS_APPEND(file->pool, draft->node_sets, file->node_sets.items[s]);
  return MS_OK;
}
