/* The error of one run against another. */
#include <gsl/gsl_interp.h>

#include "study/runs.h"

double ms_study_difference(const ms_table *table, const ms_table *reference, const char *name)
{
  MS_SCRATCH(scratch);
  const int own = ms_table_column(table, name), other = ms_table_column(reference, name);
  const int count = ms_table_rows(reference);
  double *times = ms_pool_allocate(&scratch, 2 * (size_t)count, sizeof *times), error = 0, norm = 0;
  if (own < 0 || other < 0 || count < 2 || !times)
    return NAN;
  double *values = times + count;
  for (int row = 0; row < count; row++) {
    times[row] = ms_table_at(reference, row, 0);
    values[row] = ms_table_at(reference, row, other);
  }
  gsl_interp *spline =
      gsl_interp_alloc(count < 3 ? gsl_interp_linear : gsl_interp_cspline, (size_t)count);
  if (!spline || gsl_interp_init(spline, times, values, (size_t)count)) {
    gsl_interp_free(spline);
    return NAN;
  }
  for (int row = 1; row < ms_table_rows(table); row++) {
    const double time = ms_table_at(table, row, 0);
    if (time > times[count - 1])
      break;
    const double exact = gsl_interp_eval(spline, times, values, time, NULL);
    error = hypot(error, ms_table_at(table, row, own) - exact);
    norm = hypot(norm, exact);
  }
  gsl_interp_free(spline);
  return error / norm;
}
