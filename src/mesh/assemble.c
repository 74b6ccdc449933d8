#include "mesh/assemble.h"

#include <string.h>

/* Two-point Gauss rules lie 1/sqrt(3) of the way out from the centre. At sqrt(2/3) they give the
 * mean of the consistent and the lumped mass. */
static ms_vec3 place(const ms_element *element, ms_mass kind, ms_vec3 local)
{
  if (kind != MS_MASS_BLENDED || element->is_simplex)
    return local;
  const ms_vec3 centre = ms_element_centre(element);
  return ms_vec3_add(centre, M_SQRT2, ms_vec3_subtract(local, centre));
}

/* Mass where `tensor` is NULL, stiffness otherwise. `lumping` is the share moved to the diagonal.
 */
static void add_element(const ms_mesh *mesh, int element, ms_mass kind, const ms_mat3 *tensor,
                        double lumping, ms_matrix *matrix)
{
  const ms_quadrature *rule = tensor ? &mesh->element->stiffness_rule : &mesh->element->mass_rule;
  const int size = mesh->element->node_count, *nodes = ms_mesh_element(mesh, element);
  double local[MS_MAX_NODES * MS_MAX_NODES];
  ms_vec3 x[MS_MAX_NODES];
  ms_mesh_element_nodes(mesh, element, x);
  memset(local, 0, (size_t)size * size * sizeof *local);
  for (int q = 0; q < rule->count; q++) {
    ms_shape shape;
    const double volume =
        rule->points[q].weight *
        ms_element_map(mesh->element, x, place(mesh->element, kind, rule->points[q].local), &shape);
    for (int a = 0; a < size; a++) {
      const ms_vec3 flux = tensor ? ms_mat3_apply(tensor, shape.gradient[a]) : (ms_vec3){{0}};
      for (int b = 0; b < size; b++)
        local[a * size + b] +=
            volume * (tensor
                          ? ms_vec3_dot(flux, shape.gradient[b])
                          : shape.value[a] * ((1 - lumping) * shape.value[b] + lumping * (a == b)));
    }
  }
  for (int a = 0; a < size; a++)
    for (int b = 0; b < size; b++)
      matrix->values[ms_matrix_find(matrix, nodes[a], nodes[b])] += local[a * size + b];
}

void ms_mesh_add_mass(const ms_mesh *mesh, int element, ms_mass kind, ms_matrix *matrix)
{
  const double lumping = kind == MS_MASS_LUMPED                                 ? 1
                         : kind == MS_MASS_BLENDED && mesh->element->is_simplex ? 0.5
                                                                                : 0;
  add_element(mesh, element, kind, NULL, lumping, matrix);
}

void ms_mesh_add_stiffness(const ms_mesh *mesh, int element, ms_mass kind, const ms_mat3 *tensor,
                           ms_matrix *matrix)
{
  add_element(mesh, element, kind, tensor, 0, matrix);
}
