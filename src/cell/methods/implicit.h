/* Backward Euler for every state but the voltage, and what it shares with its kernels. */
#ifndef MS_CELL_METHODS_IMPLICIT_H
#define MS_CELL_METHODS_IMPLICIT_H

#include "cell/integrator.h"

enum { MS_IMPLICIT_VECTORS = 6 };

typedef struct ms_implicit ms_implicit;
typedef int ms_implicit_kernel(const ms_implicit *method, const ms_cell_range *range);

struct ms_implicit {
  const ms_cell_model *model;
  const ms_model_kernels *kernels;
  ms_implicit_kernel *advance;
  double enough;  /* a relative update after which Newton's error is far below the tolerance */
  double *inputs; /* per lane, for either kernel */
  double *memory; /* per lane: MS_IMPLICIT_VECTORS state vectors, the Jacobian and its factors */
};

ms_implicit_kernel ms_implicit_advance_portable, ms_implicit_advance_avx2,
    ms_implicit_advance_avx512;

#endif
