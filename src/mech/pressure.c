#include "mech/pressure.h"

void ms_pressure_add_forces(const ms_surface *surface, const ms_vec3 *positions, double pressure,
                            ms_vec3 *residual)
{
  const ms_element *face = surface->face;
  for (int f = 0; f < surface->face_count; f++) {
    const int *nodes = ms_surface_face(surface, f);
    ms_vec3 x[MS_MAX_FACE_NODES];
    ms_mesh_gather(positions, face->node_count, nodes, x);
    for (int q = 0; q < face->stiffness_rule.count; q++) {
      ms_face_point point;
      ms_face_point_at(face, x, &face->stiffness_rule.points[q], &point);
      for (int a = 0; a < face->node_count; a++)
        residual[nodes[a]] =
            ms_vec3_add(residual[nodes[a]], pressure * point.shape.value[a], point.area);
    }
  }
}

/* Adds the skew matrix that takes a vector v to the cross product of w and v. */
static void add_cross(double *block, ms_vec3 w)
{
  for (int i = 0; i < 3; i++) {
    block[3 * ((i + 2) % 3) + (i + 1) % 3] += w.at[i];
    block[3 * ((i + 1) % 3) + (i + 2) % 3] -= w.at[i];
  }
}

void ms_pressure_add_stiffness(const ms_surface *surface, const ms_vec3 *positions, double pressure,
                               ms_matrix *stiffness)
{
  const ms_element *face = surface->face;
  const int size = face->node_count;
  for (int f = 0; f < surface->face_count; f++) {
    const int *nodes = ms_surface_face(surface, f);
    ms_vec3 x[MS_MAX_FACE_NODES], sums[MS_MAX_FACE_NODES][MS_MAX_FACE_NODES] = {0};
    ms_mesh_gather(positions, size, nodes, x);
    for (int q = 0; q < face->stiffness_rule.count; q++) {
      ms_face_point point;
      ms_face_point_at(face, x, &face->stiffness_rule.points[q], &point);
      for (int b = 0; b < size; b++) {
        const double *slope = point.shape.gradient[b].at;
        const ms_vec3 lever =
            ms_vec3_add(ms_vec3_scale(slope[1], point.tangents[0]), -slope[0], point.tangents[1]);
        for (int a = 0; a < size; a++)
          sums[a][b] = ms_vec3_add(
              sums[a][b], pressure * face->stiffness_rule.points[q].weight * point.shape.value[a],
              lever);
      }
    }
    for (int a = 0; a < size; a++)
      for (int b = 0; b < size; b++)
        add_cross(ms_matrix_block(stiffness, ms_matrix_find(stiffness, nodes[a], nodes[b])),
                  sums[a][b]);
  }
}
