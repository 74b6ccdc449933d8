#include "cell/methods/exponential.h"

static ms_exponential_kernel *const kernels[MS_ISA_COUNT] = {
    ms_exponential_advance_portable,
#ifdef MS_HAVE_X86_KERNELS
    ms_exponential_advance_avx2,
    ms_exponential_advance_avx512,
#endif
};

static ms_status create(ms_pool *pool, const ms_cell_model *model, int order,
                        ms_integrator_work **work)
{
  const ms_isa isa = ms_machine_isa();
  const ms_split_kernel *stage =
      &model->code->kernels[isa]->split[order == 1 ? MS_KERNEL_RUSH_LARSEN : MS_KERNEL_GENERAL];
  ms_exponential *method;
  MS_NEW(pool, method, 1);
  *method = (ms_exponential){model, stage, kernels[isa], order, NULL, NULL};
  MS_NEW(pool, method->states, MS_WIDEST_BATCH * MS_EXPONENTIAL_VECTORS * model->code->state_count);
  MS_NEW(pool, method->inputs, MS_WIDEST_BATCH * ms_kernel_input_count(stage));
  *work = (ms_integrator_work *)method;
  return MS_OK;
}

static ms_status create_first(ms_pool *pool, const ms_cell_model *model, double tolerance,
                              ms_integrator_work **work)
{
  (void)tolerance;
  return create(pool, model, 1, work);
}

static ms_status create_second(ms_pool *pool, const ms_cell_model *model, double tolerance,
                               ms_integrator_work **work)
{
  (void)tolerance;
  return create(pool, model, 2, work);
}

static int advance(ms_integrator_work *work, const ms_cell_range *range, long *step_count)
{
  const ms_exponential *method = (const ms_exponential *)work;
  *step_count += range->parts * (range->last - range->first);
  return method->advance(method, range);
}

const ms_integrator ms_integrator_rush_larsen = {
    .scheme = {"rush-larsen", "Fixed steps: exponential for gates, forward Euler for the rest",
               "Rush and Larsen 1978, IEEE Trans Biomed Eng 25:389"},
    .fixed_order = 1,
    .table_count = 1,
    .tables = {{MS_KERNEL_RUSH_LARSEN, 1}},
    .create = create_first,
    .advance = advance};

const ms_integrator ms_integrator_grl2 = {
    .scheme = {"grl2", "Fixed steps: every state exponential, from the midpoint; second order",
               "Sundnes, Artebrant, Skavhaug and Tveito 2009, IEEE Trans Biomed Eng 56:2546"},
    .fixed_order = 2,
    .table_count = 2,
    .tables = {{MS_KERNEL_GENERAL, 0.5}, {MS_KERNEL_GENERAL, 1}},
    .create = create_second,
    .advance = advance};
