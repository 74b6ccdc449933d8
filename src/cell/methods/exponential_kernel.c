/* Rush-Larsen and GRL2 steps, with a cell in each SIMD lane. */
#include "cell/methods/batch.h"
#include "cell/methods/exponential.h"
#include "cell/methods/lookup.h"

/* Takes the states at the start of the work space, and returns where their successors are. A stage
 * of GRL2 makes each equation linear at one vector, and solves it from the next. */
MS_INLINE ms_real *step(const ms_exponential *method, const ms_cell_range *range, int n,
                        const ms_real *curvature)
{
  ms_real *y = (ms_real *)method->states, *inputs = (ms_real *)method->inputs;
  const double h = range->duration / (double)range->parts;
  for (int stage = 0; stage < method->order; stage++) {
    const bool is_half = stage + 1 < method->order;
    inputs[MS_INPUT_STEP] = ms_broadcast(is_half ? h / 2 : h);
    for (int i = 0; method->order == 2 && i < n; i++)
      y[(is_half ? n : 3 * n) + i] = y[i];
    ms_split_kernel_run(method->stage, method->model, range->tables[stage], inputs,
                        y + 2 * n * stage, y + (stage ? n : 2 * n));
    ms_batch_follow_path(inputs, h / method->order, curvature);
  }
  return y + (method->order == 2 ? n : 2 * n);
}

MS_INLINE int advance_batch(const ms_exponential *method, const ms_cell_range *range, int first,
                            int lanes)
{
  const int n = method->model->code->state_count;
  const size_t stride = range->stride;
  const ms_real curvature = range->stretch_curvature
                                ? ms_batch_load(range->stretch_curvature + first, lanes)
                                : ms_broadcast(0);
  ms_real *y = (ms_real *)method->states, *next = y, sum = ms_broadcast(0);
  double *states = range->states + first;
  for (int i = 0; i < (method->model->code->tension_name ? MS_INPUT_COUNT : 1); i++)
    ((ms_real *)method->inputs)[i] = ms_batch_load(range->inputs[i] + first, lanes);
  for (int i = 0; i < n; i++) {
    /* There are more rows than the processor follows by itself. */
    __builtin_prefetch(states + i * stride + 2 * MS_WIDEST_BATCH, 1);
    y[i] = ms_batch_load(states + i * stride, lanes);
  }
  for (long part = 0; part < range->parts; part++) {
    for (int i = 0; part > 0 && i < n; i++)
      y[i] = next[i];
    next = step(method, range, n, range->stretch_curvature ? &curvature : NULL);
  }
  for (int i = 0; i < n; i++) {
    sum += next[i];
    ms_batch_store(next[i], lanes, states + i * stride);
  }
  for (int lane = 0; ms_any(ms_not(sum * 0 == 0)) && lane < lanes; lane++)
    if (!isfinite(MS_LANE(sum, lane)))
      return first + lane;
  return -1;
}

int MS_FOR_ISA(ms_exponential_advance)(const ms_exponential *method, const ms_cell_range *range)
{
  int first = range->first, failed = -1;
  for (; failed < 0 && first + MS_LANES <= range->last; first += MS_LANES)
    failed = advance_batch(method, range, first, MS_LANES);
  return failed < 0 && first < range->last
             ? advance_batch(method, range, first, range->last - first)
             : failed;
}
