/* Each form of the conductivity tensor reads only C = F^T F, so no rigid motion changes it. */
#include "bidomain/deformation.h"

#include "base/error.h"

static ms_mat3 combine(double a, const ms_mat3 *x, double b, const ms_mat3 *y)
{
  ms_mat3 sum;
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      sum.at[i][j] = a * x->at[i][j] + b * y->at[i][j];
  return sum;
}

/* U^-1, by the iteration of Denman and Beavers, which doubles the digits each time. */
static ms_mat3 inverse_stretch(const ms_mat3 *C)
{
  ms_mat3 root = *C, inverse = ms_mat3_identity();
  for (double change = 1; change > 1e-8;) {
    const ms_mat3 of_root = ms_mat3_inverse_transpose(&root),
                  of_inverse = ms_mat3_inverse_transpose(&inverse);
    change = 0;
    for (int i = 0; i < 3; i++)
      change += ms_vec3_distance(ms_mat3_row(&inverse, i), ms_mat3_row(&of_root, i)) /
                ms_vec3_norm(ms_mat3_row(&inverse, i));
    root = combine(0.5, &root, 0.5, &of_inverse);
    inverse = combine(0.5, &inverse, 0.5, &of_root);
  }
  return inverse;
}

static ms_mat3 stretch(const ms_conduction_strain *strain, ms_vec3 sigma)
{
  ms_mat3 tensor = {0};
  for (int k = 0; k < 3; k++)
    tensor.at[k][k] = sigma.at[k] / strain->C.at[k][k];
  return tensor;
}

static ms_mat3 spatial(const ms_conduction_strain *strain, ms_vec3 sigma)
{
  const ms_mat3 W = inverse_stretch(&strain->C);
  return ms_mat3_congruence(strain->J, &W, sigma);
}

static ms_mat3 sachse(const ms_conduction_strain *strain, ms_vec3 sigma)
{
  const ms_mat3 inverse = inverse_stretch(&strain->C), identity = ms_mat3_identity(),
                W = combine(1 - strain->theta, &inverse, strain->theta, &identity);
  return ms_mat3_congruence(1, &W, sigma);
}

/* Sets `tensor` to the least conductivity times C^-1, and returns the excess of each over that. */
static ms_vec3 split_isotropic(const ms_conduction_strain *strain, ms_vec3 sigma, ms_mat3 *tensor)
{
  const double least = fmin(sigma.at[0], fmin(sigma.at[1], sigma.at[2]));
  const ms_mat3 inverse = ms_mat3_inverse_transpose(&strain->C);
  *tensor = combine(least, &inverse, 0, &inverse);
  return ms_vec3_add(sigma, -least, (ms_vec3){{1, 1, 1}});
}

static ms_mat3 goktepe(const ms_conduction_strain *strain, ms_vec3 sigma)
{
  ms_mat3 tensor;
  const ms_vec3 rest = split_isotropic(strain, sigma, &tensor);
  for (int k = 0; k < 3; k++)
    tensor.at[k][k] += rest.at[k];
  return tensor;
}

/* The paper's product of sigma and C^-1 is not symmetric. This has the same eigenvalues. */
static ms_mat3 plank(const ms_conduction_strain *strain, ms_vec3 sigma)
{
  ms_mat3 tensor = ms_mat3_inverse_transpose(&strain->C);
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < 3; j++)
      tensor.at[i][j] *= sqrt(sigma.at[i] * sigma.at[j]);
  return tensor;
}

static ms_mat3 colli_franzone(const ms_conduction_strain *strain, ms_vec3 sigma)
{
  ms_mat3 isotropic;
  const ms_mat3 rest = stretch(strain, split_isotropic(strain, sigma, &isotropic));
  return combine(strain->J, &isotropic, strain->J, &rest);
}

const ms_scheme *ms_conductivity_forms(int index)
{
  static const ms_conductivity_form all[] = {
      {.scheme = {"stretch", "Each conductivity over its own stretch squared",
                  "Arens et al. 2018, equation 9"},
       .tensor = stretch},
      {.scheme = {"spatial", "Constant in the deformed tissue, and turned with it: J U^-1 S U^-1",
                  "Arens et al. 2018, equation 10"},
       .tensor = spatial},
      {.scheme = {"sachse", "Between spatial, without its J, and none, by tissue.theta",
                  "Arens et al. 2018, equation 11"},
       .tensor = sachse,
       .has_theta = true},
      {.scheme = {"goktepe", "The isotropic part follows C^-1, and the rest stays",
                  "Arens et al. 2018, equation 12"},
       .tensor = goktepe},
      {.scheme = {"plank", "The conductivities times C^-1, made symmetric",
                  "Arens et al. 2018, equation 13"},
       .tensor = plank},
      {.scheme = {"collifranzone",
                  "Constant along and across the deformed fibre; the membrane goes with the volume",
                  "Colli Franzone et al. 2018, equations 6 and 9"},
       .tensor = colli_franzone,
       .scales_membrane = true}};
  return index < MS_COUNT(all) ? &all[index].scheme : NULL;
}
