/* How the cost changes with the ranks. Counts and memory do not need a core for each. */
#include <math.h>

#include "linalg/petsc/petsc.h"
#include "study/bench/bench.h"

#define PETSC "solver.backend=petsc", "output.field_interval=0"
#define WAVE PETSC, "tissue.model=bidomain", "mesh.refine=2", "time.dt=0.05"

enum { REPEATS = 3 };

static ms_status compare_two_with_one(ms_bench *bench, const char *group, const char *name,
                                      const char *const *keys)
{
  double one = INFINITY, two = INFINITY, apart = INFINITY;
  ms_bench_result run, pair[2];
  /* Ranks wait for the slower core at every exchange, so a busy moment costs them most. */
  for (int repeat = 0; repeat < REPEATS; repeat++) {
    MS_TRY(ms_bench_spawn(bench, name, 1, keys, NULL, &run));
    one = fmin(one, ms_bench_stepping_seconds(&run));
    MS_TRY(ms_bench_spawn_ranks(bench, name, 2, keys, NULL, &run));
    two = fmin(two, ms_bench_stepping_seconds(&run));
    MS_TRY(ms_bench_spawn_pair(bench, name, keys, pair));
    apart =
        fmin(apart, fmax(ms_bench_stepping_seconds(&pair[0]), ms_bench_stepping_seconds(&pair[1])));
  }
  MS_TRY(ms_bench_spawn(bench, name, 2, keys,
                        MS_KEYS("solver.backend=native", "tissue.solver=iterative"), &run));
  bench->group = group;
  MS_BENCH_ROW(bench, "speedup", .value = one / two, .unit = "x", .bound = MS_AT_LEAST,
               .target = 1.7, .what = "of the steps, on two ranks");
  MS_BENCH_ROW(bench, "separate", .value = 2 * one / apart, .unit = "x",
               .what = "the same for two separate runs at once, which exchange nothing");
  MS_BENCH_ROW(bench, "threads", .value = ms_bench_stepping_seconds(&run) / two, .unit = "x",
               .what = "the ranks' speed over that of the native back end on two threads");
  return MS_OK;
}

/* The wave stays within one rank's half of the slab, so the other has time to spare. */
static ms_status time_work_stealing(ms_bench *bench)
{
  static const char *const choices[] = {"solver.lend_cells=false", "solver.lend_cells=true"};
  double seconds[2] = {INFINITY, INFINITY};
  for (int turn = 0; turn < 2 * REPEATS; turn++) {
    ms_bench_result run;
    MS_TRY(ms_bench_spawn_ranks(bench, "niederer2011-grid", 2,
                                MS_KEYS(PETSC, "cell.integrator=sdirk3", "mesh.spacing=1",
                                        "mesh.refine=2", "time.dt=0.5", "time.ep_dt=0.5",
                                        "time.end=15"),
                                MS_KEYS(choices[turn % 2]), &run));
    seconds[turn % 2] = fmin(seconds[turn % 2], ms_bench_figure(&run, "stage_s.cells"));
  }
  bench->group = "ranks.front";
  MS_BENCH_ROW(bench, "lending", .value = seconds[0] / seconds[1], .unit = "x",
               .what = "the cells' speed with solver.lend_cells over that without");
  return MS_OK;
}

ms_status ms_bench_ranks(ms_bench *bench)
{
  if (!ms_petsc_version())
    return MS_OK;
  MS_TRY(compare_two_with_one(bench, "ranks.wave", "niederer2011-grid",
                              MS_KEYS(WAVE, "mesh.refine=3", "mesh.spacing=1", "time.end=3")));
  MS_TRY(
      compare_two_with_one(bench, "ranks.heartbeat", "heartbeat", MS_KEYS(PETSC, "time.end=40")));
  return time_work_stealing(bench);
}

typedef struct {
  const char *name, *const *keys;
  const char *sizes[2];            /* for 8 ranks, and four times that for 32 */
  const char *iterations, *solves; /* figures of the summary */
} weak_problem;

static ms_status scale_weakly(ms_bench *bench, const weak_problem *problem, const char *group,
                              const char *choice)
{
  static const int ranks[] = {8, 32};
  double iterations[2], memory[2];
  for (int r = 0; r < 2; r++) {
    ms_bench_result run;
    MS_TRY(ms_bench_spawn_ranks(bench, problem->name, ranks[r], problem->keys,
                                MS_KEYS(problem->sizes[r], choice), &run));
    iterations[r] =
        ms_bench_figure(&run, problem->iterations) / ms_bench_figure(&run, problem->solves);
    memory[r] = ms_bench_figure(&run, "rank_peak_memory_MB");
  }
  bench->group = group;
  MS_BENCH_ROW(bench, "solve", .value = iterations[1], .unit = "",
               .what = "iterations, on 32 ranks");
  MS_BENCH_ROW(bench, "iterations", .value = iterations[1] / iterations[0], .unit = "x",
               .bound = MS_AT_MOST, .target = 1.5, .what = "from 8 ranks to 32");
  MS_BENCH_ROW(bench, "rank", .value = memory[1], .unit = "MB", .what = "the largest of 32");
  MS_BENCH_ROW(bench, "memory", .value = memory[1] / memory[0], .unit = "x", .bound = MS_AT_MOST,
               .target = 1.2, .what = "of that, from 8 ranks to 32");
  return MS_OK;
}

ms_status ms_bench_weak(ms_bench *bench)
{
  const weak_problem wave = {
      "niederer2011-grid",
      MS_KEYS(WAVE, "mesh.spacing=0.8", "time.end=0.5", "tissue.tolerance=1e-7"),
      {"mesh.size=20,8,6.4", "mesh.size=40,16,6.4"},
      "cg_iterations",
      "diffusion_steps"};
  const weak_problem block = {"land2015-beam",
                              MS_KEYS(PETSC, "mechanics.element=linear",
                                      "material.incompressible=false", "material.bulk_modulus=20",
                                      "mesh.spacing=1", "mechanics.linear_solves=exact",
                                      "time.end=0.25", "time.dt=0.25"),
                              {"mesh.size=20,20,20", "mesh.size=40,40,20"},
                              "gmres_iterations",
                              "newton_iterations"};
  if (!ms_petsc_version())
    return MS_OK;
  MS_TRY(scale_weakly(bench, &wave, "weak.geometric", "tissue.preconditioner=geometric"));
  MS_TRY(scale_weakly(bench, &wave, "weak.boomeramg", "tissue.preconditioner=boomeramg"));
  MS_TRY(scale_weakly(bench, &wave, "weak.schwarz", "tissue.preconditioner=schwarz"));
  MS_TRY(scale_weakly(bench, &block, "weak.gamg", "mechanics.preconditioner=gamg"));
  return scale_weakly(bench, &block, "weak.bddc", "mechanics.preconditioner=bddc");
}
