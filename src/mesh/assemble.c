#include "mesh/assemble.h"

/* Mass where `tensor` is NULL, stiffness otherwise. */
static void add_element(const ms_mesh *mesh, int element, const ms_mat3 *tensor, ms_matrix *matrix)
{
  const ms_quadrature *rule = tensor ? &mesh->element->stiffness_rule : &mesh->element->mass_rule;
  const int size = mesh->element->node_count, *nodes = ms_mesh_element(mesh, element);
  double local[MS_MAX_NODES][MS_MAX_NODES] = {{0}};
  ms_vec3 x[MS_MAX_NODES];
  ms_mesh_element_nodes(mesh, element, x);
  for (int q = 0; q < rule->count; q++) {
    ms_shape shape;
    const double volume = rule->weight * ms_element_map(mesh->element, x, rule->points[q], &shape);
    for (int a = 0; a < size; a++) {
      const ms_vec3 flux = tensor ? ms_mat3_apply(tensor, shape.gradient[a]) : (ms_vec3){{0}};
      for (int b = 0; b < size; b++)
        local[a][b] += volume * (tensor ? ms_vec3_dot(flux, shape.gradient[b])
                                        : shape.value[a] * shape.value[b]);
    }
  }
  for (int a = 0; a < size; a++)
    for (int b = 0; b < size; b++)
      matrix->values[ms_matrix_find(matrix, nodes[a], nodes[b])] += local[a][b];
}

void ms_mesh_add_mass(const ms_mesh *mesh, ms_matrix *matrix)
{
  for (int e = 0; e < mesh->element_count; e++)
    add_element(mesh, e, NULL, matrix);
}

void ms_mesh_add_stiffness(const ms_mesh *mesh, int element, const ms_mat3 *tensor,
                           ms_matrix *matrix)
{
  add_element(mesh, element, tensor, matrix);
}
