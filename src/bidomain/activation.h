/* When each node first activates, and when it first repolarises after that. */
#ifndef MS_BIDOMAIN_ACTIVATION_H
#define MS_BIDOMAIN_ACTIVATION_H

#include "base/state.h"

typedef struct {
  size_t count;
  double upward, downward; /* thresholds, mV */
  bool counts;             /* whether the upstrokes after `counted_from` are counted */
  double counted_from;
} ms_activation;

typedef struct {
  double *last_time, *last_voltage;
  double *activation, *repolarisation; /* ms; NaN until it happens */
  double *upstrokes, *first, *latest;  /* that count, and the first and latest of its times */
} ms_activation_state;

ms_status ms_activation_declare(const ms_activation *maps, ms_state_table *table,
                                const double *voltage, ms_activation_state *state);
/* Takes voltage - surplus * rate as the voltage at `time`. `rate` may be NULL. */
void ms_activation_record(const ms_activation *maps, ms_activation_state *state,
                          const double *voltage, const double *rate, double surplus, double time);

#endif
