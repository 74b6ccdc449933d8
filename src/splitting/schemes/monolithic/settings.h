/* The monolithic scheme's choices, and what it cannot be combined with. */
#ifndef MS_SPLITTING_SCHEMES_MONOLITHIC_SETTINGS_H
#define MS_SPLITTING_SCHEMES_MONOLITHIC_SETTINGS_H

#include "splitting/problem.h"

typedef struct {
  int order; /* of the backward differences */
  bool is_semi_implicit;
  bool condenses; /* the preconditioner eliminates the cells; the paper's only solves them first */
  int iterations;
  double tolerance;
  /* For state-variable interpolation (SVI), the cells at which the ionic current is evaluated. NULL
   * if that current is interpolated from the nodes (ICI). */
  const ms_cells *interpolated;
  ms_quadrature_space quadrature; /* where those cells are */
} ms_monolithic_settings;

/* These two are members of the scheme's record. */
ms_status ms_monolithic_read(ms_pool *pool, const ms_key_reader *keys, ms_problem *problem);
const char *const *ms_monolithic_reference_keys(const ms_key_reader *keys);

#endif
