/* Products with the Jacobian's blocks between the displacements and the points' tensions. */
#include "base/vector.h"
#include "mech/body.h"

void ms_body_stretch_change(const ms_body *body, const ms_point_slopes *slopes,
                            const ms_vec3 *displacements, double *stretch)
{
  const int size = body->mesh->element->node_count,
            points = body->mesh->element->stiffness_rule.count;
#pragma omp parallel for if (body->point_count > MS_THREADED_LENGTH)
  for (int point = 0; point < body->point_count; point++) {
    const int *nodes = ms_mesh_element(body->mesh, point / points);
    const double *along_fibre = body->gradients + (size_t)point * 3 * size;
    ms_vec3 change = {0};
    for (int a = 0; a < size; a++)
      change = ms_vec3_add(change, along_fibre[a], displacements[nodes[a]]);
    stretch[point] = ms_vec3_dot(slopes[point].fibre, change);
  }
}

typedef struct {
  const ms_point_slopes *slopes;
  const double *tension;
  ms_vec3 *forces;
} tension_product;

/* The force on node a is the sum over the points of volume T (dP/dT) grad N_a. */
static bool add_element(const ms_body *body, const void *context, int element)
{
  const tension_product *product = context;
  const int size = body->mesh->element->node_count,
            points = body->mesh->element->stiffness_rule.count,
            *nodes = ms_mesh_element(body->mesh, element);
  for (int point = element * points; point < (element + 1) * points; point++) {
    const double *G = body->gradients + (size_t)point * 3 * size;
    for (int a = 0; a < size; a++)
      product->forces[nodes[a]] =
          ms_vec3_add(product->forces[nodes[a]], body->volumes[point] * product->tension[point],
                      ms_mat3_apply(&product->slopes[point].by_activation,
                                    (ms_vec3){{G[a], G[size + a], G[2 * size + a]}}));
  }
  return true;
}

void ms_body_add_tension_forces(const ms_body *body, const ms_point_slopes *slopes,
                                const double *tension, ms_vec3 *forces)
{
  ms_body_visit(body, add_element, &(tension_product){slopes, tension, forces});
}
