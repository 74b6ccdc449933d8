/* The textbook form, from dS/dE. Of the active stress it differentiates the tension alone, and
 * holds the pull-back constant. That is inexact on purpose: Newton converges linearly. */
#include "mech/material/derivatives.h"

static void tangent(const ms_stress_point *point, ms_tensor4 *A)
{
  const ms_strain *strain = point->strain;
  const double by_strain = ms_tension_slope(point) / sqrt(strain->stretch_squared[0]);
  ms_mat3 S = point->passive;
  ms_tensor4 elasticity;
  ms_passive_elasticity(point, &elasticity);
  for (int k = 0; k < 3; k++) {
    const double pull_back = ms_active_pull_back(point->material, strain, k);
    S.at[k][k] += pull_back * point->active.tension;
    elasticity.at[k][k][0][0] += pull_back * by_strain;
  }
  ms_push_tangent(&strain->F, &S, &elasticity, A);
}

const ms_linearisation ms_linearisation_second = {
    {"second", "From the second Piola-Kirchhoff stress; inexact in the active part",
     "Sundnes et al. 2014, equation 31"},
    tangent};
