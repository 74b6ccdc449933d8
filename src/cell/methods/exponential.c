#include "cell/methods/batched.h"

MS_BATCHED_BUILDS(ms_exponential_advance);

static ms_status create_first(ms_pool *pool, const ms_cell_model *model, double tolerance,
                              ms_integrator_work **work)
{
  MS_TRY(ms_batched_create(pool, model, tolerance, builds, work));
  ((ms_batched *)*work)->order = 1;
  return MS_OK;
}

static ms_status create_second(ms_pool *pool, const ms_cell_model *model, double tolerance,
                               ms_integrator_work **work)
{
  MS_TRY(ms_batched_create(pool, model, tolerance, builds, work));
  ((ms_batched *)*work)->order = 2;
  return MS_OK;
}

const ms_integrator ms_integrator_rush_larsen = {
    .scheme = {"rush-larsen", "Fixed steps: exponential for gates, forward Euler for the rest",
               "Rush and Larsen 1978, IEEE Trans Biomed Eng 25:389"},
    .fixed_order = 1,
    .table_count = 1,
    .tables = {{MS_KERNEL_RUSH_LARSEN, 1}},
    .create = create_first,
    .advance = ms_batched_advance};

const ms_integrator ms_integrator_grl2 = {
    .scheme = {"grl2", "Fixed steps: every state exponential, from the midpoint; second order",
               "Sundnes, Artebrant, Skavhaug and Tveito 2009, IEEE Trans Biomed Eng 56:2546"},
    .fixed_order = 2,
    .table_count = 2,
    .tables = {{MS_KERNEL_GENERAL, 0.5}, {MS_KERNEL_GENERAL, 1}},
    .create = create_second,
    .advance = ms_batched_advance};
