#include "mesh/element.h"

#include "base/machine.h"

/* Each shape function is a product with one factor for each coordinate. */
MS_INLINE void product_shape(const ms_element *element, const int order, ms_vec3 local,
                             ms_shape *shape)
{
  double factor[3][3] = {{1}, {1}, {1}}, slope[3][3] = {{0}}; /* for a node at 0, 1/2 and 1 */
  for (int d = 0; d < element->dimension; d++) {
    const double x = local.at[d], bubble = order == 2 ? 4 * x * (1 - x) : 0,
                 rise = order == 2 ? 4 - 8 * x : 0;
    factor[d][0] = 1 - x - bubble / 2, factor[d][1] = bubble, factor[d][2] = x - bubble / 2;
    slope[d][0] = -1 - rise / 2, slope[d][1] = rise, slope[d][2] = 1 - rise / 2;
  }
  for (int a = 0; a < element->node_count; a++) {
    const double *at = element->locals[a].at;
    const int i = (int)(2 * at[0]), j = (int)(2 * at[1]), k = (int)(2 * at[2]);
    shape->value[a] = factor[0][i] * factor[1][j] * factor[2][k];
    shape->gradient[a] = (ms_vec3){{slope[0][i] * factor[1][j] * factor[2][k],
                                    factor[0][i] * slope[1][j] * factor[2][k],
                                    factor[0][i] * factor[1][j] * slope[2][k]}};
  }
}

/* In the barycentric coordinates L: a linear N_a is L_a; a quadratic one is L_a (2 L_a - 1) at a
 * corner, and 4 L_i L_j on an edge. */
static void simplex_shape(const ms_element *element, ms_vec3 local, ms_shape *shape)
{
  const int corners = element->corner_count;
  double L[4] = {1};
  ms_vec3 slopes[4] = {0};
  for (int d = 0; d < element->dimension; d++) {
    L[d + 1] = local.at[d];
    L[0] -= local.at[d];
    slopes[0].at[d] = -1;
    slopes[d + 1].at[d] = 1;
  }
  for (int a = 0; a < corners; a++) {
    shape->value[a] = element->order == 1 ? L[a] : L[a] * (2 * L[a] - 1);
    shape->gradient[a] = ms_vec3_scale(element->order == 1 ? 1 : 4 * L[a] - 1, slopes[a]);
  }
  for (int a = corners; a < element->node_count; a++) {
    const int i = ms_simplex_edges[a - corners][0], j = ms_simplex_edges[a - corners][1];
    shape->value[a] = 4 * L[i] * L[j];
    shape->gradient[a] = ms_vec3_add(ms_vec3_scale(4 * L[i], slopes[j]), 4 * L[j], slopes[i]);
  }
}

void ms_element_shape(const ms_element *element, ms_vec3 local, ms_shape *shape)
{
  if (element->is_simplex)
    simplex_shape(element, local, shape);
  else if (element->order == 1)
    product_shape(element, 1, local, shape);
  else
    product_shape(element, 2, local, shape);
}

double ms_element_map(const ms_element *element, const ms_vec3 *nodes, ms_vec3 local,
                      ms_shape *shape)
{
  ms_element_shape(element, local, shape);
  ms_mat3 tangents = {0};
  for (int a = 1; a < element->node_count; a++)
    ms_mat3_add_outer(&tangents, 1, shape->gradient[a], ms_vec3_subtract(nodes[a], nodes[0]));
  if (element->dimension < 3) {
    const ms_vec3 first = ms_mat3_row(&tangents, 0);
    const ms_vec3 second = element->dimension == 2
                               ? ms_mat3_row(&tangents, 1)
                               : ms_vec3_orthonormal(first, ms_vec3_unit(first));
    tangents = ms_mat3_of_rows(first, second, ms_vec3_unit(ms_vec3_cross(first, second)));
  }
  const ms_mat3 jacobian = ms_mat3_transpose(&tangents),
                inverse = ms_mat3_inverse_transpose(&jacobian);
  for (int a = 0; a < element->node_count; a++)
    shape->gradient[a] = ms_mat3_apply(&inverse, shape->gradient[a]);
  return ms_mat3_determinant(&jacobian);
}

ms_vec3 ms_element_interpolate(const ms_element *element, const ms_vec3 *values, ms_vec3 local)
{
  ms_shape shape;
  ms_vec3 sum = {0};
  ms_element_shape(element, local, &shape);
  for (int a = 0; a < element->node_count; a++)
    sum = ms_vec3_add(sum, shape.value[a], values[a]);
  return sum;
}

/* Newton's method on x(local) = point, from the centre. */
double ms_element_invert(const ms_element *element, const ms_vec3 *nodes, ms_vec3 point,
                         ms_vec3 *local)
{
  ms_shape shape;
  *local = ms_element_centre(element);
  for (int iteration = 0; iteration < 20; iteration++) {
    ms_element_map(element, nodes, *local, &shape);
    ms_vec3 miss = point, change = {0};
    for (int a = 0; a < element->node_count; a++)
      miss = ms_vec3_add(miss, -shape.value[a], nodes[a]);
    for (int a = 0; a < element->node_count; a++)
      change = ms_vec3_add(change, ms_vec3_dot(shape.gradient[a], miss), element->locals[a]);
    *local = ms_vec3_add(*local, 1, change);
    if (ms_vec3_norm(change) < 1e-10) {
      double outside =
          element->dimension < 3 ? ms_vec3_norm(miss) / ms_vec3_distance(nodes[0], nodes[1]) : 0;
      ms_element_shape(element->linear, *local, &shape);
      for (int a = 0; a < element->corner_count; a++)
        outside += fmax(-shape.value[a], 0);
      return outside;
    }
  }
  return INFINITY;
}

ms_vec3 ms_element_clamp(const ms_element *element, ms_vec3 local)
{
  double sum = 0;
  for (int d = 0; d < 3; d++)
    sum += local.at[d] = fmin(fmax(local.at[d], 0), 1);
  return element->is_simplex && sum > 1 ? ms_vec3_scale(1 / sum, local) : local;
}

int ms_element_node_at(const ms_element *element, ms_vec3 local)
{
  for (int a = 0; a < element->node_count; a++) {
    const ms_vec3 miss = ms_vec3_subtract(local, element->locals[a]);
    if (ms_vec3_dot(miss, miss) < 1e-6)
      return a;
  }
  return -1;
}

void ms_element_face_nodes(const ms_element *element, int face, int *nodes)
{
  const ms_element *kind = element->face;
  ms_vec3 corners[MS_MAX_CORNERS] = {0};
  for (int i = 0; i < kind->corner_count; i++) {
    nodes[i] = element->faces[face][i];
    corners[i] = element->locals[nodes[i]];
  }
  for (int i = kind->corner_count; i < kind->node_count; i++)
    nodes[i] =
        ms_element_node_at(element, ms_element_interpolate(kind->linear, corners, kind->locals[i]));
}

int ms_element_edges(const ms_element *element, int (*ends)[2])
{
  int count = 0;
  for (int b = 1; b < element->corner_count; b++) {
    for (int a = 0; a < b; a++) {
      const ms_vec3 step = ms_vec3_subtract(element->locals[a], element->locals[b]);
      if (element->is_simplex || ms_vec3_dot(step, step) == 1) {
        ends[count][0] = a;
        ends[count++][1] = b;
      }
    }
  }
  return count;
}

ms_vec3 ms_element_centre(const ms_element *element)
{
  ms_vec3 centre = {0};
  for (int d = 0; d < element->dimension; d++)
    centre.at[d] = element->is_simplex ? 1.0 / element->corner_count : 0.5;
  return centre;
}

double ms_element_volume(const ms_element *element, const ms_vec3 *nodes)
{
  const ms_quadrature *rule = &element->stiffness_rule;
  ms_shape shape;
  double volume = 0;
  for (int q = 0; q < rule->count; q++)
    volume +=
        rule->points[q].weight * ms_element_map(element, nodes, rule->points[q].local, &shape);
  return volume;
}

double ms_element_quality(const ms_element *element, const ms_vec3 *nodes)
{
  const double regular =
      element->is_simplex ? sqrt(pow(2, element->dimension) / element->corner_count) : 1;
  double lengths[MS_MAX_CORNERS] = {1, 1, 1, 1, 1, 1, 1, 1}, least = INFINITY;
  int ends[MS_MAX_EDGES][2];
  ms_shape shape;
  for (int e = ms_element_edges(element, ends) - 1; e >= 0; e--) {
    const double length = ms_vec3_distance(nodes[ends[e][0]], nodes[ends[e][1]]);
    lengths[ends[e][0]] *= length;
    lengths[ends[e][1]] *= length;
  }
  /* A curved element may fold inside though its corners are sound. */
  if (element->order > 1)
    for (int q = 0; q < element->mass_rule.count; q++)
      if (!(ms_element_map(element, nodes, element->mass_rule.points[q].local, &shape) > 0))
        return 0;
  for (int a = 0; a < element->corner_count; a++) {
    const double scaled = ms_element_map(element, nodes, element->locals[a], &shape) / lengths[a];
    least = fmin(least, isfinite(scaled) ? regular * scaled : 0);
  }
  return least;
}

void ms_face_point_at(const ms_element *face, const ms_vec3 *nodes,
                      const ms_quadrature_point *where, ms_face_point *point)
{
  ms_element_shape(face, where->local, &point->shape);
  /* The end of a cable and the rim of a sheet are 1 mm across. */
  point->tangents[0] = (ms_vec3){{0, face->dimension < 1, 0}};
  point->tangents[1] = (ms_vec3){{0, 0, face->dimension < 2}};
  point->position = (ms_vec3){{0}};
  for (int a = 0; a < face->node_count; a++) {
    point->position = ms_vec3_add(point->position, point->shape.value[a], nodes[a]);
    for (int d = 0; d < 2; d++)
      point->tangents[d] =
          ms_vec3_add(point->tangents[d], point->shape.gradient[a].at[d], nodes[a]);
  }
  point->area = ms_vec3_scale(where->weight, ms_vec3_cross(point->tangents[0], point->tangents[1]));
}
