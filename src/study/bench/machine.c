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

/* Enough independent multiply-adds to fill the vector unit's pipelines. */
MS_INLINE double run_chains(const int count, double factor)
{
  double chains[8 * CHAINS], sum = 0;
  for (int k = 0; k < count; k++)
    chains[k] = k * factor;
  for (int i = 0; i < CALLS; i++)
#pragma omp simd
    for (int k = 0; k < count; k++)
      chains[k] = chains[k] * factor + factor;
  for (int k = 0; k < count; k++)
    sum += chains[k];
  return sum;
}

MS_VECTORISED static double operations_per_ns(int lanes)
{
  const double start = ms_machine_seconds();
  sink = 0.5;
  sink = lanes == 8 ? run_chains(8 * CHAINS, sink) : run_chains(4 * CHAINS, sink);
  return 2e-9 * (lanes == 8 ? 8 : 4) * CHAINS * CALLS / (ms_machine_seconds() - start);
}

static double bytes_per_ns(const double *a, const double *b)
{
  const double start = ms_machine_seconds();
  sink = ms_vector_dot(LONG_VECTOR, a, b);
  return 2e-9 * LONG_VECTOR * sizeof *a / (ms_machine_seconds() - start);
}

ms_status ms_bench_machine(ms_bench *bench)
{
  MS_SCRATCH(scratch);
  double *vectors;
  MS_NEW(&scratch, vectors, 2 * LONG_VECTOR);
  ms_vector_fill(2 * LONG_VECTOR, 1, vectors);
  bench->exp_ns = INFINITY;
  for (int i = 0; i < REPEATS; i++) {
    bench->exp_ns = fmin(bench->exp_ns, time_exp());
    bench->peak_operations =
        fmax(bench->peak_operations, operations_per_ns(ms_isa_lanes(ms_machine_isa())));
    bench->bandwidth = fmax(bench->bandwidth, bytes_per_ns(vectors, vectors + LONG_VECTOR));
  }
  MS_BENCH_ROW(bench, "exp", .value = bench->exp_ns, .unit = "ns",
               .what = "one scalar exp from libm");
  MS_BENCH_ROW(bench, "peak", .value = bench->peak_operations, .unit = "GFLOP/s",
               .what = "multiply-adds in double precision, on one core");
  MS_BENCH_ROW(bench, "bandwidth", .value = bench->bandwidth, .unit = "GB/s",
               .what = "reading from memory, on one core");
  return MS_OK;
}
