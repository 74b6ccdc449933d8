#include "cell/integrator.h"

const ms_scheme *ms_integrators(int index)
{
  static const ms_integrator *const all[] = {&ms_integrator_sdirk3, &ms_integrator_arkode,
                                             &ms_integrator_cvode,  &ms_integrator_rush_larsen,
                                             &ms_integrator_grl2,   &ms_integrator_imex};
  return index < MS_COUNT(all) ? &all[index]->scheme : NULL;
}

ms_status ms_newton_room(ms_pool *pool, const ms_model *code, int vectors, double **inputs,
                         double **memory)
{
  const ms_split_kernel *split = code->kernels[ms_machine_isa()]->split;
  MS_NEW(pool, *memory,
         MS_WIDEST_BATCH *
             (vectors * code->state_count + code->jacobian_count + code->factor_count));
  MS_NEW(pool, *inputs,
         MS_WIDEST_BATCH * (ms_kernel_input_count(&split[MS_KERNEL_RATES]) +
                            ms_kernel_input_count(&split[MS_KERNEL_JACOBIAN])));
  return MS_OK;
}
