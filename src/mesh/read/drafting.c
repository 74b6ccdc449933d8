/* From a file's cells, of any kinds, to a draft with one kind of element. */
#include <string.h>

#include "base/text.h"
#include "mesh/read/account.h"
#include "mesh/read/join.h"

/* What kinds of cell a file has in its highest dimension. */
typedef struct {
  int by_corners[MS_MAX_CORNERS + 1]; /* the number of cells with each number of distinct corners */
  int count, quadratic, serendipity;  /* all; those of second order; hexahedra of 20 nodes */
  const ms_element *shape;            /* the linear kind of the last */
  bool is_mixed;
} census;

static int distinct_corners(const ms_contents *file, const ms_file_cell *cell)
{
  const int *nodes = file->nodes.items + cell->first;
  int count = 0;
  for (int a = 0; a < cell->kind->corner_count; a++) {
    int first = 0;
    while (nodes[first] != nodes[a])
      first++;
    count += first == a;
  }
  return count;
}

static census take_census(const ms_contents *file, int dimension)
{
  census cells = {.shape = &ms_vertex};
  for (int c = 0; c < file->cells.count; c++) {
    const ms_file_cell *cell = &file->cells.items[c];
    if (!ms_cell_has_dimension(cell, dimension))
      continue;
    const ms_element *shape = cell->kind->linear;
    const int corners = distinct_corners(file, cell);
    cells.is_mixed |= cells.count && cells.shape != shape;
    cells.is_mixed |= !shape->is_simplex && dimension > 1 && corners < shape->corner_count;
    cells.shape = shape;
    cells.by_corners[corners] += cell->origin == c;
    cells.count++;
    cells.quadratic += cell->kind->order == 2;
    cells.serendipity += cell->kind == &ms_hexahedron20;
  }
  return cells;
}

static ms_status choose_element(ms_contents *file, const census *cells, ms_mesh_draft *draft)
{
  draft->element = cells->shape;
  if (cells->is_mixed)
    draft->element = cells->shape->dimension == 3 ? &ms_tetrahedron : &ms_triangle;
  if (cells->serendipity && !cells->is_mixed)
    return ms_contents_note(file, "Of each hexahedron with 20 nodes, only the corners are used.");
  if (cells->quadratic == cells->count)
    draft->element = draft->element->quadratic;
  else if (cells->quadratic)
    return ms_contents_note(file, "Some elements are linear, so of the quadratic ones only the "
                                  "corners are used.");
  return MS_OK;
}

static ms_status note_cut(ms_contents *file, const census *cells, const ms_mesh_draft *draft)
{
  static const char *const solids[] = {"tetrahedra", "pyramids", "wedges", "collapsed hexahedra",
                                       "hexahedra"},
                           *const flats[] = {"triangles", "quadrilaterals"};
  const int least = draft->element->corner_count;
  const char *const *nouns = draft->element->dimension == 3 ? solids : flats;
  char list[200] = "";
  for (int corners = least; corners <= MS_MAX_CORNERS; corners++)
    if (cells->by_corners[corners])
      ms_text_append(list, sizeof list, "%s%s: %d", *list ? ", " : "", nouns[corners - least],
                     cells->by_corners[corners]);
  return ms_contents_note(file, "The mixed or collapsed elements (%s) are cut into %s.", list,
                          nouns[0]);
}

static ms_draft_cell copy_of(const ms_contents *file, const ms_file_cell *cell)
{
  ms_draft_cell copy = {.tag = cell->tag,
                        .origin = cell->origin,
                        .is_used = cell->may_be_inside,
                        .label = cell->label};
  memcpy(copy.nodes, file->nodes.items + cell->first, cell->kind->node_count * sizeof(int));
  return copy;
}

static ms_status draft_elements(ms_contents *file, int dimension, ms_mesh_draft *draft)
{
  const census cells = take_census(file, dimension);
  MS_TRY(choose_element(file, &cells, draft));
  if (cells.is_mixed) {
    MS_TRY(ms_contents_cut(file, draft));
    return note_cut(file, &cells, draft);
  }
  for (int c = 0; c < file->cells.count; c++)
    if (ms_cell_has_dimension(&file->cells.items[c], dimension))
      MS_APPEND(file->pool, draft->elements, copy_of(file, &file->cells.items[c]));
  return MS_OK;
}

static ms_status draft_faces(ms_contents *file, ms_mesh_draft *draft)
{
  const ms_element *face = draft->element->face->linear;
  for (int c = 0; c < file->cells.count; c++) {
    const ms_file_cell *cell = &file->cells.items[c];
    if (!cell->tag || !ms_cell_has_dimension(cell, face->dimension))
      continue;
    if (cell->kind->linear == face)
      MS_APPEND(file->pool, draft->faces, copy_of(file, cell));
    else if (face == &ms_triangle)
      MS_TRY(ms_draft_add_cut_face(file->pool, draft, copy_of(file, cell)));
    else
      MS_TRY(
          ms_contents_ignore(file, "the triangles of tag %d, which fit no hexahedron", cell->tag));
  }
  return MS_OK;
}

/* Names the cells below the faces' dimension, and the faces off the mesh, as unused. Lines on a
 * mesher's outline of the geometry say nothing, but others may be a Purkinje tree. */
static ms_status account_for_lesser_cells(ms_contents *file, const ms_mesh_draft *draft)
{
  static const char *const nouns[] = {"tagged points", "line elements", "faces off the mesh"};
  MS_SCRATCH(scratch);
  const int dimension = draft->element->dimension;
  int counts[3] = {0};
  bool *on_mesh;
  MS_NEW(&scratch, on_mesh, draft->nodes.count);
  for (int e = 0; e < draft->elements.count; e++)
    for (int a = 0; a < draft->element->node_count; a++)
      on_mesh[draft->elements.items[e].nodes[a]] = true;
  for (int c = 0; c < file->cells.count; c++) {
    const ms_file_cell *cell = &file->cells.items[c];
    if (!cell->kind || cell->kind->dimension >= dimension)
      continue;
    const int own = cell->kind->dimension;
    bool is_off = false;
    for (int a = 0; a < cell->kind->corner_count; a++)
      is_off |= own > 0 && !on_mesh[file->nodes.items[cell->first + a]];
    if (own == dimension - 1)
      counts[own] += is_off && !cell->tag;
    else if (cell->origin == c)
      counts[own] += is_off || cell->tag || (own == 1 && !file->has_outlines);
  }
  for (int d = 0; d < 3; d++)
    if (counts[d])
      MS_TRY(ms_contents_ignore(file, "the %s (%d)", nouns[d], counts[d]));
  return MS_OK;
}

ms_status ms_contents_draft(ms_contents *file, double scale, ms_mesh_draft *draft)
{
  const int dimension = ms_contents_dimension(file);
  *draft = (ms_mesh_draft){0};
  if (dimension < 1 || file->points.count == 0)
    return ms_fail(MS_ERROR_INPUT, "%s: the file has no %s", file->path,
                   dimension < 1 ? "elements" : "nodes, so it is only a part of a mesh");
  MS_TRY(ms_contents_weld_collapsed_edges(file));
  for (int p = 0; p < file->points.count; p++)
    MS_APPEND(file->pool, draft->nodes, ms_vec3_scale(scale, file->points.items[p]));
  MS_TRY(draft_elements(file, dimension, draft));
  MS_TRY(draft_faces(file, draft));
  for (int n = 0; n < file->names.count; n++) {
    const ms_file_name *name = &file->names.items[n];
    if (name->dimension == dimension)
      MS_APPEND(file->pool, draft->region_names, name->tag);
    else if (name->dimension == dimension - 1 || name->dimension < 0)
      MS_APPEND(file->pool, draft->names, name->tag);
  }
  for (int s = 0; s < file->node_sets.count; s++)
    MS_APPEND(file->pool, draft->node_sets, file->node_sets.items[s]);
  return account_for_lesser_cells(file, draft);
}

ms_vec3 ms_draft_direction_at(const ms_mesh_draft *draft, const ms_file_array *array, int node)
{
  const int listed = draft->nodes.count - draft->added_nodes.count;
  ms_vec3 sum = {0};
  if (node < listed)
    return ms_vec3_of(array->values + 3 * (size_t)node);
  for (int i = 0; i < 2; i++)
    ms_direction_add(&sum, ms_draft_direction_at(draft, array,
                                                 draft->added_nodes.items[node - listed].nodes[i]));
  return sum;
}
