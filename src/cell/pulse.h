/* A train of rectangular current pulses. */
#ifndef MS_CELL_PULSE_H
#define MS_CELL_PULSE_H

#include <stdbool.h>

typedef struct {
  double start, duration; /* ms */
  double period;          /* ms; 0 for a single pulse */
  double amplitude;       /* A/F, positive depolarises */
  int count;              /* of the pulses in a train; 0 for no end */
} ms_pulse;

/* Times closer than this, in ms, are the same time. */
#define MS_TIME_RESOLUTION 1e-8

/* The number of equal parts of `span` that are no longer than `longest`. */
long ms_time_parts(double span, double longest);

/* To nine digits, so that steps that differ only by the rounding of times are equal. */
double ms_time_rounded(double step);

/* Whether a multiple of the interval comes after `from`, and not after `to`. */
bool ms_time_passes_multiple(double from, double to, double interval);

/* The mean current between two times. */
double ms_pulse_mean(const ms_pulse *pulse, double from, double to);
/* The current just after `time`, and in `until` the time at which it next changes. */
double ms_pulse_current(const ms_pulse *pulse, double time, double *until);

#endif
