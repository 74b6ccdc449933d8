/* The blocks between the displacements and the points' tension, as products. */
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

static void add_element(const ms_body *body, const ms_point_slopes *slopes, const double *tension,
                        int element, ms_vec3 *forces)
{
  const int size = body->mesh->element->node_count,
            points = body->mesh->element->stiffness_rule.count,
            *nodes = ms_mesh_element(body->mesh, element);
  for (int point = element * points; point < (element + 1) * points; point++) {
    const double *G = body->gradients + (size_t)point * 3 * size;
    for (int a = 0; a < size; a++)
      forces[nodes[a]] =
          ms_vec3_add(forces[nodes[a]], body->volumes[point] * tension[point],
                      ms_mat3_apply(&slopes[point].by_activation,
                                    (ms_vec3){{G[a], G[size + a], G[2 * size + a]}}));
  }
}

void ms_body_add_tension_forces(const ms_body *body, const ms_point_slopes *slopes,
                                const double *tension, ms_vec3 *forces)
{
#pragma omp parallel if (body->point_count > MS_THREADED_LENGTH)
  for (int colour = 0; colour < body->colour_count; colour++) {
#pragma omp for
    for (int i = body->colour_start[colour]; i < body->colour_start[colour + 1]; i++)
      for (int e = body->coloured[i] * body->patch_size;
           e < ms_body_patch_end(body, body->coloured[i]); e++)
        add_element(body, slopes, tension, e, forces);
  }
}
