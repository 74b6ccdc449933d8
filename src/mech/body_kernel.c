/* One element's forces and stiffness. The innermost loops run over its nodes, in SIMD lanes, so
 * each array's last index is the node and its rows are `size` long. */
#include <gsl/gsl_cblas.h>
#include <string.h>

#include "base/machine.h"
#include "mech/body.h"

enum { BATCH = 14 }; /* quadrature points in one matrix product */

typedef struct {
  const ms_body *body;
  const ms_body_request *request;
  const ms_material *material;
  int element, corners, points;
  ms_strain strains[MS_MAX_POINTS];
  double u[MS_MAX_NODES][4]; /* the displacements alone are by node first, and padded */
  double forces[3 * MS_MAX_NODES];
  double mean_stress[MS_MAX_CORNERS], constraint[MS_MAX_CORNERS];
  double compliance[MS_MAX_CORNERS][MS_MAX_CORNERS];
  double coupling[MS_MAX_CORNERS * 3 * MS_MAX_NODES]; /* by pressure, then direction */
  double stiffness[MS_MAX_NODES * 9 * MS_MAX_NODES];  /* by node, then the place in the block */
  double weighed[BATCH * 27 * MS_MAX_NODES];
} element_work;

/* A point's part in the right factor of the stiffness, G^T (A G). */
MS_INLINE void weigh_gradients(const int size, const double *restrict G, double volume,
                               const ms_tensor4 *A, double *restrict weighed)
{
  for (int k = 0; k < 3; k++) {
    for (int ij = 0; ij < 9; ij++) {
      const double *row = A->at[ij / 3][k][ij % 3];
      const double x = volume * row[0], y = volume * row[1], z = volume * row[2];
#pragma omp simd
      for (int b = 0; b < size; b++)
        weighed[(k * 9 + ij) * size + b] = x * G[b] + y * G[size + b] + z * G[2 * size + b];
    }
  }
}

/* Adds G^T (A G) for `count` points from `first` on. Four nodes are too few for BLAS to pay. */
MS_INLINE void add_stiffness(const int size, element_work *work, int first, int count)
{
  const double *G =
      work->body->gradients + ((size_t)work->element * work->points + first) * 3 * size;
  if (size > 4) {
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, size, 9 * size, 3 * count, 1, G, size,
                work->weighed, 9 * size, 1, work->stiffness, 9 * size);
    return;
  }
  for (const double *w = work->weighed; count--; w += 27 * size, G += 3 * size)
    for (int a = 0; a < size; a++)
#pragma omp simd
      for (int n = 0; n < 9 * size; n++)
        work->stiffness[a * 9 * size + n] +=
            G[a] * w[n] + G[size + a] * w[9 * size + n] + G[2 * size + a] * w[18 * size + n];
}

/* Adds the nodal forces of a first Piola-Kirchhoff stress: volume P grad N. */
MS_INLINE void add_forces(const int size, const double *restrict G, double volume, const ms_mat3 *P,
                          double *restrict forces)
{
  for (int i = 0; i < 3; i++)
#pragma omp simd
    for (int a = 0; a < size; a++)
      forces[i * size + a] +=
          volume * (P->at[i][0] * G[a] + P->at[i][1] * G[size + a] + P->at[i][2] * G[2 * size + a]);
}

/* F = I + grad u at point q, in the tissue's frame. False if it turns the element inside out. */
MS_INLINE bool find_strain(const int size, element_work *work, int q)
{
  const int point = work->element * work->points + q;
  const double *G = work->body->gradients + (size_t)point * 3 * size;
  ms_mat3 F = work->body->frames[point];
  double sums[3][4] = {{0}};
  for (int a = 0; a < size; a++) {
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
#pragma GCC unroll 4
      for (int i = 0; i < 4; i++)
        sums[k][i] += work->u[a][i] * G[k * size + a];
  }
#pragma GCC unroll 3
  for (int i = 0; i < 3; i++)
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
      F.at[i][k] += sums[k][i];
  if (!ms_strain_of(&F, &work->strains[q]))
    return false;
  work->request->stretch[point] = sqrt(work->strains[q].stretch_squared[0]);
  if (work->request->strains)
    work->request->strains[point] = work->strains[q].E;
  return true;
}

/* The equation of a continuous pressure: in the weak sense, J is the volume ratio at which the
 * volumetric energy gives that mean stress. Returns the mean stress at point q. */
MS_INLINE double add_constraint(const int size, element_work *work, int q, const double *G,
                                double volume)
{
  const ms_material *material = work->material;
  const ms_strain *strain = &work->strains[q];
  const double *weights = work->body->corner_weights[q];
  double mean_stress = 0, change = 0;
  for (int c = 0; c < work->corners; c++)
    mean_stress += weights[c] * work->mean_stress[c];
  const double ratio =
      ms_volumetric_invert(material->volumetric, mean_stress / material->mixed_bulk, &change);
  for (int c = 0; c < work->corners; c++) {
    work->constraint[c] += volume * weights[c] * (strain->J - ratio);
    if (!work->request->tangent)
      continue;
    add_forces(size, G, volume * weights[c] * strain->J, &strain->F_inverse_transpose,
               work->coupling + c * 3 * size);
    for (int d = 0; d < work->corners; d++)
      work->compliance[c][d] -= volume * weights[c] * weights[d] * change / material->mixed_bulk;
  }
  return mean_stress;
}

/* Mean dilatation (Simo, Taylor and Pister 1985): the element's mean stress is bulk U'(v / V), from
 * its volumes now and unloaded. Adds the stiffness of that stress, and returns it. */
MS_INLINE double eliminate_pressure(const int size, element_work *work)
{
  const ms_body *body = work->body;
  const int first = work->element * work->points;
  double before = 0, now = 0, slopes[3 * MS_MAX_NODES] = {0};
  for (int q = 0; q < work->points; q++) {
    const double volume = body->volumes[first + q] * work->strains[q].J;
    before += body->volumes[first + q];
    now += volume;
    if (work->request->tangent)
      add_forces(size, body->gradients + (size_t)(first + q) * 3 * size, volume,
                 &work->strains[q].F_inverse_transpose, slopes);
  }
  const ms_volume_response U = work->material->volumetric->respond(now / before);
  const double stiffness = work->material->mixed_bulk * U.curvature / before;
  if (work->request->tangent)
    for (int a = 0; a < size; a++)
      for (int ij = 0; ij < 9; ij++)
        for (int b = 0; b < size; b++)
          work->stiffness[(a * 9 + ij) * size + b] +=
              stiffness * slopes[ij / 3 * size + a] * slopes[ij % 3 * size + b];
  return work->material->mixed_bulk * U.slope;
}

MS_INLINE void add_point(const int size, element_work *work, int q, double mean_stress)
{
  const ms_body *body = work->body;
  const ms_body_request *request = work->request;
  const int point = work->element * work->points + q;
  const double *G = body->gradients + (size_t)point * 3 * size, volume = body->volumes[point];
  if (body->pressure == MS_PRESSURE_LINEAR)
    mean_stress = add_constraint(size, work, q, G, volume);
  ms_point_loads loads = {.source = request->active,
                          .index = point,
                          .mean_stress = mean_stress,
                          .rate_factor = request->rate_factor,
                          .strain_lag = request->strain_lags ? &request->strain_lags[point] : NULL,
                          .depth = body->depths ? body->depths[point] : 0.5,
                          .by_activation =
                              request->slopes ? &request->slopes[point].by_activation : NULL};
  if (request->prestresses) {
    loads.mean_stress -= request->prestresses[point].pressure;
    loads.prestress = &request->prestresses[point].tension;
  }
  ms_mat3 P;
  ms_tensor4 A;
  ms_material_stress(work->material, &work->strains[q], &loads, &P, request->tangent ? &A : NULL);
  add_forces(size, G, volume, &P, work->forces);
  if (request->stresses) {
    const ms_mat3 inverse = ms_mat3_transpose(&work->strains[q].F_inverse_transpose);
    request->stresses[point] = ms_mat3_multiply(&inverse, &P);
  }
  if (!request->tangent)
    return;
  if (request->slopes)
    for (int i = 0; i < 3; i++)
      request->slopes[point].fibre.at[i] = work->strains[q].F.at[i][0] / request->stretch[point];
  weigh_gradients(size, G, volume, &A, work->weighed + q % BATCH * 27 * size);
  if ((q + 1) % BATCH == 0 || q + 1 == work->points)
    add_stiffness(size, work, q - q % BATCH, q % BATCH + 1);
}

MS_INLINE void gather(const int size, element_work *work)
{
  const ms_body *body = work->body;
  const int *nodes = ms_mesh_element(body->mesh, work->element);
  const double *unknowns = work->request->unknowns;
  memset(work->forces, 0, 3 * size * sizeof(double));
  if (work->request->tangent) {
    memset(work->stiffness, 0, 9 * size * size * sizeof(double));
    memset(work->coupling, 0, work->corners * 3 * size * sizeof(double));
  }
  for (int a = 0; a < size; a++)
    for (int i = 0; i < 4; i++)
      work->u[a][i] = i < 3 ? unknowns[3 * (size_t)nodes[a] + i] : 0;
  for (int c = 0; c < work->corners; c++)
    work->mean_stress[c] =
        body->pressure_scale * unknowns[3 * (size_t)body->mesh->node_count + nodes[c]];
  for (int c = 0; c < work->corners; c++) {
    work->constraint[c] = 0;
    for (int d = 0; d < work->corners; d++) {
      work->compliance[c][d] =
          body->stabilisation ? -body->stabilisation[((size_t)work->element * size + c) * size + d]
                              : 0;
      work->constraint[c] += work->compliance[c][d] * work->mean_stress[d];
    }
  }
}

MS_INLINE void scatter(const int size, const element_work *work)
{
  const ms_body *body = work->body;
  ms_saddle *tangent = work->request->tangent;
  const int *nodes = ms_mesh_element(body->mesh, work->element),
            *entries = body->entries + (size_t)work->element * size * size;
  const double scale = body->pressure_scale;
  double *residual = work->request->residual;
  for (int a = 0; a < size; a++)
    for (int i = 0; i < 3; i++)
      residual[3 * (size_t)nodes[a] + i] += work->forces[i * size + a];
  for (int c = 0; c < work->corners; c++)
    residual[3 * (size_t)body->mesh->node_count + nodes[c]] += scale * work->constraint[c];
  if (!tangent)
    return;
  for (int a = 0; a < size; a++) {
    for (int b = 0; b < size; b++) {
      double *block = ms_matrix_block(&tangent->matrix, entries[a * size + b]);
#pragma GCC unroll 9
      for (int ij = 0; ij < 9; ij++)
        block[ij] += work->stiffness[(a * 9 + ij) * size + b];
    }
  }
  for (int c = 0; c < work->corners; c++) {
    for (int b = 0; b < size; b++) {
      for (int i = 0; i < 3; i++)
        tangent->coupling[entries[c * size + b]].at[i] +=
            scale * work->coupling[(c * 3 + i) * size + b];
      if (b < work->corners)
        tangent->compliance[entries[c * size + b]] += scale * scale * work->compliance[c][b];
    }
  }
}

MS_INLINE bool add_sized_element(const int size, element_work *work)
{
  gather(size, work);
  for (int q = 0; q < work->points; q++)
    if (!find_strain(size, work, q))
      return false;
  const double mean_stress =
      work->body->pressure == MS_PRESSURE_CONSTANT ? eliminate_pressure(size, work) : 0;
  for (int q = 0; q < work->points; q++)
    add_point(size, work, q, mean_stress);
  scatter(size, work);
  return isfinite(work->forces[0] + work->forces[size] + work->forces[2 * size] +
                  (work->corners ? work->constraint[0] : 0));
}

MS_VECTORISED static bool add_element(const ms_body *body, const void *request, int element)
{
  const ms_element *kind = body->mesh->element;
  element_work work; /* too large to clear */
  work.body = body;
  work.request = request;
  work.material = ms_body_material(body, element);
  work.element = element;
  work.corners = body->pressure == MS_PRESSURE_LINEAR ? kind->corner_count : 0;
  work.points = kind->stiffness_rule.count;
  switch (kind->node_count) {
  case 4:
    return add_sized_element(4, &work);
  case 8:
    return add_sized_element(8, &work);
  case 10:
    return add_sized_element(10, &work);
  default:
    return add_sized_element(27, &work);
  }
}

int ms_body_assemble(const ms_body *body, const ms_body_request *request)
{
  return ms_body_visit(body, add_element, request);
}
