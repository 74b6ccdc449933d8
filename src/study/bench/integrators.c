/* The batched SDIRK3 against ARKODE, on a Winslow-Rice action potential. */
#include <math.h>

#include "cell/prepace.h"
#include "study/bench/bench.h"

enum { SAMPLES = 80, GROUPS = 8, REPEATS = 3 };

static const double sample_interval = 5, tissue_step = 0.25, yardstick_tolerance = 1e-5;

typedef struct {
  const ms_integrator *integrator;
  double tolerance, interval;
  int count;
} trial;

/* Voltage and calcium of one cell from each group. */
typedef struct {
  double values[2][SAMPLES * GROUPS];
  double seconds_per_cell;
} outcome;

/* Neighbouring cells are stimulated at different times, so the lanes of a batch disagree, as they
 * do at a wave front. */
ms_status ms_bench_cells(ms_pool *pool, ms_cells_settings settings, double delay, ms_cells **cells,
                         ms_cells_state *state)
{
  const int groups = settings.stimulus_count, size = settings.count / groups;
  ms_stimulus *stimuli;
  MS_NEW(pool, stimuli, groups);
  for (int g = 0; g < groups; g++) {
    int *members;
    MS_NEW(pool, members, size);
    for (int i = 0; i < size; i++)
      members[i] = i * groups + g;
    stimuli[g] = (ms_stimulus){.pulse = {.start = delay * g, .duration = 2, .amplitude = 30},
                               .count = size,
                               .cells = members};
  }
  settings.stimuli = stimuli;
  MS_TRY(ms_cells_create(pool, &settings, cells));
  return ms_cells_declare(*cells, &(ms_state_table){.pool = pool}, state);
}

static ms_status run_trial(const ms_cell_model *model, trial t, outcome *result)
{
  MS_SCRATCH(scratch);
  const ms_cells_settings settings = {.model = model,
                                      .integrator = t.integrator,
                                      .tolerance = t.tolerance,
                                      .count = t.count,
                                      .stimulus_count = GROUPS};
  ms_cells *cells;
  ms_cells_state state;
  MS_TRY(ms_bench_cells(&scratch, settings, sample_interval, &cells, &state));
  MS_TRY(ms_cells_prepace(cells, &state,
                          &(ms_pulse){.duration = 2, .period = 1000, .amplitude = 30}, 1, NULL));
  const int parts = (int)round(sample_interval / t.interval);
  const double start = ms_machine_seconds();
  for (int sample = 0; sample < SAMPLES; sample++) {
    for (int part = 0; part < parts; part++)
      MS_TRY(ms_cells_advance(cells, &state, (sample * parts + part) * t.interval, t.interval));
    for (int g = 0; g < GROUPS; g++) {
      result->values[0][sample * GROUPS + g] = ms_cells_values(&state, model->code->voltage)[g];
      result->values[1][sample * GROUPS + g] = ms_cells_values(&state, model->code->calcium)[g];
    }
  }
  result->seconds_per_cell = (ms_machine_seconds() - start) / t.count;
  return MS_OK;
}

static ms_status fastest_of_repeats(const ms_cell_model *model, trial t, outcome *result)
{
  double best = INFINITY;
  for (int i = 0; i < REPEATS; i++) {
    MS_TRY(run_trial(model, t, result));
    best = fmin(best, result->seconds_per_cell);
  }
  result->seconds_per_cell = best;
  return MS_OK;
}

/* The larger of the two quantities' relative errors in the 2-norm. */
static double error_of(const outcome *result, const outcome *exact)
{
  double worst = 0;
  for (int q = 0; q < 2; q++) {
    double miss = 0, size = 0;
    for (int i = 0; i < SAMPLES * GROUPS; i++) {
      miss = hypot(miss, result->values[q][i] - exact->values[q][i]);
      size = hypot(size, exact->values[q][i]);
    }
    worst = fmax(worst, miss / size);
  }
  return worst;
}

/* Tightens the batched tolerance until its error is no larger than ARKODE's. */
static ms_status compare(ms_bench *bench, const ms_cell_model *model, const outcome *exact,
                         const char *group, double interval)
{
  outcome arkode, batched;
  MS_TRY(fastest_of_repeats(
      model, (trial){&ms_integrator_arkode, yardstick_tolerance, interval, GROUPS}, &arkode));
  trial t = {&ms_integrator_sdirk3, 16 * yardstick_tolerance, interval, GROUPS};
  do {
    t.tolerance /= M_SQRT2;
    MS_TRY(run_trial(model, t, &batched));
  } while (error_of(&batched, exact) > error_of(&arkode, exact) && t.tolerance > 1e-10);
  t.count = 256;
  MS_TRY(fastest_of_repeats(model, t, &batched));
  bench->group = group;
  MS_BENCH_ROW(bench, "arkode", .value = 1e3 * arkode.seconds_per_cell, .unit = "ms",
               .what = "ARKODE, one cell through 400 ms");
  MS_BENCH_ROW(bench, "arkode_error", .value = error_of(&arkode, exact), .unit = "",
               .what = "its error in voltage or calcium");
  MS_BENCH_ROW(bench, "sdirk3", .value = 1e3 * batched.seconds_per_cell, .unit = "ms",
               .what = "batched SDIRK3, per cell");
  MS_BENCH_ROW(bench, "sdirk3_error", .value = error_of(&batched, exact), .unit = "",
               .what = "its error");
  MS_BENCH_ROW(bench, "speedup", .value = arkode.seconds_per_cell / batched.seconds_per_cell,
               .unit = "x", .bound = MS_AT_LEAST, .target = 10, .what = "batched over ARKODE");
  return MS_OK;
}

static ms_status measure_threads(ms_bench *bench, const ms_cell_model *model)
{
  const trial t = {&ms_integrator_sdirk3, yardstick_tolerance, 1, 2048};
  outcome results[2];
  for (int threads = 2; threads > 0; threads--) {
    ms_machine_use_threads(threads);
    MS_TRY(fastest_of_repeats(model, t, &results[threads - 1]));
  }
  bench->group = "integrators";
  MS_BENCH_ROW(bench, "threads", .value = results[0].seconds_per_cell / results[1].seconds_per_cell,
               .unit = "x", .bound = MS_AT_LEAST, .target = 1.8,
               .what = "two threads over one, for 2,048 cells");
  return MS_OK;
}

ms_status ms_bench_integrators(ms_bench *bench)
{
  ms_cell_model model;
  outcome exact;
  MS_TRY(ms_cell_model_create(bench->pool, ms_model_find("winslow1999", "rice2008"), &model));
  MS_TRY(run_trial(&model, (trial){&ms_integrator_cvode, 1e-12, sample_interval, GROUPS}, &exact));
  MS_TRY(compare(bench, &model, &exact, "integrators.0.25ms", tissue_step));
  MS_TRY(compare(bench, &model, &exact, "integrators.5ms", sample_interval));
  return measure_threads(bench, &model);
}
