#include "mesh/element.h"

#include "base/machine.h"

#define LOW 0.21132486540518713 /* Gauss points on [0, 1] */
#define HIGH 0.78867513459481287
#define NEAR 0.58541019662496845 /* the tetrahedron's four-point rule */
#define FAR 0.13819660112501052

/* Local coordinates run from 0 to 1. */
MS_INLINE ms_shape product_shape(int dimensions, ms_vec3 local)
{
  ms_shape shape = {0};
#pragma GCC unroll 8
  for (int a = 0; a < 1 << dimensions; a++) {
    double factor[3] = {1, 1, 1}, slope[3] = {0, 0, 0};
    for (int d = 0; d < dimensions; d++) {
      slope[d] = 2 * ms_hexahedron.corners[a].at[d] - 1;
      factor[d] = slope[d] > 0 ? local.at[d] : 1 - local.at[d];
    }
    shape.value[a] = factor[0] * factor[1] * factor[2];
    for (int d = 0; d < 3; d++)
      shape.gradient[a].at[d] = slope[d] * factor[(d + 1) % 3] * factor[(d + 2) % 3];
  }
  return shape;
}

static ms_shape simplex_shape(int dimensions, ms_vec3 local)
{
  ms_shape shape = {.value = {1}};
  for (int d = 0; d < dimensions; d++) {
    shape.value[0] -= local.at[d];
    shape.value[d + 1] = local.at[d];
    shape.gradient[0].at[d] = -1;
    shape.gradient[d + 1].at[d] = 1;
  }
  return shape;
}

static ms_shape hexahedron_shape(ms_vec3 local)
{
  return product_shape(3, local);
}

static ms_shape quadrilateral_shape(ms_vec3 local)
{
  return product_shape(2, local);
}

static ms_shape tetrahedron_shape(ms_vec3 local)
{
  return simplex_shape(3, local);
}

static ms_shape triangle_shape(ms_vec3 local)
{
  return simplex_shape(2, local);
}

/* Node a of child c lies halfway between the parent's corners a and c. */
static void split_product(const ms_element *element, unsigned children[][MS_MAX_NODES])
{
  for (int c = 0; c < element->node_count; c++) {
    for (int a = 0; a < element->node_count; a++) {
      const ms_shape shape = element->shape(
          ms_vec3_scale(0.5, ms_vec3_add(element->corners[a], 1, element->corners[c])));
      children[c][a] = 0;
      for (int b = 0; b < element->node_count; b++)
        children[c][a] |= (unsigned)(shape.value[b] > 0) << b;
    }
  }
}

static void split_hexahedron(const ms_vec3 *nodes, unsigned children[][MS_MAX_NODES])
{
  (void)nodes;
  split_product(&ms_hexahedron, children);
}

static void split_quadrilateral(const ms_vec3 *nodes, unsigned children[][MS_MAX_NODES])
{
  (void)nodes;
  split_product(&ms_quadrilateral, children);
}

static void split_corners(int count, unsigned children[][MS_MAX_NODES])
{
  for (int c = 0; c < count; c++)
    for (int a = 0; a < count; a++)
      children[c][a] = 1U << c | 1U << a;
}

static void split_triangle(const ms_vec3 *nodes, unsigned children[][MS_MAX_NODES])
{
  (void)nodes;
  split_corners(3, children);
  for (int a = 0; a < 3; a++)
    children[3][a] = 1U << a | 1U << (a + 1) % 3;
}

/* The inner octahedron is cut along its shortest diagonal, which keeps the children in shape. */
static void split_tetrahedron(const ms_vec3 *nodes, unsigned children[][MS_MAX_NODES])
{
  int b = 1;
  double shortest = INFINITY;
  for (int i = 1; i <= 3; i++) {
    const double length =
        ms_vec3_distance(ms_vec3_add(nodes[0], 1, nodes[i]),
                         ms_vec3_add(nodes[i % 3 + 1], 1, nodes[(i + 1) % 3 + 1]));
    if (length < shortest * (1 - 1e-6)) { /* rounding must not break a tie */
      shortest = length;
      b = i;
    }
  }
  const unsigned A = 1, B = 1U << b, C = 1U << (b % 3 + 1), D = 1U << ((b + 1) % 3 + 1);
  const unsigned ring[4] = {A | C, A | D, B | D, B | C};
  split_corners(4, children);
  for (int i = 0; i < 4; i++) {
    unsigned *child = children[4 + i];
    child[0] = A | B, child[1] = C | D, child[2] = ring[i], child[3] = ring[(i + 1) % 4];
  }
}

/* clang-format off */
#define SQUARE(a, b, z) {{a, a, z}}, {{b, a, z}}, {{b, b, z}}, {{a, b, z}}
#define CUBE_RULE {8, 0.125, {SQUARE(LOW, HIGH, LOW), SQUARE(LOW, HIGH, HIGH)}}
/* clang-format on */

const ms_element ms_quadrilateral = {.name = "quadrilateral",
                                     .node_count = 4,
                                     .gmsh_type = 3,
                                     .vtk_type = 9,
                                     .corners = {SQUARE(0, 1, 0)},
                                     .shape = quadrilateral_shape,
                                     .mass_rule = {4, 0.25, {SQUARE(LOW, HIGH, 0)}},
                                     .split = split_quadrilateral};

const ms_element ms_triangle = {
    .name = "triangle",
    .node_count = 3,
    .gmsh_type = 2,
    .vtk_type = 5,
    .corners = {{{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}},
    .shape = triangle_shape,
    /* One point is exact for a pressure's forces and for the volume behind a flat face. */
    .mass_rule = {1, 0.5, {{{1.0 / 3, 1.0 / 3, 0}}}},
    .split = split_triangle};

const ms_element ms_hexahedron = {
    .name = "hexahedron",
    .node_count = 8,
    .gmsh_type = 5,
    .vtk_type = 12,
    .corners = {SQUARE(0, 1, 0), SQUARE(0, 1, 1)},
    .shape = hexahedron_shape,
    .stiffness_rule = CUBE_RULE,
    .mass_rule = CUBE_RULE,
    .mirror = {4, 5, 6, 7, 0, 1, 2, 3},
    .face = &ms_quadrilateral,
    .face_count = 6,
    .faces = {{0, 4, 7, 3}, {1, 2, 6, 5}, {0, 1, 5, 4}, {3, 7, 6, 2}, {0, 3, 2, 1}, {4, 5, 6, 7}},
    .split = split_hexahedron};

const ms_element ms_tetrahedron = {
    .name = "tetrahedron",
    .node_count = 4,
    .gmsh_type = 4,
    .vtk_type = 10,
    .corners = {{{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}},
    .shape = tetrahedron_shape,
    .stiffness_rule = {1, 1.0 / 6, {{{0.25, 0.25, 0.25}}}},
    .mass_rule = {4,
                  1.0 / 24,
                  {{{FAR, FAR, FAR}}, {{NEAR, FAR, FAR}}, {{FAR, NEAR, FAR}}, {{FAR, FAR, NEAR}}}},
    .mirror = {0, 2, 1, 3},
    .face = &ms_triangle,
    .face_count = 4,
    .faces = {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}},
    .split = split_tetrahedron};

double ms_element_map(const ms_element *element, const ms_vec3 *nodes, ms_vec3 local,
                      ms_shape *shape)
{
  *shape = element->shape(local);
  ms_mat3 jacobian = {0};
  for (int a = 1; a < element->node_count; a++)
    ms_mat3_add_outer(&jacobian, 1, ms_vec3_subtract(nodes[a], nodes[0]), shape->gradient[a]);
  const ms_mat3 inverse = ms_mat3_inverse_transpose(&jacobian);
  for (int a = 0; a < element->node_count; a++)
    shape->gradient[a] = ms_mat3_apply(&inverse, shape->gradient[a]);
  return ms_mat3_determinant(&jacobian);
}

ms_vec3 ms_element_centre(const ms_element *element)
{
  ms_vec3 centre = {0};
  for (int a = 0; a < element->node_count; a++)
    centre = ms_vec3_add(centre, 1.0 / element->node_count, element->corners[a]);
  return centre;
}

double ms_element_volume(const ms_element *element, const ms_vec3 *nodes)
{
  const ms_quadrature *rule = &element->stiffness_rule;
  ms_shape shape;
  double volume = 0;
  for (int q = 0; q < rule->count; q++)
    volume += rule->weight * ms_element_map(element, nodes, rule->points[q], &shape);
  return volume;
}

double ms_element_quality(const ms_element *element, const ms_vec3 *nodes)
{
  const int size = element->face->node_count;
  double lengths[MS_MAX_NODES] = {1, 1, 1, 1, 1, 1, 1, 1}, least = INFINITY;
  /* Each edge leaves each of its ends once, going round the faces. */
  for (int f = 0; f < element->face_count; f++)
    for (int i = 0; i < size; i++)
      lengths[element->faces[f][i]] *=
          ms_vec3_distance(nodes[element->faces[f][i]], nodes[element->faces[f][(i + 1) % size]]);
  for (int a = 0; a < element->node_count; a++) {
    ms_shape shape;
    const double determinant = ms_element_map(element, nodes, element->corners[a], &shape);
    least = fmin(least, lengths[a] > 0 ? determinant / lengths[a] : 0);
  }
  return element == &ms_tetrahedron ? M_SQRT2 * least : least;
}

ms_face_point ms_face_point_at(const ms_element *face, const ms_vec3 *nodes, int point)
{
  ms_face_point result = {.shape = face->shape(face->mass_rule.points[point])};
  for (int a = 0; a < face->node_count; a++) {
    result.position = ms_vec3_add(result.position, result.shape.value[a], nodes[a]);
    for (int d = 0; d < 2; d++)
      result.tangents[d] =
          ms_vec3_add(result.tangents[d], result.shape.gradient[a].at[d], nodes[a]);
  }
  result.area =
      ms_vec3_scale(face->mass_rule.weight, ms_vec3_cross(result.tangents[0], result.tangents[1]));
  return result;
}

ms_vec3 ms_face_area(const ms_element *face, const ms_vec3 *nodes)
{
  ms_vec3 area = {0};
  for (int q = 0; q < face->mass_rule.count; q++)
    area = ms_vec3_add(area, 1, ms_face_point_at(face, nodes, q).area);
  return area;
}
