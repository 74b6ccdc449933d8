/* VTK's cell types, which its two file formats share. */
#include "mesh/read/formats.h"

enum {
  POLY_VERTEX = 2,
  POLY_LINE = 4,
  STRIP = 6,
  POLYGON = 7,
  PIXEL = 8,
  VOXEL = 11,
  QUADRILATERAL8 = 23,
  HEXAHEDRON20 = 25,
  LAGRANGE_CURVE = 68,
  LAGRANGE_TRIANGLE,
  LAGRANGE_QUADRILATERAL,
  LAGRANGE_TETRAHEDRON,
  LAGRANGE_HEXAHEDRON
};

static const ms_element *kind_of(double type, double count)
{
  static const struct {
    int type, count;
    const ms_element *kind;
  } others[] = {{POLY_VERTEX, 1, &ms_vertex},
                {POLY_LINE, 2, &ms_line},
                {STRIP, 3, &ms_triangle},
                {POLYGON, 3, &ms_triangle},
                {POLYGON, 4, &ms_quadrilateral},
                {PIXEL, 4, &ms_quadrilateral},
                {VOXEL, 8, &ms_hexahedron},
                {QUADRILATERAL8, 8, &ms_quadrilateral},
                {HEXAHEDRON20, 20, &ms_hexahedron},
                {LAGRANGE_CURVE, 2, &ms_line},
                {LAGRANGE_TRIANGLE, 3, &ms_triangle},
                {LAGRANGE_TRIANGLE, 6, &ms_triangle6},
                {LAGRANGE_QUADRILATERAL, 4, &ms_quadrilateral},
                {LAGRANGE_TETRAHEDRON, 4, &ms_tetrahedron},
                {LAGRANGE_TETRAHEDRON, 10, &ms_tetrahedron10},
                {LAGRANGE_HEXAHEDRON, 8, &ms_hexahedron}};
  for (int i = 0; i < MS_COUNT(others); i++) {
    const ms_element *kind = others[i].kind;
    if (type == others[i].type && count == others[i].count)
      return kind;
    for (int order = 0; order < 2; order++, kind = kind->quadratic)
      if (type == kind->vtk_type && count == kind->node_count)
        return kind;
  }
  return NULL;
}

ms_status ms_contents_add_vtk_cell(ms_contents *file, double type, double count,
                                   const double *nodes)
{
  const ms_element *kind = kind_of(type, count);
  double turned[MS_MAX_CORNERS];
  if (!kind && type != 0 && type != POLY_VERTEX && type != POLY_LINE)
    return ms_fail(MS_ERROR_INPUT,
                   "element %d has VTK type %g and %g nodes; only tetrahedra and hexahedra of the "
                   "first and second order are read, with their faces",
                   file->cells.count, type, count);
  file->drops_middle_nodes |= type == HEXAHEDRON20;
  const bool in_rows = type == PIXEL || type == VOXEL;
  for (int a = 0; in_rows && a < count; a++)
    turned[a] = nodes[a ^ (a >> 1 & 1)];
  return ms_contents_add_cell(file, kind, in_rows ? turned : nodes, 0, file->cells.count);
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
                                    nodes + (size_t)first));
  }
  return MS_OK;
}
