/* SDIRK3 with a cell in each SIMD lane. Every lane has its own step size and its own Newton
 * iteration, and takes the next cell when it finishes, so a cell's result does not depend on which
 * cells share its batch. */
#include "cell/methods/batched.h"
#include "cell/methods/lookup.h"

enum { NEWTON_ITERATIONS = 5, MOST_ATTEMPTS = 1000000 };

static const double newton_tolerance = 0.1; /* in units of the error tolerance */
static const double first_step = 1e-3;
static const double least_step = 1e-16; /* a jump in a rate needs it at a tolerance of 1e-14 */

typedef struct {
  ms_real stretch, drift, rate, curvature; /* the path, from the start of the interval */
  double duration;
  ms_real remaining, next_step; /* time left, and the step that the controller asks for */
  ms_mask active;
  int cells[MS_LANES], attempts[MS_LANES];
  const ms_batched *method;
  const ms_voltage_table *const *tables;
  int n;
  ms_real *inputs, *y, *z, *base, *delta, *weights, *slopes[MS_SDIRK_STAGES], *jacobian, *factors;
} batch;

static void lay_out(batch *b)
{
  ms_real *next = (ms_real *)b->method->memory;
  /* The Jacobian kernel writes the first slope and then its entries, so those two are adjacent. */
  ms_real **const arrays[] = {&b->y,         &b->z,         &b->base,
                              &b->delta,     &b->weights,   &b->slopes[3],
                              &b->slopes[2], &b->slopes[1], &b->slopes[0]};
  _Static_assert(MS_COUNT(arrays) == MS_BATCHED_VECTORS, "the work space is sized for these");
  for (int i = 0; i < MS_COUNT(arrays); i++, next += b->n)
    *arrays[i] = next;
  b->inputs = (ms_real *)b->method->inputs;
  b->jacobian = next;
  b->factors = next + b->method->model->code->jacobian_count;
}

static void load(batch *b, int lane, const ms_cell_range *range, int cell)
{
  for (int i = 0; i < b->n; i++)
    MS_LANE(b->y[i], lane) = range->states[i * range->stride + cell];
  for (int i = 0; i < MS_INPUT_COUNT; i++)
    MS_LANE(b->inputs[i], lane) = range->inputs[i][cell];
  MS_LANE(b->stretch, lane) = range->inputs[MS_INPUT_STRETCH][cell];
  MS_LANE(b->rate, lane) = range->inputs[MS_INPUT_STRETCH_RATE][cell];
  MS_LANE(b->drift, lane) = range->stretch_curvature ? MS_LANE(b->rate, lane) : 0;
  MS_LANE(b->curvature, lane) = range->stretch_curvature ? range->stretch_curvature[cell] : 0;
  MS_LANE(b->remaining, lane) = range->duration;
  MS_LANE(b->next_step, lane) = range->steps[cell] > 0 ? range->steps[cell] : first_step;
  b->cells[lane] = cell;
  b->attempts[lane] = 0;
}

static void store(const batch *b, int lane, const ms_cell_range *range)
{
  for (int i = 0; i < b->n; i++)
    range->states[i * range->stride + b->cells[lane]] = MS_LANE(b->y[i], lane);
  range->steps[b->cells[lane]] = MS_LANE(b->next_step, lane);
}

/* Solves for `delta` in place, and returns the square of its weighted root mean square. */
static ms_real solve(const batch *b)
{
  b->method->kernels->solve((const double *)b->factors, (double *)b->delta);
  ms_real sum = ms_broadcast(0);
  for (int i = 0; i < b->n; i++) {
    const ms_real scaled = b->delta[i] * b->weights[i];
    sum += scaled * scaled;
  }
  return sum * (1.0 / b->n);
}

/* One Newton update of z = base + gamma_h f(z) in the lanes that are `open`, given f(z). */
static ms_real correct(const batch *b, ms_real gamma_h, const ms_real *rates, ms_mask open)
{
  const int n = b->n;
  ms_real *restrict z = b->z, *restrict delta = b->delta;
  for (int i = 0; i < n; i++)
    delta[i] = b->base[i] + gamma_h * rates[i] - z[i];
  const ms_real size = solve(b);
  for (int i = 0; i < n; i++)
    z[i] = ms_select(open, z[i] + delta[i], z[i]);
  return size;
}

static void evaluate(const batch *b, ms_kernel_kind kind, const ms_real *states, ms_real *result)
{
  ms_split_kernel_run(&b->method->kernels->split[kind], b->method->model,
                      b->tables[kind == MS_KERNEL_JACOBIAN], b->inputs, states, result);
}

static void follow_path(batch *b, ms_real ahead)
{
  const ms_real t = b->duration - b->remaining + ahead;
  b->inputs[MS_INPUT_STRETCH] = b->stretch + t * (b->drift + t * b->curvature);
  b->inputs[MS_INPUT_STRETCH_RATE] = b->rate + 2 * t * b->curvature;
}

/* Solves z = y + h sum(a[stage][j] slopes[j]) by Newton's method, with the factors of the step's
 * start. Returns the lanes, among `live`, in which that converged. */
static ms_mask solve_stage(batch *b, int stage, ms_real h, ms_mask live)
{
  const ms_batched *method = b->method;
  follow_path(b, method->c[stage] * h);
  const ms_real gamma_h = method->a[stage][stage] * h;
  const int n = b->n;
  ms_real *restrict slope = b->slopes[stage], *restrict base = b->base;
  for (int j = 0; j < stage; j++) {
    const ms_real weight = method->a[stage][j] * h, *earlier = b->slopes[j],
                  *from = j ? base : b->y;
    for (int i = 0; i < n; i++)
      base[i] = from[i] + weight * earlier[i];
  }
  /* The last stage's value and slope make the first update free of a rate evaluation. */
  ms_real last = correct(b, gamma_h, b->slopes[stage - 1], live);
  ms_mask open = live, converged = live & ms_not(live);
  for (int iteration = 0; iteration < NEWTON_ITERATIONS && ms_any(open); iteration++) {
    evaluate(b, MS_KERNEL_RATES, b->z, slope);
    const ms_real size = correct(b, gamma_h, slope, open);
    /* What is left is the update times the rate of convergence, which is trusted down to 0.3. */
    const ms_real shrink = ms_select(size < 0.09 * last, ms_broadcast(0.09),
                                     ms_select(size < last, size / last, ms_broadcast(1)));
    converged |= open & (size * shrink <= newton_tolerance * newton_tolerance);
    open &= ms_not(converged) & (size < 4 * last);
    last = size;
  }
  const ms_real inverse = 1 / gamma_h;
  for (int i = 0; i < n; i++)
    slope[i] = (b->z[i] - base[i]) * inverse;
  return converged;
}

/* Leaves the new states in z. Returns the squared error over its tolerance, or infinity. */
static ms_real attempt(batch *b, ms_real h)
{
  follow_path(b, ms_broadcast(0));
  const ms_batched *method = b->method;
  const ms_model_state *states = method->model->code->states;
  const ms_real gamma_h = method->a[1][1] * h;
  const int n = b->n;
  evaluate(b, MS_KERNEL_JACOBIAN, b->y, b->slopes[0]);
  method->kernels->factor((const double *)&gamma_h, (const double *)b->jacobian,
                          (double *)b->factors);
  for (int i = 0; i < n; i++) {
    b->z[i] = b->y[i];
    b->weights[i] = 1 / (method->tolerance * (ms_abs(b->y[i]) + states[i].nominal));
  }
  ms_mask live = b->active;
  for (int stage = 1; stage < MS_SDIRK_STAGES; stage++)
    live = solve_stage(b, stage, h, live);
  for (int i = 0; i < n; i++) {
    ms_real sum = ms_broadcast(0);
    for (int j = 0; j < MS_SDIRK_STAGES; j++)
      sum += method->error[j] * b->slopes[j][i];
    b->delta[i] = h * sum;
  }
  /* The solve damps stiff components of the estimate, as the method damps their error. */
  const ms_real error = solve(b);
  return ms_select(live & (error >= 0), error, ms_broadcast(INFINITY));
}

static ms_real clamp(ms_real x, double low, double high)
{
  return ms_select(x < low, ms_broadcast(low), ms_select(x > high, ms_broadcast(high), x));
}

/* Returns the lanes whose step was accepted. */
static ms_mask step(batch *b)
{
  /* Two even steps are better than a full one and a sliver. */
  const ms_mask finishing = b->remaining <= 1.05 * b->next_step;
  const ms_real h =
      ms_select(finishing, b->remaining,
                ms_select(b->remaining < 2 * b->next_step, 0.5 * b->remaining, b->next_step));
  const ms_real error = attempt(b, h);
  const ms_mask accepted = error <= 1;
  const ms_real proposal = 0.9 * h * ms_exp(ms_log(clamp(error, 3e-5, 4e3)) * (-1.0 / 6));
  /* A step that the interval cut short says nothing against a longer one. */
  b->next_step =
      ms_select(accepted & (proposal > 4 * h) & (proposal < b->next_step), b->next_step, proposal);
  b->remaining = ms_select(accepted, b->remaining - h, b->remaining);
  for (int i = 0; i < b->n; i++)
    b->y[i] = ms_select(accepted, b->z[i], b->y[i]);
  return accepted;
}

int MS_FOR_ISA(ms_sdirk_advance)(const ms_batched *method, const ms_cell_range *range,
                                 long *step_count)
{
  batch b = {.method = method,
             .tables = range->tables,
             .duration = range->duration,
             .n = method->model->code->state_count};
  lay_out(&b);
  int next = range->first;
  for (int lane = 0; lane < MS_LANES; lane++) {
    const bool filled = next < range->last;
    MS_LANE(b.active, lane) = filled ? -1 : 0;
    load(&b, lane, range, filled ? next++ : range->first);
  }
  while (ms_any(b.active)) {
    const ms_mask accepted = step(&b);
    for (int lane = 0; lane < MS_LANES; lane++) {
      *step_count += MS_LANE(accepted, lane) != 0;
      if (!MS_LANE(b.active, lane)) {
        /* An idle lane keeps tame numbers, which spares the others the slow paths of exp. */
        MS_LANE(b.remaining, lane) = MS_LANE(b.next_step, lane) = first_step;
      } else if (MS_LANE(b.remaining, lane) > 0) {
        if (MS_LANE(b.next_step, lane) < least_step || ++b.attempts[lane] > MOST_ATTEMPTS)
          return b.cells[lane];
      } else {
        store(&b, lane, range);
        if (next < range->last) {
          load(&b, lane, range, next++);
        } else {
          MS_LANE(b.active, lane) = 0;
          MS_LANE(b.remaining, lane) = first_step;
        }
      }
    }
  }
  return -1;
}
