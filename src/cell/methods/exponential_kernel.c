/* Rush-Larsen and GRL2 steps, with a cell in each SIMD lane. */
#include "cell/methods/batch.h"
#include "cell/methods/batched.h"
#include "cell/methods/lookup.h"

/* Takes the states at the start of the work space, and returns where their successors are. A stage
 * of GRL2 makes each equation linear at one vector, and solves it from the next. */
MS_INLINE ms_real *step(const ms_batched *method, const ms_cell_range *range, int n,
                        const ms_real *curvature)
{
  ms_real *y = (ms_real *)method->memory, *inputs = (ms_real *)method->inputs;
  const double h = range->duration / (double)range->parts;
  const ms_split_kernel *kernel =
      &method->kernels->split[method->order == 1 ? MS_KERNEL_RUSH_LARSEN : MS_KERNEL_GENERAL];
  for (int stage = 0; stage < method->order; stage++) {
    const bool is_half = stage + 1 < method->order;
    inputs[MS_INPUT_STEP] = ms_broadcast(is_half ? h / 2 : h);
    if (method->order == 2)
      for (int i = 0; i < n; i++)
        y[(is_half ? n : 3 * n) + i] = y[i];
    ms_split_kernel_run(kernel, method->model, range->tables[stage], inputs, y + 2 * n * stage,
                        y + (stage ? n : 2 * n));
    ms_batch_follow_path(inputs, h / method->order, curvature);
  }
  return y + (method->order == 2 ? n : 2 * n);
}

MS_INLINE int advance_batch(const ms_batched *method, const ms_cell_range *range, int first,
                            int lanes)
{
  const int n = method->model->code->state_count;
  const size_t stride = range->stride;
  const ms_real curvature = ms_batch_curvature(range, first, lanes);
  ms_real *y = (ms_real *)method->memory, *next = y, sum = ms_broadcast(0);
  double *states = range->states + first;
  ms_batch_load_cells(method->model->code, range, first, lanes, (ms_real *)method->inputs, y);
  for (long part = 0; part < range->parts; part++) {
    if (part > 0)
      for (int i = 0; i < n; i++)
        y[i] = next[i];
    next = step(method, range, n, range->stretch_curvature ? &curvature : NULL);
  }
  for (int i = 0; i < n; i++) {
    sum += next[i];
    ms_batch_store(next[i], lanes, states + i * stride);
  }
  return ms_batch_first_cell(ms_not(sum * 0 == 0), first, lanes);
}

int MS_FOR_ISA(ms_exponential_advance)(const ms_batched *method, const ms_cell_range *range,
                                       long *step_count)
{
  int first = range->first, failed = -1;
  *step_count += range->parts * (range->last - range->first);
  for (; failed < 0 && first + MS_LANES <= range->last; first += MS_LANES)
    failed = advance_batch(method, range, first, MS_LANES);
  if (failed < 0 && first < range->last)
    failed = advance_batch(method, range, first, range->last - first);
  return failed;
}
