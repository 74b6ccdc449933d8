/* A pair of built-in models that is joined at run time, so that each model is compiled for itself
 * and not once for every partner.
 *
 * A tension model reads the membrane's calcium, and perhaps its troponin. It feeds back at most one
 * signal s: the flux onto troponin, or a factor on the unbinding from it. So each model is compiled
 * as a half, with a small stand-in for its partner, and the pair's derivatives follow from the
 * chain rule: df/dy = df/dy at a fixed s + (df/ds) (ds/dy). */
#ifndef MS_MODEL_JOINED_H
#define MS_MODEL_JOINED_H

#include "base/lanes.h"
#include "model/compiled.h"

/* The states of the stand-in for a membrane, which precede the tension model's in its half. The
 * rate of MS_PORT_SIGNAL is s. The stages of the exponential methods give s there too, and GRL2's
 * gives the derivatives of s in the places of the calcium and the occupancy. */
enum { MS_PORT_VOLTAGE, MS_PORT_CALCIUM, MS_PORT_OCCUPANCY, MS_PORT_SIGNAL, MS_PORTS };

/* The states of the stand-in for a tension model, which follow the membrane's in its half. They are
 * the coefficients of a tangent plane to s; the last is the first of MS_MOTION_INPUTS. */
enum { MS_PLANE_INTERCEPT, MS_PLANE_BY_CALCIUM, MS_PLANE_BY_OCCUPANCY, MS_PLANE_BY_MOTION };

/* The indices in a statement such as x[to] += x[left] * x[right]. A list ends with `to` = -1. */
typedef struct {
  int to, left, right;
} ms_term;

/* The LU of I - gamma J as lists of statements. The factors a start with that matrix's entries. */
typedef struct {
  const int *diagonal; /* for each row, the place of its pivot among the factors */
  /* a[to] -= a[left] a[right]; but a[to] *= a[right] if to = left, and a[to] = 1 / a[to] if all
   * three are equal. */
  const ms_term *factor;
  const ms_term *solve; /* x[to] -= a[left] x[right] */
} ms_lu_program;

/* The halves' results lie in one work array: a zero, the membrane's, and the tension model's.
 * `entries` and the factors of `chain` are places in it. */
typedef struct {
  const ms_model *pair, *membrane, *tension;
  const int *entries;   /* for each entry of the pair's Jacobian, its value at a fixed s */
  const ms_term *chain; /* entry `to` gains the product of df/ds and ds/dy */
  ms_lu_program lu;
} ms_joined_pair;

/* As the members of ms_model_kernels, for the instruction set that is being compiled. */
void MS_FOR_ISA(ms_joined_columns)(const ms_joined_pair *joined, ms_kernel_kind kind,
                                   const double *constants, const double *inputs,
                                   const double *states, double *result);
void MS_FOR_ISA(ms_joined_rest)(const ms_joined_pair *joined, ms_kernel_kind kind,
                                const double *constants, const double *inputs, const double *states,
                                double *result);
void MS_FOR_ISA(ms_joined_factor)(const ms_joined_pair *joined, const double *gamma,
                                  const double *jacobian, double *factors);
void MS_FOR_ISA(ms_joined_solve)(const ms_joined_pair *joined, const double *factors,
                                 double *vector);

/* With this kind, ms_joined_rest is the kernel `by_motion`. */
#define MS_KERNEL_BY_MOTION MS_KERNEL_KINDS

#endif
