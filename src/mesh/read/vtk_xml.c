/* VTK's XML files of unstructured grids (.vtu) and of polydata (.vtp), and those that list
 * their pieces (.pvtu, .pvtp). */
#include <string.h>

#include "base/io/file.h"
#include "base/text.h"
#include "mesh/read/join.h"
#include "mesh/read/vtk_data.h"

typedef struct {
  ms_contents *file; /* of one piece */
  ms_vtk_data data;
} reader;

static ms_status read_named(const reader *r, const xmlNode *parent, const char *name, double count,
                            double **values)
{
  MS_FOR_CHILDREN(array, parent, "DataArray") {
    if (name && !ms_text_alike(ms_xml_attribute(array, "Name"), name))
      continue;
    MS_TRY(ms_vtk_data_read(r->file->pool, &r->data, array, count, values));
    if (*values)
      return MS_OK;
  }
  return ms_xml_fail(parent, "<%s> has no array of %s", parent->name, name ? name : "numbers");
}

static ms_status read_points(const reader *r, const xmlNode *piece)
{
  xmlNode *points;
  int count;
  double *values = NULL;
  MS_TRY(ms_xml_count(piece, "NumberOfPoints", &count));
  if (count == 0)
    return MS_OK;
  MS_TRY(ms_xml_need_child(piece, "Points", &points));
  MS_TRY(read_named(r, points, NULL, 3.0 * count, &values));
  const xmlNode *unit =
      ms_xml_named(ms_xml_child(points, "DataArray"), "InformationKey", "UNITS_LABEL");
  if (unit) {
    char *text;
    MS_TRY(ms_xml_text(r->file->pool, unit, &text));
    MS_TRY(ms_contents_take_information(r->file, "UNITS_LABEL", text));
  }
  for (int p = 0; p < count; p++)
    MS_TRY(ms_xml_blame(points, ms_contents_add_point(r->file, values + 3 * (size_t)p)));
  return MS_OK;
}

/* `list` is one of a polydata's four, or -1 for a grid. The attribute `counter` counts it. */
static ms_status read_cells(const reader *r, const xmlNode *piece, const char *counter, int list)
{
  xmlNode *cells;
  int count = 0;
  double *offsets = NULL, *types = NULL, *nodes = NULL;
  if (ms_xml_attribute(piece, counter))
    MS_TRY(ms_xml_count(piece, counter, &count));
  if (count == 0)
    return MS_OK;
  MS_TRY(ms_xml_need_child(piece, counter + strlen("NumberOf"), &cells));
  MS_TRY(read_named(r, cells, "offsets", count, &offsets));
  const double node_count = offsets ? offsets[count - 1] : 0;
  MS_TRY(read_named(r, cells, "connectivity", node_count, &nodes));
  if (list < 0)
    MS_TRY(read_named(r, cells, "types", count, &types));
  return ms_xml_blame(cells, ms_contents_add_vtk_cells(r->file, count, offsets, types,
                                                       list < 0 ? 0 : ms_vtk_polydata_type(list),
                                                       node_count, nodes));
}

/* Only tags, node numbers and directions are of use. */
static ms_status read_arrays(const reader *r, const xmlNode *parent, bool per_cell)
{
  MS_FOR_CHILDREN(node, parent, NULL) {
    ms_file_array array = {.name = ms_xml_attribute(node, "Name"),
                           .per_cell = per_cell,
                           .width = 1,
                           .count = per_cell ? r->file->cells.count : r->file->points.count};
    const char *width = ms_xml_attribute(node, "NumberOfComponents");
    if (width && *width)
      MS_TRY(ms_xml_count(node, "NumberOfComponents", &array.width));
    if (array.width == 3 ||
        (array.width == 1 && (per_cell || ms_text_alike(array.name, "GlobalNodeID"))))
      MS_TRY(ms_vtk_data_read(r->file->pool, &r->data, node, (double)array.width * array.count,
                              &array.values));
    if (array.values)
      MS_TRY(ms_contents_add_array(r->file, array));
    else
      MS_TRY(ms_contents_skip_array(r->file, array.name, per_cell));
  }
  return MS_OK;
}

static ms_status ignore_children(ms_contents *file, const xmlNode *parent, const char *known)
{
  MS_FOR_CHILDREN(child, parent, NULL)
    if (ms_text_index((const char *)child->name, known) < 0)
      MS_TRY(ms_contents_ignore(file, "the <%.30s>", child->name));
  return MS_OK;
}

static ms_status read_piece(const reader *r, const xmlNode *piece)
{
  static const char *const counters[] = {"NumberOfCells", "NumberOfVerts", "NumberOfLines",
                                         "NumberOfPolys", "NumberOfStrips"};
  MS_TRY(read_points(r, piece));
  for (int i = 0; i < MS_COUNT(counters); i++)
    MS_TRY(read_cells(r, piece, counters[i], i - 1));
  MS_TRY(read_arrays(r, ms_xml_child(piece, "PointData"), false));
  MS_TRY(read_arrays(r, ms_xml_child(piece, "CellData"), true));
  return ignore_children(r->file, piece,
                         "Points Cells Verts Lines Polys Strips PointData CellData");
}

static ms_status read_field(ms_contents *file, const ms_vtk_data *data, const xmlNode *node)
{
  const char *name = ms_xml_attribute(node, "Name"), *type = ms_xml_attribute(node, "type"),
             *width = ms_xml_attribute(node, "NumberOfComponents");
  double *values = NULL;
  ms_word text;
  if (name && ms_text_alike(type, "String")) {
    const ms_status status = ms_vtk_data_string(data, node, &text);
    ms_error_free(status); /* then the text is empty or short, and is passed over */
    return ms_contents_take_information(file, name, text.text);
  }
  if (ms_text_index(type, "Int32 Int64") >= 0 && (!width || ms_text_equal(width, "1")) &&
      ms_text_equal(ms_xml_attribute(node, "NumberOfTuples"), "2"))
    MS_TRY(ms_vtk_data_read(file->pool, data, node, 2, &values));
  return ms_contents_add_vtk_field(file, name, 2, values);
}

/* Raw appended data is not XML, so the text before it is closed and parsed alone. */
static ms_status parse(ms_pool *scratch, const ms_cursor *cursor, ms_vtk_data *data)
{
  static const char opening[] = "<AppendedData", closing[] = "</VTKFile>";
  const char *text = cursor->start,
             *cut = memmem(text, (size_t)(cursor->end - text), opening, strlen(opening));
  size_t size = (size_t)((cut ? cut : cursor->end) - text);
  xmlNode *root = NULL;
  if (cut) {
    const char *tag_end = cut + strcspn(cut, ">"), *mark = tag_end + strcspn(tag_end, "_");
    char *head;
    MS_NEW(scratch, head, size + sizeof closing);
    memcpy(head, text, size);
    memcpy(head + size, closing, sizeof closing);
    text = head;
    size += strlen(closing);
    *data = (ms_vtk_data){data->file, NULL, *mark ? mark + 1 : NULL, cursor->end,
                          memmem(cut, (size_t)(tag_end - cut), "raw", 3) != NULL};
  }
  MS_TRY(ms_xml_parse(scratch, cursor->path, text, size, &root));
  data->root = root;
  return MS_OK;
}

static ms_status read_dataset(ms_contents *file, const ms_vtk_data *data, const char *type,
                              int *pieces)
{
  xmlNode *dataset;
  if (ms_text_index(type, "UnstructuredGrid PolyData") < 0)
    return ms_xml_fail(data->root, "this is a VTK %.30s; save the mesh as one .vtu file", type);
  MS_TRY(ms_xml_need_child(data->root, type, &dataset));
  MS_FOR_CHILDREN(node, dataset, "Piece") {
    MS_SCRATCH(scratch);
    ms_contents piece = {.pool = &scratch, .path = file->path};
    const reader r = {*pieces ? &piece : file, *data};
    MS_TRY(read_piece(&r, node));
    MS_TRY(ms_contents_append(file, &piece, false));
    ++*pieces;
  }
  MS_FOR_CHILDREN(node, ms_xml_child(dataset, "FieldData"), NULL)
    MS_TRY(read_field(file, data, node));
  return ignore_children(file, dataset, "Piece FieldData");
}

static ms_status read_source(ms_contents *file, const xmlNode *piece, int *pieces)
{
  MS_SCRATCH(scratch);
  ms_vtk_data data = {.file = file};
  const char *name, *path, *type;
  ms_cursor cursor;
  MS_TRY(ms_xml_need_attribute(piece, "Source", &name));
  MS_TRY(ms_path_beside(&scratch, file->path, name, &path));
  MS_TRY(ms_xml_blame(piece, ms_cursor_open(&scratch, path, &cursor)));
  MS_TRY(parse(&scratch, &cursor, &data));
  MS_TRY(ms_xml_need_attribute(data.root, "type", &type));
  return read_dataset(file, &data, type, pieces);
}

ms_status ms_read_vtk_xml(ms_contents *file, const ms_cursor *cursor)
{
  MS_SCRATCH(scratch);
  ms_vtk_data data = {.file = file};
  const char *type;
  int pieces = 0, joined;
  file->format = "VTK XML";
  MS_TRY(parse(&scratch, cursor, &data));
  MS_TRY(ms_xml_need_attribute(data.root, "type", &type));
  if (ms_text_index(type, "PUnstructuredGrid PPolyData") < 0) {
    MS_TRY(read_dataset(file, &data, type, &pieces));
  } else {
    MS_FOR_CHILDREN(piece, ms_xml_child(data.root, type), "Piece")
      MS_TRY(read_source(file, piece, &pieces));
  }
  /* Pieces repeat the points that they share. */
  if (pieces > 1)
    MS_TRY(ms_contents_weld(file, &joined));
  return ms_contents_tag_cells(file);
}
