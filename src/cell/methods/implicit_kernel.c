/* Newton's method for y = base + h f(y), with a cell in each SIMD lane. A lane stops by itself, so
 * its result does not depend on the others. */
#include "cell/methods/batch.h"
#include "cell/methods/batched.h"
#include "cell/methods/lookup.h"

enum { PLAIN_ITERATIONS = 4, CAUTIOUS_ITERATIONS = 300, MOST_HALVINGS = 3 };

static const double cautious_change = 0.25; /* relative to a state plus its nominal size */
static const double jump_change = 0.01;     /* likewise; a second update above it marks a jump */

typedef struct {
  ms_mask has_jumped;
  double enough; /* a relative update after which Newton's error is far below the tolerance */
  const ms_batched *method;
  const ms_cell_range *range;
  const ms_model *code;
  ms_real *inputs, *y, *base, *delta, *last_delta, *by_state, *rates, *jacobian, *factors;
} batch;

static bool is_held(const batch *b, int state)
{
  const int own = state - (b->code->state_count - b->code->tension_state_count);
  return state == b->code->voltage || (own >= 0 && b->range->held >> own & 1);
}

static void evaluate(const batch *b, ms_kernel_kind kind)
{
  ms_split_kernel_run(&b->method->kernels->split[kind], b->method->model,
                      b->range->tables[kind == MS_KERNEL_JACOBIAN], b->inputs, b->y, b->rates);
}

/* Solves (I - pace h J) delta = pace (base + h f - y). A pace of 1 is Newton's method, and a lower
 * one is a step in pseudo-time towards the solution. */
static void find_update(const batch *b, double h, ms_real pace)
{
  const ms_model *code = b->code;
  const ms_real gamma = pace * h;
  evaluate(b, MS_KERNEL_JACOBIAN);
  for (int k = 0; k < code->jacobian_count; k++) {
    if (code->jacobian_rows[k] == code->voltage)
      b->by_state[code->jacobian_columns[k]] = b->jacobian[k];
    if (is_held(b, code->jacobian_rows[k]))
      b->jacobian[k] = ms_broadcast(0);
  }
  for (int i = 0; i < code->state_count; i++)
    b->delta[i] = is_held(b, i) ? ms_broadcast(0) : pace * (b->base[i] + h * b->rates[i] - b->y[i]);
  b->method->kernels->factor((const double *)&gamma, (const double *)b->jacobian,
                             (double *)b->factors);
  b->method->kernels->solve((const double *)b->factors, (double *)b->delta);
}

static ms_mask is_within(const batch *b, double share)
{
  ms_mask within = ms_broadcast(0) == 0;
  for (int i = 0; i < b->code->state_count; i++)
    within &= ms_abs(b->delta[i]) <= share * (ms_abs(b->y[i]) + b->code->states[i].nominal);
  return within;
}

/* `rate` becomes the voltage's at the new states, to the first order. */
static void take_update(const batch *b, ms_mask lanes, ms_real *rate)
{
  ms_real next = b->code->voltage < 0 ? ms_broadcast(0) : b->rates[b->code->voltage];
  for (int i = 0; i < b->code->state_count; i++) {
    next += b->by_state[i] * b->delta[i];
    b->y[i] = ms_select(lanes, b->y[i] + b->delta[i], b->y[i]);
  }
  *rate = ms_select(lanes, next, *rate);
}

/* Whether the update would undo much of the last. */
static ms_mask turns_back(const batch *b)
{
  ms_real along = ms_broadcast(0), last = along;
  for (int i = 0; i < b->code->state_count; i++) {
    const ms_real size = ms_abs(b->y[i]) + b->code->states[i].nominal,
                  weighed = b->last_delta[i] / (size * size);
    along += weighed * b->delta[i];
    last += weighed * b->last_delta[i];
  }
  return along < -0.25 * last;
}

/* Where calcium releases itself within the step there is no solution nearby, and Newton's method
 * wanders. Short steps in pseudo-time follow the release to its end. */
static ms_mask solve_cautiously(const batch *b, double h, ms_mask open, ms_real *rate)
{
  ms_real pace = ms_broadcast(1);
  for (int i = 0; i < b->code->state_count; i++) {
    b->y[i] = ms_select(open, b->base[i], b->y[i]);
    b->last_delta[i] = ms_broadcast(0);
  }
  for (int iteration = 0; iteration < CAUTIOUS_ITERATIONS && ms_any(open); iteration++) {
    find_update(b, h, pace);
    const ms_mask is_safe = is_within(b, cautious_change) & ms_not(turns_back(b)),
                  is_done = is_within(b, b->enough) & (pace == 1);
    take_update(b, open & (is_safe | is_done), rate);
    for (int i = 0; i < b->code->state_count; i++)
      b->last_delta[i] = ms_select(is_safe, b->delta[i], b->last_delta[i]);
    pace = ms_select(is_safe, ms_select(pace < 0.5, 2 * pace, ms_broadcast(1)), pace / 5);
    open &= ms_not(is_done);
  }
  return open;
}

/* Returns those of the open lanes that have not converged. */
static ms_mask solve(batch *b, double h, ms_mask open, ms_real *rate)
{
  for (int i = 0; i < b->code->state_count; i++)
    b->base[i] = b->y[i];
  for (int iteration = 0; iteration < PLAIN_ITERATIONS && ms_any(open); iteration++) {
    find_update(b, h, ms_broadcast(1));
    const ms_mask is_done = is_within(b, b->enough);
    if (iteration == 1)
      b->has_jumped |= open & ms_not(is_within(b, jump_change));
    take_update(b, open, rate);
    open &= ms_not(is_done);
  }
  return ms_any(open) ? solve_cautiously(b, h, open, rate) : open;
}

/* On the very threshold of a release even pseudo-time stalls. A shorter step has its threshold
 * elsewhere. */
static ms_mask solve_or_halve(batch *b, double h, int halvings, ms_mask open, ms_real *rate)
{
  open = solve(b, h, open, rate);
  if (!ms_any(open) || halvings == MOST_HALVINGS)
    return open;
  b->has_jumped |= open;
  for (int i = 0; i < b->code->state_count; i++)
    b->y[i] = ms_select(open, b->base[i], b->y[i]);
  const ms_mask failed = solve_or_halve(b, h / 2, halvings + 1, open, rate);
  return failed | solve_or_halve(b, h / 2, halvings + 1, open & ms_not(failed), rate);
}

static ms_mask take_steps(batch *b, int first, int lanes, ms_real *rate)
{
  const ms_cell_range *range = b->range;
  const double h = range->duration / (double)range->parts;
  const ms_real curvature = ms_batch_curvature(range, first, lanes);
  ms_mask failed = b->has_jumped = ms_broadcast(0) != 0;
  if (h == 0) {
    evaluate(b, MS_KERNEL_RATES);
    *rate = b->rates[b->code->voltage];
    return ms_not(*rate * 0 == 0);
  }
  for (long part = 0; part < range->parts; part++) {
    ms_batch_follow_path(b->inputs, h, range->stretch_curvature ? &curvature : NULL);
    failed |= solve_or_halve(b, h, 0, ms_broadcast(0) == 0, rate);
    if (!range->voltage_rates && b->code->voltage >= 0)
      b->y[b->code->voltage] += h * *rate;
  }
  return failed | ms_not(*rate * 0 == 0);
}

static int advance_batch(batch *b, int first, int lanes)
{
  const ms_cell_range *range = b->range;
  double *states = range->states + first;
  ms_real rate = ms_broadcast(0);
  ms_batch_load_cells(b->code, range, first, lanes, b->inputs, b->y);
  const ms_mask failed = take_steps(b, first, lanes, &rate);
  for (int i = 0; i < b->code->state_count; i++)
    ms_batch_store(b->y[i], lanes, states + i * range->stride);
  if (range->voltage_rates) {
    ms_batch_store(rate, lanes, range->voltage_rates + first);
    ms_batch_store(ms_select(b->has_jumped, ms_broadcast(1), ms_broadcast(0)), lanes,
                   range->jumps + first);
  }
  return ms_batch_first_cell(failed, first, lanes);
}

int MS_FOR_ISA(ms_implicit_advance)(const ms_batched *method, const ms_cell_range *range,
                                    long *step_count)
{
  batch b = {.enough = sqrt(method->tolerance) / 10,
             .method = method,
             .range = range,
             .code = method->model->code,
             .inputs = (ms_real *)method->inputs};
  /* The Jacobian kernel writes the rates and then its entries, so those two are adjacent. */
  ms_real **const arrays[] = {&b.y,        &b.base,  &b.delta,   &b.last_delta,
                              &b.by_state, &b.rates, &b.jacobian};
  _Static_assert(MS_COUNT(arrays) <= MS_BATCHED_VECTORS, "the work space must hold these");
  for (int i = 0; i < MS_COUNT(arrays); i++)
    *arrays[i] = (ms_real *)method->memory + i * b.code->state_count;
  b.factors = b.jacobian + b.code->jacobian_count;
  int failed = -1;
  *step_count += range->parts * (range->last - range->first);
  for (int first = range->first; failed < 0 && first < range->last; first += MS_LANES)
    failed =
        advance_batch(&b, first, first + MS_LANES <= range->last ? MS_LANES : range->last - first);
  return failed;
}
