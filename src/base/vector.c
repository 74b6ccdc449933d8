#include "base/vector.h"

#include <math.h>

#include "base/machine.h"

/* A long vector is cut into this many parts on any number of threads, so that sums round alike. */
enum { PARTS = 64 };

MS_VECTORISED static double dot_range(size_t first, size_t last, const double *x, const double *y)
{
  double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(8)
  for (size_t i = first; i < last; i++)
    sum += x[i] * y[i];
  return sum;
}

double ms_vector_dot(size_t count, const double *x, const double *y)
{
  if (count <= MS_THREADED_LENGTH)
    return dot_range(0, count, x, y);
  double parts[PARTS], sum = 0;
#pragma omp parallel for
  for (size_t p = 0; p < PARTS; p++)
    parts[p] = dot_range(count * p / PARTS, count * (p + 1) / PARTS, x, y);
  for (int p = 0; p < PARTS; p++)
    sum += parts[p];
  return sum;
}

MS_VECTORISED static void combine_range(size_t first, size_t last, double a, const double *x,
                                        double b, double *y)
{
#pragma omp simd
  for (size_t i = first; i < last; i++)
    y[i] = a * x[i] + b * y[i];
}

/* A parallel region costs a system call even when it is told to use one thread, and a single cell
 * makes dozens of these calls in a step. So short loops stay out of it altogether. */
#define FOR_EACH(count, statement)                                                                 \
  if ((count) <= MS_THREADED_LENGTH) {                                                             \
    _Pragma("omp simd") for (size_t i = 0; i < (count); i++)(statement);                           \
  } else {                                                                                         \
    _Pragma("omp parallel for simd") for (size_t i = 0; i < (count); i++)(statement);              \
  }

void ms_vector_fill(size_t count, double value, double *x)
{
  FOR_EACH(count, x[i] = value)
}

void ms_vector_copy(size_t count, const double *from, double *to)
{
  FOR_EACH(count, to[i] = from[i])
}

void ms_vector_combine(size_t count, double a, const double *x, double b, double *y)
{
  if (count <= MS_THREADED_LENGTH) {
    combine_range(0, count, a, x, b, y);
    return;
  }
#pragma omp parallel for
  for (size_t p = 0; p < PARTS; p++)
    combine_range(count * p / PARTS, count * (p + 1) / PARTS, a, x, b, y);
}

void ms_vector_multiply(size_t count, const double *a, const double *b, double *product)
{
  FOR_EACH(count, product[i] = a[i] * b[i])
}

void ms_vector_pseudorandom(size_t items, int width, const double *keys, double *x)
{
  for (size_t at = 0; at < items * width; at++) {
    const size_t i = keys ? (size_t)keys[at / width] * width + at % width : at;
    x[at] = sin(1e3 * sqrt((double)i + 1) * (double)(i % 7 + 1));
  }
}

void ms_vector_clear_marked(size_t count, const bool *marks, double *x)
{
  if (!marks)
    return;
  for (size_t i = 0; i < count; i++)
    x[i] = marks[i] ? 0 : x[i];
}

double ms_vector_longest(size_t count, const double *x)
{
  double square = 0;
  for (size_t i = 0; i < count; i += 3)
    square = fmax(square, x[i] * x[i] + x[i + 1] * x[i + 1] + x[i + 2] * x[i + 2]);
  return sqrt(square);
}
