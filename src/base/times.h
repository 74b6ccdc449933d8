/* Arithmetic on simulated times, which rounding must not upset. */
#ifndef MS_BASE_TIMES_H
#define MS_BASE_TIMES_H

#include <stdbool.h>

/* Times closer than this, in ms, are the same time. */
#define MS_TIME_RESOLUTION 1e-8

/* The fewest equal substeps of `span` that are no longer than `longest`; at least one. */
long ms_time_parts(double span, double longest);

/* The step to nine digits, so that steps that differ only by the rounding of times are equal. */
double ms_time_rounded(double step);

/* Whether a multiple of the interval comes after `from`, and not after `to`. */
bool ms_time_passes_multiple(double from, double to, double interval);

#endif
