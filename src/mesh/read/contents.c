#include "mesh/read/contents.h"

#include <stdlib.h>

#include "base/text.h"

enum { MOST_ARRAYS = 10000 };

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
  const ms_file_cell cell = {.kind = kind,
                             .first = file->nodes.count,
                             .tag = tag,
                             .origin = file->cells.count,
                             .label = label};
  const int size = kind ? kind->node_count : 0;
  for (int a = 0; a < size; a++) {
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
  if (file->arrays.count == MOST_ARRAYS)
    return ms_fail(MS_ERROR_INPUT, "%s: the limit is %d arrays", file->path, MOST_ARRAYS);
  MS_TRY(ms_pool_print(file->pool, &array.name, "%s", array.name ? array.name : ""));
  MS_APPEND(file->pool, file->arrays, array);
  return MS_OK;
}

ms_status ms_contents_add_directions(ms_contents *file, int k, bool per_cell, int count,
                                     ms_vec3 *directions)
{
  const ms_file_array array = {k ? "sheet" : "fibre", per_cell, 3, count,
                               .values = (double *)directions};
  return ms_contents_add_array(file, array);
}

ms_status ms_contents_skip_array(ms_contents *file, const char *name, bool per_cell)
{
  return ms_contents_add_array(file, (ms_file_array){.name = name, .per_cell = per_cell});
}

void ms_direction_add(ms_vec3 *sum, ms_vec3 direction)
{
  const double length = ms_vec3_norm(direction);
  if (length > 0 && isfinite(length))
    *sum = ms_vec3_add(*sum, (ms_vec3_dot(*sum, direction) < 0 ? -1 : 1) / length, direction);
}

const ms_file_array *ms_contents_array(const ms_contents *file, const char *names, int width)
{
  for (int i = 0; i < file->arrays.count; i++) {
    const ms_file_array *array = &file->arrays.items[i];
    if (array->width == width &&
        (ms_text_equal(array->name, names) || ms_text_index(array->name, names) >= 0))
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

int ms_count_of(double value)
{
  return value > 0 && value < 2e9 ? (int)value : 0;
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
  for (int i = 1; i < labels->count; i++)
    if (what && labels->items[i].label == labels->items[i - 1].label)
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
