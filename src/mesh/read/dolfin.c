/* DOLFIN's XML: a mesh with its domains, or the markers of a mesh in another file. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "mesh/node_sets.h"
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
  const int k = ms_text_index(ms_xml_attribute(mesh, "celltype"), "interval triangle tetrahedron");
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

/* The mesh that the markers are for. */
typedef struct {
  const ms_contents *file;
  const ms_element *kind;
  int cell_count;
} marked_mesh;

/* DOLFIN's face i of a cell is the one without its i-th node, counted in rising order. */
static void face_nodes(const marked_mesh *mesh, int cell, int face, int *nodes)
{
  const int count = mesh->kind->corner_count;
  memcpy(nodes, mesh->file->nodes.items + mesh->file->cells.items[cell].first,
         count * sizeof *nodes);
  ms_sort_indices(count, nodes);
  nodes[face] = nodes[count - 1];
}

static ms_status add_cell(ms_contents *file, const ms_element *kind, const int *nodes, int tag,
                          int label)
{
  double numbers[MS_MAX_NODES] = {0};
  for (int a = 0; a < kind->node_count; a++)
    numbers[a] = nodes[a];
  return ms_contents_add_cell(file, kind, numbers, tag, label);
}

static ms_status read_marker(ms_contents *file, const marked_mesh *mesh, const xmlNode *marker,
                             int dimension, int tag)
{
  const bool by_cell = ms_xml_is(marker, "value");
  const ms_element *kind = mesh->kind;
  int nodes[MS_MAX_CORNERS], index, face = 0;
  MS_TRY(ms_xml_count(marker, by_cell ? "cell_index" : "index", &index));
  if (by_cell)
    MS_TRY(ms_xml_count(marker, "local_entity", &face));
  if (index >= mesh->cell_count || face >= kind->corner_count || dimension > kind->dimension)
    return ms_xml_fail(marker, "the marker's cell or face is out of range");
  if (dimension < kind->dimension) {
    face_nodes(mesh, index, face, nodes);
    return add_cell(file, kind->face->linear, nodes, tag, index);
  }
  if (!file->host)
    return ms_contents_repeat_cell(file, index, tag);
  return add_cell(file, kind, mesh->file->nodes.items + mesh->file->cells.items[index].first, tag,
                  index);
}

typedef struct {
  ms_node_set set;
  int owners;
} facet;

/* Lists the facets in the order in which the cells first have them, as DOLFIN did until 2016. */
static ms_status list_facets(ms_pool *pool, const marked_mesh *mesh, int *count, facet **facets)
{
  const int size = mesh->kind->corner_count - 1;
  ms_node_sets sets;
  MS_TRY(ms_node_sets_create(pool, mesh->file->points.count, &sets));
  MS_NEW(pool, *facets, (size_t)mesh->cell_count * (size + 1));
  for (int c = 0; c < mesh->cell_count; c++) {
    for (int face = 0, number; face <= size; face++) {
      int corners[MS_MAX_CORNERS];
      face_nodes(mesh, c, face, corners);
      MS_TRY(ms_node_sets_add(&sets, size, corners, &number));
      (*facets)[number].set = sets.sets.items[number];
      (*facets)[number].owners++;
    }
  }
  *count = sets.sets.count;
  return MS_OK;
}

static int compare_facets(const void *a, const void *b)
{
  const int *first = ((const facet *)a)->set.nodes, *second = ((const facet *)b)->set.nodes;
  int i = 0;
  while (i < 2 && first[i] == second[i])
    i++;
  return (first[i] > second[i]) - (first[i] < second[i]);
}

/* A tag lies on the boundary or inside. This counts the facets that are not where most of their tag
 * is, which under the wrong numbering are many. */
static ms_status count_strays(int count, const facet *facets, const int *tags, int *strays)
{
  MS_SCRATCH(scratch);
  int *sides[2], sizes[2] = {0};
  for (int side = 0; side < 2; side++) {
    MS_NEW(&scratch, sides[side], count);
    for (int f = 0; f < count; f++)
      if (tags[f] && (facets[f].owners > 1) == side)
        sides[side][sizes[side]++] = tags[f];
    ms_sort_indices(sizes[side], sides[side]);
  }
  *strays = 0;
  for (int i = 0, j = 0; i < sizes[0] && j < sizes[1];) {
    const int outer = sides[0][i], inner = sides[1][j];
    *strays += outer == inner;
    i += outer <= inner;
    j += inner <= outer;
  }
  return MS_OK;
}

/* Guesses whether the facets have that order, or are sorted by their nodes, as since 2016. */
static ms_status choose_numbering(ms_contents *file, int count, const int *tags, facet **facets)
{
  facet *sorted;
  int strays[2];
  MS_NEW(file->pool, sorted, count);
  qsort(memcpy(sorted, *facets, count * sizeof *sorted), (size_t)count, sizeof *sorted,
        compare_facets);
  MS_TRY(count_strays(count, *facets, tags, &strays[0]));
  MS_TRY(count_strays(count, sorted, tags, &strays[1]));
  const bool is_new = strays[1] <= strays[0];
  *facets = is_new ? sorted : *facets;
  if (strays[is_new] == 0 && strays[!is_new] > 0)
    return MS_OK;
  return ms_contents_note(file,
                          "Its facets have bare numbers, which are taken as DOLFIN's %s 2016; look "
                          "at the tags after 'myosplit mesh convert'.",
                          is_new ? "since" : "before");
}

static ms_status read_tag(ms_contents *file, const xmlNode *marker, int *tag)
{
  const int truth = ms_text_index(ms_xml_attribute(marker, "value"), "false true");
  double value = truth;
  if (truth < 0)
    MS_TRY(ms_xml_number(marker, "value", &value));
  *tag = ms_tag_of(value);
  return value == floor(value)
             ? MS_OK
             : ms_contents_ignore(file, "the fractions of markers that are not whole");
}

static ms_status read_numbered_facets(ms_contents *file, const marked_mesh *mesh,
                                      const xmlNode *function)
{
  MS_SCRATCH(scratch);
  facet *facets;
  int count, size, index, *tags;
  MS_TRY(list_facets(&scratch, mesh, &count, &facets));
  MS_TRY(ms_xml_count(function, "size", &size));
  if (size != count)
    return ms_contents_ignore(file, "the markers of %d facets, since the mesh has %d", size, count);
  MS_NEW(&scratch, tags, count);
  MS_FOR_CHILDREN(marker, function, "entity") {
    MS_TRY(ms_xml_count(marker, "index", &index));
    if (index >= count)
      return ms_xml_fail(marker, "the marker's face is out of range");
    MS_TRY(read_tag(file, marker, &tags[index]));
  }
  MS_TRY(choose_numbering(file, count, tags, &facets));
  for (int f = 0; f < count; f++)
    if (tags[f])
      MS_TRY(add_cell(file, mesh->kind->face->linear, facets[f].set.nodes, tags[f], f));
  return MS_OK;
}

static ms_status read_function(ms_contents *file, const marked_mesh *mesh, const xmlNode *function)
{
  int dimension, tag = 0;
  MS_TRY(ms_xml_count(function, "dim", &dimension));
  if (!mesh->kind)
    return ms_contents_ignore(file, "the markers, which need a mesh of simplices");
  if (dimension == mesh->kind->dimension - 1 && ms_xml_child(function, "entity"))
    return read_numbered_facets(file, mesh, function);
  MS_FOR_CHILDREN(marker, function, NULL) {
    MS_TRY(read_tag(file, marker, &tag));
    if (tag && dimension < mesh->kind->dimension - 1)
      return ms_contents_ignore(file, "the markers of dimension %d", dimension);
    if (tag)
      MS_TRY(read_marker(file, mesh, marker, dimension, tag));
  }
  return MS_OK;
}

static ms_status read_markers(ms_contents *file, const marked_mesh *mesh, const xmlNode *parent)
{
  if (ms_xml_child(parent, "value") || ms_xml_child(parent, "entity"))
    return read_function(file, mesh, parent);
  MS_FOR_CHILDREN(child, parent, NULL) {
    const char *name = (const char *)child->name;
    if (ms_text_index(name, "mesh domains mesh_function mesh_value_collection") >= 0)
      MS_TRY(read_markers(file, mesh, child));
    else if (ms_text_index(name, "vertices cells") < 0 && ms_xml_child(child, NULL))
      MS_TRY(ms_contents_ignore(file, "the <%.30s>", name));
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
  marked_mesh mesh = {.file = file->host ? file->host : file};
  const ms_file_cell *cells = mesh.file->cells.items;
  while (mesh.cell_count < mesh.file->cells.count && cells[mesh.cell_count].kind == cells[0].kind &&
         cells[mesh.cell_count].origin == mesh.cell_count)
    mesh.cell_count++;
  if (mesh.cell_count && cells[0].kind &&
      cells[0].kind->corner_count == cells[0].kind->dimension + 1 && cells[0].kind->dimension > 0)
    mesh.kind = cells[0].kind;
  return read_markers(file, &mesh, root);
}
