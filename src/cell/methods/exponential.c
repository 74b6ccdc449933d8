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
  ms_exponential *method;
  MS_NEW(pool, method, 1);
  *method = (ms_exponential){model, model->code->kernels[isa], kernels[isa], order, NULL};
  MS_NEW(pool, method->memory, MS_WIDEST_BATCH * MS_EXPONENTIAL_VECTORS * model->code->state_count);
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
    .create = create_first,
    .advance = advance};

const ms_integrator ms_integrator_grl2 = {
    .scheme = {"grl2", "Fixed steps: every state exponential, from the midpoint; second order",
               "Sundnes, Artebrant, Skavhaug and Tveito 2009, IEEE Trans Biomed Eng 56:2546"},
    .fixed_order = 2,
    .create = create_second,
    .advance = advance};
