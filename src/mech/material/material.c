#include "mech/material/material.h"

#include "base/error.h"
#include "base/machine.h"

const ms_scheme *ms_laws(int index)
{
  static const ms_law *const all[] = {&ms_law_sundnes2014, &ms_law_guccione,
                                      &ms_law_holzapfel_ogden};
  return index < MS_COUNT(all) ? &all[index]->scheme : NULL;
}

const ms_scheme *ms_stress_measures(int index)
{
  static const ms_stress_measure all[] = {
      {{"cauchy", "Force per deformed area", "Sundnes et al. 2014, equation 7"}, 1, 2},
      {{"kirchhoff", "The same without the factor J", "Holzapfel 2000, Nonlinear Solid Mechanics"},
       0,
       2},
      {{"first-piola", "Force per unloaded area", "Holzapfel 2000, Nonlinear Solid Mechanics"},
       0,
       1},
      {{"second-piola", "Added straight to S, as in the benchmarks",
        "Land et al. 2015, Proc R Soc A 471:20150641"},
       0,
       0}};
  return index < MS_COUNT(all) ? &all[index].scheme : NULL;
}

const ms_scheme *ms_linearisations(int index)
{
  static const ms_linearisation *const all[] = {&ms_linearisation_first, &ms_linearisation_second,
                                                &ms_linearisation_mixed};
  return index < MS_COUNT(all) ? &all[index]->scheme : NULL;
}

MS_VECTORISED bool ms_strain_of(const ms_mat3 *F, ms_strain *strain)
{
  strain->F = *F;
  strain->J = ms_mat3_determinant(F);
  strain->F_inverse_transpose = ms_mat3_inverse_transpose(F);
  const ms_mat3 transpose = ms_mat3_transpose(F),
                inverse = ms_mat3_transpose(&strain->F_inverse_transpose);
  const ms_mat3 C = ms_mat3_multiply(&transpose, F);
  strain->C_inverse = ms_mat3_multiply(&inverse, &strain->F_inverse_transpose);
#pragma GCC unroll 3
  for (int k = 0; k < 3; k++) {
    strain->stretch_squared[k] = C.at[k][k];
#pragma GCC unroll 3
    for (int l = 0; l < 3; l++)
      strain->E.at[k][l] = (C.at[k][l] - (k == l)) / 2;
  }
  return strain->J > 0;
}

void ms_material_stress(const ms_material *material, const ms_strain *strain,
                        const ms_point_loads *loads, ms_mat3 *P, ms_tensor4 *A)
{
  if (material->has_active_strain)
    ms_active_strain_stress(material, strain, loads, P, A);
  else
    ms_active_tension_stress(material, strain, loads, P, A);
}

void ms_active_tension_stress(const ms_material *material, const ms_strain *strain,
                              const ms_point_loads *loads, ms_mat3 *P, ms_tensor4 *A)
{
  const ms_active active =
      ms_active_at(loads->source, loads->index, sqrt(strain->stretch_squared[0]));
  ms_mat3 S;
  ms_tensor4 room, *elasticity = A && !material->numerical ? &room : NULL;
  ms_passive_stress(material, strain, loads, &S, elasticity);
  if (A)
    material->linearisation->tangent(
        &(ms_stress_point){material, strain, loads, active, S, elasticity}, A);
#pragma GCC unroll 3
  for (int k = 0; k < 3; k++)
    S.at[k][k] += active.tension * ms_active_pull_back(material, strain, k);
  *P = ms_mat3_multiply(&strain->F, &S);
  if (!loads->by_activation)
    return;
  for (int i = 0; i < 9; i++)
    loads->by_activation->at[i / 3][i % 3] =
        strain->F.at[i / 3][i % 3] * ms_active_pull_back(material, strain, i % 3);
}

/* The material part of the tangent: A[i][k][j][l] = F[i][m] F[j][n] elasticity[m][k][n][l]. */
MS_VECTORISED static void push(const ms_mat3 *F, const ms_tensor4 *elasticity, ms_tensor4 *A)
{
  double half[3][27];
  const double *whole = (const double *)elasticity;
#pragma GCC unroll 3
  for (int i = 0; i < 3; i++)
#pragma omp simd
    for (int rest = 0; rest < 27; rest++)
      half[i][rest] = F->at[i][0] * whole[rest] + F->at[i][1] * whole[27 + rest] +
                      F->at[i][2] * whole[54 + rest];
#pragma GCC unroll 3
  for (int i = 0; i < 3; i++) {
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
      const double *row = &half[i][9L * k];
#pragma GCC unroll 9
      for (int jl = 0; jl < 9; jl++)
        A->at[i][k][jl / 3][jl % 3] = F->at[jl / 3][0] * row[jl % 3] +
                                      F->at[jl / 3][1] * row[3 + jl % 3] +
                                      F->at[jl / 3][2] * row[6 + jl % 3];
    }
  }
}

void ms_push_tangent(const ms_mat3 *F, const ms_mat3 *S, const ms_tensor4 *elasticity,
                     ms_tensor4 *A)
{
  push(F, elasticity, A);
#pragma GCC unroll 3
  for (int i = 0; i < 3; i++)
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
#pragma GCC unroll 3
      for (int l = 0; l < 3; l++)
        A->at[i][k][i][l] += S->at[k][l];
}
