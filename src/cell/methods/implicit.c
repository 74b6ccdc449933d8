#include "cell/methods/implicit.h"

#include <math.h>

static ms_implicit_kernel *const kernels[MS_ISA_COUNT] = {
    ms_implicit_advance_portable,
#ifdef MS_HAVE_X86_KERNELS
    ms_implicit_advance_avx2,
    ms_implicit_advance_avx512,
#endif
};

static ms_status create(ms_pool *pool, const ms_cell_model *model, double tolerance,
                        ms_integrator_work **work)
{
  const ms_isa isa = ms_machine_isa();
  ms_implicit *method;
  MS_NEW(pool, method, 1);
  *method = (ms_implicit){
      model, model->code->kernels[isa], kernels[isa], sqrt(tolerance) / 10, NULL, NULL};
  *work = (ms_integrator_work *)method;
  return ms_newton_room(pool, model->code, MS_IMPLICIT_VECTORS, &method->inputs, &method->memory);
}

static int advance(ms_integrator_work *work, const ms_cell_range *range, long *step_count)
{
  const ms_implicit *method = (const ms_implicit *)work;
  *step_count += range->parts * (range->last - range->first);
  return method->advance(method, range);
}

const ms_integrator ms_integrator_imex = {
    .scheme = {"imex",
               "Fixed steps: backward Euler for all but the voltage, then forward Euler for that",
               "Colli Franzone et al. 2018, section 3.1.2"},
    .fixed_order = 1,
    .table_count = 2,
    .tables = {{MS_KERNEL_RATES, 0}, {MS_KERNEL_JACOBIAN, 0}},
    .create = create,
    .advance = advance};
