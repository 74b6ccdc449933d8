/* Energies of a change of volume, for a unit bulk modulus. */
#include "base/error.h"
#include "mech/material/material.h"

static ms_volume_response entropic(double J)
{
  return (ms_volume_response){log(J), 1 / J};
}

static ms_volume_response quadratic(double J)
{
  return (ms_volume_response){J - 1, 1};
}

static ms_volume_response logarithmic(double J)
{
  const double strain = log(J);
  return (ms_volume_response){strain / J, (1 - strain) / (J * J)};
}

static ms_volume_response simo(double J)
{
  return (ms_volume_response){(J - 1 / J) / 2, (1 + 1 / (J * J)) / 2};
}

static ms_volume_response gerbi(double J)
{
  return (ms_volume_response){(log(J) + 1 - 1 / J) / 2, (1 + 1 / J) / (2 * J)};
}

const ms_volumetric ms_volumetric_sundnes2014 = {
    {"sundnes2014", "J ln J - J + 1", "Sundnes et al. 2014, equation 13"}, entropic};
const ms_volumetric ms_volumetric_logarithmic = {
    {"logarithmic", "(ln J)^2 / 2",
     "Bonet and Wood 2008, Nonlinear Continuum Mechanics for Finite Element Analysis"},
    logarithmic};
const ms_volumetric ms_volumetric_simo = {
    {"simo", "(J^2 - 1 - 2 ln J) / 4",
     "Arostica et al. 2025, Comput Methods Appl Mech Eng 435:117485"},
    simo};
static const ms_volumetric volumetric_quadratic = {
    {"quadratic", "(J - 1)^2 / 2, which stays finite as the volume vanishes",
     "Holzapfel 2000, Nonlinear Solid Mechanics"},
    quadratic};
static const ms_volumetric volumetric_gerbi = {
    {"gerbi2018", "(J - 1) ln J / 2", "Gerbi, Dede and Quarteroni 2018"}, gerbi};

const ms_scheme *ms_volumetrics(int index)
{
  static const ms_volumetric *const all[] = {&ms_volumetric_sundnes2014, &ms_volumetric_logarithmic,
                                             &ms_volumetric_simo, &volumetric_quadratic,
                                             &volumetric_gerbi};
  return index < MS_COUNT(all) ? &all[index]->scheme : NULL;
}

double ms_volumetric_invert(const ms_volumetric *volumetric, double slope, double *change)
{
  double J = exp(slope); /* Newton's first guess, which is exact for U' = ln J */
  for (int iteration = 0; iteration < 30 && J > 0; iteration++) {
    const ms_volume_response U = volumetric->respond(J);
    const double step = (slope - U.slope) / U.curvature;
    *change = 1 / U.curvature;
    if (fabs(step) < 1e-14 * J)
      return J + step;
    J = fmax(J + step, J / 2);
  }
  return *change = NAN;
}
