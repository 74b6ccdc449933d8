#include "mech/uniaxial.h"

enum { MOST_BACKTRACKS = 30 };

/* The stress is P : D, with D = dF / d(ln stretch); the unknown pressure does no work on D. */
double ms_uniaxial_stress(const ms_material *material, const ms_active_source *active,
                          double stretch, double *slope)
{
  const double across = 1 / sqrt(stretch), D[3] = {stretch, -across / 2, -across / 2};
  const double D_slope[3] = {1, across / stretch / 4, across / stretch / 4};
  const ms_mat3 F = {{{stretch, 0, 0}, {0, across, 0}, {0, 0, across}}};
  ms_strain strain;
  ms_mat3 P;
  ms_tensor4 A;
  double value = 0;
  *slope = 0;
  if (!ms_strain_of(&F, &strain))
    return NAN;
  if (!material) {
    const ms_active tension = ms_active_at(active, 0, stretch);
    *slope = tension.slope;
    return tension.tension;
  }
  ms_material_stress(material, &strain, &(ms_point_loads){.source = active}, &P, &A);
  for (int i = 0; i < 3; i++) {
    value += P.at[i][i] * D[i];
    *slope += P.at[i][i] * D_slope[i];
    for (int j = 0; j < 3; j++)
      *slope += D[i] * A.at[i][i][j][j] * D[j] / stretch;
  }
  return value;
}

ms_status ms_uniaxial_solve(const ms_material *material, const ms_active_source *active,
                            double load, const ms_newton_settings *settings, double *stretch,
                            ms_newton_counts *counts)
{
  double slope, residual = ms_uniaxial_stress(material, active, *stretch, &slope) - load;
  const double target = ms_newton_target(fabs(residual), settings->reduction, settings->absolute);
  counts->history.count = 0;
  ms_newton_note(counts, fabs(residual));
  for (int iteration = 0; iteration < settings->iterations; iteration++) {
    if (!(fabs(residual) > target))
      break;
    const double before = fabs(residual);
    double step = -residual / slope;
    counts->iterations++;
    residual = ms_uniaxial_stress(material, active, *stretch + step, &slope) - load;
    for (int cut = 0; cut < MOST_BACKTRACKS; cut++) {
      if (fabs(residual) < before)
        break;
      step /= 2;
      residual = ms_uniaxial_stress(material, active, *stretch + step, &slope) - load;
      counts->backtracks++;
    }
    *stretch += step;
    ms_newton_note(counts, fabs(residual));
  }
  if (isfinite(residual) && fabs(residual) <= target)
    return MS_OK;
  return ms_fail(MS_ERROR_NUMERICAL,
                 "Newton's method found no stretch that balances the cell's tension");
}
