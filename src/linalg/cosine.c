/* Even modes are symmetric about a line's middle and odd ones antisymmetric. So a line is first
 * folded into its sums and its differences, in place, which halves the work. */
#include "linalg/cosine.h"

#include <gsl/gsl_cblas.h>
#include <math.h>
#include <string.h>

#include "base/machine.h"
#include "base/vector.h"
#include "linalg/blas.h"

enum { STRIP = 96 }; /* points of a plane that go through the third direction together */

typedef struct {
  int count, even;            /* the first `even` places hold the sums, and then the even modes */
  double *forward, *backward; /* square, with a block for each half */
} line;

struct ms_cosine {
  line lines[3];
  size_t plane, room;
  double *work; /* three times that room for each thread */
  int threads;
};

int ms_cosine_mode(int count, int place)
{
  const int even = (count + 1) / 2;
  return place < even ? 2 * place : 2 * (place - even) + 1;
}

static ms_status create_line(ms_pool *pool, int n, line *l)
{
  *l = (line){.count = n, .even = (n + 1) / 2};
  MS_NEW(pool, l->forward, n * n);
  MS_NEW(pool, l->backward, n * n);
  if (n == 1) {
    *l->forward = *l->backward = 1;
    return MS_OK;
  }
  for (int place = 0; place < n; place++) {
    const int k = ms_cosine_mode(n, place);
    for (int i = 0; i < n; i++) {
      /* A difference is the near point less the far one, and lies at the far one. */
      const int point = i < l->even ? i : n - 1 - i;
      const double value = cos(M_PI * (k * point % (2 * (n - 1))) / (n - 1));
      l->backward[i * n + place] = value;
      l->forward[place * n + i] =
          value * (point == 0 ? 0.5 : 1) * (k == 0 || k == n - 1 ? 1 : 2) / (n - 1);
    }
  }
  return MS_OK;
}

ms_status ms_cosine_create(ms_pool *pool, const int *counts, ms_cosine **result)
{
  MS_NEW(pool, *result, 1);
  ms_cosine *c = *result;
  MS_TRY(ms_blas_start());
  for (int d = 0; d < 3; d++)
    MS_TRY(create_line(pool, counts[d], &c->lines[d]));
  c->plane = (size_t)counts[0] * counts[1];
  c->room =
      (c->plane > (size_t)STRIP * counts[2] ? c->plane : (size_t)STRIP * counts[2]) / 8 * 8 + 8;
  c->threads = c->plane * counts[2] > MS_THREADED_LENGTH ? ms_machine_threads() : 1;
  MS_NEW(pool, c->work, 3 * c->room * c->threads);
  return MS_OK;
}

/* Replaces mirrored pairs of n rows by their sums and differences. Unfolding is the same. */
MS_VECTORISED static void fold_rows(int n, int width, const double *from, size_t from_stride,
                                    double *to, size_t to_stride)
{
  for (int i = 0; i < n / 2; i++) {
    const double *near = from + i * from_stride, *far = from + (n - 1 - i) * from_stride;
    double *sums = to + i * to_stride, *differences = to + (n - 1 - i) * to_stride;
#pragma omp simd
    for (int j = 0; j < width; j++) {
      const double a = near[j], b = far[j];
      sums[j] = a + b;
      differences[j] = a - b;
    }
  }
  if (n % 2)
    memmove(to + n / 2 * to_stride, from + n / 2 * from_stride, width * sizeof *to);
}

MS_VECTORISED static void fold_within_rows(int rows, int n, const double *from, double *to)
{
  for (int row = 0; row < rows; row++, from += n, to += n) {
    to[n / 2] = from[n / 2];
#pragma omp simd
    for (int i = 0; i < n / 2; i++) {
      const double a = from[i], b = from[n - 1 - i];
      to[i] = a + b;
      to[n - 1 - i] = a - b;
    }
  }
}

/* Transforms rows that are `width` long against each other; or, if `within`, `width` rows each by
 * itself. */
static void transform(const line *l, const double *matrix, bool within, int width,
                      const double *from, double *to)
{
  const int n = l->count;
  for (int first = 0, size = l->even; first < n; first += size, size = n - l->even) {
    const double *block = matrix + (size_t)first * (n + 1);
    if (within)
      cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, width, size, size, 1, from + first, n,
                  block, n, 0, to + first, n);
    else
      cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, size, width, size, 1, block, n,
                  from + first * width, width, 0, to + first * width, width);
  }
}

static void plane_to_modes(const ms_cosine *c, const double *x, double *work, double *modes)
{
  const line *a = &c->lines[0], *b = &c->lines[1];
  double *other = work + c->room;
  fold_within_rows(b->count, a->count, x, work);
  transform(a, a->forward, true, b->count, work, other);
  fold_rows(b->count, a->count, other, a->count, other, a->count);
  transform(b, b->forward, false, a->count, other, modes);
}

static void plane_from_modes(const ms_cosine *c, double *work, double *x)
{
  const line *a = &c->lines[0], *b = &c->lines[1];
  double *other = work + c->room;
  transform(b, b->backward, false, a->count, x, work);
  fold_rows(b->count, a->count, work, a->count, work, a->count);
  transform(a, a->backward, true, b->count, work, other);
  fold_within_rows(b->count, a->count, other, x);
}

MS_VECTORISED static void scale_strip(int n, int width, const double *gains, size_t stride,
                                      const double *modes, double *scaled)
{
  for (int i = 0; i < n; i++)
#pragma omp simd
    for (int j = 0; j < width; j++)
      scaled[i * width + j] = gains[i * stride + j] * modes[i * width + j];
}

static void filter_strip(const ms_cosine *c, size_t first, int count, double *const *gains,
                         double *const *results, double *work)
{
  const line *l = &c->lines[2];
  const int width = first + STRIP < c->plane ? STRIP : (int)(c->plane - first);
  double *modes = work + c->room, *back = modes + c->room;
  fold_rows(l->count, width, results[0] + first, c->plane, work, width);
  transform(l, l->forward, false, width, work, modes);
  for (int f = 0; f < count; f++) {
    scale_strip(l->count, width, gains[f] + first, c->plane, modes, work);
    transform(l, l->backward, false, width, work, back);
    fold_rows(l->count, width, back, width, results[f] + first, c->plane);
  }
}

void ms_cosine_filter(const ms_cosine *c, const double *x, int count, double *const *gains,
                      double *const *results)
{
  const int planes = c->lines[2].count;
#pragma omp parallel num_threads(c->threads)
  {
    double *work = c->work + 3 * c->room * ms_machine_thread_index();
#pragma omp for
    for (int p = 0; p < planes; p++)
      plane_to_modes(c, x + p * c->plane, work, results[0] + p * c->plane);
#pragma omp for
    for (size_t first = 0; first < c->plane; first += STRIP)
      filter_strip(c, first, count, gains, results, work);
#pragma omp for
    for (int p = 0; p < planes * count; p++)
      plane_from_modes(c, work, results[p / planes] + p % planes * c->plane);
  }
}
