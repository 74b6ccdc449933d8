/* Our supernodal factors against the libraries', each as the mechanics' preconditioner. */
#include <gsl/gsl_statistics_double.h>

#include "study/bench/bench.h"

enum { CHOICES = 3, REPEATS = 3 };

static ms_status compare(ms_bench *bench, const char *group, const char *name,
                         const char *const *keys)
{
  static const char *const choices[CHOICES] = {"direct", "umfpack", "cholmod"};
  ms_bench_result runs[CHOICES];
  double seconds[CHOICES][REPEATS];
  for (int repeat = 0; repeat < REPEATS; repeat++) { /* in turn, so that a busy spell hits all */
    for (int c = 0; c < CHOICES; c++) {
      const char *choice;
      MS_TRY(ms_pool_print(bench->pool, &choice, "mechanics.preconditioner=%s", choices[c]));
      MS_TRY(ms_bench_spawn(bench, name, 1, keys, MS_KEYS(choice), &runs[c]));
      seconds[c][repeat] = ms_bench_figure(&runs[c], "stage_s.mechanics");
    }
  }
  const double ours = gsl_stats_median(seconds[0], 1, REPEATS);
  for (int c = 0; c < CHOICES; c++) {
    const double median = gsl_stats_median(seconds[c], 1, REPEATS);
    MS_TRY(ms_pool_print(bench->pool, &bench->group, "%s.%s", group, choices[c]));
    MS_BENCH_ROW(bench, "time", .value = median, .unit = "s", .what = "of the mechanics");
    if (c > 0)
      MS_BENCH_ROW(bench, "ratio", .value = median / ours, .unit = "x", .bound = MS_AT_LEAST,
                   .target = 1, .what = "that time over direct's");
    MS_BENCH_ROW(bench, "memory", .value = ms_bench_figure(&runs[c], "peak_memory_MB"),
                 .unit = "MB", .what = "of the whole run, at its peak");
  }
  return MS_OK;
}

ms_status ms_bench_factors(ms_bench *bench)
{
  MS_TRY(
      compare(bench, "factors.heart", "biventricle-pv-loop",
              MS_KEYS("mesh.spacing=4.5", "mesh.refine=0", "cell.prepace_beats=1", "time.end=40")));
  return compare(bench, "factors.incompressible", "land2015-contraction",
                 MS_KEYS("mesh.spacing=4", "time.end=2"));
}
