#include "cell/methods/batched.h"

ms_status ms_batched_create(ms_pool *pool, const ms_cell_model *model, double tolerance,
                            ms_batched_kernel *const *builds, ms_integrator_work **work)
{
  const ms_model *code = model->code;
  const ms_isa isa = ms_machine_isa();
  ms_batched *method;
  int input_count = 0;
  MS_NEW(pool, method, 1);
  *method = (ms_batched){.model = model,
                         .kernels = code->kernels[isa],
                         .advance = builds[isa],
                         .tolerance = tolerance};
  for (int kind = 0; kind < MS_KERNEL_KINDS; kind++)
    input_count += ms_kernel_input_count(&method->kernels->split[kind]);
  MS_NEW(pool, method->inputs, MS_WIDEST_BATCH * input_count);
  MS_NEW(pool, method->memory,
         MS_WIDEST_BATCH *
             (MS_BATCHED_VECTORS * code->state_count + code->jacobian_count + code->factor_count));
  *work = (ms_integrator_work *)method;
  return MS_OK;
}

int ms_batched_advance(ms_integrator_work *work, const ms_cell_range *range, long *step_count)
{
  const ms_batched *method = (const ms_batched *)work;
  return method->advance(method, range, step_count);
}
