/* VTK's legacy format up to 5.1, as text or binary: unstructured grids and polydata. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "mesh/read/formats.h"

static const ms_number_type integer = {'i', 4};

typedef struct {
  ms_contents *file;
  ms_cursor *cursor;
  int cell_count, node_count;
  double *offsets, *nodes; /* of the last list of cells; an offset is the end of a cell's nodes */
  int items; /* the number of points or cells that the attributes are for; -1 before any */
  bool per_cell;
} reader;

/* The kinds 'b' and 's' stand for bits and strings. */
static ms_status read_type(const reader *r, ms_number_type *type)
{
  static const struct {
    const char *names;
    ms_number_type type;
  } types[] = {{"char signed_char vtktypeint8", {'i', 1}},
               {"unsigned_char vtktypeuint8", {'u', 1}},
               {"short vtktypeint16", {'i', 2}},
               {"unsigned_short vtktypeuint16", {'u', 2}},
               {"int vtkIdType vtktypeint32", {'i', 4}},
               {"unsigned_int vtktypeuint32", {'u', 4}},
               {"long vtktypeint64", {'i', 8}},
               {"unsigned_long vtktypeuint64", {'u', 8}},
               {"float", {'f', 4}},
               {"double", {'f', 8}},
               {"bit", {'b', 1}},
               {"string utf8_string", {'s', 1}}};
  const ms_word word = ms_cursor_word(r->cursor);
  for (int t = 0; t < MS_COUNT(types); t++) {
    *type = types[t].type;
    if (ms_text_index(word.text, types[t].names) >= 0)
      return MS_OK;
  }
  return ms_cursor_fail(r->cursor, "expected a type of number, not '%.30s'", word.text);
}

/* In binary, the top two bits of a string's first byte say how many bytes its length takes. */
static ms_status skip_strings(ms_cursor *cursor, double count)
{
  for (int i = 0; i < count; i++) {
    const int size = 8 >> ((unsigned char)*cursor->at >> 6);
    double length = 0;
    if (!cursor->binary) {
      ms_cursor_finish_line(cursor);
      continue;
    }
    MS_TRY(ms_cursor_values(cursor, "a string", (ms_number_type){'u', size}, 1, &length));
    length = fmod(length, ldexp(1, 8 * size - 2));
    MS_TRY(ms_cursor_check_count(cursor, "a string's length", length + 1, 1));
    cursor->at += (size_t)length;
  }
  return MS_OK;
}

/* METADATA runs to an empty line, but a component without a name has one too. */
static ms_status read_metadata(const reader *r, int width, bool of_points)
{
  ms_cursor *cursor = r->cursor;
  if (!ms_cursor_accept(cursor, "METADATA"))
    return MS_OK;
  ms_cursor_finish_line(cursor);
  while (cursor->at < cursor->end && cursor->at[strspn(cursor->at, " \r")] != '\n') {
    ms_cursor line = ms_cursor_line(cursor), ahead = *cursor;
    if (ms_cursor_accept(&line, "COMPONENT_NAMES"))
      for (int i = 0; i < width && cursor->at < cursor->end; i++)
        ms_cursor_finish_line(cursor);
    if (of_points && ms_cursor_accept(&line, "NAME") && ms_cursor_accept(&line, "UNITS_LABEL") &&
        ms_cursor_accept(&ahead, "DATA"))
      MS_TRY(ms_contents_take_information(r->file, "UNITS_LABEL", ms_cursor_word(&ahead).text));
  }
  return MS_OK;
}

/* Reads the values that start on the next line. Strings and bits leave `*values` NULL. */
static ms_status read_values(const reader *r, ms_number_type type, double count, double **values)
{
  ms_cursor *cursor = r->cursor;
  ms_cursor_finish_line(cursor);
  MS_TRY(ms_cursor_check_count(cursor, "the number of values", count, 1.0 / 8));
  *values = NULL;
  if (type.kind == 's')
    return skip_strings(cursor, count);
  if (type.kind == 'b' && cursor->binary)
    count = ceil(count / 8);
  return ms_cursor_array(r->file->pool, cursor, "a number", type, count,
                         type.kind == 'b' ? &(double *){NULL} : values);
}

static ms_status read_numbers(const reader *r, double count, double **values)
{
  ms_number_type type = {0};
  *values = NULL;
  MS_TRY(read_type(r, &type));
  MS_TRY(read_values(r, type, count, values));
  return *values ? MS_OK : ms_cursor_fail(r->cursor, "the array above should hold numbers");
}

static ms_status read_points(const reader *r)
{
  int count;
  double *values;
  MS_TRY(ms_cursor_count(r->cursor, "the number of points", &count));
  MS_TRY(read_numbers(r, 3.0 * count, &values));
  MS_TRY(read_metadata(r, 3, true));
  for (int p = 0; p < count; p++)
    MS_TRY(ms_cursor_blame(r->cursor, ms_contents_add_point(r->file, values + 3 * (size_t)p)));
  return MS_OK;
}

/* Before version 5, each cell's nodes follow their count. */
static ms_status read_cells(reader *r)
{
  MS_TRY(ms_cursor_count(r->cursor, "the number of cells", &r->cell_count));
  MS_TRY(ms_cursor_count(r->cursor, "the size of their list", &r->node_count));
  if (ms_cursor_accept(r->cursor, "OFFSETS")) {
    MS_TRY(read_numbers(r, r->cell_count, &r->offsets));
    MS_TRY(read_metadata(r, 1, false));
    r->offsets++;
    r->cell_count -= r->cell_count > 0;
    MS_TRY(ms_cursor_expect(r->cursor, "CONNECTIVITY"));
    MS_TRY(read_numbers(r, r->node_count, &r->nodes));
    return read_metadata(r, 1, false);
  }
  MS_TRY(read_values(r, integer, r->node_count, &r->nodes));
  MS_NEW(r->file->pool, r->offsets, r->cell_count);
  for (int c = 0, kept = 0; c < r->cell_count; c++) {
    const double count = kept + c < r->node_count ? r->nodes[kept + c] : -1;
    if (!(count >= 0 && kept + c + count < r->node_count))
      return ms_cursor_fail(r->cursor, "cell %d runs past the end of the list above", c);
    memmove(r->nodes + kept, r->nodes + kept + c + 1, (size_t)count * sizeof *r->nodes);
    r->offsets[c] = kept += (int)count;
  }
  if (r->cell_count && r->offsets[r->cell_count - 1] + r->cell_count < r->node_count)
    return ms_contents_ignore(r->file, "the numbers after the last of the %d cells", r->cell_count);
  return MS_OK;
}

static ms_status add_cells(const reader *r, const double *types, int type)
{
  return ms_error_prefix(ms_contents_add_vtk_cells(r->file, r->cell_count, r->offsets, types, type,
                                                   r->node_count, r->nodes),
                         "%s", r->file->path);
}

static ms_status read_cell_types(const reader *r)
{
  int count;
  double *types;
  MS_TRY(ms_cursor_count(r->cursor, "the number of cell types", &count));
  if (count != r->cell_count)
    return ms_cursor_fail(r->cursor, "there are %d cell types for %d cells", count, r->cell_count);
  MS_TRY(read_values(r, integer, count, &types));
  MS_TRY(read_metadata(r, 1, false));
  return add_cells(r, types, 0);
}

/* Names have their odd characters written as %XX. */
static ms_word read_name(const reader *r)
{
  ms_word name = ms_cursor_word(r->cursor);
  char *to = name.text;
  for (const char *from = to; *from; from++, to++) {
    const bool coded =
        *from == '%' && isxdigit((unsigned char)from[1]) && isxdigit((unsigned char)from[2]);
    *to = (char)(coded ? strtol((const char[]){from[1], from[2], 0}, NULL, 16) : *from);
    from += 2 * coded;
  }
  *to = '\0';
  return name;
}

/* The first of the strings that come next. */
static ms_word peek_string(const reader *r)
{
  ms_cursor ahead = *r->cursor;
  ms_word word = {""};
  ms_cursor_finish_line(&ahead);
  if (!ahead.binary)
    return ms_cursor_word(&ahead);
  if ((unsigned char)*ahead.at >> 6 == 3)
    ms_text_append(word.text, sizeof word.text, "%.*s", *ahead.at & 63, ahead.at + 1);
  return word;
}

static ms_status read_array(const reader *r, ms_file_array array, ms_number_type type,
                            bool is_colour)
{
  const double count = (double)array.width * array.count;
  const ms_word text = type.kind == 's' ? peek_string(r) : (ms_word){""};
  MS_TRY(read_values(r, type, count, &array.values));
  MS_TRY(read_metadata(r, array.width, false));
  /* VTK writes scalars of one byte as colours, which as text run from 0 to 1. */
  if (is_colour && !r->cursor->binary)
    for (size_t i = 0; i < (size_t)count; i++)
      array.values[i] = round(255 * array.values[i]);
  if (r->items < 0 && type.kind == 's')
    return ms_contents_take_information(r->file, array.name, text.text);
  if (r->items < 0)
    return ms_contents_add_vtk_field(r->file, array.name, count,
                                     type.kind == 'f' ? NULL : array.values);
  array.per_cell = r->per_cell;
  if (!array.values || array.count != r->items)
    return ms_contents_skip_array(r->file, array.name, r->per_cell);
  return ms_contents_add_array(r->file, array);
}

static ms_status read_field(const reader *r)
{
  int count;
  ms_cursor_word(r->cursor);
  MS_TRY(ms_cursor_count(r->cursor, "the number of arrays", &count));
  for (int i = 0; i < count; i++) {
    const ms_word name = read_name(r);
    long width, tuples;
    ms_number_type type = {0};
    if (ms_text_equal(name.text, "NULL_ARRAY"))
      continue;
    MS_TRY(ms_cursor_integer(r->cursor, "the number of components", &width));
    MS_TRY(ms_cursor_integer(r->cursor, "the number of tuples", &tuples));
    MS_TRY(read_type(r, &type));
    const ms_file_array array = {.name = name.text,
                                 .width = ms_count_of((double)width),
                                 .count = ms_count_of((double)tuples)};
    MS_TRY(read_array(r, array, type, false));
  }
  return MS_OK;
}

static ms_status read_attribute(const reader *r, const char *keyword)
{
  static const int widths[] = {1, 3, 3, 9, 6, 1, 1, 1, 0, 0, 4}; /* of the keywords below */
  enum { SCALARS, TEXTURE = 8, COLOURS, TABLE };
  const int which =
      ms_text_index(keyword, "SCALARS VECTORS NORMALS TENSORS TENSORS6 GLOBAL_IDS PEDIGREE_IDS "
                             "EDGE_FLAGS TEXTURE_COORDINATES COLOR_SCALARS LOOKUP_TABLE");
  if (which < 0 || r->items < 0)
    return ms_cursor_fail(
        r->cursor, "expected a section such as POINTS, not '%.30s'; is a count above too small?",
        keyword);
  const ms_word name = read_name(r);
  ms_number_type type = {'u', 1};
  int width = widths[which], count = r->items;
  if (which >= TEXTURE)
    MS_TRY(ms_cursor_count(r->cursor, "a count", which == TABLE ? &count : &width));
  if (which < COLOURS)
    MS_TRY(read_type(r, &type));
  if (which == SCALARS && isdigit((unsigned char)r->cursor->at[strspn(r->cursor->at, " \t")]))
    MS_TRY(ms_cursor_count(r->cursor, "the number of components", &width));
  if (which == SCALARS && ms_cursor_accept(r->cursor, "LOOKUP_TABLE"))
    ms_cursor_word(r->cursor);
  if (which == TABLE)
    return read_values(r, type, (double)width * count, &(double *){NULL});
  return read_array(r, (ms_file_array){.name = name.text, .width = width, .count = count}, type,
                    which == COLOURS);
}

static ms_status read_section(reader *r, const char *keyword)
{
  const int list = ms_text_index(keyword, "VERTICES LINES POLYGONS TRIANGLE_STRIPS"),
            owner = ms_text_index(keyword, "POINT_DATA CELL_DATA");
  if (ms_text_alike(keyword, "POINTS"))
    return read_points(r);
  if (ms_text_alike(keyword, "CELLS") || list >= 0) {
    MS_TRY(read_cells(r));
    return list >= 0 ? add_cells(r, NULL, ms_vtk_polydata_type(list)) : MS_OK;
  }
  if (ms_text_alike(keyword, "CELL_TYPES"))
    return read_cell_types(r);
  if (owner < 0)
    return ms_text_alike(keyword, "FIELD") ? read_field(r) : read_attribute(r, keyword);
  long count;
  r->per_cell = owner == 1;
  r->items = r->per_cell ? r->file->cells.count : r->file->points.count;
  MS_TRY(ms_cursor_integer(r->cursor, "a count", &count));
  return count == r->items ? MS_OK
                           : ms_cursor_fail(r->cursor, "%s is for %ld items, but there are %d",
                                            keyword, count, r->items);
}

ms_status ms_read_vtk(ms_contents *file, ms_cursor *cursor)
{
  reader r = {.file = file, .cursor = cursor, .items = -1};
  file->format = "legacy VTK";
  ms_cursor_finish_line(cursor);
  ms_cursor_finish_line(cursor); /* the title, which may be empty */
  cursor->binary = cursor->big_endian = ms_cursor_accept(cursor, "BINARY");
  if (!cursor->binary)
    MS_TRY(ms_cursor_expect(cursor, "ASCII"));
  MS_TRY(ms_cursor_expect(cursor, "DATASET"));
  ms_cursor ahead = *cursor;
  const ms_word type = ms_cursor_word(&ahead);
  if (ms_text_index(type.text, "STRUCTURED_POINTS STRUCTURED_GRID RECTILINEAR_GRID FIELD") >= 0)
    return ms_cursor_fail(cursor, "this is a VTK %s; save it as an unstructured grid", type.text);
  if (!ms_cursor_accept(cursor, "POLYDATA"))
    MS_TRY(ms_cursor_expect(cursor, "UNSTRUCTURED_GRID"));
  while (ms_cursor_more(cursor))
    MS_TRY(read_section(&r, ms_cursor_word(cursor).text));
  if (r.cell_count > file->cells.count)
    return ms_cursor_expected(cursor, "CELL_TYPES");
  return ms_contents_tag_cells(file);
}
