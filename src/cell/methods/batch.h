/* Neighbouring cells as the lanes of one vector, for the methods of fixed step. */
#ifndef MS_CELL_METHODS_BATCH_H
#define MS_CELL_METHODS_BATCH_H

#include <string.h>

#include "base/lanes.h"
#include "model/compiled.h"

/* Lanes past the last cell repeat it. */
static inline ms_real ms_batch_load(const double *values, int lanes)
{
  ms_real result;
  if (lanes == MS_LANES)
    memcpy(&result, values, sizeof result);
  else
    for (int lane = 0; lane < MS_LANES; lane++)
      MS_LANE(result, lane) = values[lane < lanes ? lane : lanes - 1];
  return result;
}

static inline void ms_batch_store(ms_real value, int lanes, double *values)
{
  if (lanes == MS_LANES)
    memcpy(values, &value, sizeof value);
  else
    for (int lane = 0; lane < lanes && lane < MS_LANES; lane++)
      values[lane] = MS_LANE(value, lane);
}

/* Moves the stretch and its rate on by h, unless `curvature` is NULL. */
static inline void ms_batch_follow_path(ms_real *inputs, double h, const ms_real *curvature)
{
  if (!curvature)
    return;
  inputs[MS_INPUT_STRETCH] += h * (inputs[MS_INPUT_STRETCH_RATE] + h * *curvature);
  inputs[MS_INPUT_STRETCH_RATE] += 2 * h * *curvature;
}

#endif
