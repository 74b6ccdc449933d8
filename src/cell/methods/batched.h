/* What the methods that advance batches of cells in SIMD lanes share with their kernels. Each
 * kernel is compiled once for each instruction set. */
#ifndef MS_CELL_METHODS_BATCHED_H
#define MS_CELL_METHODS_BATCHED_H

#include "cell/integrator.h"

/* ARKODE's table: four stages, the first explicit; L-stable and stiffly accurate; orders 3 and 2.
 */
#define MS_SDIRK_TABLE ARKODE_ARK324L2SA_DIRK_4_2_3

/* No method needs more vectors of states than SDIRK3. */
enum { MS_SDIRK_STAGES = 4, MS_BATCHED_VECTORS = MS_SDIRK_STAGES + 5 };

typedef struct ms_batched ms_batched;
typedef int ms_batched_kernel(const ms_batched *method, const ms_cell_range *range,
                              long *step_count);

struct ms_batched {
  const ms_cell_model *model;
  const ms_model_kernels *kernels;
  ms_batched_kernel *advance;
  double tolerance;
  double *inputs; /* for each lane, room for the inputs of any of the model's kernels */
  double *memory; /* for each lane, MS_BATCHED_VECTORS vectors, the Jacobian and its factors */
  int order;      /* 1 for Rush-Larsen, and 2 for GRL2 */
  /* The Butcher table of SDIRK3. `error` is its weights less the embedded ones. */
  double a[MS_SDIRK_STAGES][MS_SDIRK_STAGES], c[MS_SDIRK_STAGES], error[MS_SDIRK_STAGES];
};

/* Declares a kernel's builds, and lists them by instruction set in the array `builds`. */
#ifdef MS_HAVE_X86_KERNELS
#define MS_BATCHED_BUILDS(name)                                                                    \
  ms_batched_kernel name##_portable, name##_avx2, name##_avx512;                                   \
  static ms_batched_kernel *const builds[] = {name##_portable, name##_avx2, name##_avx512}
#else
#define MS_BATCHED_BUILDS(name)                                                                    \
  ms_batched_kernel name##_portable;                                                               \
  static ms_batched_kernel *const builds[MS_ISA_COUNT] = {name##_portable}
#endif

/* As the members of ms_integrator. The work space is an ms_batched. */
ms_status ms_batched_create(ms_pool *pool, const ms_cell_model *model, double tolerance,
                            ms_batched_kernel *const *builds, ms_integrator_work **work);
int ms_batched_advance(ms_integrator_work *work, const ms_cell_range *range, long *step_count);

#endif
