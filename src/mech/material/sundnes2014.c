/* Psi = C/2 (exp W - 1) + Ccompr (J ln J - J + 1), with W the sum of b_kl E_kl^2. */
#include "base/error.h"
#include "mech/material/material.h"

enum { C, BFF, BXX, BFX, C_COMPR };

static const ms_parameter table[] = {
    [C] = {"material.c", "kPa", "0.876", "Stiffness scale C"},
    [BFF] = {"material.b_ff", "", "20", "Exponent of strain along the fibre"},
    [BXX] = {"material.b_xx", "", "4", "Exponent of strain across the fibre"},
    [BFX] = {"material.b_fx", "", "4", "Exponent of shear against the fibre"},
    [C_COMPR] = {"material.c_compr", "kPa", "100", "Resistance to a change of volume"},
};

static void stress(const double *p, const ms_strain *strain, ms_mat3 *S, ms_tensor4 *elasticity)
{
  const double b[3][3] = {
      {p[BFF], p[BFX], p[BFX]}, {p[BFX], p[BXX], p[BXX]}, {p[BFX], p[BXX], p[BXX]}};
  const double(*inverse)[3] = strain->C_inverse.at;
  double bE[3][3], W = 0;
  for (int k = 0; k < 3; k++) {
    for (int l = 0; l < 3; l++) {
      bE[k][l] = b[k][l] * strain->E.at[k][l];
      W += bE[k][l] * strain->E.at[k][l];
    }
  }
  const double scale = p[C] * exp(W), pressure = p[C_COMPR] * strain->J * log(strain->J);
  const double bulk = pressure + p[C_COMPR] * strain->J;
  for (int k = 0; k < 3; k++)
    for (int l = 0; l < 3; l++)
      S->at[k][l] = scale * bE[k][l] + pressure * inverse[k][l];
  for (int k = 0; elasticity && k < 3; k++) {
    for (int l = 0; l <= k; l++) {
      for (int m = 0; m < 3; m++) {
        for (int n = 0; n <= m; n++) {
          const double identity = k == m && l == n ? (k == l ? 1 : 0.5) : 0;
          const double value =
              scale * (2 * bE[k][l] * bE[m][n] + b[k][l] * identity) +
              bulk * inverse[k][l] * inverse[m][n] -
              pressure * (inverse[k][m] * inverse[l][n] + inverse[k][n] * inverse[l][m]);
          elasticity->at[k][l][m][n] = elasticity->at[k][l][n][m] = value;
          elasticity->at[l][k][m][n] = elasticity->at[l][k][n][m] = value;
        }
      }
    }
  }
}

const ms_law ms_law_sundnes2014 = {{"sundnes2014",
                                    "Exponential, transversely isotropic and slightly compressible",
                                    "Sundnes et al. 2014, equations 13-14"},
                                   MS_COUNT(table),
                                   table,
                                   stress};
