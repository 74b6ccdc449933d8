/* What the Rush-Larsen methods share with their kernels, one for each instruction set. */
#ifndef MS_CELL_EXPONENTIAL_H
#define MS_CELL_EXPONENTIAL_H

#include "cell/integrator.h"

enum { MS_EXPONENTIAL_VECTORS = 4 };

typedef struct ms_exponential ms_exponential;
typedef int ms_exponential_kernel(const ms_exponential *method, const ms_cell_range *range);

struct ms_exponential {
  const ms_cell_model *model;
  const ms_split_kernel *stage;
  ms_exponential_kernel *advance;
  int order;
  double *states, *inputs; /* for each lane: MS_EXPONENTIAL_VECTORS state vectors; the stage's */
};

ms_exponential_kernel ms_exponential_advance_portable, ms_exponential_advance_avx2,
    ms_exponential_advance_avx512;

#endif
