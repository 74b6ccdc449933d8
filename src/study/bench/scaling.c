/* How the cost changes with the threads and with the mesh. */
#include <math.h>
#include <string.h>

#include "base/io/file.h"
#include "linalg/algebraic.h"
#include "study/bench/bench.h"

static ms_status compare_threads(ms_bench *bench, const char *group, const char *name,
                                 const char *const *keys)
{
  MS_SCRATCH(scratch);
  ms_bench_result runs[2];
  char *traces[2];
  for (int r = 0; r < 2; r++) {
    MS_TRY(ms_bench_spawn(bench, name, r + 1, keys, NULL, &runs[r]));
    MS_TRY(ms_file_read_text(&scratch, runs[r].traces_path, &traces[r]));
  }
  bench->group = group;
  MS_BENCH_ROW(bench, "speedup",
               .value = ms_bench_stepping_seconds(&runs[0]) / ms_bench_stepping_seconds(&runs[1]),
               .unit = "x", .bound = MS_AT_LEAST, .target = 1.8,
               .what = "of the steps, on two threads");
  MS_BENCH_ROW(bench, "same", .value = strcmp(traces[0], traces[1]) == 0, .unit = "",
               .bound = MS_AT_LEAST, .target = 1,
               .what = "1 if the traces agree to the last digit");
  return MS_OK;
}

ms_status ms_bench_threads(ms_bench *bench)
{
  MS_TRY(compare_threads(bench, "threads.wave", "niederer2011-grid", MS_KEYS("time.end=30")));
  return compare_threads(bench, "threads.heartbeat", "heartbeat", MS_KEYS("time.end=80"));
}

/* The meshes are about ten times apart, and a power law makes that exact. */
static ms_status compare_sizes(ms_bench *bench, const char *group, const char *name,
                               const char *const *keys, const char *const *sizes)
{
  ms_bench_result runs[2];
  double nodes[2], times[2], memory[2];
  for (int r = 0; r < 2; r++) {
    MS_TRY(ms_bench_spawn(bench, name, 1, keys, MS_KEYS(sizes[r]), &runs[r]));
    nodes[r] = ms_bench_figure(&runs[r], "mesh.fine_nodes");
    times[r] = ms_bench_stepping_seconds(&runs[r]) / ms_bench_figure(&runs[r], "steps");
    memory[r] = ms_bench_figure(&runs[r], "peak_memory_MB");
  }
  const double power = 1 / log10(nodes[1] / nodes[0]);
  bench->group = group;
  MS_BENCH_ROW(bench, "nodes", .value = nodes[1], .unit = "", .what = "of the larger mesh");
  MS_BENCH_ROW(bench, "step", .value = times[1], .unit = "s", .what = "on that mesh");
  MS_BENCH_ROW(bench, "time", .value = pow(times[1] / times[0], power), .unit = "x",
               .bound = MS_AT_MOST, .target = 12, .what = "per step, for ten times the nodes");
  MS_BENCH_ROW(bench, "memory", .value = pow(memory[1] / memory[0], power), .unit = "x",
               .bound = MS_AT_MOST, .target = 11, .what = "likewise");
  return MS_OK;
}

#define WAVE                                                                                       \
  "mesh.element=tetrahedron", "tissue.model=bidomain", "time.end=3", "time.dt=0.05",               \
      "output.field_interval=0"

ms_status ms_bench_conduction_growth(ms_bench *bench)
{
  MS_TRY(compare_sizes(bench, "conduction.refined", "niederer2011-grid",
                       MS_KEYS(WAVE, "mesh.refine=2"),
                       MS_KEYS("mesh.spacing=1", "mesh.spacing=0.45")));
  return compare_sizes(bench, "conduction.unrefined", "niederer2011-grid", MS_KEYS(WAVE),
                       MS_KEYS("mesh.spacing=0.25", "mesh.spacing=0.113"));
}

#define INFLATION                                                                                  \
  "mesh.element=tetrahedron", "mechanics.element=stabilised", "material.incompressible=false",     \
      "material.bulk_modulus=200", "circulation.lv.filling_pressure=1", "time.dt=0.25",            \
      "time.end=1"

ms_status ms_bench_mechanics_growth(ms_bench *bench)
{
  const char *const *sizes = MS_KEYS("mesh.spacing=1", "mesh.spacing=0.45");
  MS_TRY(compare_sizes(bench, "mechanics.direct", "land2015-inflation", MS_KEYS(INFLATION), sizes));
  if (!ms_algebraic_is_available())
    return MS_OK;
  return compare_sizes(bench, "mechanics.multigrid", "land2015-inflation",
                       MS_KEYS(INFLATION, "mechanics.preconditioner=multigrid"), sizes);
}
