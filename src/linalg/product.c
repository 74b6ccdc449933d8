/* Products of a sparse matrix with a vector. */
#include "base/machine.h"
#include "linalg/matrix.h"

enum { ROWS_PER_TASK = 256, THREADED_ENTRIES = 20000 };

typedef struct {
  const ms_matrix *matrix;
  const double *b, *x; /* with b, the result is b - A x */
  double *y;
} product;

/* A sum for each place in the block lets whole blocks go through the vector unit. */
MS_INLINE void multiply_rows(const product *p, const int size, int first, int last)
{
  const ms_matrix *matrix = p->matrix;
  for (int row = first; row < last; row++) {
    double sums[9] = {0};
    for (int n = matrix->start[row]; n < matrix->start[row + 1]; n++) {
      const double *a = matrix->values + (size_t)n * size * size,
                   *x = p->x + (size_t)matrix->column[n] * size;
#pragma GCC unroll 9
      for (int k = 0; k < size * size; k++)
        sums[k] += a[k] * x[k % size];
    }
    for (int i = 0; i < size; i++) {
      double sum = 0;
      for (int j = 0; j < size; j++)
        sum += sums[i * size + j];
      p->y[row * size + i] = p->b ? p->b[row * size + i] - sum : sum;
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
  const int rows = p->matrix->rows;
#pragma omp parallel for if (ms_matrix_value_count(p->matrix) > THREADED_ENTRIES)
  for (int first = 0; first < rows; first += ROWS_PER_TASK)
    multiply_range(p, first, first + ROWS_PER_TASK < rows ? first + ROWS_PER_TASK : rows);
}

void ms_matrix_apply(const ms_matrix *matrix, const double *x, double *y)
{
  multiply(&(product){matrix, NULL, x, y});
}

void ms_matrix_residual(const ms_matrix *matrix, const double *b, const double *x, double *y)
{
  multiply(&(product){matrix, b, x, y});
}

void ms_matrix_apply_each(const ms_matrix *matrix, int width, const double *x, double *y)
{
#pragma omp parallel for if (matrix->start[matrix->rows] > THREADED_ENTRIES)
  for (int row = 0; row < matrix->rows; row++) {
    for (int i = 0; i < width; i++) {
      double sum = 0;
      for (int n = matrix->start[row]; n < matrix->start[row + 1]; n++)
        sum += matrix->values[n] * x[(size_t)matrix->column[n] * width + i];
      y[(size_t)row * width + i] = sum;
    }
  }
}
