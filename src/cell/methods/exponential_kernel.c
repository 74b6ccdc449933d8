/* Rush-Larsen and GRL2 steps, with a cell in each SIMD lane. */
#include <string.h>

#include "base/lanes.h"
#include "cell/methods/exponential.h"

/* Lanes past the last cell repeat it. */
static inline ms_real load(const double *values, int lanes)
{
  ms_real result;
  if (lanes == MS_LANES)
    memcpy(&result, values, sizeof result);
  else
    for (int lane = 0; lane < MS_LANES; lane++)
      MS_LANE(result, lane) = values[lane < lanes ? lane : lanes - 1];
  return result;
}

static inline void store(ms_real value, int lanes, double *values)
{
  if (lanes == MS_LANES)
    memcpy(values, &value, sizeof value);
  else
    for (int lane = 0; lane < lanes; lane++)
      values[lane] = MS_LANE(value, lane);
}

/* (exp(slope h) - 1) / slope. Most states are slow, and their series needs no exp. */
static inline ms_real effective_step(ms_real slope, double h)
{
  const ms_real z = slope * h;
  const ms_real series =
      h * (1 + z * (1. / 2 + z * (1. / 6 + z * (1. / 24 + z * (1. / 120 + z * (1. / 720))))));
  const ms_mask large = z * z > 0.03 * 0.03;
  if (!ms_any(large))
    return series;
  const ms_real bounded = ms_select(z < -40, ms_broadcast(-40), z);
  return ms_select(large, (ms_exp(bounded) - 1) / slope, series);
}

typedef struct {
  const ms_exponential *method;
  int n;
  ms_real inputs[MS_INPUT_COUNT];
  ms_real *y, *middle, *rates, *slopes; /* the kernels write the last two as one array */
} batch;

static void evaluate(const batch *b, ms_model_function *kernel, const ms_real *states)
{
  kernel(b->method->model->constants, (const double *)b->inputs, (const double *)states,
         (double *)b->rates);
}

static void follow_path(batch *b, double h, const ms_real *bend)
{
  if (!bend)
    return;
  b->inputs[MS_INPUT_STRETCH] += h * (b->inputs[MS_INPUT_STRETCH_RATE] + h * *bend);
  b->inputs[MS_INPUT_STRETCH_RATE] += 2 * h * *bend;
}

static void rush_larsen(batch *b, double h, const ms_real *bend)
{
  evaluate(b, b->method->kernels->gates, b->y);
  for (int i = 0; i < b->n; i++)
    b->y[i] += b->rates[i] * effective_step(b->slopes[i], h);
  follow_path(b, h, bend);
}

/* The second stage solves each state's equation, made linear at the midpoint, from the start. */
static void grl2(batch *b, double h, const ms_real *bend)
{
  evaluate(b, b->method->kernels->diagonal, b->y);
  for (int i = 0; i < b->n; i++)
    b->middle[i] = b->y[i] + b->rates[i] * effective_step(b->slopes[i], h / 2);
  follow_path(b, h / 2, bend);
  evaluate(b, b->method->kernels->diagonal, b->middle);
  for (int i = 0; i < b->n; i++)
    b->y[i] +=
        (b->rates[i] + b->slopes[i] * (b->y[i] - b->middle[i])) * effective_step(b->slopes[i], h);
  follow_path(b, h / 2, bend);
}

int MS_FOR_ISA(ms_exponential_advance)(const ms_exponential *method, const ms_cell_range *range)
{
  const int n = method->model->code->state_count;
  ms_real *memory = (ms_real *)method->memory;
  batch b = {.method = method,
             .n = n,
             .y = memory,
             .middle = memory + n,
             .rates = memory + 2 * n,
             .slopes = memory + 3 * n};
  for (int first = range->first; first < range->last; first += MS_LANES) {
    const int lanes = range->last - first < MS_LANES ? range->last - first : MS_LANES;
    const ms_real bend =
        range->stretch_bend ? load(range->stretch_bend + first, lanes) : ms_broadcast(0);
    for (int i = 0; i < MS_INPUT_COUNT; i++)
      b.inputs[i] = load(range->inputs[i] + first, lanes);
    for (int i = 0; i < n; i++)
      b.y[i] = load(range->states + i * range->stride + first, lanes);
    for (long part = 0; part < range->parts; part++)
      (method->order == 1 ? rush_larsen : grl2)(&b, range->duration / (double)range->parts,
                                                range->stretch_bend ? &bend : NULL);
    ms_real sum = ms_broadcast(0);
    for (int i = 0; i < n; i++) {
      sum += b.y[i];
      store(b.y[i], lanes, range->states + i * range->stride + first);
    }
    for (int lane = 0; lane < lanes; lane++)
      if (!isfinite(MS_LANE(sum, lane)))
        return first + lane;
  }
  return -1;
}
