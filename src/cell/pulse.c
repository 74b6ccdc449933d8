#include "cell/pulse.h"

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

double ms_pulse_mean(const ms_pulse *pulse, double from, double to)
{
  double charge = 0, until = from;
  while (until < to) {
    const double time = until, current = ms_pulse_current(pulse, time, &until);
    charge += current * (fmin(until, to) - time);
  }
  return charge / (to - from);
}

double ms_pulse_current(const ms_pulse *pulse, double time, double *until)
{
  const double now = time + MS_TIME_RESOLUTION;
  if (now < pulse->start) {
    *until = pulse->start;
    return 0;
  }
  const double beats = pulse->period > 0 ? floor((now - pulse->start) / pulse->period) : 0;
  const double onset = pulse->start + beats * pulse->period;
  if (pulse->count > 0 && beats >= pulse->count) {
    *until = INFINITY;
    return 0;
  }
  if (now < onset + pulse->duration) {
    *until = onset + pulse->duration;
    return pulse->amplitude;
  }
  *until = pulse->period > 0 && beats + 1 != pulse->count ? onset + pulse->period : INFINITY;
  if (*until > now)
    return 0;
  /* Rounding put `now` on the next onset. */
  *until += pulse->duration;
  return pulse->amplitude;
}
