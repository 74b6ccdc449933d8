/* What the single cell and the tissue share of Newton's method. */
#ifndef MS_MECH_NEWTON_H
#define MS_MECH_NEWTON_H

#include <math.h>

#include "linalg/tangent/tangent.h"

typedef struct {
  double reduction; /* of the residual, from its value at the predicted solution */
  double absolute;  /* kPa: a residual stress this small is always enough */
  int iterations;
  const ms_tangent_preconditioner *preconditioner; /* NULL for `direct` */
  bool reuse_factors;
  bool exact_solves; /* so exact that the iterations are those of a direct solver */
  ms_petsc_settings petsc;
} ms_newton_settings;

/* The first two of those settings, for a solve that must be stricter than the rest. */
typedef struct {
  double reduction, absolute;
} ms_newton_tolerance;

/* kPa. A poor guess in a law that stiffens exponentially can have a residual of 1e20 kPa, and a
 * millionth of that is no equilibrium. So a reduction is counted from this residual at most, which
 * is about the peak tension of muscle. */
static const double ms_newton_largest_start = 100;

static inline double ms_newton_target(double start, double reduction, double absolute)
{
  return fmax(reduction * fmin(start, ms_newton_largest_start), absolute);
}

enum { MS_NEWTON_HISTORY = 32 };

typedef struct {
  int count;
  double residuals[MS_NEWTON_HISTORY]; /* kPa */
} ms_newton_history;

typedef struct {
  long iterations, krylov_iterations, factorisations, backtracks;
  ms_newton_history history; /* of the last solve */
} ms_newton_counts;

static inline void ms_newton_note(ms_newton_counts *counts, double residual)
{
  if (counts->history.count < MS_NEWTON_HISTORY)
    counts->history.residuals[counts->history.count++] = residual;
}

#endif
