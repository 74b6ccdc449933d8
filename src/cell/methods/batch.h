/* Neighbouring cells as the lanes of one vector, for the methods of fixed step. */
#ifndef MS_CELL_METHODS_BATCH_H
#define MS_CELL_METHODS_BATCH_H

#include <string.h>

#include "base/lanes.h"
#include "cell/integrator.h"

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

/* Loads the inputs and states of the cells from `first` on. A membrane alone takes only a stimulus.
 */
MS_INLINE void ms_batch_load_cells(const ms_model *code, const ms_cell_range *range, int first,
                                   int lanes, ms_real *inputs, ms_real *y)
{
  for (int i = 0; i < (code->tension_name ? MS_INPUT_COUNT : 1); i++)
    inputs[i] = ms_batch_load(range->inputs[i] + first, lanes);
  const double *row = range->states + first;
  for (size_t i = 0, n = code->state_count, stride = range->stride; i < n; i++) {
    /* There are more rows than the processor follows by itself. */
    __builtin_prefetch(row + i * stride + 2 * MS_WIDEST_BATCH, 1);
    y[i] = ms_batch_load(row + i * stride, lanes);
  }
}

MS_INLINE ms_real ms_batch_curvature(const ms_cell_range *range, int first, int lanes)
{
  return range->stretch_curvature ? ms_batch_load(range->stretch_curvature + first, lanes)
                                  : ms_broadcast(0);
}

/* The first cell of the batch for which a condition holds, or -1. */
MS_INLINE int ms_batch_first_cell(ms_mask condition, int first, int lanes)
{
  if (ms_any(condition))
    for (int lane = 0; lane < lanes && lane < MS_LANES; lane++)
      if (MS_LANE(condition, lane))
        return first + lane;
  return -1;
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
