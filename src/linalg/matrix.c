#include "linalg/matrix.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

size_t ms_matrix_value_count(const ms_matrix *matrix)
{
  return (size_t)matrix->start[matrix->rows] * matrix->block * matrix->block;
}

ms_status ms_matrix_too_large(void)
{
  return ms_fail(MS_ERROR_INPUT, "the mesh is too large: a matrix would pass 2^31 entries");
}

int ms_count_below(int count, const int *sorted, long limit)
{
  int low = 0;
  for (int high = count; low < high;) {
    const int middle = low + (high - low) / 2;
    if (sorted[middle] < limit)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

int ms_matrix_find(const ms_matrix *matrix, int row, int column)
{
  const int first = matrix->start[row];
  return first + ms_count_below(matrix->start[row + 1] - 1 - first, matrix->column + first, column);
}

static int compare_indices(const void *a, const void *b)
{
  return *(const int *)a - *(const int *)b;
}

void ms_sort_indices(int count, int *indices)
{
  if (count > 1)
    qsort(indices, (size_t)count, sizeof *indices, compare_indices);
}

/* Turns counts at start[row + 1] into offsets, and gives a copy to use as cursors. */
static ms_status accumulate(ms_pool *pool, int rows, int *start, int **cursor)
{
  MS_NEW(pool, *cursor, rows);
  for (int row = 0; row < rows; row++) {
    if (start[row + 1] > INT_MAX - start[row])
      return ms_matrix_too_large();
    start[row + 1] += start[row];
    (*cursor)[row] = start[row];
  }
  return MS_OK;
}

/* Makes the pattern from rows of columns that are unsorted and may repeat. */
static ms_status compress(ms_pool *pool, const int *start, int *columns, ms_matrix *result)
{
  MS_SCRATCH(scratch);
  int *seen_in, count = 0;
  MS_NEW(&scratch, seen_in, result->columns);
  MS_NEW(pool, result->start, result->rows + 1);
  for (int row = 0; row < result->rows; row++) {
    for (int n = start[row]; n < start[row + 1]; n++) {
      const int column = columns[n];
      if (seen_in[column] != row + 1)
        columns[count++] = column;
      seen_in[column] = row + 1;
    }
    result->start[row + 1] = count;
    ms_sort_indices(count - result->start[row], columns + result->start[row]);
  }
  MS_NEW(pool, result->column, count);
  MS_NEW(pool, result->values, count);
  memcpy(result->column, columns, (size_t)count * sizeof *columns);
  return MS_OK;
}

ms_status ms_matrix_of_groups(ms_pool *pool, int nodes, int group_count, int group_size,
                              const int *groups, ms_matrix *result)
{
  MS_SCRATCH(scratch);
  const size_t members = (size_t)group_count * group_size;
  int *start, *cursor, *columns;
  MS_NEW(&scratch, start, nodes + 1);
  for (size_t m = 0; m < members; m++)
    start[groups[m] + 1] += group_size;
  MS_TRY(accumulate(&scratch, nodes, start, &cursor));
  MS_NEW(&scratch, columns, start[nodes]);
  for (size_t m = 0; m < members; m++)
    for (int i = 0; i < group_size; i++)
      columns[cursor[groups[m]]++] = groups[m - m % group_size + i];
  *result = (ms_matrix){.rows = nodes, .columns = nodes, .block = 1};
  return compress(pool, start, columns, result);
}

ms_status ms_matrix_of_entries(ms_pool *pool, int rows, int columns, int count,
                               const ms_matrix_entry *entries, ms_matrix *result)
{
  MS_SCRATCH(scratch);
  int *start, *cursor, *listed;
  MS_NEW(&scratch, start, rows + 1);
  MS_NEW(&scratch, listed, count);
  for (int n = 0; n < count; n++)
    start[entries[n].row + 1]++;
  MS_TRY(accumulate(&scratch, rows, start, &cursor));
  for (int n = 0; n < count; n++)
    listed[cursor[entries[n].row]++] = entries[n].column;
  *result = (ms_matrix){.rows = rows, .columns = columns, .block = 1};
  MS_TRY(compress(pool, start, listed, result));
  for (int n = 0; n < count; n++)
    result->values[ms_matrix_find(result, entries[n].row, entries[n].column)] += entries[n].value;
  return MS_OK;
}

ms_status ms_matrix_like(ms_pool *pool, const ms_matrix *model, int block, ms_matrix *result)
{
  *result = *model;
  result->block = block;
  result->runs = NULL;
  MS_NEW(pool, result->values, ms_matrix_value_count(result));
  return MS_OK;
}

ms_status ms_matrix_transpose(ms_pool *pool, const ms_matrix *matrix, ms_matrix *result)
{
  MS_SCRATCH(scratch);
  const int count = matrix->start[matrix->rows];
  ms_matrix_entry *entries;
  MS_NEW(&scratch, entries, count);
  for (int row = 0; row < matrix->rows; row++)
    for (int n = matrix->start[row]; n < matrix->start[row + 1]; n++)
      entries[n] = (ms_matrix_entry){matrix->column[n], row, matrix->values[n]};
  return ms_matrix_of_entries(pool, matrix->columns, matrix->rows, count, entries, result);
}

void ms_matrix_symmetric_part(const ms_matrix *matrix, const ms_matrix *result)
{
  const int block = matrix->block;
#pragma omp parallel for
  for (int row = 0; row < matrix->rows; row++) {
    for (int n = matrix->start[row]; n < matrix->start[row + 1]; n++) {
      const double *own = ms_matrix_block(matrix, n);
      const double *mirror =
          ms_matrix_block(matrix, ms_matrix_find(matrix, matrix->column[n], row));
      for (int i = 0; i < block; i++)
        for (int j = 0; j < block; j++)
          ms_matrix_block(result, n)[i * block + j] =
              (own[i * block + j] + mirror[j * block + i]) / 2;
    }
  }
}

void ms_matrix_diagonal(const ms_matrix *matrix, double *blocks)
{
  const size_t area = (size_t)matrix->block * matrix->block;
  for (int row = 0; row < matrix->rows; row++)
    memcpy(blocks + row * area, ms_matrix_block(matrix, ms_matrix_find(matrix, row, row)),
           area * sizeof *blocks);
  ms_halo_sum(matrix->halo, (int)area, blocks);
}
