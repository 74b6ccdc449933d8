/* What the batched SDIRK3 shares with its kernels, one for each instruction set, and with ARKODE.
 */
#ifndef MS_CELL_SDIRK_H
#define MS_CELL_SDIRK_H

#include "cell/integrator.h"

/* Four stages, the first explicit; L-stable and stiffly accurate; orders 3 and 2. */
#define MS_SDIRK_TABLE ARKODE_ARK324L2SA_DIRK_4_2_3

enum { MS_SDIRK_STAGES = 4, MS_SDIRK_VECTORS = MS_SDIRK_STAGES + 5 };

typedef struct ms_sdirk ms_sdirk;
typedef int ms_sdirk_kernel(const ms_sdirk *method, const ms_cell_range *range, long *step_count);

struct ms_sdirk {
  const ms_cell_model *model;
  const ms_model_kernels *kernels;
  ms_sdirk_kernel *advance;
  double tolerance;
  double a[MS_SDIRK_STAGES][MS_SDIRK_STAGES];
  double c[MS_SDIRK_STAGES];
  double error[MS_SDIRK_STAGES]; /* the weights less the embedded ones */
  double *inputs;                /* per lane, for either kernel */
  double *memory; /* per lane: MS_SDIRK_VECTORS state vectors, the Jacobian and its factors */
};

ms_sdirk_kernel ms_sdirk_advance_portable, ms_sdirk_advance_avx2, ms_sdirk_advance_avx512;

#endif
