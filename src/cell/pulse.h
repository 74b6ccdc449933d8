/* A train of rectangular current pulses. */
#ifndef MS_CELL_PULSE_H
#define MS_CELL_PULSE_H

#include "base/times.h"

typedef struct {
  double start, duration; /* ms */
  double period;          /* ms; 0 for a single pulse */
  double amplitude;       /* A/F, positive depolarises */
  int count;              /* the number of pulses; 0 for no end */
} ms_pulse;

/* The mean current between two times. */
double ms_pulse_mean(const ms_pulse *pulse, double from, double to);
/* The current just after `time`, and in `until` the time at which it next changes. */
double ms_pulse_current(const ms_pulse *pulse, double time, double *until);

#endif
