/* Reference elements. Nodes are in the order of VTK and Gmsh, which agree for these. */
#ifndef MS_MESH_ELEMENT_H
#define MS_MESH_ELEMENT_H

#include "base/tensor.h"

enum {
  MS_MAX_NODES = 8,
  MS_MAX_POINTS = 8,
  MS_MAX_FACE_NODES = 4,
  MS_CHILDREN = 8,
  MS_FACE_CHILDREN = 4
};

typedef struct {
  double value[MS_MAX_NODES];
  ms_vec3 gradient[MS_MAX_NODES];
} ms_shape;

typedef struct {
  int count;
  double weight; /* the same at each point */
  ms_vec3 points[MS_MAX_POINTS];
} ms_quadrature;

typedef struct ms_element {
  const char *name;
  int node_count, gmsh_type, vtk_type;
  ms_vec3 corners[MS_MAX_NODES];
  ms_shape (*shape)(ms_vec3 local);
  ms_quadrature stiffness_rule, mass_rule;
  int mirror[MS_MAX_NODES]; /* the order that turns the element inside out */
  const struct ms_element *face;
  int face_count;
  int faces[6][MS_MAX_FACE_NODES]; /* anticlockwise from outside */
  /* Uniform refinement. Each node of each child is the mean of the parent's nodes whose bits are
   * set. `nodes` may be NULL for a face. */
  void (*split)(const ms_vec3 *nodes, unsigned children[][MS_MAX_NODES]);
} ms_element;

/* A hexahedron's child c holds its stiffness point c. */
extern const ms_element ms_hexahedron, ms_tetrahedron, ms_quadrilateral, ms_triangle;

/* The shape functions at a local position, with gradients by the coordinates of `nodes`. Returns
 * the determinant of the map. */
double ms_element_map(const ms_element *element, const ms_vec3 *nodes, ms_vec3 local,
                      ms_shape *shape);
ms_vec3 ms_element_centre(const ms_element *element);
double ms_element_volume(const ms_element *element, const ms_vec3 *nodes);
/* The least scaled Jacobian at a corner: 1 for a cube or a regular tetrahedron, 0 when flat. */
double ms_element_quality(const ms_element *element, const ms_vec3 *nodes);

/* A face at one of its quadrature points. */
typedef struct {
  ms_shape shape; /* gradients are by the two local coordinates */
  ms_vec3 position, tangents[2];
  ms_vec3 area; /* the outward normal times the point's share of the area */
} ms_face_point;

ms_face_point ms_face_point_at(const ms_element *face, const ms_vec3 *nodes, int point);
ms_vec3 ms_face_area(const ms_element *face, const ms_vec3 *nodes);

#endif
