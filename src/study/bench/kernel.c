/* One Rush-Larsen step of ten Tusscher 2006, through an action potential. */
#include <math.h>

#include "cell/cells.h"
#include "study/bench/bench.h"

enum { CELLS = 4096, GROUPS = 16, STEPS = 20000, STEPS_PER_SAMPLE = 50 };

static const double step = 0.02; /* ms */

typedef struct {
  double voltages[STEPS / STEPS_PER_SAMPLE][GROUPS], ns_per_step, operations, bytes;
} outcome;

/* Neighbours fire 2 ms apart, so that they read different rows of the tables. */
static ms_status beat(int count, bool uses_tables, outcome *result)
{
  MS_SCRATCH(scratch);
  ms_cell_model model;
  ms_cells *cells;
  ms_cells_state state;
  MS_TRY(ms_cell_model_create(&scratch, ms_model_find("tentusscher2006", NULL), &model));
  const ms_cells_settings settings = {.model = &model,
                                      .integrator = &ms_integrator_rush_larsen,
                                      .count = count,
                                      .stimulus_count = GROUPS,
                                      .uses_tables = uses_tables};
  MS_TRY(ms_bench_cells(&scratch, settings, 2, &cells, &state));
  const double start = ms_machine_seconds();
  for (int i = 0; i < STEPS; i++) {
    MS_TRY(ms_cells_advance(cells, &state, i * step, step));
    for (int g = 0; g < GROUPS; g++)
      result->voltages[i / STEPS_PER_SAMPLE][g] = ms_cells_values(&state, model.code->voltage)[g];
  }
  result->ns_per_step = 1e9 * (ms_machine_seconds() - start) / STEPS / count;
  result->bytes = (double)scratch.bytes;
  result->operations = ms_cells_step_operations(&cells->settings);
  return MS_OK;
}

ms_status ms_bench_kernel(ms_bench *bench)
{
  outcome *fast, *exact;
  double miss = 0;
  MS_NEW(bench->pool, fast, 1);
  MS_NEW(bench->pool, exact, 1);
  MS_TRY(beat(CELLS, true, fast));
  MS_TRY(beat(GROUPS, false, exact));
  for (int i = 0; i < STEPS / STEPS_PER_SAMPLE; i++)
    for (int g = 0; g < GROUPS; g++)
      miss = fmax(miss, fabs(fast->voltages[i][g] - exact->voltages[i][g]));
  MS_BENCH_ROW(bench, "step", .value = fast->ns_per_step, .unit = "ns", .bound = MS_TIME_AT_MOST,
               .target = 40, .what = "per cell, for 4,096 cells");
  MS_BENCH_ROW(bench, "error", .value = miss, .unit = "mV",
               .what = "the most that the tables change the voltage");
  MS_BENCH_ROW(bench, "memory", .value = fast->bytes / 1e6, .unit = "MB",
               .what = "for the cells and their tables");
  MS_BENCH_ROW(bench, "share",
               .value = 100 * fast->operations / fast->ns_per_step / bench->peak_operations,
               .unit = "%", .what = "of peak; a division or a function counts as one operation");
  return MS_OK;
}
