/* XDMF 2 and 3, with its data inline, in HDF5 or in raw files. The first grid is the mesh, and
 * later ones add their tags and fields. */
#include <string.h>

#include "base/io/file.h"
#include "base/text.h"
#include "mesh/read/formats.h"

enum { LONGEST_CHAIN = 8, MOST_GRIDS = 64, MOST_INCLUDED = 8 };

/* With their numbers in a mixed topology, and in VTK. */
static const struct {
  const char *names;
  int mixed, vtk, size;
} topologies[] = {{"Polyvertex", 1, 1, 1},
                  {"Polyline", 2, 3, 2},
                  {"Triangle", 4, 5, 3},
                  {"Quadrilateral", 5, 9, 4},
                  {"Tetrahedron", 6, 10, 4},
                  {"Hexahedron", 9, 12, 8},
                  {"Edge_3", 34, 21, 3},
                  {"Quadrilateral_9 Quad_9", 35, 28, 9},
                  {"Triangle_6 Tri_6", 36, 22, 6},
                  {"Quadrilateral_8 Quad_8", 37, 23, 8},
                  {"Tetrahedron_10 Tet_10", 38, 24, 10},
                  {"Hexahedron_20 Hex_20", 48, 25, 20},
                  {"Hexahedron_27 Hex_27", 50, 29, 27}};

static const char *either(const xmlNode *node, const char *name, const char *other)
{
  return ms_xml_attribute(node, name) ? ms_xml_attribute(node, name)
                                      : ms_xml_attribute(node, other);
}

static ms_status follow_references(ms_pool *pool, xmlNode **node)
{
  for (int count, i = 0; ms_xml_attribute(*node, "Reference"); i++) {
    char *path = (char *)ms_xml_attribute(*node, "Reference");
    if (i == LONGEST_CHAIN)
      return ms_xml_fail(*node, "the references go round in a circle");
    if (ms_text_alike(path, "XML"))
      MS_TRY(ms_xml_text(pool, *node, &path));
    MS_TRY(ms_xml_select(*node, path, 1, node, &count));
  }
  return MS_OK;
}

/* A grid's part may stand elsewhere in the file. Other files are never included. */
static ms_status find_part(ms_pool *pool, const xmlNode *grid, const char *name, xmlNode **part)
{
  *part = ms_xml_child(grid, name);
  MS_FOR_CHILDREN(include, *part ? NULL : grid, "include") {
    const char *pointer = ms_xml_attribute(include, "xpointer"),
               *other = ms_xml_attribute(include, "href");
    xmlNode *found[MOST_INCLUDED];
    int count;
    if ((other && *other) || !pointer || !ms_text_starts_with(pointer, "xpointer("))
      return ms_xml_fail(include, "only parts of the same file may be included, by xpointer(PATH)");
    MS_TRY(ms_xml_select(include, pointer + strlen("xpointer"), MOST_INCLUDED, found, &count));
    while (count-- > 0)
      *part = ms_xml_is(found[count], name) ? found[count] : *part;
  }
  return *part ? follow_references(pool, part) : ms_xml_need_child(grid, name, part);
}

static ms_status read_raw(ms_pool *pool, const xmlNode *item, const char *path, double count,
                          double **values)
{
  MS_SCRATCH(scratch);
  const int rank = ms_text_rank(either(item, "NumberType", "DataType"), "Int Char UInt UChar");
  int precision = 4, seek = 0;
  char *bytes;
  size_t size;
  if (ms_xml_attribute(item, "Precision"))
    MS_TRY(ms_xml_count(item, "Precision", &precision));
  if (ms_xml_attribute(item, "Seek"))
    MS_TRY(ms_xml_count(item, "Seek", &seek));
  const ms_number_type type = {"fiu"[(rank >= 0) + (rank >= 2)], rank % 2 == 1 ? 1 : precision};
  if (type.size != 4 && type.size != 8 && (type.kind == 'f' || type.size > 2 || type.size < 1))
    return ms_fail(MS_ERROR_INPUT, "a precision of %d is not read", precision);
  MS_TRY(ms_file_read(&scratch, path, &bytes, &size));
  ms_cursor cursor = ms_cursor_over(path, bytes, size);
  cursor.at += (size_t)seek < size ? (size_t)seek : size;
  cursor.binary = true;
  cursor.big_endian = ms_text_alike(ms_xml_attribute(item, "Endian"), "Big");
  return ms_cursor_array(pool, &cursor, "a number", type, count, values);
}

static ms_status read_item(const ms_contents *file, xmlNode *item, double *count, double **values)
{
  MS_SCRATCH(scratch);
  const char *dimensions, *path;
  char *text;
  MS_TRY(follow_references(&scratch, &item));
  const char *format = ms_xml_attribute(item, "Format"), *type = ms_xml_attribute(item, "ItemType");
  if (type && !ms_text_alike(type, "Uniform"))
    return ms_xml_fail(item, "a DataItem of the type %.30s is not read", type);
  MS_TRY(ms_xml_need_attribute(item, "Dimensions", &dimensions));
  ms_cursor cursor = ms_cursor_over(NULL, dimensions, strlen(dimensions));
  *count = 1;
  for (long length; ms_cursor_more(&cursor); *count *= fabs((double)length))
    MS_TRY(ms_xml_blame(item, ms_cursor_integer(&cursor, "a dimension", &length)));
  MS_TRY(ms_xml_text(&scratch, item, &text));
  if (!format || ms_text_alike(format, "XML")) {
    cursor = ms_cursor_over(NULL, text, strlen(text));
    return ms_xml_blame(item, ms_cursor_array(file->pool, &cursor, "a number", (ms_number_type){0},
                                              *count, values));
  }
  char *colon = ms_text_alike(format, "Binary") ? NULL : strrchr(text, ':');
  if (colon)
    *colon = '\0';
  else if (!ms_text_alike(format, "Binary"))
    return ms_xml_fail(item, "expected FILE:/DATASET");
  MS_TRY(ms_path_beside(&scratch, file->path, text, &path));
  return ms_xml_blame(item, colon ? ms_read_hdf5(file->pool, path, colon + 1, *count, values)
                                  : read_raw(file->pool, item, path, *count, values));
}

static ms_status read_geometry(ms_contents *file, const xmlNode *geometry)
{
  const char *type = either(geometry, "GeometryType", "Type");
  const int rank = type ? ms_text_rank(type, "XYZ XY X_Y_Z X_Y") : 0, dimension = 3 - rank % 2;
  const bool apart = rank >= 2;
  double counts[3] = {0}, *values[3] = {0};
  xmlNode *item = ms_xml_child(geometry, "DataItem");
  if (rank < 0)
    return ms_xml_fail(geometry, "a geometry of the type %.30s is not read", type);
  for (int d = 0; d < (apart ? dimension : 1); d++, item = ms_xml_next(item, "DataItem")) {
    if (!item)
      return ms_xml_fail(geometry, "the geometry lacks a <DataItem>");
    MS_TRY(read_item(file, item, &counts[d], &values[d]));
    if (counts[d] != counts[0] || (!apart && fmod(counts[d], dimension) != 0))
      return ms_xml_fail(item, "%.15g coordinates make no whole number of nodes", counts[d]);
  }
  for (size_t p = 0; p < (size_t)counts[0] / (apart ? 1 : dimension); p++) {
    double position[3] = {0};
    for (int d = 0; d < dimension; d++)
      position[d] = apart ? values[d][p] : values[0][p * dimension + d];
    MS_TRY(ms_xml_blame(geometry, ms_contents_add_point(file, position)));
  }
  return MS_OK;
}

static ms_status read_topology(ms_contents *file, const xmlNode *topology)
{
  const char *type = either(topology, "TopologyType", "Type");
  const bool mixed = ms_text_alike(type, "Mixed");
  double count, *values, base = 0;
  xmlNode *item;
  MS_TRY(ms_xml_need_child(topology, "DataItem", &item));
  MS_TRY(read_item(file, item, &count, &values));
  if (ms_xml_attribute(topology, "BaseOffset"))
    MS_TRY(ms_xml_number(topology, "BaseOffset", &base));
  for (size_t at = 0; at < (size_t)count;) {
    int t = 0;
    while (t < MS_COUNT(topologies) && (mixed ? values[at] != topologies[t].mixed
                                              : ms_text_rank(type, topologies[t].names) < 0))
      t++;
    if (t == MS_COUNT(topologies))
      return ms_xml_fail(topology,
                         "element %d is of a kind that is not read; only tetrahedra and hexahedra "
                         "are, with their faces",
                         file->cells.count);
    at += mixed ? 1 + (topologies[t].mixed <= 2) : 0; /* the first two kinds give their size */
    if (at + topologies[t].size > (size_t)count)
      return ms_xml_fail(topology, "the data ends inside element %d", file->cells.count);
    for (int a = 0; a < topologies[t].size; a++)
      values[at + a] -= base;
    MS_TRY(ms_xml_blame(topology, ms_contents_add_vtk_cell(file, topologies[t].vtk,
                                                           topologies[t].size, values + at)));
    at += topologies[t].size;
  }
  return MS_OK;
}

static ms_status read_attribute(ms_contents *file, const xmlNode *attribute)
{
  const char *centre = ms_xml_attribute(attribute, "Center");
  ms_file_array array = {.name = ms_xml_attribute(attribute, "Name"),
                         .per_cell = ms_text_alike(centre, "Cell")};
  xmlNode *item = ms_xml_child(attribute, "DataItem");
  double count;
  array.count = array.per_cell ? file->cells.count : file->points.count;
  if (!item || ms_xml_next(item, "DataItem") || !array.count ||
      (centre && ms_text_rank(centre, "Node Cell") < 0))
    return MS_OK;
  MS_TRY(read_item(file, item, &count, &array.values));
  if (fmod(count, array.count) != 0)
    return ms_xml_fail(attribute, "%.15g values do not fit the %d %s", count, array.count,
                       array.per_cell ? "elements" : "nodes");
  array.width = (int)(count / array.count);
  return ms_contents_add_array(file, array);
}

static ms_status read_grid(ms_contents *file, const xmlNode *grid)
{
  xmlNode *geometry, *topology;
  MS_TRY(find_part(file->pool, grid, "Geometry", &geometry));
  MS_TRY(find_part(file->pool, grid, "Topology", &topology));
  MS_TRY(read_geometry(file, geometry));
  MS_TRY(read_topology(file, topology));
  MS_FOR_CHILDREN(attribute, grid, "Attribute")
    MS_TRY(read_attribute(file, attribute));
  return ms_contents_tag_cells(file);
}

static bool same_items(const void *a, int a_count, const void *b, int b_count, size_t size)
{
  return b_count > 0 && a_count >= b_count && memcmp(a, b, b_count * size) == 0;
}

static ms_status add_grid(ms_contents *file, const xmlNode *grid)
{
  ms_contents other = {.pool = file->pool, .path = file->path, .tag_arrays = file->tag_arrays};
  if (file->points.count == 0)
    return read_grid(file, grid);
  if (!ms_xml_child(grid, "Attribute"))
    return MS_OK;
  MS_TRY(read_grid(&other, grid));
  const bool same_points = same_items(file->points.items, file->points.count, other.points.items,
                                      other.points.count, sizeof(ms_vec3)),
             same_cells = same_items(file->nodes.items, file->nodes.count, other.nodes.items,
                                     other.nodes.count, sizeof(int));
  for (int i = 0; same_points && i < other.arrays.count; i++)
    if (same_cells || !other.arrays.items[i].per_cell)
      MS_TRY(ms_contents_add_array(file, other.arrays.items[i]));
  return ms_contents_merge(file, &other);
}

/* Of a series in time, only the first grid counts. */
static ms_status read_grids(ms_contents *file, const xmlNode *parent, int *count)
{
  MS_FOR_CHILDREN(grid, parent, "Grid") {
    if (++*count > MOST_GRIDS)
      return ms_xml_fail(grid, "the limit is %d grids", MOST_GRIDS);
    MS_TRY(ms_xml_child(grid, "Grid") ? read_grids(file, grid, count) : add_grid(file, grid));
    if (ms_text_alike(ms_xml_attribute(parent, "CollectionType"), "Temporal"))
      break;
  }
  return MS_OK;
}

ms_status ms_read_xdmf(ms_contents *file, const xmlNode *root)
{
  xmlNode *domain;
  int count = 0;
  file->format = "XDMF";
  MS_TRY(ms_xml_need_child(root, "Domain", &domain));
  return read_grids(file, domain, &count);
}
