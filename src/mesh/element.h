/* Reference elements of the first and second order, in zero to three dimensions. Local coordinates
 * run from 0 to 1. Nodes are in VTK's order, which puts the corners first. */
#ifndef MS_MESH_ELEMENT_H
#define MS_MESH_ELEMENT_H

#include <stdbool.h>

#include "base/tensor.h"

enum {
  MS_MAX_CORNERS = 8,
  MS_MAX_EDGES = 12,
  MS_MAX_NODES = 27,
  MS_MAX_POINTS = 27,
  MS_MAX_FACE_NODES = 9
};

/* The shape function of each node, and its gradient, at one point. */
typedef struct {
  double value[MS_MAX_NODES];
  ms_vec3 gradient[MS_MAX_NODES];
} ms_shape;

typedef struct {
  ms_vec3 local;
  double weight;
} ms_quadrature_point;

typedef struct {
  int count;
  const ms_quadrature_point *points;
} ms_quadrature;

typedef struct ms_element {
  const char *name;
  int dimension, order, corner_count, node_count;
  bool is_simplex;
  int gmsh_type, vtk_type;
  const int *gmsh_order; /* our number of each of Gmsh's nodes; NULL where they agree */
  const ms_vec3 *locals; /* the local coordinates of each node */
  /* On a face, the stiffness rule is exact for a pressure's forces and the volume behind it. A
   * linear hexahedron's stiffness point c lies next to its corner c. */
  ms_quadrature stiffness_rule, mass_rule;
  const struct ms_element *linear, *quadratic,
      *face; /* this shape in each order; its faces' kind */
  int face_count;
  const int (*faces)[4]; /* the corners of each face, anticlockwise from outside */
} ms_element;

extern const ms_element ms_vertex, ms_line, ms_triangle, ms_quadrilateral, ms_tetrahedron,
    ms_hexahedron;
extern const ms_element ms_line3, ms_triangle6, ms_quadrilateral9, ms_tetrahedron10,
    ms_hexahedron27;
/* Only files have this one. It has the first 20 of the 27 nodes, and no shape functions. */
extern const ms_element ms_hexahedron20;
/* All of those, and then NULL. */
extern const ms_element *const ms_elements[];
/* The corners at the ends of the edge on which each further node of a quadratic simplex lies. */
extern const int ms_simplex_edges[6][2];

/* The shape functions, with their gradients by the local coordinates. */
void ms_element_shape(const ms_element *element, ms_vec3 local, ms_shape *shape);
/* The shape functions, with their gradients in space, for an element whose nodes lie at `nodes`.
 * Returns the Jacobian determinant. A line or a surface element is taken to be 1 mm thick. */
double ms_element_map(const ms_element *element, const ms_vec3 *nodes, ms_vec3 local,
                      ms_shape *shape);
ms_vec3 ms_element_interpolate(const ms_element *element, const ms_vec3 *values, ms_vec3 local);
/* Finds the local coordinates of `point`, or of its projection on a line or a surface. Returns how
 * far outside the element the point is, in element sizes; infinity if Newton's method fails. */
double ms_element_invert(const ms_element *element, const ms_vec3 *nodes, ms_vec3 point,
                         ms_vec3 *local);

/* Brings local coordinates that are outside the element to its boundary. */
ms_vec3 ms_element_clamp(const ms_element *element, ms_vec3 local);

/* The node at this local position, or -1. */
int ms_element_node_at(const ms_element *element, ms_vec3 local);
/* All the nodes of a face, in the order of its own kind of element. */
void ms_element_face_nodes(const ms_element *element, int face, int *nodes);
/* Fills in the corners at the ends of each edge, and returns their number. */
int ms_element_edges(const ms_element *element, int (*ends)[2]);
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

void ms_face_point_at(const ms_element *face, const ms_vec3 *nodes,
                      const ms_quadrature_point *where, ms_face_point *point);

#endif
