#include "study/bench/bench.h"

#include <string.h>

#include "base/machine.h"
#include "base/text.h"

static const ms_bench_group groups[] = {
    {"kernel", "One Rush-Larsen step of ten Tusscher 2006", ms_bench_kernel},
    {"integrators", "Batched SDIRK3 against ARKODE, on Winslow with Rice", ms_bench_integrators},
    {"grid", "niederer2011-grid, as a monodomain and a bidomain", ms_bench_grid},
    {"niederer", "niederer2011", ms_bench_niederer},
    {"land", "land2015-contraction", ms_bench_land},
    {"ellipsoid", "ellipsoid-beat", ms_bench_ellipsoid},
    {"loop", "biventricle-pv-loop on two threads", ms_bench_loop},
    {"heartbeat", "heartbeat on two threads; --set gives it a mesh", ms_bench_heartbeat},
    {"factors", "Our own factors of the mechanics against UMFPACK's and CHOLMOD's",
     ms_bench_factors},
    {"threads", "Two threads against one", ms_bench_threads},
    {"conduction", "The cost of ten times the nodes in a bidomain", ms_bench_conduction_growth},
    {"mechanics", "The cost of ten times the nodes in mechanics", ms_bench_mechanics_growth},
    {"growth", "The CPU time of ten times the output, or the stimuli", ms_bench_growth},
    {"checks", "The share of a run's time that its checks on itself take", ms_bench_checks},
    {"multigrid", "A V-cycle on a large mesh, against the memory's bandwidth", ms_bench_multigrid},
    {"ranks", "Two ranks against one", ms_bench_ranks},
    {"weak", "Iterations and memory from 8 ranks to 32, at one size for each", ms_bench_weak}};

const ms_bench_group *ms_bench_group_at(int index)
{
  return index < MS_COUNT(groups) ? &groups[index] : NULL;
}

static ms_status choose(ms_pool *pool, const char *names, bool *chosen)
{
  char *rest, known[200] = "";
  MS_TRY(ms_text_copy(pool, names, &rest));
  for (int g = 0; g < MS_COUNT(groups); g++)
    ms_text_append(known, sizeof known, "%s%s", g ? ", " : "", groups[g].name);
  while (rest) {
    const char *name = ms_text_trim(strsep(&rest, ","));
    int g = 0;
    while (g < MS_COUNT(groups) && !ms_text_equal(name, groups[g].name))
      g++;
    if (g == MS_COUNT(groups))
      return ms_fail(MS_ERROR_INPUT, "bench has no group '%s'; it has %s", name, known);
    chosen[g] = true;
  }
  return MS_OK;
}

ms_status ms_bench_run(ms_bench *bench, const char *names)
{
  const int threads = ms_machine_threads();
  bool chosen[MS_COUNT(groups)] = {0};
  if (names)
    MS_TRY(choose(bench->pool, names, chosen));
  ms_machine_use_threads(1);
  bench->group = "machine";
  ms_status status = ms_bench_machine(bench);
  for (int g = 0; !status && g < MS_COUNT(groups); g++) {
    bench->group = groups[g].name;
    if (!names || chosen[g])
      status = groups[g].run(bench);
  }
  ms_machine_use_threads(threads);
  return ms_error_prefix(status, "bench %s", bench->group);
}

ms_status ms_bench_add(ms_bench *bench, ms_bench_row row)
{
  MS_TRY(ms_pool_print(bench->pool, &row.name, "%s.%s", bench->group, row.name));
  MS_APPEND(bench->pool, bench->rows, row);
  if (row.bound == MS_TIME_AT_MOST) {
    ms_bench_time_exp(bench);
    bench->rows.items[0].value = bench->exp_ns;
  }
  if (bench->show)
    bench->show(bench, &row);
  return MS_OK;
}

double ms_bench_judged(const ms_bench *bench, const ms_bench_row *row)
{
  return row->bound == MS_TIME_AT_MOST ? row->value * MS_REFERENCE_EXP_NS / bench->exp_ns
                                       : row->value;
}

bool ms_bench_is_met(const ms_bench *bench, const ms_bench_row *row)
{
  const double value = ms_bench_judged(bench, row);
  return row->bound == MS_AT_LEAST ? value >= row->target : value <= row->target;
}
