#include "mesh/read/xdmf_data.h"

#include <string.h>

#include "base/io/file.h"
#include "base/text.h"

enum { LONGEST_CHAIN = 8, MOST_INCLUDED = 64, HIGHEST_RANK = 4, MOST_JOINED = 9 };

/* The numbers of an item, with its dimensions. */
typedef struct {
  ms_numbers numbers;
  int rank;
  double lengths[HIGHEST_RANK];
} block;

const char *ms_xdmf_either(const xmlNode *node, const char *name, const char *other)
{
  return ms_xml_attribute(node, name) ? ms_xml_attribute(node, name)
                                      : ms_xml_attribute(node, other);
}

static ms_status follow_references(ms_pool *pool, xmlNode **node)
{
  for (int count, i = 0; ms_xml_attribute(*node, "Reference"); i++) {
    const char *path = ms_xml_attribute(*node, "Reference");
    char *text = NULL;
    if (i == LONGEST_CHAIN)
      return ms_xml_fail(*node, "the references go round in a circle");
    if (ms_text_alike(path, "XML")) /* then the node's text is the path */
      MS_TRY(ms_xml_text(pool, *node, &text));
    MS_TRY(ms_xml_select(*node, text ? text : path, 1, node, &count));
  }
  return MS_OK;
}

static ms_status add_included(ms_pool *pool, const xmlNode *include, ms_xdmf_nodes *children)
{
  const char *pointer = ms_xml_attribute(include, "xpointer"),
             *other = ms_xml_attribute(include, "href");
  xmlNode *found[MOST_INCLUDED];
  int count;
  if ((other && *other) || !pointer || !ms_text_starts_with(pointer, "xpointer("))
    return ms_xml_fail(include, "only parts of the same file may be included, by xpointer(PATH); "
                                "'xmllint --xinclude' writes the others out");
  MS_TRY(ms_xml_select(include, pointer + strlen("xpointer"), MOST_INCLUDED, found, &count));
  for (int i = 0; i < count; i++)
    MS_APPEND(pool, *children, found[i]);
  return MS_OK;
}

ms_status ms_xdmf_children(ms_pool *pool, const xmlNode *parent, ms_xdmf_nodes *children)
{
  *children = (ms_xdmf_nodes){0};
  MS_FOR_CHILDREN(child, parent, NULL)
    if (!ms_xml_is(child, "include"))
      MS_APPEND(pool, *children, child);
  MS_FOR_CHILDREN(include, parent, "include")
    MS_TRY(add_included(pool, include, children));
  for (int i = 0; i < children->count; i++)
    MS_TRY(follow_references(pool, &children->items[i]));
  return MS_OK;
}

static ms_status read_raw(ms_pool *pool, const xmlNode *item, const char *path, double count,
                          double **values)
{
  MS_SCRATCH(scratch);
  const char *name = ms_xdmf_either(item, "NumberType", "DataType");
  int precision = 4, seek = 0;
  char *bytes;
  size_t size;
  if (ms_xml_attribute(item, "Precision"))
    MS_TRY(ms_xml_count(item, "Precision", &precision));
  if (ms_xml_attribute(item, "Seek"))
    MS_TRY(ms_xml_count(item, "Seek", &seek));
  ms_number_type type = {'f', ms_text_index(name, "Char UChar") >= 0 ? 1 : precision};
  if (ms_text_index(name, "Int Char UInt UChar") >= 0)
    type.kind = ms_text_index(name, "Int Char") >= 0 ? 'i' : 'u';
  if (type.size != 4 && type.size != 8 && (type.kind == 'f' || type.size > 2 || type.size < 1))
    return ms_fail(MS_ERROR_INPUT, "a precision of %d is not read", precision);
  MS_TRY(ms_file_read(&scratch, path, &bytes, &size));
  ms_cursor cursor = ms_cursor_over(path, bytes, size);
  cursor.at += (size_t)seek < size ? (size_t)seek : size;
  cursor.binary = true;
  cursor.big_endian = ms_text_alike(ms_xml_attribute(item, "Endian"), "Big");
  return ms_cursor_array(pool, &cursor, "a number", type, count, values);
}

static ms_status read_dimensions(const xmlNode *item, block *b)
{
  const char *dimensions;
  MS_TRY(ms_xml_need_attribute(item, "Dimensions", &dimensions));
  ms_cursor cursor = ms_cursor_over(NULL, dimensions, strlen(dimensions));
  *b = (block){.numbers.count = 1};
  for (long length; ms_cursor_more(&cursor);) {
    MS_TRY(ms_xml_blame(item, ms_cursor_integer(&cursor, "a dimension", &length)));
    if (b->rank == HIGHEST_RANK)
      return ms_xml_fail(item, "the limit is %d dimensions", HIGHEST_RANK);
    b->numbers.count *= b->lengths[b->rank++] = fabs((double)length);
  }
  return MS_OK;
}

static ms_status read_inline(ms_contents *file, const xmlNode *item, const char *text,
                             ms_numbers *numbers)
{
  ms_cursor cursor = ms_cursor_over(NULL, text, strlen(text));
  MS_TRY(ms_cursor_array(file->pool, &cursor, "a number", (ms_number_type){0}, numbers->count,
                         &numbers->values));
  if (!ms_cursor_more(&cursor))
    return MS_OK;
  return ms_contents_ignore(file, "the values beyond the dimensions of the item at line %ld",
                            xmlGetLineNo(item));
}

static ms_status read_dataset(ms_pool *pool, const char *path, const char *dataset,
                              ms_numbers *numbers)
{
  const double declared = numbers->count;
  MS_TRY(ms_hdf5_read(pool, path, dataset, numbers));
  if (numbers->count != declared)
    return ms_fail(MS_ERROR_INPUT, "%s:%s: it has %.15g values, but %.15g are declared", path,
                   dataset, numbers->count, declared);
  return MS_OK;
}

static ms_status read_uniform(ms_contents *file, const xmlNode *item, block *b)
{
  MS_SCRATCH(scratch);
  const char *format = ms_xml_attribute(item, "Format"), *path;
  char *text;
  MS_TRY(read_dimensions(item, b));
  MS_TRY(ms_xml_text(&scratch, item, &text));
  if (!format || ms_text_alike(format, "XML"))
    return ms_xml_blame(item, read_inline(file, item, text, &b->numbers));
  char *colon = ms_text_alike(format, "Binary") ? NULL : strrchr(text, ':');
  if (colon)
    *colon = '\0';
  else if (!ms_text_alike(format, "Binary"))
    return ms_xml_fail(item, "expected FILE:/DATASET");
  MS_TRY(ms_path_beside(&scratch, file->path, text, &path));
  if (colon)
    return ms_xml_blame(item, read_dataset(file->pool, path, colon + 1, &b->numbers));
  return ms_xml_blame(item, read_raw(file->pool, item, path, b->numbers.count, &b->numbers.values));
}

/* The items inside a compound one, which must be plain themselves. */
static ms_status read_operands(ms_contents *file, const xmlNode *item, int room, block *operands,
                               int *count)
{
  MS_SCRATCH(scratch);
  ms_xdmf_nodes children;
  MS_TRY(ms_xdmf_children(&scratch, item, &children));
  if (children.count < 2 || children.count > room)
    return ms_xml_fail(item, "this item cannot be made of %d others", children.count);
  *count = children.count;
  for (int i = 0; i < children.count; i++)
    MS_TRY(read_uniform(file, children.items[i], &operands[i]));
  return MS_OK;
}

/* The first item gives the start, the stride and the count in each dimension of the second. */
static ms_status read_hyperslab(ms_contents *file, const xmlNode *item, ms_numbers *numbers)
{
  block operands[2] = {0};
  int count;
  MS_TRY(read_operands(file, item, 2, operands, &count));
  const block *whole = &operands[1];
  if (!whole->numbers.values || operands[0].numbers.count != 3 * whole->rank)
    return ms_xml_fail(item, "a hyperslab needs three numbers for each dimension");
  const double *start = operands[0].numbers.values, *stride = start + whole->rank,
               *length = stride + whole->rank;
  *numbers = (ms_numbers){.count = 1};
  for (int d = 0; d < whole->rank; d++) {
    if (!(start[d] >= 0 && stride[d] >= 1 && stride[d] < 0x1p31 && length[d] >= 1 &&
          start[d] + stride[d] * (length[d] - 1) < whole->lengths[d]))
      return ms_xml_fail(item, "the hyperslab reaches outside its data");
    numbers->count *= floor(length[d]);
  }
  MS_NEW(file->pool, numbers->values, numbers->count);
  for (size_t i = 0; i < (size_t)numbers->count; i++) {
    size_t place = 0, rest = i, step = 1;
    for (int d = whole->rank - 1; d >= 0; d--) {
      place += step * ((size_t)start[d] + (size_t)stride[d] * (rest % (size_t)length[d]));
      rest /= (size_t)length[d];
      step *= (size_t)whole->lengths[d];
    }
    numbers->values[i] = whole->numbers.values[place];
  }
  return MS_OK;
}

/* JOIN($0, $1, $2) interlaces the components of a vector. */
static ms_status read_join(ms_contents *file, const xmlNode *item, ms_numbers *numbers)
{
  block operands[MOST_JOINED] = {0};
  int count = 0;
  MS_TRY(read_operands(file, item, MOST_JOINED, operands, &count));
  const double length = operands[0].numbers.count;
  *numbers = (ms_numbers){.count = count * length};
  MS_NEW(file->pool, numbers->values, numbers->count);
  for (int k = 0; k < count; k++) {
    if (operands[k].numbers.count != length)
      return ms_xml_fail(item, "the items that are joined differ in length");
    for (size_t i = 0; i < (size_t)length; i++)
      numbers->values[i * count + k] = operands[k].numbers.values[i];
  }
  return MS_OK;
}

static bool is_join(const xmlNode *item)
{
  const char *function = ms_xml_attribute(item, "Function");
  char bare[64] = "";
  for (const char *c = function; c && *c; c++)
    if (*c != ' ')
      ms_text_append(bare, sizeof bare, "%c", *c);
  return ms_text_index(bare, "JOIN($0,$1) JOIN($0,$1,$2)") >= 0;
}

enum { UNIFORM, HYPERSLAB, FUNCTION };

static int type_of(const xmlNode *item)
{
  const char *type = ms_xdmf_either(item, "ItemType", "Type");
  const int rank = ms_text_index(type, "Uniform HyperSlab Function");
  if (rank == FUNCTION && !is_join(item))
    return -1;
  return rank < 0 && !ms_xml_attribute(item, "ItemType") ? UNIFORM : rank;
}

bool ms_xdmf_is_readable(const xmlNode *item)
{
  return type_of(item) >= 0;
}

ms_status ms_xdmf_read_item(ms_contents *file, xmlNode *item, ms_numbers *numbers)
{
  MS_SCRATCH(scratch);
  block plain = {0};
  MS_TRY(follow_references(&scratch, &item));
  switch (type_of(item)) {
  case UNIFORM:
    MS_TRY(read_uniform(file, item, &plain));
    *numbers = plain.numbers;
    return MS_OK;
  case HYPERSLAB:
    return read_hyperslab(file, item, numbers);
  case FUNCTION:
    return read_join(file, item, numbers);
  default:
    return ms_xml_fail(item, "this DataItem of the type %.30s is not read; write its values out",
                       ms_xdmf_either(item, "ItemType", "Type"));
  }
}
