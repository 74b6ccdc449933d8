/* Speed, as ratios between things timed in one run. */
#ifndef MS_STUDY_BENCH_H
#define MS_STUDY_BENCH_H

#include "base/pool.h"

typedef struct {
  const char *name, *what;
  double value;
  const char *unit;
  double target; /* the least value wanted, or 0 */
} ms_bench_row;

typedef struct {
  ms_pool *pool;
  MS_LIST(ms_bench_row) rows;
} ms_bench;

ms_status ms_bench_cells(ms_bench *bench);

#endif
