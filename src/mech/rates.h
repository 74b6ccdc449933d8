/* Time derivatives at the end of a step, by backward differences on uneven steps. Each is linear in
 * its quantity there: x' = factor x - lag. */
#ifndef MS_MECH_RATES_H
#define MS_MECH_RATES_H

#include <stddef.h>

/* A quantity at the last accepted step, and its first and second divided differences in time. */
typedef struct {
  size_t count;
  double *values, *slopes;
  double *curvatures; /* NULL if they are not kept */
} ms_differences;

typedef struct {
  double dt, factor;
  double weight; /* of the change in slope: 0 for the first order */
} ms_difference_rule;

/* `last_dt` is 0 before the first step, which is then of the first order. */
static inline ms_difference_rule ms_difference_rule_of(int order, double dt, double last_dt)
{
  const double weight = order > 1 && last_dt > 0 ? dt / (dt + last_dt) : 0;
  return (ms_difference_rule){dt, (1 + weight) / dt, weight};
}

static inline void ms_differences_lag(const ms_differences *record, const ms_difference_rule *rule,
                                      double *lag)
{
  for (size_t i = 0; i < record->count; i++)
    lag[i] = rule->factor * record->values[i] + rule->weight * record->slopes[i];
}

/* Takes the values at the end of a step of `dt`, which followed one of `last_dt` or else of 0. */
static inline void ms_differences_advance(const ms_differences *record, const double *values,
                                          double dt, double last_dt)
{
  for (size_t i = 0; i < record->count; i++) {
    const double slope = (values[i] - record->values[i]) / dt;
    if (record->curvatures)
      record->curvatures[i] = last_dt > 0 ? (slope - record->slopes[i]) / (dt + last_dt) : 0;
    record->slopes[i] = slope;
    record->values[i] = values[i];
  }
}

#endif
