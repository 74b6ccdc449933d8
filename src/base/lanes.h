/* Arithmetic over a batch of cells, one to a SIMD lane. A source that includes this is compiled
 * once for each instruction set, with MS_LANES set to 1, 4 (AVX2) or 8 (AVX-512). The one-lane
 * build is plain C: it is the portable path, and the oracle for the others. */
#ifndef MS_BASE_LANES_H
#define MS_BASE_LANES_H

#include <math.h>
#include <stdbool.h>

#ifndef MS_LANES
#define MS_LANES 1
#endif

#if MS_LANES == 1

#define MS_FOR_ISA(name) name##_portable
typedef double ms_real;
typedef long long ms_mask;
#define MS_LANE(value, lane) ((&(value))[lane])
#define MS_ANY(condition) (condition)
#define ms_exp exp
#define ms_log log
#define ms_pow pow
#define ms_sqrt sqrt
#define ms_floor floor

static inline ms_real ms_select(ms_mask condition, ms_real yes, ms_real no)
{
  return condition ? yes : no;
}

static inline ms_mask ms_not(ms_mask condition)
{
  return !condition;
}

#else

#include <immintrin.h>

typedef double ms_real __attribute__((vector_size(8 * MS_LANES)));
typedef __typeof__((ms_real){0} < (ms_real){0}) ms_mask;
#define MS_LANE(value, lane) ((value)[lane])

#if MS_LANES == 4
#define MS_FOR_ISA(name) name##_avx2
#define MS_LIBMVEC(signature) __asm__("_ZGVdN4" signature) __attribute__((const))
#define ms_sqrt _mm256_sqrt_pd
#define ms_floor _mm256_floor_pd
#define MS_ANY(condition) _mm256_movemask_pd((__m256d)(condition))
#else
#define MS_FOR_ISA(name) name##_avx512
#define MS_LIBMVEC(signature) __asm__("_ZGVeN8" signature) __attribute__((const))
#define ms_sqrt _mm512_sqrt_pd
#define ms_floor _mm512_floor_pd
#define MS_ANY(condition) _mm512_movepi64_mask((__m512i)(condition))
#endif

/* glibc's vector functions, by their names in the x86-64 vector ABI. */
ms_real ms_exp(ms_real x) MS_LIBMVEC("v_exp");
ms_real ms_log(ms_real x) MS_LIBMVEC("v_log");
ms_real ms_any_pow(ms_real x, ms_real y) MS_LIBMVEC("vv_pow");

static inline ms_real ms_select(ms_mask condition, ms_real yes, ms_real no)
{
  return (ms_real)((condition & (ms_mask)yes) | (~condition & (ms_mask)no));
}

static inline ms_mask ms_not(ms_mask condition)
{
  return ~condition;
}

/* glibc's pow costs twice an exp and a log, for digits that no model has. */
static inline ms_real ms_pow(ms_real x, ms_real y)
{
  const ms_mask positive = x > 0;
  const ms_real quick = ms_exp(y * ms_log(ms_select(positive, x, 1 - (ms_real){0})));
  return MS_ANY(~positive) ? ms_select(positive, quick, ms_any_pow(x, y)) : quick;
}

#endif

static inline ms_real ms_broadcast(double value)
{
  return value - (ms_real){0};
}

static inline ms_real ms_abs(ms_real x)
{
  return ms_select(x < 0, -x, x);
}

static inline bool ms_any(ms_mask condition)
{
  return MS_ANY(condition) != 0;
}

/* (exp(z) - 1) / z. Most states are slow, and their series needs no exp. */
static inline ms_real ms_growth(ms_real z)
{
  const ms_real series =
      1 + z * (1. / 2 + z * (1. / 6 + z * (1. / 24 + z * (1. / 120 + z * (1. / 720)))));
  const ms_mask large = z * z > 0.03 * 0.03;
  if (!ms_any(large))
    return series;
  return ms_select(large, (ms_exp(ms_select(z < -40, ms_broadcast(-40), z)) - 1) / z, series);
}

/* Functions that are rare in models go lane by lane. */
static inline ms_real ms_each(double (*function)(double), ms_real x)
{
  for (int lane = 0; lane < MS_LANES; lane++)
    MS_LANE(x, lane) = function(MS_LANE(x, lane));
  return x;
}

#endif
