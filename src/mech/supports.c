#include "mech/supports.h"

#include <gsl/gsl_eigen.h>

#include "base/vector.h"
#include "mesh/assemble.h"

/* Widens the projection `blocked` by a direction, as Gram and Schmidt would. */
static void block_direction(ms_mat3 *blocked, ms_vec3 direction)
{
  const ms_vec3 fresh = ms_vec3_subtract(direction, ms_mat3_apply(blocked, direction));
  if (ms_vec3_norm(fresh) > 1e-6)
    ms_mat3_add_outer(blocked, 1, ms_vec3_unit(fresh), ms_vec3_unit(fresh));
}

static void hold(const ms_mesh *mesh, const ms_boundary *boundary, ms_supports *supports)
{
  const ms_vec3 axis = ms_boundary_axis(boundary, mesh->nodes);
  for (int i = 0; i < boundary->surface.node_count; i++) {
    const int node = boundary->surface.nodes[i];
    supports->held[node] = true;
    if (boundary->support == MS_SUPPORT_FIXED)
      supports->blocked[node] = ms_mat3_identity();
    else
      block_direction(&supports->blocked[node], axis);
  }
}

/* Three translations, then three rotations; `arm` is from the centre, in diameters. */
static ms_vec3 basic_motion(int which, ms_vec3 arm)
{
  ms_vec3 axis = {0};
  axis.at[which % 3] = 1;
  return which < 3 ? axis : ms_vec3_cross(axis, arm);
}

/* The free motions are the null vectors of the sum of (resisted motion)^2 over the nodes. */
static void find_eigenvectors(const ms_mesh *mesh, const ms_mat3 *resisted, const ms_vec3 *arms,
                              double *values, double *vectors)
{
  enum { N = MS_RIGID_MOTIONS };
  double gram[N * N] = {0};
  for (int n = 0; n < mesh->node_count; n++)
    for (int i = 0; i < N * N; i++)
      gram[i] += ms_vec3_dot(basic_motion(i / N, arms[n]),
                             ms_mat3_apply(&resisted[n], basic_motion(i % N, arms[n])));
  ms_ranks_sum_each(ms_mesh_ranks(mesh), MS_COUNT(gram), gram);
  gsl_matrix_view matrix = gsl_matrix_view_array(gram, N, N),
                  columns = gsl_matrix_view_array(vectors, N, N);
  gsl_vector_view spectrum = gsl_vector_view_array(values, N);
  double room[4][N];
  gsl_eigen_symmv(&matrix.matrix, &spectrum.vector, &columns.matrix,
                  &(gsl_eigen_symmv_workspace){
                      .size = N, .d = room[0], .sd = room[1], .gc = room[2], .gs = room[3]});
}

static ms_status find_free_motions(ms_pool *pool, const ms_mesh *mesh, const ms_mat3 *resisted,
                                   ms_supports *supports)
{
  MS_SCRATCH(scratch);
  const ms_mesh_measures measures = ms_mesh_measure_entire(mesh);
  const size_t size = 3 * (size_t)mesh->node_count;
  double *volumes, values[MS_RIGID_MOTIONS], vectors[MS_RIGID_MOTIONS * MS_RIGID_MOTIONS];
  ms_vec3 *arms, centre = {0};
  ms_matrix mass; /* a lumped one would let a coarse body turn as it deforms */
  MS_TRY(ms_mesh_matrix(&scratch, mesh, &mass));
  for (int e = 0; e < mesh->element_count; e++)
    ms_mesh_add_mass(mesh, e, MS_MASS_CONSISTENT, &mass);
  MS_TRY(ms_mesh_node_volumes(&scratch, mesh, &volumes));
  MS_NEW(&scratch, arms, mesh->node_count);
  for (int n = 0; n < mesh->node_count; n++)
    centre = ms_vec3_add(centre, volumes[n] / measures.volume, mesh->nodes[n]);
  ms_ranks_sum_each(ms_mesh_ranks(mesh), 3, centre.at);
  for (int n = 0; n < mesh->node_count; n++)
    arms[n] = ms_vec3_scale(1 / measures.diameter, ms_vec3_subtract(mesh->nodes[n], centre));
  find_eigenvectors(mesh, resisted, arms, values, vectors);
  for (int m = 0; m < MS_RIGID_MOTIONS; m++) {
    if (values[m] > 1e-9)
      continue;
    ms_vec3 *motion;
    MS_NEW(pool, motion, mesh->node_count);
    for (int n = 0; n < mesh->node_count; n++)
      for (int k = mass.start[n]; k < mass.start[n + 1]; k++)
        for (int i = 0; i < MS_RIGID_MOTIONS; i++)
          motion[n] = ms_vec3_add(motion[n], mass.values[k] * vectors[i * MS_RIGID_MOTIONS + m],
                                  basic_motion(i, arms[mass.column[k]]));
    double *flat = (double *)motion;
    ms_halo_sum(mesh->halo, 3, flat);
    ms_supports_project(supports, motion);
    ms_vector_combine(size, 0, flat, 1 / ms_halo_norm(mesh->halo, 3, size, flat), flat);
    supports->motions[supports->motion_count++] = motion;
  }
  return MS_OK;
}

/* Marks the directions in which a boundary's springs or dashpots resist the motion of its nodes. */
static void resist(const ms_mesh *mesh, const ms_boundary *boundary, ms_mat3 *resisted)
{
  const ms_element *face = boundary->surface.face;
  for (int f = 0; f < boundary->surface.face_count; f++) {
    const int *nodes = ms_surface_face(&boundary->surface, f);
    ms_vec3 x[MS_MAX_FACE_NODES];
    ms_mesh_gather(mesh->nodes, face->node_count, nodes, x);
    for (int a = 0; a < face->node_count; a++) {
      ms_face_point point;
      ms_face_point_at(face, x, &(ms_quadrature_point){face->locals[a], 1}, &point);
      if (boundary->only_normal)
        block_direction(&resisted[nodes[a]], ms_vec3_unit(point.area));
      else
        resisted[nodes[a]] = ms_mat3_identity();
    }
  }
}

ms_status ms_supports_create(ms_pool *pool, const ms_mesh *mesh, int count,
                             const ms_boundary *boundaries, ms_hold kind, ms_supports *supports)
{
  MS_SCRATCH(scratch);
  ms_mat3 *resisted;
  *supports = (ms_supports){.node_count = mesh->node_count};
  MS_NEW(pool, supports->held, mesh->node_count);
  MS_NEW(pool, supports->blocked, mesh->node_count);
  for (int b = 0; b < count; b++)
    if (boundaries[b].support != MS_SUPPORT_FREE)
      hold(mesh, &boundaries[b], supports);
  if (kind == MS_HOLD_INERTIAL)
    return MS_OK;
  MS_NEW(&scratch, resisted, mesh->node_count);
  ms_vector_copy(9 * (size_t)mesh->node_count, (const double *)supports->blocked,
                 (double *)resisted);
  for (int b = 0; b < count; b++)
    if (boundaries[b].spring > 0 || (boundaries[b].dashpot > 0 && kind == MS_HOLD_DAMPED))
      resist(mesh, &boundaries[b], resisted);
  return find_free_motions(pool, mesh, resisted, supports);
}

void ms_supports_displace(const ms_mesh *mesh, const ms_boundary *boundary, double time,
                          ms_vec3 *displacement)
{
  if (boundary->support == MS_SUPPORT_FREE || ms_vec3_norm(boundary->displacement) == 0)
    return;
  const ms_vec3 wanted = ms_vec3_scale(ms_boundary_factor(boundary, time), boundary->displacement);
  const ms_vec3 normal = ms_boundary_axis(boundary, mesh->nodes);
  for (int i = 0; i < boundary->surface.node_count; i++) {
    ms_vec3 *u = &displacement[boundary->surface.nodes[i]];
    *u = boundary->support == MS_SUPPORT_FIXED
             ? wanted
             : ms_vec3_add(*u, ms_vec3_dot(ms_vec3_subtract(wanted, *u), normal), normal);
  }
}

void ms_supports_project(const ms_supports *supports, ms_vec3 *vector)
{
  for (int n = 0; n < supports->node_count; n++)
    if (supports->held[n])
      vector[n] = ms_vec3_subtract(vector[n], ms_mat3_apply(&supports->blocked[n], vector[n]));
}

static ms_mat3 free_part(const ms_supports *supports, int node)
{
  ms_mat3 part = ms_mat3_identity();
  for (int i = 0; i < 9; i++)
    part.at[i / 3][i % 3] -= supports->blocked[node].at[i / 3][i % 3];
  return part;
}

void ms_supports_constrain(const ms_supports *supports, double diagonal, ms_saddle *tangent)
{
  const ms_matrix *stiffness = &tangent->matrix;
  for (int row = 0; row < stiffness->rows; row++) {
    for (int n = stiffness->start[row]; n < stiffness->start[row + 1]; n++) {
      const int column = stiffness->column[n];
      if (!supports->held[row] && !supports->held[column])
        continue;
      ms_mat3 *block = (ms_mat3 *)ms_matrix_block(stiffness, n);
      const ms_mat3 left = free_part(supports, row), right = free_part(supports, column);
      if (row < tangent->count)
        tangent->coupling[n] = ms_mat3_apply(&right, tangent->coupling[n]);
      const ms_mat3 half = ms_mat3_multiply(&left, block);
      *block = ms_mat3_multiply(&half, &right);
      if (row == column)
        for (int i = 0; i < 9; i++)
          block->at[i / 3][i % 3] += diagonal * supports->blocked[row].at[i / 3][i % 3];
    }
  }
}
