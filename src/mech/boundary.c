#include "mech/boundary.h"

ms_vec3 ms_boundary_axis(const ms_boundary *boundary, const ms_vec3 *nodes)
{
  return ms_vec3_norm(boundary->axis) > 0
             ? boundary->axis
             : ms_vec3_unit(ms_surface_measure(&boundary->surface, nodes).normal);
}

double ms_boundary_factor(const ms_boundary *boundary, double time)
{
  if (time <= 0)
    return 0;
  return ms_course_at(&boundary->course, time, time >= boundary->ramp ? 1 : time / boundary->ramp);
}

typedef struct {
  ms_vec3 resistance[MS_MAX_FACE_NODES]; /* spring u + dashpot v */
  ms_vec3 traction;
  ms_vec3 forces[MS_MAX_FACE_NODES];
  ms_mat3 blocks[MS_MAX_FACE_NODES][MS_MAX_FACE_NODES];
} face_work;

/* Robin's condition: the stress on the unloaded area is D (spring u + dashpot v) - traction, where
 * D is the identity or the projection on the normal. */
static void add_point(const ms_boundary *boundary, const ms_face_point *point, bool with_tangent,
                      face_work *work)
{
  const int size = boundary->surface.face->node_count;
  const double area = ms_vec3_norm(point->area), *N = point->shape.value;
  ms_mat3 directions = boundary->only_normal ? (ms_mat3){0} : ms_mat3_identity();
  ms_vec3 resistance = {0};
  if (boundary->only_normal)
    ms_mat3_add_outer(&directions, 1 / (area * area), point->area, point->area);
  for (int b = 0; b < size; b++)
    resistance = ms_vec3_add(resistance, N[b], work->resistance[b]);
  const ms_vec3 stress = ms_vec3_subtract(ms_mat3_apply(&directions, resistance), work->traction);
  for (int a = 0; a < size; a++) {
    work->forces[a] = ms_vec3_add(work->forces[a], area * N[a], stress);
    if (!with_tangent)
      continue;
    for (int b = 0; b < size; b++)
      for (int i = 0; i < 9; i++)
        work->blocks[a][b].at[i / 3][i % 3] += area * N[a] * N[b] * directions.at[i / 3][i % 3];
  }
}

void ms_boundary_add(const ms_boundary *boundary, const ms_boundary_motion *motion,
                     ms_vec3 *residual, ms_matrix *stiffness)
{
  const ms_element *face = boundary->surface.face;
  const double modulus = boundary->spring + motion->rate_factor * boundary->dashpot;
  const ms_vec3 traction =
      ms_vec3_scale(ms_boundary_factor(boundary, motion->time), boundary->traction);
  if (modulus == 0 && ms_vec3_norm(traction) == 0)
    return;
  for (int f = 0; f < boundary->surface.face_count; f++) {
    const int *nodes = ms_surface_face(&boundary->surface, f);
    face_work work = {.traction = traction};
    ms_vec3 x[MS_MAX_FACE_NODES];
    ms_mesh_gather(motion->nodes, face->node_count, nodes, x);
    for (int a = 0; a < face->node_count; a++) {
      ms_vec3 *force = &work.resistance[a];
      *force = ms_vec3_scale(boundary->spring, motion->displacement[nodes[a]]);
      *force = ms_vec3_add(*force, boundary->dashpot, motion->velocity[nodes[a]]);
      if (motion->extensions)
        *force = ms_vec3_add(*force, boundary->spring, motion->extensions[nodes[a]]);
    }
    for (int q = 0; q < face->mass_rule.count; q++) {
      ms_face_point point;
      ms_face_point_at(face, x, &face->mass_rule.points[q], &point);
      add_point(boundary, &point, stiffness != NULL, &work);
    }
    for (int a = 0; a < face->node_count; a++) {
      residual[nodes[a]] = ms_vec3_add(residual[nodes[a]], 1, work.forces[a]);
      if (!stiffness)
        continue;
      for (int b = 0; b < face->node_count; b++) {
        double *block = ms_matrix_block(stiffness, ms_matrix_find(stiffness, nodes[a], nodes[b]));
        for (int i = 0; i < 9; i++)
          block[i] += modulus * work.blocks[a][b].at[i / 3][i % 3];
      }
    }
  }
}
