#include "mesh/assemble.h"

#include <string.h>

/* The shape functions at a quadrature point; returns its volume. Two-point Gauss rules lie
 * 1/sqrt(3) of the way out from the centre. At sqrt(2/3) they give the blended matrices. */
static double map_point(const ms_element *element, const ms_vec3 *x, ms_mass kind,
                        ms_quadrature_point point, ms_shape *shape)
{
  if (kind == MS_MASS_BLENDED && !element->is_simplex) {
    const ms_vec3 centre = ms_element_centre(element);
    point.local = ms_vec3_add(centre, M_SQRT2, ms_vec3_subtract(point.local, centre));
  }
  return point.weight * ms_element_map(element, x, point.local, shape);
}

void ms_mesh_element_mass(const ms_mesh *mesh, int element, ms_mass kind, double *local)
{
  const ms_quadrature *rule = &mesh->element->mass_rule;
  const int size = mesh->element->node_count;
  double lumping = kind == MS_MASS_LUMPED ? 1 : 0;
  if (kind == MS_MASS_BLENDED && mesh->element->is_simplex)
    lumping = 0.5;
  ms_vec3 x[MS_MAX_NODES];
  ms_mesh_element_nodes(mesh, element, x);
  memset(local, 0, (size_t)size * size * sizeof *local);
  for (int q = 0; q < rule->count; q++) {
    ms_shape shape;
    const double volume = map_point(mesh->element, x, kind, rule->points[q], &shape);
    for (int a = 0; a < size; a++) {
      const double share = volume * shape.value[a];
      local[a * size + a] += lumping * share;
      for (int b = 0; b < size; b++)
        local[a * size + b] += (1 - lumping) * share * shape.value[b];
    }
  }
}

void ms_mesh_element_stiffness(const ms_mesh *mesh, int element, ms_mass kind, int count,
                               const ms_mat3 *tensors, double *const *locals)
{
  const ms_quadrature *rule = &mesh->element->stiffness_rule;
  const int size = mesh->element->node_count;
  ms_vec3 x[MS_MAX_NODES];
  ms_mesh_element_nodes(mesh, element, x);
  for (int t = 0; t < count; t++)
    memset(locals[t], 0, (size_t)size * size * sizeof(double));
  for (int q = 0; q < rule->count; q++) {
    ms_shape shape;
    const double volume = map_point(mesh->element, x, kind, rule->points[q], &shape);
    for (int t = 0; t < count; t++) {
      for (int a = 0; a < size; a++) {
        const ms_vec3 flux = ms_vec3_scale(volume, ms_mat3_apply(&tensors[t], shape.gradient[a]));
        for (int b = 0; b <= a; b++)
          locals[t][b * size + a] = locals[t][a * size + b] += ms_vec3_dot(flux, shape.gradient[b]);
      }
    }
  }
}

static void add_local(const ms_mesh *mesh, int element, const double *local, ms_matrix *matrix)
{
  const int size = mesh->element->node_count, *nodes = ms_mesh_element(mesh, element);
  for (int a = 0; a < size; a++)
    for (int b = 0; b < size; b++)
      matrix->values[ms_matrix_find(matrix, nodes[a], nodes[b])] += local[a * size + b];
}

void ms_mesh_add_mass(const ms_mesh *mesh, int element, ms_mass kind, ms_matrix *matrix)
{
  double local[MS_MAX_NODES * MS_MAX_NODES];
  ms_mesh_element_mass(mesh, element, kind, local);
  add_local(mesh, element, local, matrix);
}

void ms_mesh_add_stiffness(const ms_mesh *mesh, int element, ms_mass kind, const ms_mat3 *tensor,
                           ms_matrix *matrix)
{
  double local[MS_MAX_NODES * MS_MAX_NODES];
  ms_mesh_element_stiffness(mesh, element, kind, 1, tensor, (double *[]){local});
  add_local(mesh, element, local, matrix);
}
