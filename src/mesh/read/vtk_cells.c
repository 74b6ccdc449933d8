/* VTK's cell types, by which the other formats name theirs too. */
#include "base/text.h"
#include "mesh/read/formats.h"

enum {
  EMPTY = 0,
  POLY_VERTEX = 2,
  POLY_LINE = 4,
  STRIP = 6,
  POLYGON = 7,
  PIXEL = 8,
  VOXEL = 11,
  POLYHEDRON = 42,
  LAGRANGE_CURVE = 68,
  LAGRANGE_TRIANGLE,
  LAGRANGE_QUADRILATERAL,
  LAGRANGE_TETRAHEDRON,
  LAGRANGE_HEXAHEDRON,
  LAGRANGE_WEDGE,
  LAGRANGE_PYRAMID
};

/* The file's node at each of ours. */
static const int in_rows[] = {0, 1, 3, 2, 4, 5, 7, 6},
                 of_wedge[] = {0, 1, 2, 2, 3, 4, 5, 5, 6, 7, 2, 8, 9, 10, 5, 11, 12, 13, 14, 14},
                 of_pyramid[] = {0, 1, 2, 3, 4, 4, 4, 4, 5, 6, 7, 8, 4, 4, 4, 4, 9, 10, 11, 12};

/* Nodes beyond those that the kind takes lie within faces or inside, and are dropped. */
typedef struct {
  int type, count;
  const ms_element *kind;
  const int *order; /* NULL where it is ours */
} cell_type;

static const cell_type known_types[] = {{10, 4, &ms_tetrahedron, NULL},
                                        {12, 8, &ms_hexahedron, NULL},
                                        {5, 3, &ms_triangle, NULL},
                                        {9, 4, &ms_quadrilateral, NULL},
                                        {3, 2, &ms_line, NULL},
                                        {1, 1, &ms_vertex, NULL},
                                        {13, 6, &ms_hexahedron, of_wedge},
                                        {14, 5, &ms_hexahedron, of_pyramid},
                                        {21, 3, &ms_line3, NULL},
                                        {22, 6, &ms_triangle6, NULL},
                                        {23, 8, &ms_quadrilateral, NULL},
                                        {24, 10, &ms_tetrahedron10, NULL},
                                        {25, 20, &ms_hexahedron20, NULL},
                                        {26, 15, &ms_hexahedron20, of_wedge},
                                        {27, 13, &ms_hexahedron20, of_pyramid},
                                        {28, 9, &ms_quadrilateral9, NULL},
                                        {29, 27, &ms_hexahedron27, NULL},
                                        {32, 18, &ms_hexahedron20, of_wedge},
                                        {33, 24, &ms_hexahedron20, NULL},
                                        {34, 7, &ms_triangle6, NULL},
                                        {37, 19, &ms_hexahedron20, of_pyramid},
                                        {POLY_VERTEX, 1, &ms_vertex, NULL},
                                        {POLY_LINE, 2, &ms_line, NULL},
                                        {STRIP, 3, &ms_triangle, NULL},
                                        {POLYGON, 3, &ms_triangle, NULL},
                                        {POLYGON, 4, &ms_quadrilateral, NULL},
                                        {PIXEL, 4, &ms_quadrilateral, in_rows},
                                        {VOXEL, 8, &ms_hexahedron, in_rows},
                                        {LAGRANGE_CURVE, 2, &ms_line, NULL},
                                        {LAGRANGE_CURVE, 3, &ms_line3, NULL},
                                        {LAGRANGE_TRIANGLE, 3, &ms_triangle, NULL},
                                        {LAGRANGE_TRIANGLE, 6, &ms_triangle6, NULL},
                                        {LAGRANGE_QUADRILATERAL, 4, &ms_quadrilateral, NULL},
                                        {LAGRANGE_QUADRILATERAL, 9, &ms_quadrilateral9, NULL},
                                        {LAGRANGE_TETRAHEDRON, 4, &ms_tetrahedron, NULL},
                                        {LAGRANGE_TETRAHEDRON, 10, &ms_tetrahedron10, NULL},
                                        {LAGRANGE_HEXAHEDRON, 8, &ms_hexahedron, NULL},
                                        {LAGRANGE_HEXAHEDRON, 27, &ms_hexahedron27, NULL},
                                        {LAGRANGE_WEDGE, 6, &ms_hexahedron, of_wedge},
                                        {LAGRANGE_WEDGE, 18, &ms_hexahedron20, of_wedge},
                                        {LAGRANGE_PYRAMID, 5, &ms_hexahedron, of_pyramid}};

/* VTK 9 exchanged the last two edges of its Lagrange hexahedron, and writers use either order. */
static void sort_last_edges(ms_contents *file)
{
  int *nodes = file->nodes.items + file->nodes.count - ms_hexahedron27.node_count;
  const ms_vec3 *x = file->points.items;
  const ms_vec3 across = ms_vec3_add(ms_vec3_subtract(x[nodes[2]], x[nodes[3]]), 1,
                                     ms_vec3_subtract(x[nodes[6]], x[nodes[7]]));
  if (ms_vec3_dot(across, ms_vec3_subtract(x[nodes[18]], x[nodes[19]])) >= 0)
    return;
  const int node = nodes[18];
  nodes[18] = nodes[19];
  nodes[19] = node;
}

static ms_status add_unknown_cell(ms_contents *file, double type, double count, long label)
{
  if (type == POLY_VERTEX || type == POLY_LINE)
    MS_TRY(ms_contents_ignore(file, type == POLY_LINE ? "the polylines" : "the polyvertices"));
  else if (type != EMPTY)
    return ms_fail(MS_ERROR_INPUT, "element %ld has VTK type %g%s and %g nodes; %s", label, type,
                   type == POLYHEDRON ? ", a polyhedron," : "", count, MS_KINDS_READ);
  return ms_contents_add_cell(file, NULL, NULL, 0, label);
}

ms_status ms_contents_add_vtk_cell(ms_contents *file, double type, double count,
                                   const double *nodes, int tag, long label)
{
  double ours[MS_MAX_NODES];
  for (const cell_type *known = known_types; known < known_types + MS_COUNT(known_types); known++) {
    if (known->type != type || known->count != count)
      continue;
    for (int a = 0; a < known->kind->node_count; a++)
      ours[a] = nodes[known->order ? known->order[a] : a];
    MS_TRY(ms_contents_add_cell(file, known->kind, ours, tag, label));
    if (type == LAGRANGE_HEXAHEDRON && count == 27 && file->points.count)
      sort_last_edges(file);
    return MS_OK;
  }
  return add_unknown_cell(file, type, count, label);
}

int ms_vtk_polydata_type(int list)
{
  return (const int[]){POLY_VERTEX, POLY_LINE, POLYGON, STRIP}[list];
}

ms_status ms_contents_add_vtk_cells(ms_contents *file, int count, const double *offsets,
                                    const double *types, int type, double node_count,
                                    const double *nodes)
{
  for (int c = 0; c < count; c++) {
    const double first = c ? offsets[c - 1] : 0;
    if (!(offsets[c] >= first && offsets[c] <= node_count))
      return ms_fail(MS_ERROR_INPUT, "element %d has the offset %.15g, which is out of range", c,
                     offsets[c]);
    MS_TRY(ms_contents_add_vtk_cell(file, types ? types[c] : type, offsets[c] - first,
                                    nodes + (size_t)first, 0, file->cells.count));
  }
  return MS_OK;
}

ms_status ms_contents_add_vtk_field(ms_contents *file, const char *name, double count,
                                    const double *values)
{
  const bool names_tag = values && count == 2 && values[0] == floor(values[0]) &&
                         ms_tag_of(values[0]) && values[1] >= 0 && values[1] <= 3;
  if (name && names_tag)
    return ms_contents_add_name(file, (int)values[1], ms_tag_of(values[0]), name);
  if (ms_text_index(name, "TimeValue TIME CYCLE") >= 0)
    return MS_OK;
  return ms_contents_ignore(file, "the field '%.80s'", name ? name : "");
}
