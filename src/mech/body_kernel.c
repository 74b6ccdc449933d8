/* One element's forces and stiffness. The innermost loops run over its nodes, in SIMD lanes. */
#include <limits.h>
#include <string.h>

#include "base/machine.h"
#include "mech/body.h"

enum { THREADED_ELEMENTS = 200 };

typedef struct {
  double u[3][MS_MAX_NODES], forces[3][MS_MAX_NODES];
  double stiffness[MS_MAX_NODES][9][MS_MAX_NODES];
} element_work;

MS_INLINE void add_stiffness(const int size, const double *G, double volume, const ms_tensor4 *A,
                             element_work *work)
{
  for (int ij = 0; ij < 9; ij++) {
    double AG[3][MS_MAX_NODES];
    for (int k = 0; k < 3; k++) {
      const double *row = A->at[ij / 3][k][ij % 3];
#pragma omp simd
      for (int b = 0; b < size; b++)
        AG[k][b] = volume * (row[0] * G[b] + row[1] * G[size + b] + row[2] * G[2 * size + b]);
    }
    for (int a = 0; a < size; a++)
#pragma omp simd
      for (int b = 0; b < size; b++)
        work->stiffness[a][ij][b] +=
            G[a] * AG[0][b] + G[size + a] * AG[1][b] + G[2 * size + a] * AG[2][b];
  }
}

MS_INLINE bool add_point(const int size, const ms_body *body, const ms_body_request *request,
                         int point, element_work *work)
{
  const double *G = body->gradients + (size_t)point * 3 * size, volume = body->volumes[point];
  ms_mat3 F = body->frames[point], P;
  for (int i = 0; i < 3; i++)
    for (int k = 0; k < 3; k++)
#pragma GCC unroll 8
      for (int a = 0; a < size; a++)
        F.at[i][k] += work->u[i][a] * G[k * size + a];
  ms_strain strain;
  ms_tensor4 A;
  if (!ms_strain_of(&F, &strain))
    return false;
  request->stretch[point] = sqrt(strain.stretch_squared[0]);
  ms_material_stress(body->material, &strain, request->active, point, &P,
                     request->stiffness ? &A : NULL);
  for (int i = 0; i < 3; i++)
#pragma omp simd
    for (int a = 0; a < size; a++)
      work->forces[i][a] +=
          volume * (P.at[i][0] * G[a] + P.at[i][1] * G[size + a] + P.at[i][2] * G[2 * size + a]);
  if (request->stiffness)
    add_stiffness(size, G, volume, &A, work);
  return isfinite(work->forces[0][0] + work->forces[1][0] + work->forces[2][0]);
}

MS_INLINE bool add_sized_element(const int size, const ms_body *body,
                                 const ms_body_request *request, int element)
{
  const int *nodes = ms_mesh_element(body->mesh, element),
            points = body->mesh->element->stiffness_rule.count;
  element_work work;
  memset(work.forces, 0, sizeof work.forces);
  if (request->stiffness)
    memset(work.stiffness, 0, size * sizeof work.stiffness[0]);
  for (int a = 0; a < size; a++)
    for (int i = 0; i < 3; i++)
      work.u[i][a] = request->displacement[nodes[a]].at[i];
  for (int q = 0; q < points; q++)
    if (!add_point(size, body, request, element * points + q, &work))
      return false;
  const int *entry = body->entries + (size_t)element * size * size;
  for (int a = 0; a < size; a++) {
    for (int i = 0; i < 3; i++)
      request->forces[nodes[a]].at[i] += work.forces[i][a];
    for (int b = 0; request->stiffness && b < size; b++) {
      double *block = ms_matrix_block(request->stiffness, *entry++);
#pragma GCC unroll 9
      for (int ij = 0; ij < 9; ij++)
        block[ij] += work.stiffness[a][ij][b];
    }
  }
  return true;
}

MS_VECTORISED static bool add_element(const ms_body *body, const ms_body_request *request,
                                      int element)
{
  return body->mesh->element->node_count == 8 ? add_sized_element(8, body, request, element)
                                              : add_sized_element(4, body, request, element);
}

int ms_body_assemble(const ms_body *body, const ms_body_request *request)
{
  int failed = INT_MAX;
#pragma omp parallel reduction(min : failed) if (body->mesh->element_count > THREADED_ELEMENTS)
  for (int colour = 0; colour < body->colour_count; colour++) {
#pragma omp for
    for (int i = body->colour_start[colour]; i < body->colour_start[colour + 1]; i++)
      if (!add_element(body, request, body->coloured[i]) && body->coloured[i] < failed)
        failed = body->coloured[i];
  }
  return failed == INT_MAX ? -1 : failed;
}
