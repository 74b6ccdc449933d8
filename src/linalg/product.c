/* Products of a sparse matrix with a vector. */
#include <math.h>
#include <string.h>

#include "base/machine.h"
#include "linalg/matrix.h"

enum { ROWS_PER_TASK = 1024, THREADED_ENTRIES = 20000, LANES = 8, AHEAD = 512, RECENT = 8 };

typedef struct {
  const ms_matrix *matrix;
  const double *b, *x; /* with b, the result is b - A x */
  double *y;
} product;

/* A sum for each place in the block lets whole blocks go through the vector unit. */
MS_INLINE void multiply_row(const product *p, const int size, int row, int model)
{
  const ms_matrix *matrix = p->matrix;
  const double *shifted = p->x + (size_t)(row - model) * size;
  double sums[9] = {0};
  for (int n = matrix->start[model]; n < matrix->start[model + 1]; n++) {
    const double *a = matrix->values + (size_t)n * size * size,
                 *x = shifted + (size_t)matrix->column[n] * size;
    if (size > 1) /* the hardware's prefetcher stops at each page */
      __builtin_prefetch(a + AHEAD);
#pragma GCC unroll 9
    for (int k = 0; k < size * size; k++)
      sums[k] += a[k] * x[k % size];
  }
#pragma GCC unroll 3
  for (int i = 0; i < size; i++) {
    double sum = 0;
#pragma GCC unroll 3
    for (int j = 0; j < size; j++)
      sum += sums[i * size + j];
    p->y[row * size + i] = p->b ? p->b[row * size + i] - sum : sum;
  }
}

/* Up to `width` unknowns of a run, from unknown `at` on, by the run's stencil. Sum i
 * holds row i of each block, times the unknowns as they lie. */
MS_INLINE void multiply_stretch(const product *p, const int size, const int width, int row, int at,
                                double *result)
{
  const ms_matrix *matrix = p->matrix;
  const int model = matrix->runs[row].model;
  const double *shifted = p->x + (size_t)(row - model) * size + at;
  double sums[2][4 * LANES] = {0};
  for (int n = matrix->start[model]; n < matrix->start[model + 1]; n++) {
    const double *a = matrix->values + (size_t)n * size * size,
                 *x = shifted + (size_t)matrix->column[n] * size;
#pragma GCC unroll 2
    for (int i = 0; i < size; i++)
#pragma GCC unroll 32
      for (int k = 0; k < width; k++)
        sums[i][k] += a[i * size + k % size] * x[k];
  }
  const double *b = p->b ? p->b + (size_t)row * size + at : NULL;
#pragma GCC unroll 32
  for (int k = 0; k < width; k++)
    result[k] = size == 1 ? sums[0][k] : sums[k % 2][k & ~1] + sums[k % 2][k | 1];
  if (!b)
    return;
#pragma GCC unroll 32
  for (int k = 0; k < width; k++)
    result[k] = b[k] - result[k];
}

/* The last stretch overlaps the one before. It is worked out first, since y may be b. */
MS_INLINE void multiply_run(const product *p, const int size, const int width, int row, int length)
{
  double *y = p->y + (size_t)row * size, part[4 * LANES], end[4 * LANES];
  multiply_stretch(p, size, width, row, length * size - width, end);
  for (int at = 0; at + width < length * size; at += width) {
    multiply_stretch(p, size, width, row, at, part);
    memcpy(y + at, part, (size_t)width * sizeof *y);
  }
  memcpy(y + length * size - width, end, (size_t)width * sizeof *y);
}

MS_INLINE void multiply_rows(const product *p, const int size, int first, int last)
{
  const ms_matrix_run *runs = size < 3 ? p->matrix->runs : NULL;
  for (int row = first, length; row < last; row += length) {
    length = runs ? runs[row].length : 1;
    if (length > last - row)
      length = last - row;
    if (size < 3 && length * size >= 4 * LANES / size) {
      multiply_run(p, size, 4 * LANES / size, row, length);
    } else if (size < 3 && length * size >= LANES) {
      multiply_run(p, size, LANES, row, length);
    } else {
      multiply_row(p, size, row, runs ? runs[row].model : row);
      length = 1;
    }
  }
}

MS_VECTORISED static void multiply_range(const product *p, int first, int last)
{
  if (p->matrix->block == 1)
    multiply_rows(p, 1, first, last);
  else if (p->matrix->block == 2)
    multiply_rows(p, 2, first, last);
  else
    multiply_rows(p, 3, first, last);
}

static void multiply(const product *p)
{
  const int rows = p->matrix->rows, task = p->matrix->runs ? ROWS_PER_TASK : ROWS_PER_TASK / 4;
#pragma omp parallel for if (ms_matrix_value_count(p->matrix) > THREADED_ENTRIES)
  for (int first = 0; first < rows; first += task)
    multiply_range(p, first, first + task < rows ? first + task : rows);
}

void ms_matrix_apply(const ms_matrix *matrix, const double *x, double *y)
{
  multiply(&(product){matrix, NULL, x, y});
}

void ms_matrix_residual(const ms_matrix *matrix, const double *b, const double *x, double *y)
{
  multiply(&(product){matrix, b, x, y});
}

void ms_matrix_apply_whole(const ms_matrix *matrix, const double *x, double *y)
{
  ms_matrix_apply(matrix, x, y);
  ms_halo_exchange(matrix->halo, matrix->block, y);
}

void ms_matrix_residual_whole(const ms_matrix *matrix, const double *b, const double *x, double *y)
{
  const ms_halo *halo = matrix->halo;
  const size_t block = (size_t)matrix->block;
  /* Only the owner's copy of b may count. */
  if (y == b)
    ms_halo_zero_copies(halo, matrix->block, y);
  ms_matrix_residual(matrix, b, x, y);
  for (int c = 0; halo && y != b && c < halo->copy_count; c++)
    for (size_t i = halo->copies[c] * block, end = i + block; i < end; i++)
      y[i] -= b[i];
  ms_halo_exchange(halo, matrix->block, y);
}

/* A row's product with `count` of the `width` components. */
MS_INLINE void multiply_each(const ms_matrix *matrix, const int count, int width, int row,
                             const double *x, double *y)
{
  double sums[3] = {0};
  for (int n = matrix->start[row]; n < matrix->start[row + 1]; n++)
#pragma GCC unroll 3
    for (int i = 0; i < count; i++)
      sums[i] += matrix->values[n] * x[(size_t)matrix->column[n] * width + i];
  for (int i = 0; i < count; i++)
    y[(size_t)row * width + i] = sums[i];
}

void ms_matrix_apply_each(const ms_matrix *matrix, int width, const double *x, double *y)
{
#pragma omp parallel for if (matrix->start[matrix->rows] > THREADED_ENTRIES)
  for (int row = 0; row < matrix->rows; row++) {
    for (int i = 0; i < width; i += 3) {
      if (width - i == 1)
        multiply_each(matrix, 1, width, row, x + i, y + i);
      else if (width - i == 2)
        multiply_each(matrix, 2, width, row, x + i, y + i);
      else
        multiply_each(matrix, 3, width, row, x + i, y + i);
    }
  }
}

/* Whether a row has the stencil of row `head`, but for the rounding of the nodes' coordinates. */
static bool repeats(const ms_matrix *matrix, int head, int row)
{
  const int first = matrix->start[head], count = matrix->start[head + 1] - first,
            area = matrix->block * matrix->block;
  if (matrix->start[row + 1] - matrix->start[row] != count ||
      (count && matrix->column[matrix->start[row]] - row != matrix->column[first] - head))
    return false;
  const double *scale = ms_matrix_block(matrix, ms_matrix_find(matrix, head, head));
  for (int n = 0; n < count; n++) {
    const double *a = ms_matrix_block(matrix, first + n),
                 *b = ms_matrix_block(matrix, matrix->start[row] + n);
    if (matrix->column[matrix->start[row] + n] - row != matrix->column[first + n] - head)
      return false;
    for (int k = 0; k < area; k++)
      if (!(fabs(a[k] - b[k]) <= 1e-12 * fabs(scale[k])))
        return false;
  }
  return true;
}

/* The lines of a grid repeat each other, ends and all. `recent` holds the latest models first. */
static int find_model(const ms_matrix *matrix, int row, int *recent)
{
  int at = 0;
  while (at < RECENT && !repeats(matrix, recent[at], row))
    at++;
  const int model = at < RECENT ? recent[at] : row;
  memmove(recent + 1, recent, (size_t)(at < RECENT ? at : RECENT - 1) * sizeof *recent);
  return recent[0] = model;
}

void ms_matrix_find_runs(const ms_matrix *matrix)
{
  int recent[RECENT] = {0};
  if (!matrix->runs)
    return;
  for (int head = 0, end; head < matrix->rows; head = end) {
    const int model = find_model(matrix, head, recent);
    for (end = head + 1; end < matrix->rows && repeats(matrix, model, end);)
      end++;
    for (int row = head; row < end; row++)
      matrix->runs[row] = (ms_matrix_run){end - row, model};
  }
}

ms_status ms_matrix_allow_runs(ms_pool *pool, ms_matrix *matrix)
{
  MS_NEW(pool, matrix->runs, matrix->rows);
  ms_matrix_find_runs(matrix);
  return MS_OK;
}
