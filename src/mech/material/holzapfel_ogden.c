/* Psi = a/(2b) exp(b (J^(-2/3) I1 - 3)) + the sum over the fibre and the sheet of
 * H(I4 - 1) a/(2b) (exp(b (I4 - 1)^2) - 1), + a/(2b) exp(b I8^2). H is a step, sharp or smooth. */
#include "base/error.h"
#include "mech/material/material.h"

enum { A, B, AF, BF, AS, BS, AFS, BFS, STEEPNESS };

static const ms_parameter table[] = {
    [A] = {"material.a", "kPa", "0.059", "Holzapfel and Ogden's isotropic stiffness",
           MS_RANGE_POSITIVE},
    [B] = {"material.b", "", "8.023", "The exponent of the isotropic term", MS_RANGE_POSITIVE},
    [AF] = {"material.a_f", "kPa", "18.472", "Holzapfel and Ogden's stiffness along the fibre",
            MS_RANGE_NOT_NEGATIVE},
    [BF] = {"material.b_f", "", "16.026", "The exponent of the fibre's term",
            MS_RANGE_NOT_NEGATIVE},
    [AS] = {"material.a_s", "kPa", "2.481", "Holzapfel and Ogden's stiffness along the sheet",
            MS_RANGE_NOT_NEGATIVE},
    [BS] = {"material.b_s", "", "11.12", "The exponent of the sheet's term", MS_RANGE_NOT_NEGATIVE},
    [AFS] = {"material.a_fs", "kPa", "0.216",
             "Holzapfel and Ogden's stiffness in fibre-sheet shear", MS_RANGE_NOT_NEGATIVE},
    [BFS] = {"material.b_fs", "", "11.436", "The exponent of the fibre-sheet term",
             MS_RANGE_NOT_NEGATIVE},
    [STEEPNESS] = {"material.switch_steepness", "", "0",
                   "k in 1 / (1 + exp(-k (I4 - 1))), which switches off a compressed fibre or "
                   "sheet; 0 switches sharply",
                   MS_RANGE_NOT_NEGATIVE},
};

typedef struct {
  double value, slope, curvature;
} energy;

/* a/(2b) (exp(b x^2) - 1) */
static energy gaussian(double a, double b, double x)
{
  const double rise = expm1(b * x * x);
  return (energy){a / 2 * (b > 0 ? rise / b : x * x), a * x * (1 + rise),
                  a * (1 + 2 * b * x * x) * (1 + rise)};
}

/* That energy, switched off where x = I4 - 1 is negative. */
static energy tensile(double a, double b, double steepness, double x)
{
  if (a == 0 || (steepness == 0 && x < 0))
    return (energy){0, 0, 0};
  const energy g = gaussian(a, b, x);
  if (steepness == 0)
    return g;
  const double H = 1 / (1 + exp(-steepness * x)), slope = steepness * H * (1 - H),
               curvature = steepness * slope * (1 - 2 * H);
  return (energy){H * g.value, H * g.slope + slope * g.value,
                  H * g.curvature + 2 * slope * g.slope + curvature * g.value};
}

static void isotropic(const double *p, const ms_strain *strain, ms_mat3 *S, ms_tensor4 *elasticity)
{
  const double(*inverse)[3] = strain->C_inverse.at, *squares = strain->stretch_squared;
  const double scale = 1 / cbrt(strain->J * strain->J),
               third = (squares[0] + squares[1] + squares[2]) / 3;
  const double size = p[A] * scale * exp(3 * p[B] * (scale * third - 1));
  double D[3][3];
#pragma GCC unroll 3
  for (int k = 0; k < 3; k++) {
#pragma GCC unroll 3
    for (int l = 0; l < 3; l++) {
      D[k][l] = (k == l) - third * inverse[k][l];
      S->at[k][l] = size * D[k][l];
    }
  }
  if (!elasticity)
    return;
  MS_FOR_ELASTICITY(k, l, m, n)
  {
    ms_elasticity_set(
        elasticity, k, l, m, n,
        size * (2 * p[B] * scale * D[k][l] * D[m][n] -
                2 * (D[k][l] * inverse[m][n] + inverse[k][l] * (m == n)) / 3 +
                third * (inverse[k][m] * inverse[l][n] + inverse[k][n] * inverse[l][m])));
  }
}

static void stress(const ms_material *material, const ms_strain *strain, ms_mat3 *S,
                   ms_tensor4 *elasticity)
{
  const double *p = material->parameters;
  isotropic(p, strain, S, elasticity);
  for (int k = 0; k < 2; k++) {
    const energy along =
        tensile(p[k ? AS : AF], p[k ? BS : BF], p[STEEPNESS], 2 * strain->E.at[k][k]);
    S->at[k][k] += 2 * along.slope;
    if (elasticity)
      elasticity->at[k][k][k][k] += 4 * along.curvature;
  }
  const energy shear = gaussian(p[AFS], p[BFS], 2 * strain->E.at[0][1]);
  S->at[0][1] += shear.slope;
  S->at[1][0] += shear.slope;
  if (elasticity)
    ms_elasticity_set(elasticity, 1, 0, 1, 0, elasticity->at[1][0][1][0] + shear.curvature);
}

const ms_law ms_law_holzapfel_ogden = {
    {"holzapfel-ogden", "Exponential and orthotropic; fibres and sheets bear no compression",
     "Holzapfel and Ogden 2009, Phil Trans R Soc A 367:3445"},
    MS_COUNT(table),
    table,
    &ms_volumetric_simo,
    stress};
