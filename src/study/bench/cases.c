/* The shipped cases, each timed whole: set-up, pre-pacing and output included. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/io/columns.h"
#include "base/io/file.h"
#include "case/case.h"
#include "study/bench/bench.h"

/* Niederer's probes in the limit of refinement, in ms: see docs/verification.md. */
static const double limits[] = {1.220, 26.32, 31.44, 41.17, 8.215, 27.74, 32.62, 42.17, 19.47};

static double activation_error(const ms_bench_result *run, int probe)
{
  char path[40];
  snprintf(path, sizeof path, "probes.P%d.activation_ms", probe);
  const double time = ms_bench_figure(run, path);
  return isnan(time) ? INFINITY : 100 * fabs(time / limits[probe - 1] - 1);
}

static ms_status add_share(ms_bench *bench, const ms_bench_result *run)
{
  const double peak = 1e9 * bench->peak_operations * ms_bench_figure(run, "threads");
  MS_BENCH_ROW(bench, "share",
               .value = 100 * ms_bench_figure(run, "counted_operations") /
                        ms_bench_figure(run, "wall_s") / peak,
               .unit = "%", .what = "of peak, at least");
  return MS_OK;
}

static ms_status add_costs(ms_bench *bench, const ms_bench_result *run, double target)
{
  static const char *const stages[] = {"stage_s.cells", "stage_s.bidomain", "stage_s.mechanics"};
  const double wall = ms_bench_figure(run, "wall_s");
  MS_BENCH_ROW(bench, "time", .value = wall, .unit = "s", .bound = MS_TIME_AT_MOST,
               .target = target, .what = "the whole run");
  for (int s = 0; s < MS_COUNT(stages); s++)
    if (ms_bench_figure(run, stages[s]) > 0.005 * wall)
      MS_BENCH_ROW(bench, strchr(stages[s], '.') + 1,
                   .value = 100 * ms_bench_figure(run, stages[s]) / wall, .unit = "%",
                   .what = "of that");
  MS_BENCH_ROW(bench, "memory", .value = ms_bench_figure(run, "peak_memory_MB"), .unit = "MB",
               .what = "at its peak");
  return add_share(bench, run);
}

static ms_status time_grid(ms_bench *bench, bool is_bidomain)
{
  ms_bench_result run;
  bench->group = is_bidomain ? "grid.bidomain" : "grid.monodomain";
  MS_TRY(ms_bench_spawn(bench, "niederer2011-grid", 1,
                        MS_KEYS(is_bidomain ? "tissue.model=bidomain" : NULL), NULL, &run));
  const double ns = 1e9 * ms_bench_figure(&run, "wall_s") /
                    ms_bench_figure(&run, "mesh.fine_nodes") /
                    ms_bench_figure(&run, "diffusion_steps");
  MS_BENCH_ROW(bench, "step", .value = ns, .unit = "ns", .bound = MS_TIME_AT_MOST,
               .target = is_bidomain ? 650 : 65, .what = "the whole run, per node and step");
  MS_BENCH_ROW(bench, "error", .value = activation_error(&run, 8), .unit = "%",
               .what = "of P8, from the monodomain's limit");
  MS_BENCH_ROW(bench, "memory", .value = ms_bench_figure(&run, "peak_memory_MB"), .unit = "MB",
               .bound = is_bidomain ? MS_NO_TARGET : MS_AT_MOST, .target = 100,
               .what = "at its peak");
  return add_share(bench, &run);
}

ms_status ms_bench_grid(ms_bench *bench)
{
  MS_TRY(time_grid(bench, false));
  return time_grid(bench, true);
}

ms_status ms_bench_niederer(ms_bench *bench)
{
  ms_bench_result run;
  double worst = 0;
  MS_TRY(ms_bench_spawn(bench, "niederer2011", 1, NULL, NULL, &run));
  for (int probe = 1; probe <= MS_COUNT(limits); probe++)
    worst = fmax(worst, activation_error(&run, probe));
  MS_TRY(add_costs(bench, &run, 20));
  MS_BENCH_ROW(bench, "error", .value = worst, .unit = "%", .bound = MS_AT_MOST, .target = 3,
               .what = "the worst of the nine probes, from its limit");
  return MS_OK;
}

ms_status ms_bench_land(ms_bench *bench)
{
  ms_bench_result run;
  MS_TRY(ms_bench_spawn(bench, "land2015-contraction", 1, NULL, NULL, &run));
  MS_TRY(add_costs(bench, &run, 15));
  MS_BENCH_ROW(
      bench, "endo_error",
      .value = 100 * fabs(ms_bench_figure(&run, "probes.endo_apex.position_mm.2") / -12.35 - 1),
      .unit = "%", .bound = MS_AT_MOST, .target = 2, .what = "of the inner apex, from -12.35 mm");
  MS_BENCH_ROW(
      bench, "epi_error",
      .value = 100 * fabs(ms_bench_figure(&run, "probes.epi_apex.position_mm.2") / -15.47 - 1),
      .unit = "%", .bound = MS_AT_MOST, .target = 0.5, .what = "of the outer apex, from -15.47 mm");
  return MS_OK;
}

/* The volumes' largest difference in %, at the first run's times, which the second must have. */
static ms_status volume_error(const ms_bench_result *runs, double *error)
{
  MS_SCRATCH(scratch);
  ms_column columns[2][2];
  ms_columns tables[2];
  for (int r = 0; r < 2; r++) {
    columns[r][0] = (ms_column){"t", "ms", NULL};
    columns[r][1] = (ms_column){"lv_volume", "mL", NULL};
    tables[r] = (ms_columns){.count = 2, .required = 2, .columns = columns[r]};
    MS_TRY(ms_columns_read(&scratch, runs[r].traces_path, &tables[r]));
  }
  *error = 0;
  for (int i = 0, j = 0; i < tables[0].row_count; i++) {
    while (j + 1 < tables[1].row_count && columns[1][0].values[j] < columns[0][0].values[i] - 1e-6)
      j++;
    *error = fmax(*error, 100 * fabs(columns[0][1].values[i] / columns[1][1].values[j] - 1));
  }
  return MS_OK;
}

ms_status ms_bench_ellipsoid(ms_bench *bench)
{
  ms_bench_result runs[2];
  double error;
  MS_TRY(ms_bench_spawn(bench, "ellipsoid-beat", 1, NULL, NULL, &runs[0]));
  MS_TRY(add_costs(bench, &runs[0], 20));
  MS_TRY(ms_bench_spawn(bench, "ellipsoid-beat", 2,
                        MS_KEYS("time.dt=0.5", "time.ep_dt=0.05", "cell.tolerance=1e-5"), NULL,
                        &runs[1]));
  MS_TRY(volume_error(runs, &error));
  MS_BENCH_ROW(bench, "error", .value = error, .unit = "%", .bound = MS_AT_MOST, .target = 1,
               .what = "the most that the volume is from that with steps of 0.5 ms");
  return MS_OK;
}

static ms_status run_with_halved_steps(ms_bench *bench, const char *name, const char *const *keys,
                                       const ms_bench_result *first, ms_bench_result *second)
{
  static const char *const steps[] = {"time.dt", "time.ep_dt"};
  const char *path, *halves[MS_COUNT(steps) + 1] = {0};
  ms_case *settings;
  MS_TRY(ms_path_beside(bench->pool, first->traces_path, "case.ini", &path));
  MS_TRY(ms_case_load(path, &settings));
  MS_TRY(ms_pool_defer(bench->pool, ms_case_release, settings));
  for (int i = 0; i < MS_COUNT(steps); i++)
    MS_TRY(ms_pool_print(bench->pool, &halves[i], "%s=%.15g", steps[i],
                         ms_case_number(settings, steps[i]) / 2));
  return ms_bench_spawn(bench, name, 2, keys, halves, second);
}

static ms_status time_ventricles(ms_bench *bench, const char *name, const char *const *keys,
                                 double guide)
{
  ms_bench_result runs[2];
  double error;
  MS_TRY(ms_bench_spawn(bench, name, 2, keys, NULL, runs));
  MS_TRY(add_costs(bench, runs, guide));
  MS_BENCH_ROW(bench, "elements", .value = ms_bench_figure(runs, "mesh.elements"), .unit = "",
               .what = "of the mechanics' mesh");
  MS_BENCH_ROW(bench, "ejection",
               .value = 100 * ms_bench_figure(runs, "cavities.lv.ejection_fraction"), .unit = "%",
               .what = "of the left ventricle's volume");
  MS_TRY(run_with_halved_steps(bench, name, keys, &runs[0], &runs[1]));
  MS_TRY(volume_error(runs, &error));
  MS_BENCH_ROW(bench, "error", .value = error, .unit = "%",
               .what = "the most that this volume changes when the steps are halved");
  return MS_OK;
}

ms_status ms_bench_loop(ms_bench *bench)
{
  return time_ventricles(bench, "biventricle-pv-loop", NULL, 60);
}

ms_status ms_bench_heartbeat(ms_bench *bench)
{
  return time_ventricles(bench, "heartbeat", bench->heart_keys, 180);
}
