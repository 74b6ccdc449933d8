/* A law that a program gives through the public interface. */
#include "mech/material/material.h"

static void differentiate(const ms_user_material *user, const ms_mat3 *E, ms_tensor4 *elasticity)
{
  const double step = 1e-6;
  for (int m = 0; m < 3; m++) {
    for (int n = 0; n <= m; n++) {
      ms_mat3 S[2];
      for (int side = 0; side < 2; side++) {
        ms_mat3 moved = *E;
        moved.at[m][n] += (side - 0.5) * step;
        moved.at[n][m] += (side - 0.5) * step;
        user->stress(user->context, (const double(*)[3])moved.at, S[side].at);
      }
      for (int k = 0; k < 3; k++)
        for (int l = 0; l <= k; l++)
          ms_elasticity_set(elasticity, k, l, m, n, (S[1].at[k][l] - S[0].at[k][l]) / (2 * step));
    }
  }
}

static void stress(const ms_material *material, const ms_strain *strain, ms_mat3 *S,
                   ms_tensor4 *elasticity)
{
  const ms_user_material *user = &((const ms_user_law *)material->law)->user;
  user->stress(user->context, strain->E.at, S->at);
  if (elasticity && user->elasticity)
    user->elasticity(user->context, strain->E.at, elasticity->at);
  else if (elasticity)
    differentiate(user, &strain->E, elasticity);
}

ms_user_law ms_user_law_of(const ms_user_material *user)
{
  return (ms_user_law){.law = {.scheme = {user->name, "", user->citation ? user->citation : ""},
                               .volumetric = &ms_volumetric_logarithmic,
                               .stress = stress},
                       .user = *user};
}
