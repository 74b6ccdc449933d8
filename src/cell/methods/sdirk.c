#include <stdio.h> /* which the header below forgets */

#include <arkode/arkode_butcher_dirk.h>

#include "cell/methods/batched.h"

MS_BATCHED_BUILDS(ms_sdirk_advance);

static ms_status create(ms_pool *pool, const ms_cell_model *model, double tolerance,
                        ms_integrator_work **work)
{
  MS_TRY(ms_batched_create(pool, model, tolerance, builds, work));
  ms_batched *method = (ms_batched *)*work;
  ARKodeButcherTable table = ARKodeButcherTable_LoadDIRK(MS_SDIRK_TABLE);
  if (!table)
    return ms_fail_memory();
  for (int i = 0; i < MS_SDIRK_STAGES; i++) {
    method->c[i] = table->c[i];
    method->error[i] = table->b[i] - table->d[i];
    for (int j = 0; j <= i; j++)
      method->a[i][j] = table->A[i][j];
  }
  ARKodeButcherTable_Free(table);
  return MS_OK;
}

const ms_integrator ms_integrator_sdirk3 = {
    .scheme = {"sdirk3", "Adaptive third-order SDIRK over batches of cells in SIMD lanes",
               "Kennedy and Carpenter 2003, Appl Numer Math 44:139"},
    .table_count = 2,
    .tables = {{MS_KERNEL_RATES, 0}, {MS_KERNEL_JACOBIAN, 0}},
    .create = create,
    .advance = ms_batched_advance};
