/* Psi = C/2 (exp W - 1), with W the sum of b_kl E_kl^2. */
#include "base/error.h"
#include "mech/material/material.h"

enum { C, BFF, BXX, BFX };

static const ms_parameter table[] = {
    [C] = {"material.c", "kPa", "0.876", "Guccione's stiffness scale C", MS_RANGE_POSITIVE},
    [BFF] = {"material.b_ff", "", "20", "Guccione's exponent of strain along the fibre, bf",
             MS_RANGE_POSITIVE},
    [BXX] = {"material.b_xx", "", "4", "Guccione's exponent of strain across the fibre, bt",
             MS_RANGE_POSITIVE},
    [BFX] = {"material.b_fx", "", "4", "Guccione's exponent of shear against the fibre, bfs",
             MS_RANGE_POSITIVE},
};

static void stress(const ms_material *material, const ms_strain *strain, ms_mat3 *S,
                   ms_tensor4 *elasticity)
{
  const double *p = material->parameters;
  const double b[3][3] = {
      {p[BFF], p[BFX], p[BFX]}, {p[BFX], p[BXX], p[BXX]}, {p[BFX], p[BXX], p[BXX]}};
  double bE[3][3], W = 0;
#pragma GCC unroll 3
  for (int k = 0; k < 3; k++) {
#pragma GCC unroll 3
    for (int l = 0; l < 3; l++) {
      bE[k][l] = b[k][l] * strain->E.at[k][l];
      W += bE[k][l] * strain->E.at[k][l];
    }
  }
  const double scale = p[C] * exp(W);
#pragma GCC unroll 3
  for (int k = 0; k < 3; k++)
#pragma GCC unroll 3
    for (int l = 0; l < 3; l++)
      S->at[k][l] = scale * bE[k][l];
  if (!elasticity)
    return;
  MS_FOR_ELASTICITY(k, l, m, n)
  {
    ms_elasticity_set(elasticity, k, l, m, n,
                      scale *
                          (2 * bE[k][l] * bE[m][n] + b[k][l] * ms_symmetric_identity(k, l, m, n)));
  }
}

const ms_law ms_law_guccione = {{"guccione", "Exponential and transversely isotropic",
                                 "Guccione, Costa and McCulloch 1995, J Biomech 28:1167"},
                                MS_COUNT(table),
                                table,
                                &ms_volumetric_logarithmic,
                                stress};

const ms_law ms_law_sundnes2014 = {{"sundnes2014", "Guccione's, with the paper's volumetric energy",
                                    "Sundnes et al. 2014, equations 13-14"},
                                   MS_COUNT(table),
                                   table,
                                   &ms_volumetric_sundnes2014,
                                   stress};
