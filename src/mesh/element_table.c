/* The nodes, faces and quadrature rules of each element. */
#include <stddef.h>

#include "mesh/element.h"

/* clang-format off */
#define SQUARE(z) {{0, 0, z}}, {{1, 0, z}}, {{1, 1, z}}, {{0, 1, z}}
#define SIDES(z) {{.5, 0, z}}, {{1, .5, z}}, {{.5, 1, z}}, {{0, .5, z}}
#define CORNER {{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}
#define CORNER_SIDES {{.5, 0, 0}}, {{.5, .5, 0}}, {{0, .5, 0}}

static const ms_vec3 line_nodes[] = {{{0, 0, 0}}, {{1, 0, 0}}, {{.5, 0, 0}}};
static const ms_vec3 triangle_nodes[] = {CORNER, CORNER_SIDES};
static const ms_vec3 square_nodes[] = {SQUARE(0), SIDES(0), {{.5, .5, 0}}};
static const ms_vec3 tetrahedron_nodes[] = {
  CORNER, {{0, 0, 1}}, CORNER_SIDES, {{0, 0, .5}}, {{.5, 0, .5}}, {{0, .5, .5}}};
static const ms_vec3 cube_nodes[] = {
  SQUARE(0), SQUARE(1), SIDES(0), SIDES(1), SQUARE(.5),
  {{0, .5, .5}}, {{1, .5, .5}}, {{.5, 0, .5}}, {{.5, 1, .5}}, {{.5, .5, 0}}, {{.5, .5, 1}}, {{.5, .5, .5}}};

static const int gmsh_tetrahedron[] = {0, 1, 2, 3, 4, 5, 6, 7, 9, 8};
static const int gmsh_cube[] = {
  0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 16, 9, 17, 10, 18, 19, 12, 15, 13, 14, 24, 22, 20, 21, 23, 25, 26};

const int ms_simplex_edges[6][2] = {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}};
static const int line_ends[][4] = {{0}, {1}};
static const int triangle_sides[][4] = {{0, 1}, {1, 2}, {2, 0}};
static const int square_sides[][4] = {{3, 0}, {1, 2}, {0, 1}, {2, 3}};
static const int tetrahedron_faces[][4] = {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}};
static const int cube_faces[][4] = {
  {0, 4, 7, 3}, {1, 2, 6, 5}, {0, 1, 5, 4}, {3, 7, 6, 2}, {0, 3, 2, 1}, {4, 5, 6, 7}};

/* Gauss rules of two and three points, and their products. */
#define LOW 0.21132486540518713
#define HIGH (1 - LOW)
#define FIRST 0.11270166537925831
#define FOUR(z, w) {{{LOW, LOW, z}}, w}, {{{HIGH, LOW, z}}, w}, {{{HIGH, HIGH, z}}, w}, {{{LOW, HIGH, z}}, w}
#define THREE(y, z, w) {{{FIRST, y, z}}, 5 * (w) / 18}, {{{.5, y, z}}, 8 * (w) / 18}, {{{1 - FIRST, y, z}}, 5 * (w) / 18}
#define NINE(z, w) THREE(FIRST, z, 5 * (w) / 18), THREE(.5, z, 8 * (w) / 18), THREE(1 - FIRST, z, 5 * (w) / 18)

static const ms_quadrature_point vertex1[] = {{{{0, 0, 0}}, 1}};
static const ms_quadrature_point line2[] = {{{{LOW, 0, 0}}, .5}, {{{HIGH, 0, 0}}, .5}};
static const ms_quadrature_point line3[] = {THREE(0, 0, 1.)};
static const ms_quadrature_point square4[] = {FOUR(0, .25)};
static const ms_quadrature_point square9[] = {NINE(0, 1.)};
static const ms_quadrature_point cube8[] = {FOUR(LOW, .125), FOUR(HIGH, .125)};
static const ms_quadrature_point cube27[] = {NINE(FIRST, 5. / 18), NINE(.5, 8. / 18), NINE(1 - FIRST, 5. / 18)};

/* Symmetric rules with positive weights. Six points have degree 4, and fourteen have degree 5; a
 * curved tetrahedron needs degree 3 to pass the patch test. */
#define ORBIT3(a, w) {{{a, a, 0}}, w}, {{{1 - 2 * (a), a, 0}}, w}, {{{a, 1 - 2 * (a), 0}}, w}
#define ORBIT4(a, w) {{{a, a, a}}, w}, {{{1 - 3 * (a), a, a}}, w}, {{{a, 1 - 3 * (a), a}}, w}, {{{a, a, 1 - 3 * (a)}}, w}
#define TURNS(a, b, w) {{{a, b, b}}, w}, {{{b, a, b}}, w}, {{{b, b, a}}, w}
#define ORBIT6(a, w) TURNS(a, .5 - (a), w), TURNS(.5 - (a), a, w)

static const ms_quadrature_point triangle1[] = {{{{1. / 3, 1. / 3, 0}}, .5}};
static const ms_quadrature_point triangle3[] = {ORBIT3(1. / 6, 1. / 6)};
static const ms_quadrature_point triangle6[] = {
  ORBIT3(0.44594849091596489, 0.11169079483900573), ORBIT3(0.091576213509770743, 0.054975871827660934)};
static const ms_quadrature_point tetrahedron1[] = {{{{.25, .25, .25}}, 1. / 6}};
static const ms_quadrature_point tetrahedron4[] = {ORBIT4(0.13819660112501052, 1. / 24)};
static const ms_quadrature_point tetrahedron14[] = {
  ORBIT4(0.092735250310891226, 0.012248840519393658), ORBIT4(0.31088591926330061, 0.018781320953002642),
  ORBIT6(0.045503704125649649, 0.0070910034628469111)};

#define RULE(points) {(int)(sizeof(points) / sizeof((points)[0])), points}

/* Name; dimension, order, corners, nodes; simplex; file types; nodes; rules; related kinds; faces. */
const ms_element ms_vertex = {
  "vertex", 0, 1, 1, 1, false, 15, 1, NULL, line_nodes, RULE(vertex1), RULE(vertex1),
  &ms_vertex, &ms_vertex, NULL, 0, NULL};
const ms_element ms_line = {
  "line", 1, 1, 2, 2, false, 1, 3, NULL, line_nodes, RULE(line2), RULE(line2),
  &ms_line, &ms_line3, &ms_vertex, 2, line_ends};
const ms_element ms_line3 = {
  "quadratic line", 1, 2, 2, 3, false, 8, 21, NULL, line_nodes, RULE(line3), RULE(line3),
  &ms_line, &ms_line3, &ms_vertex, 2, line_ends};
const ms_element ms_triangle = {
  "triangle", 2, 1, 3, 3, true, 2, 5, NULL, triangle_nodes, RULE(triangle1), RULE(triangle3),
  &ms_triangle, &ms_triangle6, &ms_line, 3, triangle_sides};
const ms_element ms_triangle6 = {
  "quadratic triangle", 2, 2, 3, 6, true, 9, 22, NULL, triangle_nodes, RULE(triangle6), RULE(triangle6),
  &ms_triangle, &ms_triangle6, &ms_line3, 3, triangle_sides};
const ms_element ms_quadrilateral = {
  "quadrilateral", 2, 1, 4, 4, false, 3, 9, NULL, square_nodes, RULE(square4), RULE(square4),
  &ms_quadrilateral, &ms_quadrilateral9, &ms_line, 4, square_sides};
const ms_element ms_quadrilateral9 = {
  "quadratic quadrilateral", 2, 2, 4, 9, false, 10, 28, NULL, square_nodes, RULE(square9), RULE(square9),
  &ms_quadrilateral, &ms_quadrilateral9, &ms_line3, 4, square_sides};
const ms_element ms_tetrahedron = {
  "tetrahedron", 3, 1, 4, 4, true, 4, 10, NULL, tetrahedron_nodes, RULE(tetrahedron1), RULE(tetrahedron4),
  &ms_tetrahedron, &ms_tetrahedron10, &ms_triangle, 4, tetrahedron_faces};
const ms_element ms_tetrahedron10 = {
  "quadratic tetrahedron", 3, 2, 4, 10, true, 11, 24, gmsh_tetrahedron, tetrahedron_nodes, RULE(tetrahedron14), RULE(tetrahedron14),
  &ms_tetrahedron, &ms_tetrahedron10, &ms_triangle6, 4, tetrahedron_faces};
const ms_element ms_hexahedron = {
  "hexahedron", 3, 1, 8, 8, false, 5, 12, NULL, cube_nodes, RULE(cube8), RULE(cube8),
  &ms_hexahedron, &ms_hexahedron27, &ms_quadrilateral, 6, cube_faces};
const ms_element ms_hexahedron27 = {
  "quadratic hexahedron", 3, 2, 8, 27, false, 12, 29, gmsh_cube, cube_nodes, RULE(cube27), RULE(cube27),
  &ms_hexahedron, &ms_hexahedron27, &ms_quadrilateral9, 6, cube_faces};
const ms_element ms_hexahedron20 = {
  "hexahedron of 20 nodes", 3, 2, 8, 20, false, 17, 25, gmsh_cube, cube_nodes, {0, NULL}, {0, NULL},
  &ms_hexahedron, &ms_hexahedron27, &ms_quadrilateral9, 6, cube_faces};
const ms_element *const ms_elements[] = {
  &ms_tetrahedron, &ms_hexahedron, &ms_triangle, &ms_quadrilateral, &ms_line, &ms_vertex, &ms_tetrahedron10,
  &ms_hexahedron27, &ms_triangle6, &ms_quadrilateral9, &ms_line3, &ms_hexahedron20, NULL};
/* clang-format on */
