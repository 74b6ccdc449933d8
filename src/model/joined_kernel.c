/* The kernels of a joined pair, with a cell in each SIMD lane. */
#include "model/joined.h"

enum { ISA = MS_LANES / 4 }; /* the ms_isa that has so many lanes */

typedef struct {
  const ms_joined_pair *joined;
  const double *constants;
  const ms_real *inputs, *states;
} arguments;

static void copy(int count, const ms_real *from, ms_real *to)
{
#pragma GCC unroll 4
  for (int i = 0; i < count; i++)
    to[i] = from[i];
}

/* The room for the result of any kernel. */
static int result_count(const ms_model *half)
{
  return MS_MOTION_INPUTS * half->state_count + half->jacobian_count;
}

static ms_model_function *kernel_of(const ms_model *half, ms_kernel_kind kind)
{
  const ms_model_kernels *kernels = half->kernels[ISA];
  return kind == MS_KERNEL_BY_MOTION ? kernels->by_motion : kernels->split[kind].rest;
}

/* A stage of GRL2 reads two vectors of states. */
static int vectors_read(ms_kernel_kind kind)
{
  return kind == MS_KERNEL_GENERAL ? 2 : 1;
}

static void run_tension(const arguments *at, ms_kernel_kind kind, ms_real *result)
{
  const ms_model *pair = at->joined->pair, *half = at->joined->tension;
  const ms_split_kernel *split =
      &half->kernels[ISA]->split[kind == MS_KERNEL_BY_MOTION ? MS_KERNEL_RATES : kind];
  const double *constants = at->constants + at->joined->membrane->constant_count;
  const int own = pair->tension_state_count;
  ms_real inputs[MS_INPUT_COLUMNS + split->column_count], states[2 * half->state_count];
  copy(MS_INPUT_COLUMNS, at->inputs, inputs);
  for (int v = 0; v < vectors_read(kind); v++) {
    const ms_real *from = at->states + v * pair->state_count;
    ms_real *to = states + v * half->state_count;
    to[MS_PORT_VOLTAGE] = to[MS_PORT_SIGNAL] = ms_broadcast(0);
    to[MS_PORT_CALCIUM] = from[pair->calcium];
    to[MS_PORT_OCCUPANCY] = pair->occupancy < 0 ? ms_broadcast(0) : from[pair->occupancy];
    copy(own, from + pair->state_count - own, to + MS_PORTS);
  }
  split->columns(constants, (double *)inputs, (double *)states,
                 (double *)(inputs + MS_INPUT_COLUMNS));
  kernel_of(half, kind)(constants, (double *)inputs, (double *)states, (double *)result);
}

/* Gives the plane this slope in one variable, and keeps its value at `point`. */
static void tilt(ms_real *plane, int variable, ms_real slope, ms_real point)
{
  plane[variable] = slope;
  plane[MS_PLANE_INTERCEPT] -= slope * point;
}

/* Sets the tangent plane to the signal, with just the slopes that the membrane's kernel must see:
 * GRL2 needs each rate's slope in its own state. `of_tension` is the other half's result. */
static void fit_plane(const arguments *at, ms_kernel_kind kind, const ms_real *of_tension,
                      ms_real *plane)
{
  const ms_model *pair = at->joined->pair, *half = at->joined->tension;
  plane[MS_PLANE_INTERCEPT] = of_tension[MS_PORT_SIGNAL];
  if (kind == MS_KERNEL_GENERAL) {
    tilt(plane, MS_PLANE_BY_CALCIUM, of_tension[MS_PORT_CALCIUM], at->states[pair->calcium]);
    if (pair->occupancy >= 0)
      tilt(plane, MS_PLANE_BY_OCCUPANCY, of_tension[MS_PORT_OCCUPANCY],
           at->states[pair->occupancy]);
  } else if (kind == MS_KERNEL_BY_MOTION) {
    ms_real rates[half->state_count];
    run_tension(at, MS_KERNEL_RATES, rates);
    plane[MS_PLANE_INTERCEPT] = rates[MS_PORT_SIGNAL];
    for (int k = 0; k < MS_MOTION_INPUTS; k++)
      tilt(plane, MS_PLANE_BY_MOTION + k, of_tension[k * half->state_count + MS_PORT_SIGNAL],
           at->inputs[ms_motion_input(k)]);
  }
}

static void run_membrane(const arguments *at, ms_kernel_kind kind, const ms_real *of_tension,
                         ms_real *result)
{
  const ms_model *pair = at->joined->pair, *half = at->joined->membrane;
  const int own = pair->state_count - pair->tension_state_count;
  ms_real states[2 * half->state_count];
  for (int v = 0; v < vectors_read(kind); v++) {
    copy(own, at->states + v * pair->state_count, states + v * half->state_count);
    for (int i = own; i < half->state_count; i++)
      states[v * half->state_count + i] = ms_broadcast(0);
  }
  if (half->tension_state_count > 0) /* a membrane that feels no signal has no stand-in */
    fit_plane(at, kind, of_tension, states + own);
  kernel_of(half, kind)(at->constants, (const double *)at->inputs, (double *)states,
                        (double *)result);
}

/* Only the membrane has functions of the voltage, and its states and constants come first. */
void MS_FOR_ISA(ms_joined_columns)(const ms_joined_pair *joined, ms_kernel_kind kind,
                                   const double *constants, const double *inputs,
                                   const double *states, double *result)
{
  joined->membrane->kernels[ISA]->split[kind].columns(constants, inputs, states, result);
}

void MS_FOR_ISA(ms_joined_rest)(const ms_joined_pair *joined, ms_kernel_kind kind,
                                const double *constants, const double *inputs, const double *states,
                                double *result)
{
  const arguments at = {joined, constants, (const ms_real *)inputs, (const ms_real *)states};
  const ms_model *pair = joined->pair, *membrane = joined->membrane, *tension = joined->tension;
  const int n = pair->state_count, boundary = n - pair->tension_state_count;
  ms_real work[1 + result_count(membrane) + result_count(tension)];
  ms_real *of_membrane = work + 1, *of_tension = of_membrane + result_count(membrane);
  ms_real *out = (ms_real *)result;
  run_tension(&at, kind, of_tension);
  run_membrane(&at, kind, of_tension, of_membrane);
  for (int k = 0; k < (kind == MS_KERNEL_BY_MOTION ? MS_MOTION_INPUTS : 1); k++) {
    copy(boundary, of_membrane + k * membrane->state_count, out + k * n);
    copy(n - boundary, of_tension + k * tension->state_count + MS_PORTS, out + k * n + boundary);
  }
  if (kind != MS_KERNEL_JACOBIAN)
    return;
  work[0] = ms_broadcast(0);
  for (int k = 0; k < pair->jacobian_count; k++)
    out[n + k] = work[joined->entries[k]];
  for (const ms_term *term = joined->chain; term->to >= 0; term++)
    out[n + term->to] += work[term->left] * work[term->right];
}

void MS_FOR_ISA(ms_joined_factor)(const ms_joined_pair *joined, const double *gamma,
                                  const double *jacobian, double *factors)
{
  const ms_model *pair = joined->pair;
  const ms_real scale = -*(const ms_real *)gamma, *entries = (const ms_real *)jacobian;
  ms_real *a = (ms_real *)factors;
  for (int k = 0; k < pair->jacobian_count; k++)
    a[k] = scale * entries[k];
  for (int k = pair->jacobian_count; k < pair->factor_count; k++)
    a[k] = ms_broadcast(0);
  for (int i = 0; i < pair->state_count; i++)
    a[joined->lu.diagonal[i]] += 1;
  for (const ms_term *term = joined->lu.factor; term->to >= 0; term++) {
    if (term->to != term->left)
      a[term->to] -= a[term->left] * a[term->right];
    else if (term->to != term->right)
      a[term->to] *= a[term->right];
    else
      a[term->to] = 1 / a[term->to];
  }
}

/* Both triangular factors have a unit diagonal, and the pivots are stored inverted. */
void MS_FOR_ISA(ms_joined_solve)(const ms_joined_pair *joined, const double *factors,
                                 double *vector)
{
  const ms_real *a = (const ms_real *)factors;
  ms_real *x = (ms_real *)vector;
  for (const ms_term *term = joined->lu.solve; term->to >= 0;) {
    const int row = term->to;
    ms_real sum = x[row];
    for (; term->to == row; term++)
      sum -= a[term->left] * x[term->right];
    x[row] = sum;
  }
  for (int i = 0; i < joined->pair->state_count; i++)
    x[i] *= a[joined->lu.diagonal[i]];
}
