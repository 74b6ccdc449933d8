/* Gmsh's sections of data on nodes and elements. */
#include <string.h>

#include "base/text.h"
#include "mesh/read/gmsh.h"

enum { WIDEST_DATA = 9 };

static const ms_number_type integer = {'i', 4}, real = {'f', 8};

typedef ms_gmsh_reader reader;

/* The header has three lists: texts, with the name first; reals; and whole numbers, which are the
 * time step, the width and the count. */
static ms_status read_data_header(const reader *r, ms_word *name, double *numbers)
{
  for (int list = 0, count; list < 3; list++) {
    MS_TRY(ms_gmsh_count_line(r, "a number of tags", &count));
    for (int i = 0; i < count; i++) {
      ms_cursor line = ms_cursor_line(r->cursor);
      if (list == 0 && i == 0)
        *name = ms_gmsh_quoted(&line);
      if (list == 2 && i < 3)
        MS_TRY(ms_cursor_real(&line, "a whole number", &numbers[i]));
    }
  }
  if (!(numbers[1] >= 1 && numbers[1] <= WIDEST_DATA))
    return ms_cursor_fail(r->cursor, "the data has %g components", numbers[1]);
  return ms_cursor_check_count(r->cursor, "the number of values", numbers[2], numbers[1]);
}

/* Sections of one name and time step, such as those of partitions, fill one array. For a later
 * step, `*array` is NULL. */
static ms_status find_array(reader *r, ms_file_array wanted, double step, ms_file_array **array)
{
  ms_contents *file = r->file;
  for (int i = 0; i < file->arrays.count; i++) {
    *array = &file->arrays.items[i];
    if (!ms_text_equal((*array)->name, wanted.name) || (*array)->per_cell != wanted.per_cell ||
        (*array)->width != wanted.width || (*array)->count != wanted.count)
      continue;
    if (r->steps.items[i] == step)
      return MS_OK;
    *array = NULL;
    return ms_contents_ignore(file, "the later time steps of '%.80s'", wanted.name);
  }
  MS_NEW(file->pool, wanted.values, (size_t)wanted.width * wanted.count);
  for (size_t i = 0; i < (size_t)wanted.width * wanted.count; i++)
    wanted.values[i] = NAN;
  MS_TRY(ms_contents_add_array(file, wanted));
  MS_APPEND(file->pool, r->steps, step);
  *array = &file->arrays.items[file->arrays.count - 1];
  return MS_OK;
}

/* Reads values at each of an element's nodes, and gives a direction's mean, or else the first. */
static ms_status read_node_values(const reader *r, int width, double *values, bool *varies)
{
  double first[WIDEST_DATA] = {0};
  ms_vec3 sum = {0};
  long count;
  MS_TRY(ms_gmsh_count(r, "the number of nodes", integer, &count));
  for (long a = 0; a < count; a++) {
    MS_TRY(ms_cursor_values(r->cursor, "a value", real, (size_t)width, a ? values : first));
    for (int i = 0; i < width; i++)
      *varies |= a > 0 && values[i] != first[i];
    if (width == 3)
      ms_direction_add(&sum, ms_vec3_of(a ? values : first));
  }
  memcpy(values, width == 3 ? sum.at : first, width * sizeof *values);
  return MS_OK;
}

ms_status ms_gmsh_read_data(reader *r)
{
  ms_word name = {""};
  double numbers[3] = {0}, values[WIDEST_DATA];
  ms_file_array *array;
  bool varies = false, has_strays = false;
  MS_TRY(read_data_header(r, &name, numbers));
  const bool per_cell = !ms_text_alike(r->section, "$NodeData"),
             at_their_nodes = ms_text_alike(r->section, "$ElementNodeData");
  const int width = (int)numbers[1];
  const int count = per_cell ? r->file->cells.count : r->file->points.count;
  const ms_file_array wanted = {
      .name = name.text, .per_cell = per_cell, .width = width, .count = count};
  MS_TRY(find_array(r, wanted, numbers[0], &array));
  for (int i = 0; i < numbers[2]; i++) {
    long label;
    MS_TRY(ms_gmsh_integer(r, "a number", integer, &label));
    if (at_their_nodes)
      MS_TRY(read_node_values(r, width, values, &varies));
    else
      MS_TRY(ms_cursor_values(r->cursor, "a value", real, (size_t)width, values));
    const int index =
        ms_labels_find(per_cell ? &r->cell_labels : &r->file->point_labels, (double)label);
    has_strays |= index < 0;
    if (array && index >= 0)
      memcpy(array->values + (size_t)width * index, values, width * sizeof *values);
  }
  if (has_strays)
    MS_TRY(ms_contents_ignore(r->file, "the values of '%.80s' for %s that are not listed",
                              name.text, per_cell ? "elements" : "nodes"));
  if (varies && width == 3)
    MS_TRY(ms_contents_note(r->file, "The data '%.80s' is taken as its mean in each element.",
                            name.text));
  return MS_OK;
}
