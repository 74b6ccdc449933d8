/* Backward Euler for every state but the voltage. */
#include "cell/methods/batched.h"

MS_BATCHED_BUILDS(ms_implicit_advance);

static ms_status create(ms_pool *pool, const ms_cell_model *model, double tolerance,
                        ms_integrator_work **work)
{
  return ms_batched_create(pool, model, tolerance, builds, work);
}

const ms_integrator ms_integrator_imex = {
    .scheme = {"imex",
               "Fixed steps: backward Euler for all but the voltage, then forward Euler for that",
               "Colli Franzone et al. 2018, section 3.1.2"},
    .fixed_order = 1,
    .table_count = 2,
    .tables = {{MS_KERNEL_RATES, 0}, {MS_KERNEL_JACOBIAN, 0}},
    .create = create,
    .advance = ms_batched_advance};
