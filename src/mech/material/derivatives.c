#include "mech/material/derivatives.h"

#include <stddef.h>

/* The step of the central differences, in strain. Tension is stiff in the stretch, so the step is
 * below the usual cube root of the rounding error. */
static const double difference_step = 1e-7;

static ms_mat3 passive_second(const ms_stress_point *point, const ms_strain *strain)
{
  ms_mat3 S;
  ms_passive_stress(point->material, strain, point->loads, &S, NULL);
  return S;
}

static ms_mat3 passive_first(const ms_stress_point *point, const ms_strain *strain)
{
  const ms_mat3 S = passive_second(point, strain);
  return ms_mat3_multiply(&strain->F, &S);
}

static ms_mat3 active_first(const ms_stress_point *point, const ms_strain *strain)
{
  const double tension =
      ms_active_at(point->loads->source, point->loads->index, sqrt(strain->stretch_squared[0]))
          .tension;
  ms_mat3 P = strain->F;
  for (int i = 0; i < 9; i++)
    P.at[i / 3][i % 3] *= tension * ms_active_pull_back(point->material, strain, i % 3);
  return P;
}

/* Adds to the derivatives by the entry (j, l), as F moves along `direction`. */
static void add_difference(const ms_stress_point *point,
                           ms_mat3 (*stress)(const ms_stress_point *, const ms_strain *),
                           const ms_mat3 *direction, int j, int l, ms_tensor4 *derivative)
{
  for (int sign = -1; sign <= 1; sign += 2) {
    ms_mat3 F = point->strain->F;
    ms_strain strain;
    for (int i = 0; i < 9; i++)
      F.at[i / 3][i % 3] += sign * difference_step * direction->at[i / 3][i % 3];
    ms_strain_of(&F, &strain);
    const ms_mat3 value = stress(point, &strain);
    for (int i = 0; i < 9; i++)
      derivative->at[i / 3][i % 3][j][l] += sign * value.at[i / 3][i % 3] / (2 * difference_step);
  }
}

static void add_differences_by_F(const ms_stress_point *point,
                                 ms_mat3 (*stress)(const ms_stress_point *, const ms_strain *),
                                 ms_tensor4 *A)
{
  for (int entry = 0; entry < 9; entry++) {
    ms_mat3 direction = {0};
    direction.at[entry / 3][entry % 3] = 1;
    add_difference(point, stress, &direction, entry / 3, entry % 3, A);
  }
}

void ms_passive_elasticity(const ms_stress_point *point, ms_tensor4 *elasticity)
{
  if (!point->material->numerical) {
    *elasticity = *point->elasticity;
    return;
  }
  *elasticity = (ms_tensor4){0};
  for (int m = 0; m < 3; m++) {
    for (int n = 0; n <= m; n++) {
      /* Moving F by F^-T D, with D symmetric, moves E by D. */
      ms_mat3 D = {0};
      D.at[m][n] += 0.5;
      D.at[n][m] += 0.5;
      const ms_mat3 direction = ms_mat3_multiply(&point->strain->F_inverse_transpose, &D);
      add_difference(point, passive_second, &direction, m, n, elasticity);
      for (int i = 0; i < 9; i++)
        elasticity->at[i / 3][i % 3][n][m] = elasticity->at[i / 3][i % 3][m][n];
    }
  }
}

void ms_passive_first_tangent(const ms_stress_point *point, ms_tensor4 *A)
{
  if (!point->material->numerical) {
    ms_push_tangent(&point->strain->F, &point->passive, point->elasticity, A);
    return;
  }
  *A = (ms_tensor4){0};
  add_differences_by_F(point, passive_first, A);
}

double ms_tension_slope(const ms_stress_point *point)
{
  if (!point->material->numerical)
    return point->active.slope;
  const double stretch = sqrt(point->strain->stretch_squared[0]);
  return (ms_active_at(point->loads->source, point->loads->index, stretch + difference_step)
              .tension -
          ms_active_at(point->loads->source, point->loads->index, stretch - difference_step)
              .tension) /
         (2 * difference_step);
}

/* The active stress is P[i][k] = T F[i][k] times the pull-back, a power of J over one of stretch k.
 */
void ms_add_active_first_tangent(const ms_stress_point *point, ms_tensor4 *A)
{
  if (point->material->numerical) {
    add_differences_by_F(point, active_first, A);
    return;
  }
  const ms_strain *strain = point->strain;
  const double(*F)[3] = strain->F.at, T = point->active.tension;
  const double by_fibre = point->active.slope / sqrt(strain->stretch_squared[0]);
  const ms_stress_measure *measure = point->material->measure;
  double growth[3][3]; /* the derivative by F of T and the power of J, over that power */
  for (int j = 0; j < 3; j++)
    for (int l = 0; l < 3; l++)
      growth[j][l] = measure->volume_power * T * strain->F_inverse_transpose.at[j][l] +
                     (l == 0 ? by_fibre * F[j][0] : 0);
  for (int k = 0; k < 3; k++) {
    const double inverse = 1 / strain->stretch_squared[k],
                 scale = ms_active_pull_back(point->material, strain, k);
    if (scale == 0)
      continue;
    for (int i = 0; i < 3; i++) {
      for (int j = 0; j < 3; j++) {
        for (int l = 0; l < 3; l++)
          A->at[i][k][j][l] += scale * F[i][k] * growth[j][l];
        A->at[i][k][j][k] +=
            scale * T * ((i == j) - measure->stretch_power * inverse * F[i][k] * F[j][k]);
      }
    }
  }
}
