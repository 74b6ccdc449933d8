/* Speed, accuracy and memory. Times are set against the machine's own exp, taken in the same run,
 * so that their targets carry between machines. */
#ifndef MS_STUDY_BENCH_BENCH_H
#define MS_STUDY_BENCH_BENCH_H

#include <jansson.h>

#include "base/pool.h"
#include "cell/cells.h"

#define MS_REFERENCE_EXP_NS 3.3 /* on the machine for which the targets are stated */

typedef enum { MS_NO_TARGET, MS_AT_LEAST, MS_AT_MOST, MS_TIME_AT_MOST } ms_bench_bound;

typedef struct {
  const char *name, *what;
  double value;
  const char *unit;
  ms_bench_bound bound;
  double target;
} ms_bench_row;

typedef struct ms_bench {
  ms_pool *pool;
  const char *program;           /* the command, for runs whose memory must be their own */
  const char *const *heart_keys; /* KEY=VALUE for the heartbeat; they end with NULL */
  void (*show)(const struct ms_bench *bench, const ms_bench_row *row); /* or NULL */
  const char *group;
  double exp_ns, peak_operations, bandwidth; /* one core's: ns for an exp; flops and bytes per ns */
  MS_LIST(ms_bench_row) rows;
} ms_bench;

typedef struct {
  const char *name, *summary;
  ms_status (*run)(ms_bench *bench);
} ms_bench_group;

/* The groups by index, and then NULL. */
const ms_bench_group *ms_bench_group_at(int index);
/* Times the machine, then the groups in a list with commas; NULL takes all. */
ms_status ms_bench_run(ms_bench *bench, const char *names);
/* What the row's target applies to: a time as it would be on the reference machine. */
double ms_bench_judged(const ms_bench *bench, const ms_bench_row *row);
bool ms_bench_is_met(const ms_bench *bench, const ms_bench_row *row);

/* Times exp again, and keeps the least time so far, so that a busy moment flatters no row. */
void ms_bench_time_exp(ms_bench *bench);
/* Adds a row, whose name gets the present group's before it. */
ms_status ms_bench_add(ms_bench *bench, ms_bench_row row);
#define MS_BENCH_ROW(bench, ...) MS_TRY(ms_bench_add(bench, (ms_bench_row){.name = __VA_ARGS__}))

typedef struct {
  json_t *summary; /* the bench's pool owns it */
  const char *traces_path;
} ms_bench_result;

#define MS_KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Runs a case in a process of its own. Each list of KEY=VALUE ends with NULL, or is NULL. */
ms_status ms_bench_spawn(const ms_bench *bench, const char *name, int threads,
                         const char *const *keys, const char *const *more, ms_bench_result *result);
/* Runs it twice at once, each on one thread. */
ms_status ms_bench_spawn_pair(const ms_bench *bench, const char *name, const char *const *keys,
                              ms_bench_result results[2]);
/* Runs it through mpirun, with one thread on each rank. */
ms_status ms_bench_spawn_ranks(const ms_bench *bench, const char *name, int ranks,
                               const char *const *keys, const char *const *more,
                               ms_bench_result *result);
/* The CPU time of any command on a case, on one thread. The options end with NULL. */
ms_status ms_bench_time_command(const ms_bench *bench, const char *command, const char *name,
                                const char *const *options, double *seconds);
/* A temporary folder, which the pool removes. */
ms_status ms_bench_make_folder(ms_pool *pool, const char **folder);
double ms_bench_stepping_seconds(const ms_bench_result *run);
/* A number in the summary, by a path such as "probes.P8.activation_ms"; NaN if it is absent. */
double ms_bench_figure(const ms_bench_result *result, const char *path);
/* Cells in `settings.stimulus_count` interleaved sets, each stimulated `delay` ms after the last.
 */
ms_status ms_bench_cells(ms_pool *pool, ms_cells_settings settings, double delay, ms_cells **cells,
                         ms_cells_state *state);

typedef ms_status ms_bench_work(ms_bench *bench);
ms_bench_work ms_bench_machine, ms_bench_integrators, ms_bench_kernel, ms_bench_grid,
    ms_bench_niederer, ms_bench_land, ms_bench_ellipsoid, ms_bench_loop, ms_bench_heartbeat,
    ms_bench_threads, ms_bench_conduction_growth, ms_bench_mechanics_growth, ms_bench_multigrid,
    ms_bench_growth, ms_bench_checks, ms_bench_factors, ms_bench_ranks, ms_bench_weak;

#endif
