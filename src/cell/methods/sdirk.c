#include "cell/methods/sdirk.h"

#include <stdio.h> /* which the header below forgets */

#include <arkode/arkode_butcher_dirk.h>

static ms_sdirk_kernel *const kernels[MS_ISA_COUNT] = {
    ms_sdirk_advance_portable,
#ifdef MS_HAVE_X86_KERNELS
    ms_sdirk_advance_avx2,
    ms_sdirk_advance_avx512,
#endif
};

static ms_status load_table(ms_sdirk *method)
{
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

static ms_status create(ms_pool *pool, const ms_cell_model *model, double tolerance,
                        ms_integrator_work **work)
{
  const ms_model *code = model->code;
  const ms_isa isa = ms_machine_isa();
  ms_sdirk *method;
  MS_NEW(pool, method, 1);
  *method = (ms_sdirk){.model = model,
                       .kernels = code->kernels[isa],
                       .advance = kernels[isa],
                       .tolerance = tolerance};
  MS_TRY(ms_newton_room(pool, code, MS_SDIRK_VECTORS, &method->inputs, &method->memory));
  *work = (ms_integrator_work *)method;
  return load_table(method);
}

static int advance(ms_integrator_work *work, const ms_cell_range *range, long *step_count)
{
  const ms_sdirk *method = (const ms_sdirk *)work;
  return method->advance(method, range, step_count);
}

const ms_integrator ms_integrator_sdirk3 = {
    .scheme = {"sdirk3", "Adaptive third-order SDIRK over batches of cells in SIMD lanes",
               "Kennedy and Carpenter 2003, Appl Numer Math 44:139"},
    .table_count = 2,
    .tables = {{MS_KERNEL_RATES, 0}, {MS_KERNEL_JACOBIAN, 0}},
    .create = create,
    .advance = advance};
