/* What the single cell and the tissue share of Newton's method. */
#ifndef MS_MECH_NEWTON_H
#define MS_MECH_NEWTON_H

#include <stdbool.h>

typedef struct {
  double reduction; /* of the residual, from its value at the predicted solution */
  double absolute;  /* kPa: a residual stress this small is always enough */
  int iterations;
  bool reuse_factors;
} ms_newton_settings;

typedef struct {
  long iterations, krylov_iterations, factorisations, backtracks;
} ms_newton_counts;

#endif
