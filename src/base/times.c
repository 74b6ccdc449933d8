#include "base/times.h"

#include <math.h>

long ms_time_parts(double span, double longest)
{
  return (long)fmax(1, ceil(span / longest * (1 - 1e-9)));
}

double ms_time_rounded(double step)
{
  const double scale = step > 0 ? pow(10, 8 - floor(log10(step) + 1e-3)) : 1;
  return round(step * scale) / scale;
}

bool ms_time_passes_multiple(double from, double to, double interval)
{
  return interval > 0 && floor((to + MS_TIME_RESOLUTION) / interval) >
                             floor((from + MS_TIME_RESOLUTION) / interval);
}
