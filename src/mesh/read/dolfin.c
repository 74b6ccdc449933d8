/* DOLFIN's XML: a mesh with its domains, or the markers of a mesh in another file. */
#include <stdlib.h>

#include "base/text.h"
#include "mesh/read/formats.h"

/* Items may come in any order, so each has a row of `width` values at its index. */
static ms_status read_rows(ms_pool *pool, const xmlNode *mesh, const char *list,
                           const char *const *names, int width, int *count, double **rows)
{
  xmlNode *parent;
  bool *seen;
  int listed = 0, index;
  MS_TRY(ms_xml_need_child(mesh, list, &parent));
  MS_TRY(ms_xml_count(parent, "size", count));
  MS_FOR_CHILDREN(item, parent, NULL)
    listed++;
  if (listed != *count)
    return ms_xml_fail(parent, "the size is %d, but %d %s follow", *count, listed, list);
  MS_NEW(pool, *rows, (size_t)listed * MS_MAX_CORNERS);
  MS_NEW(pool, seen, listed);
  MS_FOR_CHILDREN(item, parent, NULL) {
    MS_TRY(ms_xml_count(item, "index", &index));
    if (index >= listed || seen[index])
      return ms_xml_fail(item, "the index %d is %s", index,
                         index >= listed ? "out of range" : "there twice");
    seen[index] = true;
    for (int i = 0; i < width; i++)
      MS_TRY(ms_xml_number(item, names[i], *rows + (size_t)index * MS_MAX_CORNERS + i));
  }
  return MS_OK;
}

static ms_status read_mesh(ms_contents *file, const xmlNode *mesh)
{
  static const ms_element *const kinds[] = {&ms_line, &ms_triangle, &ms_tetrahedron};
  MS_SCRATCH(scratch);
  const int k = ms_text_rank(ms_xml_attribute(mesh, "celltype"), "interval triangle tetrahedron");
  int dimension, count = 0;
  double *rows = NULL;
  MS_TRY(ms_xml_count(mesh, "dim", &dimension));
  if (k < 0 || dimension > 3)
    return ms_xml_fail(
        mesh, "the celltype must be tetrahedron, triangle or interval, in up to three dimensions");
  MS_TRY(read_rows(&scratch, mesh, "vertices", (const char *[]){"x", "y", "z"}, dimension, &count,
                   &rows));
  for (size_t p = 0; p < (size_t)count; p++)
    MS_TRY(ms_xml_blame(mesh, ms_contents_add_point(file, rows + p * MS_MAX_CORNERS)));
  MS_TRY(read_rows(&scratch, mesh, "cells", (const char *[]){"v0", "v1", "v2", "v3"}, k + 2, &count,
                   &rows));
  for (int c = 0; c < count; c++)
    MS_TRY(ms_xml_blame(
        mesh, ms_contents_add_cell(file, kinds[k], rows + (size_t)c * MS_MAX_CORNERS, 0, c)));
  return MS_OK;
}

static int compare_nodes(const void *a, const void *b)
{
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Face i of a cell is the one without its i-th node, counted in rising order. */
static ms_status read_marker(ms_contents *file, const xmlNode *marker, int dimension)
{
  const ms_contents *mesh = file->host ? file->host : file;
  const bool by_cell = ms_xml_is(marker, "value");
  double value, nodes[MS_MAX_NODES];
  int index, face = 0;
  MS_TRY(ms_xml_number(marker, "value", &value));
  MS_TRY(ms_xml_count(marker, by_cell ? "cell_index" : "index", &index));
  if (by_cell)
    MS_TRY(ms_xml_count(marker, "local_entity", &face));
  const ms_file_cell cell =
      index < mesh->cells.count ? mesh->cells.items[index] : (ms_file_cell){0};
  const ms_element *kind = mesh->cells.count ? mesh->cells.items[0].kind : NULL;
  if (!kind || dimension < kind->dimension - by_cell || ms_tag_of(value) == 0)
    return MS_OK; /* bare numbers of faces depend on DOLFIN's version */
  if (cell.kind != kind || face >= kind->corner_count || dimension > kind->dimension)
    return ms_xml_fail(marker, "the marker's cell or face is out of range");
  if (dimension == kind->dimension && !file->host)
    return ms_contents_repeat_cell(file, index, ms_tag_of(value));
  for (int a = 0; a < kind->node_count; a++)
    nodes[a] = mesh->nodes.items[cell.first + a];
  if (dimension == kind->dimension)
    return ms_contents_add_cell(file, kind, nodes, ms_tag_of(value), index);
  qsort(nodes, (size_t)kind->corner_count, sizeof *nodes, compare_nodes);
  nodes[face] = nodes[kind->corner_count - 1];
  return ms_contents_add_cell(file, kind->face->linear, nodes, ms_tag_of(value), index);
}

static ms_status read_markers(ms_contents *file, const xmlNode *parent)
{
  MS_FOR_CHILDREN(child, parent, NULL) {
    int dimension;
    if (ms_xml_is(child, "value") || ms_xml_is(child, "entity")) {
      MS_TRY(ms_xml_count(parent, "dim", &dimension));
      MS_TRY(read_marker(file, child, dimension));
    } else if (ms_text_rank((const char *)child->name,
                            "mesh domains mesh_function mesh_value_collection") >= 0) {
      MS_TRY(read_markers(file, child));
    }
  }
  return MS_OK;
}

ms_status ms_read_dolfin(ms_contents *file, const xmlNode *root)
{
  file->format = "DOLFIN XML";
  if (ms_xml_child(root, "mesh")) {
    file->host = NULL;
    MS_TRY(read_mesh(file, ms_xml_child(root, "mesh")));
  }
  return read_markers(file, root);
}
