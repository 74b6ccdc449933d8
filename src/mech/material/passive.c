/* The passive stress: the law's, plus the volumetric stress, the element's pressure and viscosity.
 */
#include "mech/material/material.h"

static double contract(const ms_mat3 *a, const ms_mat3 *b)
{
  double sum = 0;
#pragma GCC unroll 9
  for (int i = 0; i < 9; i++)
    sum += a->at[i / 3][i % 3] * b->at[i / 3][i % 3];
  return sum;
}

/* The chain rule through J^(-2/3) C (Holzapfel 2000, section 6.6). */
static void isochoric_stress(const ms_material *material, const ms_strain *strain, ms_mat3 *S,
                             ms_tensor4 *elasticity)
{
  const double shrink = 1 / cbrt(strain->J), scale = shrink * shrink;
  const double(*inverse)[3] = strain->C_inverse.at;
  ms_mat3 F, C, pulled;
  ms_strain reduced;
#pragma GCC unroll 9
  for (int i = 0; i < 9; i++) {
    F.at[i / 3][i % 3] = shrink * strain->F.at[i / 3][i % 3];
    C.at[i / 3][i % 3] = 2 * strain->E.at[i / 3][i % 3] + (i % 4 == 0);
  }
  ms_strain_of(&F, &reduced);
  material->law->stress(material, &reduced, S, elasticity);
  const double trace = scale * contract(S, &C) / 3;
#pragma GCC unroll 9
  for (int i = 0; i < 9; i++)
    S->at[i / 3][i % 3] = scale * S->at[i / 3][i % 3] - trace * inverse[i / 3][i % 3];
  if (!elasticity)
    return;
#pragma GCC unroll 9
  for (int i = 0; i < 9; i++)
    pulled.at[i / 3][i % 3] =
        scale * scale * contract((const ms_mat3 *)elasticity->at[i / 3][i % 3], &C) / 3;
  const double both = contract(&pulled, &C) / 3 - 2 * trace / 3;
  MS_FOR_ELASTICITY(k, l, m, n)
  {
    ms_elasticity_set(elasticity, k, l, m, n,
                      scale * scale * elasticity->at[k][l][m][n] -
                          (pulled.at[k][l] + 2 * S->at[k][l] / 3) * inverse[m][n] -
                          inverse[k][l] * (pulled.at[m][n] + 2 * S->at[m][n] / 3) +
                          both * inverse[k][l] * inverse[m][n] +
                          trace * (inverse[k][m] * inverse[l][n] + inverse[k][n] * inverse[l][m]));
  }
}

void ms_passive_stress(const ms_material *material, const ms_strain *strain,
                       const ms_point_loads *loads, ms_mat3 *S, ms_tensor4 *elasticity)
{
  if (material->isochoric)
    isochoric_stress(material, strain, S, elasticity);
  else
    material->law->stress(material, strain, S, elasticity);

  const double(*inverse)[3] = strain->C_inverse.at, J = strain->J;
  const ms_volume_response U = material->volumetric->respond(J);
  const double pressure = J * (material->local_bulk * U.slope + loads->mean_stress);
  const double bulk = pressure + J * J * material->local_bulk * U.curvature;
#pragma GCC unroll 9
  for (int i = 0; i < 9; i++)
    S->at[i / 3][i % 3] += pressure * inverse[i / 3][i % 3];
  if (elasticity) {
    MS_FOR_ELASTICITY(k, l, m, n)
    {
      ms_elasticity_set(elasticity, k, l, m, n,
                        elasticity->at[k][l][m][n] + bulk * inverse[k][l] * inverse[m][n] -
                            pressure *
                                (inverse[k][m] * inverse[l][n] + inverse[k][n] * inverse[l][m]));
    }
  }
  ms_add_inelastic_stress(material, strain, loads, S, elasticity);
}

void ms_add_inelastic_stress(const ms_material *material, const ms_strain *strain,
                             const ms_point_loads *loads, ms_mat3 *S, ms_tensor4 *elasticity)
{
  if (loads->prestress)
    for (int i = 0; i < 9; i++)
      S->at[i / 3][i % 3] += loads->prestress->at[i / 3][i % 3];
  if (!loads->strain_lag)
    return;
  const double viscous = material->viscosity * loads->rate_factor;
  for (int k = 0; k < 3; k++) {
    for (int l = 0; l < 3; l++) {
      S->at[k][l] +=
          viscous * strain->E.at[k][l] - material->viscosity * loads->strain_lag->at[k][l];
      if (!elasticity)
        continue;
      elasticity->at[k][l][k][l] += viscous / 2;
      elasticity->at[k][l][l][k] += viscous / 2;
    }
  }
}

double ms_material_shear_modulus(const ms_material *material)
{
  const ms_mat3 identity = ms_mat3_identity();
  ms_strain rest;
  ms_mat3 S;
  ms_tensor4 elasticity;
  ms_strain_of(&identity, &rest);
  material->law->stress(material, &rest, &S, &elasticity);
  return (elasticity.at[0][1][0][1] + elasticity.at[0][2][0][2] + elasticity.at[1][2][1][2]) / 3;
}
