#include "cell/pulse.h"

#include <math.h>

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
