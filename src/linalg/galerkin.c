#include "linalg/galerkin.h"

#include "base/machine.h"
#include "base/vector.h"

/* Lists a row's columns in any order. `seen` holds for each the last row that had it, plus one. */
static int list_row(const ms_matrix *r, const ms_matrix *a, const ms_matrix *p, int row, int *seen,
                    int *columns)
{
  int count = 0;
  for (int i = r->start[row]; i < r->start[row + 1]; i++)
    for (int n = a->start[r->column[i]]; n < a->start[r->column[i] + 1]; n++)
      for (int j = p->start[a->column[n]]; j < p->start[a->column[n] + 1]; j++)
        if (seen[p->column[j]] != row + 1)
          seen[columns[count++] = p->column[j]] = row + 1;
  return count;
}

ms_status ms_galerkin_pattern(ms_pool *pool, const ms_matrix *r, const ms_matrix *a,
                              const ms_matrix *p, ms_matrix *coarse)
{
  MS_SCRATCH(scratch);
  ms_matrix pattern = {.rows = r->rows, .columns = r->rows, .block = 1};
  int *seen[2], *columns;
  MS_NEW(&scratch, seen[0], r->rows);
  MS_NEW(&scratch, seen[1], r->rows);
  MS_NEW(&scratch, columns, r->rows);
  MS_NEW(pool, pattern.start, r->rows + 1);
  for (int row = 0; row < r->rows; row++)
    if (__builtin_add_overflow(pattern.start[row], list_row(r, a, p, row, seen[0], columns),
                               &pattern.start[row + 1]))
      return ms_matrix_too_large();
  MS_NEW(pool, pattern.column, pattern.start[r->rows]);
  for (int row = 0; row < r->rows; row++) {
    int *own = pattern.column + pattern.start[row];
    ms_sort_indices(list_row(r, a, p, row, seen[1], own), own);
  }
  return ms_matrix_like(pool, &pattern, a->block, coarse);
}

MS_INLINE void add_row(const int area, const ms_matrix *r, const ms_matrix *a, const ms_matrix *p,
                       int row, const int *places, double *restrict values)
{
  for (int i = r->start[row]; i < r->start[row + 1]; i++)
    for (int n = a->start[r->column[i]]; n < a->start[r->column[i] + 1]; n++)
      for (int j = p->start[a->column[n]]; j < p->start[a->column[n] + 1]; j++) {
        const double weight = r->values[i] * p->values[j];
        double *sum = values + (size_t)places[p->column[j]] * area;
#pragma omp simd
        for (int k = 0; k < area; k++)
          sum[k] += weight * a->values[(size_t)n * area + k];
      }
}

MS_VECTORISED static void multiply_row(const ms_matrix *r, const ms_matrix *a, const ms_matrix *p,
                                       int row, int *places, const ms_matrix *coarse)
{
  for (int n = coarse->start[row]; n < coarse->start[row + 1]; n++)
    places[coarse->column[n]] = n;
  if (a->block == 1)
    add_row(1, r, a, p, row, places, coarse->values);
  else if (a->block == 2)
    add_row(4, r, a, p, row, places, coarse->values);
  else
    add_row(9, r, a, p, row, places, coarse->values);
}

ms_status ms_galerkin_values(const ms_matrix *r, const ms_matrix *a, const ms_matrix *p,
                             const ms_matrix *coarse)
{
  MS_SCRATCH(scratch);
  const int threads = ms_machine_threads();
  int *places; /* for each thread: where each column lies in the row under way */
  MS_NEW(&scratch, places, (size_t)threads * coarse->rows);
  ms_vector_fill(ms_matrix_value_count(coarse), 0, coarse->values);
#pragma omp parallel for num_threads(threads)
  for (int row = 0; row < coarse->rows; row++)
    multiply_row(r, a, p, row, places + (size_t)ms_machine_thread_index() * coarse->rows, coarse);
  return MS_OK;
}
