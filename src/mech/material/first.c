/* The exact derivative of the first Piola-Kirchhoff stress. Its active part is not symmetric. */
#include "mech/material/material.h"

/* The active stress is P[i][k] = J T share[k] F[i][k] / stretch[k]^2. */
static void tangent(const ms_stress_parts *parts, ms_tensor4 *A)
{
  const ms_strain *strain = parts->strain;
  const double(*F)[3] = strain->F.at, T = parts->active.tension;
  ms_push_tangent(&strain->F, parts->passive_S, parts->passive_elasticity, A);
  double growth[3][3]; /* d(J T)/dF over J */
  const double by_fibre = parts->active.slope / sqrt(strain->stretch_squared[0]);
  for (int j = 0; j < 3; j++)
    for (int l = 0; l < 3; l++)
      growth[j][l] = T * strain->F_inverse_transpose.at[j][l] + (l == 0 ? by_fibre * F[j][0] : 0);
  for (int k = 0; k < 3; k++) {
    const double inverse = 1 / strain->stretch_squared[k],
                 scale = strain->J * parts->shares[k] * inverse;
    for (int i = 0; scale != 0 && i < 3; i++) {
      for (int j = 0; j < 3; j++) {
        for (int l = 0; l < 3; l++)
          A->at[i][k][j][l] += scale * F[i][k] * growth[j][l];
        A->at[i][k][j][k] += scale * T * ((i == j) - 2 * inverse * F[i][k] * F[j][k]);
      }
    }
  }
}

const ms_linearisation ms_linearisation_first = {
    {"first", "The exact tangent of the first Piola-Kirchhoff stress",
     "Sundnes et al. 2014, equation 33"},
    tangent};
