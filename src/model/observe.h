/* Any variable of a system, evaluated from its graph. This needs no compiler, so what is recorded
 * does not change what is compiled. */
#ifndef MS_MODEL_OBSERVE_H
#define MS_MODEL_OBSERVE_H

#include "model/system.h"

typedef struct {
  const char *name; /* in full */
  int count;
  ms_node *steps; /* operands are earlier steps */
} ms_observable;

ms_status ms_observable_create(ms_pool *pool, ms_system *system, const char *name,
                               ms_observable *observable);
/* In the unit of the model's file. `work` has room for a value for each step. */
double ms_observable_value(const ms_observable *observable, const double *parameters,
                           const double *inputs, const double *states, double *work);

#endif
