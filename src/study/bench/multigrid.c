/* The bidomain's V-cycle on a mesh too large for any cache, and too irregular for a stencil. */
#include <math.h>

#include "base/vector.h"
#include "linalg/multigrid.h"
#include "setup/simulation.h"
#include "study/bench/bench.h"

enum { REPEATS = 7 };

static ms_status set_up(ms_pool *pool, ms_simulation **simulation)
{
  static const char *const keys[][2] = {
      {"mesh.element", "tetrahedron"}, {"mesh.spacing", "6"},     {"mesh.refine", "3"},
      {"mechanics.law", "none"},       {"tension.model", "none"}, {"circulation.model", "none"},
      {"tissue.model", "bidomain"}};
  static const ms_observer silent = {0};
  ms_case *settings;
  MS_TRY(ms_case_load("heartbeat", &settings));
  MS_TRY(ms_pool_defer(pool, ms_case_release, settings));
  for (int k = 0; k < MS_COUNT(keys); k++)
    MS_TRY(ms_case_set(settings, keys[k][0], keys[k][1]));
  return ms_simulation_create(pool, settings, &silent, simulation);
}

ms_status ms_bench_multigrid(ms_bench *bench)
{
  MS_SCRATCH(scratch);
  ms_simulation *simulation;
  ms_multigrid *multigrid;
  double *b, *x, best = INFINITY;
  MS_TRY(set_up(&scratch, &simulation));
  ms_conduction *conduction = simulation->problem.conduction;
  MS_TRY(conduction->settings.model->multigrid(conduction, conduction->settings.longest_step,
                                               &multigrid));
  MS_NEW(&scratch, b, 2 * conduction->count);
  MS_NEW(&scratch, x, 2 * conduction->count);
  ms_vector_pseudorandom(conduction->count, 2, NULL, b);
  for (int i = 0; i < REPEATS; i++) {
    const double start = ms_machine_seconds();
    ms_multigrid_cycle(multigrid, b, x);
    best = fmin(best, 1e9 * (ms_machine_seconds() - start));
  }
  MS_BENCH_ROW(bench, "nodes", .value = (double)conduction->count, .unit = "",
               .what = "with two unknowns each");
  MS_BENCH_ROW(bench, "cycle", .value = best / (double)conduction->count, .unit = "ns",
               .what = "per node");
  MS_BENCH_ROW(bench, "share",
               .value = 100 * ms_multigrid_cycle_bytes(multigrid) / best / bench->bandwidth,
               .unit = "%", .bound = MS_AT_LEAST, .target = 60,
               .what = "of the bandwidth, counting each array once in each pass");
  return MS_OK;
}
