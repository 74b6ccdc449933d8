/* F = Fe Fa, where the law sees Fe alone (Gerbi et al. 2018, 2.2 and 2.3). In the tissue's frame Fa
 * is diagonal, and its determinant is 1. */
#include "mech/material/material.h"

void ms_active_stretches(double strain, double thickening, double *stretches, double *slopes)
{
  const double fibre = 1 + strain, root = sqrt(fibre), normal = 1 + thickening * (1 / root - 1);
  stretches[0] = fibre;
  stretches[2] = normal > 0 ? normal : NAN;
  stretches[1] = 1 / (fibre * stretches[2]);
  slopes[0] = 1;
  slopes[2] = -thickening / (2 * fibre * root);
  slopes[1] = -stretches[1] * (1 / fibre + slopes[2] / normal);
}

static void add_inelastic(const ms_material *material, const ms_strain *strain,
                          const ms_point_loads *loads, ms_mat3 *P, ms_tensor4 *A)
{
  if (!loads->prestress && !loads->strain_lag)
    return;
  ms_mat3 S = {0};
  ms_tensor4 elasticity = {0}, pushed;
  ms_add_inelastic_stress(material, strain, loads, &S, &elasticity);
  const ms_mat3 first = ms_mat3_multiply(&strain->F, &S);
  for (int i = 0; i < 9; i++)
    P->at[i / 3][i % 3] += first.at[i / 3][i % 3];
  if (!A)
    return;
  ms_push_tangent(&strain->F, &S, &elasticity, &pushed);
  for (int i = 0; i < 81; i++)
    ((double *)A)[i] += ((const double *)&pushed)[i];
}

/* Turns A from dPe/dFe into dP/dF, and gives dP by the active strain. `inverse` is the diagonal of
 * Fa^-1, and `growth` the derivative of the logarithm of each active stretch. */
static void pull_tangent_back(const ms_strain *strain, const double *inverse, const double *growth,
                              const ms_mat3 *P, ms_tensor4 *A, ms_mat3 *by_strain)
{
  for (int ik = 0; ik < 9; ik++) {
    const int i = ik / 3, k = ik % 3;
    double sum = P->at[i][k] * growth[k];
#pragma GCC unroll 9
    for (int jl = 0; jl < 9; jl++) {
      double *entry = &A->at[i][k][jl / 3][jl % 3];
      *entry *= inverse[k] * inverse[jl % 3];
      sum += *entry * strain->F.at[jl / 3][jl % 3] * growth[jl % 3];
    }
    by_strain->at[i][k] = -sum;
  }
}

void ms_active_strain_stress(const ms_material *material, const ms_strain *strain,
                             const ms_point_loads *loads, ms_mat3 *P, ms_tensor4 *A)
{
  const double stretch = sqrt(strain->stretch_squared[0]), *range = material->thickening;
  const ms_active active = ms_active_at(loads->source, loads->index, stretch);
  double inverse[3], growth[3];
  ms_mat3 F, by_strain;
  ms_strain elastic;
  ms_active_stretches(active.tension, range[0] + loads->depth * (range[1] - range[0]), inverse,
                      growth);
  for (int k = 0; k < 3; k++) {
    inverse[k] = 1 / inverse[k];
    growth[k] *= inverse[k];
  }
  for (int i = 0; i < 9; i++)
    F.at[i / 3][i % 3] = strain->F.at[i / 3][i % 3] * inverse[i % 3];
  ms_strain_of(&F, &elastic);
  ms_active_tension_stress(
      material, &elastic,
      &(ms_point_loads){.source = &(ms_active_source){0}, .mean_stress = loads->mean_stress}, P, A);
  for (int i = 0; i < 9; i++)
    P->at[i / 3][i % 3] *= inverse[i % 3];
  if (A) {
    pull_tangent_back(strain, inverse, growth, P, A, &by_strain);
    if (active.slope != 0)
      for (int ik = 0; ik < 9; ik++)
        for (int j = 0; j < 3; j++)
          A->at[ik / 3][ik % 3][j][0] +=
              by_strain.at[ik / 3][ik % 3] * active.slope * strain->F.at[j][0] / stretch;
    if (loads->by_activation)
      *loads->by_activation = by_strain;
  }
  add_inelastic(material, strain, loads, P, A);
}
