/* The yardsticks: what one core can do at best. */
#include <math.h>

#include "base/machine.h"
#include "base/vector.h"
#include "study/bench/bench.h"

enum { REPEATS = 9, CALLS = 1 << 21, CHAINS = 12, LONG_VECTOR = 1 << 25 };

static volatile double sink; /* so that no work is optimised away */

static double time_exp(void)
{
  double (*volatile function)(double) = exp;
  double sum = 0;
  const double start = ms_machine_seconds();
  for (int i = 0; i < CALLS; i++)
    sum += function(10.0 * i / CALLS - 5);
  sink = sum;
  return 1e9 * (ms_machine_seconds() - start) / CALLS;
}

/* Enough independent multiply-adds, all in registers, to fill the vector unit's pipelines. */
#define RUN_CHAINS(lanes)                                                                          \
  do {                                                                                             \
    typedef double vector __attribute__((vector_size(8 * (lanes))));                               \
    const vector factor = sink - (vector){0};                                                      \
    vector chains[CHAINS], sum = {0};                                                              \
    _Pragma("GCC unroll 12") for (int k = 0; k < CHAINS; k++) chains[k] = factor * (double)k;      \
    for (int i = 0; i < CALLS; i++)                                                                \
      _Pragma("GCC unroll 12") for (int k = 0; k < CHAINS; k++) chains[k] =                        \
          chains[k] * factor + factor;                                                             \
    _Pragma("GCC unroll 12") for (int k = 0; k < CHAINS; k++) sum += chains[k];                    \
    for (int lane = 0; lane < (lanes); lane++)                                                     \
      sink += sum[lane];                                                                           \
  } while (0)

MS_VECTORISED static double operations_per_ns(int lanes)
{
  const double start = ms_machine_seconds();
  sink = 0.5;
  if (lanes == 8)
    RUN_CHAINS(8);
  else if (lanes == 4)
    RUN_CHAINS(4);
  else
    RUN_CHAINS(2);
  return 2e-9 * fmax(lanes, 2) * CHAINS * CALLS / (ms_machine_seconds() - start);
}

static double bytes_per_ns(const double *a, const double *b)
{
  const double start = ms_machine_seconds();
  sink = ms_vector_dot(LONG_VECTOR, a, b);
  return 2e-9 * LONG_VECTOR * sizeof *a / (ms_machine_seconds() - start);
}

void ms_bench_time_exp(ms_bench *bench)
{
  for (int i = 0; i < 3 * REPEATS; i++)
    bench->exp_ns = fmin(bench->exp_ns, time_exp());
}

ms_status ms_bench_machine(ms_bench *bench)
{
  MS_SCRATCH(scratch);
  double *vectors;
  MS_NEW(&scratch, vectors, 2 * LONG_VECTOR);
  ms_vector_fill(2 * LONG_VECTOR, 1, vectors);
  bench->exp_ns = INFINITY;
  for (int i = 0; i < REPEATS; i++) {
    bench->peak_operations =
        fmax(bench->peak_operations, operations_per_ns(ms_isa_lanes(ms_machine_isa())));
    bench->bandwidth = fmax(bench->bandwidth, bytes_per_ns(vectors, vectors + LONG_VECTOR));
  }
  ms_bench_time_exp(bench);
  MS_BENCH_ROW(bench, "exp", .value = bench->exp_ns, .unit = "ns",
               .what = "one scalar exp from libm");
  MS_BENCH_ROW(bench, "peak", .value = bench->peak_operations, .unit = "GFLOP/s",
               .what = "multiply-adds in double precision, on one core");
  MS_BENCH_ROW(bench, "bandwidth", .value = bench->bandwidth, .unit = "GB/s",
               .what = "reading from memory, on one core");
  return MS_OK;
}
