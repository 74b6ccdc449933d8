/* XDMF 2 and 3, with its data inline, in HDF5 or in raw files. Its grids make one mesh: each adds
 * elements, faces or fields. */
#include <string.h>

#include "base/text.h"
#include "mesh/read/join.h"
#include "mesh/read/xdmf_data.h"

enum { MOST_GRIDS = 4096, DEEPEST_GRID = 16 };
/* Sets are tagged from here on while the grids are read, and get their numbers at the end. */
enum { FIRST_SET = 1900000000 };
enum { POLYVERTEX = 1, POLYLINE, POLYGON };

/* Each type's number in a mixed topology and in VTK, and its size. The first three may vary. */
typedef struct {
  const char *names;
  int mixed, vtk, size;
} topology_type;

static const topology_type topologies[] = {{"Polyvertex", POLYVERTEX, 2, 1},
                                           {"Polyline", POLYLINE, 4, 2},
                                           {"Polygon", POLYGON, 7, 3},
                                           {"Triangle", 4, 5, 3},
                                           {"Quadrilateral", 5, 9, 4},
                                           {"Tetrahedron", 6, 10, 4},
                                           {"Pyramid", 7, 14, 5},
                                           {"Wedge", 8, 13, 6},
                                           {"Hexahedron", 9, 12, 8},
                                           {"Edge_3", 34, 21, 3},
                                           {"Quadrilateral_9 Quad_9", 35, 28, 9},
                                           {"Triangle_6 Tri_6", 36, 22, 6},
                                           {"Quadrilateral_8 Quad_8", 37, 23, 8},
                                           {"Tetrahedron_10 Tet_10", 38, 24, 10},
                                           {"Pyramid_13", 39, 27, 13},
                                           {"Wedge_15", 40, 26, 15},
                                           {"Wedge_18", 41, 32, 18},
                                           {"Hexahedron_20 Hex_20", 48, 25, 20},
                                           {"Hexahedron_24 Hex_24", 49, 33, 24},
                                           {"Hexahedron_27 Hex_27", 50, 29, 27}};

typedef struct {
  ms_contents *file;
  int grids, pieces;
  MS_LIST(const char *) sets; /* their names, in the order of their tags */
} reader;

static ms_status read_geometry(ms_contents *grid, const xmlNode *geometry)
{
  const char *type = ms_xdmf_either(geometry, "GeometryType", "Type"),
             *unit = ms_xml_attribute(geometry, "Units");
  const int rank = type ? ms_text_index(type, "XYZ XY X_Y_Z X_Y") : 0, dimension = 3 - rank % 2;
  const bool apart = rank >= 2;
  ms_numbers lists[3] = {0};
  xmlNode *item = ms_xml_child(geometry, "DataItem");
  if (rank < 0)
    return ms_xml_fail(geometry, "a geometry of the type %.30s is not read", type);
  for (int d = 0; d < (apart ? dimension : 1); d++, item = ms_xml_next(item, "DataItem")) {
    if (!item)
      return ms_xml_fail(geometry, "the geometry lacks a <DataItem>");
    MS_TRY(ms_xdmf_read_item(grid, item, &lists[d]));
    if (lists[d].count != lists[0].count || (!apart && fmod(lists[d].count, dimension) != 0))
      return ms_xml_fail(item, "%.15g coordinates make no whole number of nodes", lists[d].count);
  }
  for (size_t p = 0; p < (size_t)lists[0].count / (apart ? 1 : dimension); p++) {
    double position[3] = {0};
    for (int d = 0; d < dimension; d++)
      position[d] = apart ? lists[d].values[p] : lists[0].values[p * dimension + d];
    MS_TRY(ms_xml_blame(geometry, ms_contents_add_point(grid, position)));
  }
  return unit ? ms_contents_take_information(grid, "Units", unit) : MS_OK;
}

/* Finds a type by its name, or without one by its number in a mixed topology. */
static const topology_type *find_topology(const char *name, double number)
{
  for (int t = 0; t < MS_COUNT(topologies); t++)
    if (name ? ms_text_index(name, topologies[t].names) >= 0 : number == topologies[t].mixed)
      return &topologies[t];
  return NULL;
}

/* Without a `type`, each cell starts with its own. A `size` of 0 is the type's. */
static ms_status read_cells(ms_contents *grid, const topology_type *type, int size, double base,
                            ms_numbers list)
{
  for (size_t at = 0; at < (size_t)list.count;) {
    const topology_type *own = type ? type : find_topology(NULL, list.values[at++]);
    if (!own)
      return ms_fail(MS_ERROR_INPUT, "element %d has the type %g; %s", grid->cells.count,
                     list.values[at - 1], MS_KINDS_READ);
    int count = size && own->mixed <= POLYGON ? size : own->size;
    if (!type && own->mixed <= POLYGON && at < (size_t)list.count)
      count = ms_count_of(list.values[at++]);
    if (at + count > (size_t)list.count)
      return ms_fail(MS_ERROR_INPUT, "the data ends inside element %d", grid->cells.count);
    for (int a = 0; a < count; a++)
      list.values[at + a] -= base;
    MS_TRY(ms_contents_add_vtk_cell(grid, own->vtk, count, list.values + at, 0, grid->cells.count));
    at += count;
  }
  return MS_OK;
}

static ms_status read_topology(ms_contents *grid, const xmlNode *topology)
{
  const char *name = ms_xdmf_either(topology, "TopologyType", "Type");
  const topology_type *type = find_topology(name, 0);
  double base = 0;
  int size = 0;
  ms_numbers list;
  xmlNode *item;
  if (!type && !ms_text_alike(name, "Mixed"))
    return ms_xml_fail(topology, "the topology has the type '%.30s'; %s", name ? name : "",
                       MS_KINDS_READ);
  if (ms_xml_attribute(topology, "Order"))
    return ms_xml_fail(topology, "an Order of the nodes is not read; list them in the usual one");
  if (ms_xml_attribute(topology, "BaseOffset"))
    MS_TRY(ms_xml_number(topology, "BaseOffset", &base));
  if (type && type->mixed <= POLYGON && ms_xml_attribute(topology, "NodesPerElement"))
    MS_TRY(ms_xml_count(topology, "NodesPerElement", &size));
  MS_TRY(ms_xml_need_child(topology, "DataItem", &item));
  MS_TRY(ms_xdmf_read_item(grid, item, &list));
  return ms_xml_blame(topology, read_cells(grid, type, size, base, list));
}

static ms_status tag_of_set(reader *r, const char *name, int *tag)
{
  int s = 0;
  while (s < r->sets.count && !ms_text_equal(r->sets.items[s], name))
    s++;
  if (s == r->sets.count)
    MS_APPEND(r->file->pool, r->sets, name);
  *tag = FIRST_SET + s;
  return MS_OK;
}

/* Reads any child that is neither a grid nor a part of one. */
static ms_status read_other(ms_contents *file, const xmlNode *node)
{
  const char *name = ms_xml_attribute(node, "Name"), *value = ms_xml_attribute(node, "Value");
  char *text;
  if (ms_xml_is(node, "Information") && name) {
    MS_TRY(ms_xml_text(file->pool, node, &text));
    return ms_contents_take_information(file, name, value ? value : text);
  }
  /* These count only where they are referred to. */
  if (ms_text_index((const char *)node->name, "Time DataItem Topology Geometry") >= 0)
    return MS_OK;
  return ms_contents_ignore(file, "the <%.30s>%s%.80s", node->name, name ? " " : "",
                            name ? name : "");
}

static const xmlNode *first_of(const ms_xdmf_nodes *nodes, const char *name)
{
  for (int i = 0; i < nodes->count; i++)
    if (ms_xml_is(nodes->items[i], name))
      return nodes->items[i];
  return NULL;
}

/* A grid without a geometry is on the points of those before it. */
static ms_status read_grid(reader *r, const xmlNode *node, const ms_xdmf_nodes *parts,
                           ms_contents *grid)
{
  const xmlNode *geometry = first_of(parts, "Geometry"), *topology = first_of(parts, "Topology");
  if (!topology || (!geometry && !r->file->points.count && !r->file->host))
    return ms_xml_fail(node, "<Grid> has no <%s>", topology ? "Geometry" : "Topology");
  if (geometry)
    MS_TRY(read_geometry(grid, geometry));
  else
    grid->points = r->file->points;
  MS_TRY(read_topology(grid, topology));
  for (int i = 0, tag; i < parts->count; i++) {
    const xmlNode *part = parts->items[i];
    if (ms_xml_is(part, "Attribute")) {
      MS_TRY(ms_xdmf_read_attribute(grid, part));
    } else if (ms_xml_is(part, "Set")) {
      MS_TRY(tag_of_set(r, ms_xml_attribute(part, "Name"), &tag));
      MS_TRY(ms_xdmf_read_set(grid, part, tag));
    } else {
      MS_TRY(read_other(grid, part));
    }
  }
  return MS_OK;
}

/* A grid of faces with nothing on it is a surface by its name. */
static ms_status name_faces(reader *r, const xmlNode *node, ms_contents *grid)
{
  const char *name = ms_xml_attribute(node, "Name");
  int *cells, tag;
  if (!name || ms_xml_child(node, "Attribute") || grid->names.count ||
      ms_contents_dimension(grid) != ms_contents_dimension(r->file) - 1)
    return MS_OK;
  MS_TRY(ms_indices_in_order(grid->pool, grid->cells.count, &cells));
  MS_TRY(tag_of_set(r, name, &tag));
  return ms_contents_name_cells(grid, grid->cells.count, cells, tag, name);
}

static bool starts_with(const void *whole, int whole_count, const void *start, int count,
                        size_t size)
{
  return count == 0 || (whole_count >= count && memcmp(whole, start, count * size) == 0);
}

static ms_status add_fields(ms_contents *file, const ms_contents *grid)
{
  for (int i = 0; i < grid->arrays.count; i++)
    MS_TRY(ms_contents_add_array(file, grid->arrays.items[i]));
  return ms_contents_inherit_remarks(file, grid);
}

/* A grid adds fields to the cells so far, tags to their faces, or cells of its own. */
static ms_status add_grid(reader *r, const xmlNode *node, const ms_xdmf_nodes *parts)
{
  ms_contents *file = r->file;
  ms_contents grid = {
      .pool = file->pool, .path = file->path, .tag_arrays = file->tag_arrays, .host = file->host};
  MS_TRY(read_grid(r, node, parts, &grid));
  MS_TRY(name_faces(r, node, &grid));
  const bool same_points = starts_with(file->points.items, file->points.count, grid.points.items,
                                       grid.points.count, sizeof(ms_vec3)),
             same_cells = starts_with(file->nodes.items, file->nodes.count, grid.nodes.items,
                                      grid.nodes.count, sizeof(int)),
             is_lower = ms_contents_dimension(&grid) < ms_contents_dimension(file);
  if (same_points && same_cells && !is_lower && grid.names.count == 0)
    return add_fields(file, &grid);
  if (!same_points && file->cells.count && file->points.count == 0)
    return ms_xml_fail(node, "the grid with the geometry must come first");
  if (!same_points && is_lower && ms_contents_dimension(&grid) == ms_contents_dimension(file) - 1) {
    MS_TRY(ms_contents_tag_cells(&grid));
    return ms_contents_merge(file, &grid);
  }
  r->pieces += !same_points;
  return ms_contents_append(file, &grid, same_points);
}

/* Of a series in time, only the first grid counts. */
static ms_status read_grids(reader *r, const xmlNode *parent, int depth)
{
  MS_SCRATCH(scratch);
  const bool is_series = ms_text_alike(ms_xml_attribute(parent, "CollectionType"), "Temporal");
  const char *type = ms_xml_attribute(parent, "GridType"), *name = ms_xml_attribute(parent, "Name");
  ms_xdmf_nodes children;
  if (++r->grids > MOST_GRIDS || depth > DEEPEST_GRID)
    return ms_xml_fail(parent, "the limit is %d grids, %d deep", MOST_GRIDS, DEEPEST_GRID);
  if (ms_text_alike(type, "Subset"))
    return ms_contents_ignore(r->file, "the subset '%.80s'", name ? name : "");
  MS_TRY(ms_xdmf_children(&scratch, parent, &children));
  if (depth > 0 && !first_of(&children, "Grid") && ms_text_index(type, "Collection Tree") < 0)
    return add_grid(r, parent, &children);
  for (int i = 0, grids = 0; i < children.count; i++) {
    if (!ms_xml_is(children.items[i], "Grid"))
      MS_TRY(read_other(r->file, children.items[i]));
    else if (is_series && grids++ > 0)
      MS_TRY(ms_contents_ignore(r->file, "the times after the first"));
    else
      MS_TRY(read_grids(r, children.items[i], depth + 1));
  }
  return MS_OK;
}

/* The sets' numbers follow those that the attributes give. */
static void number_sets(ms_contents *file)
{
  int first = 1;
  for (int c = 0; c < file->cells.count; c++)
    if (file->cells.items[c].tag >= first && file->cells.items[c].tag < FIRST_SET)
      first = file->cells.items[c].tag + 1;
  for (int c = 0; c < file->cells.count; c++)
    if (file->cells.items[c].tag >= FIRST_SET)
      file->cells.items[c].tag -= FIRST_SET - first;
  for (int n = 0; n < file->names.count; n++)
    file->names.items[n].tag.number -= FIRST_SET - first;
  for (int s = 0; s < file->node_sets.count; s++)
    file->node_sets.items[s].tag -= FIRST_SET - first;
}

ms_status ms_read_xdmf(ms_contents *file, const xmlNode *root)
{
  reader r = {.file = file};
  xmlNode *domain;
  int joined;
  file->format = "XDMF";
  MS_TRY(ms_xml_need_child(root, "Domain", &domain));
  MS_TRY(read_grids(&r, domain, 0));
  MS_FOR_CHILDREN(child, root, NULL)
    if (child != domain)
      MS_TRY(read_other(file, child));
  if (r.pieces > 1)
    MS_TRY(ms_contents_weld(file, &joined));
  if (r.grids > 2)
    MS_TRY(ms_contents_share_among_duplicates(file));
  MS_TRY(ms_contents_tag_cells(file));
  if (r.sets.count)
    number_sets(file);
  return MS_OK;
}
