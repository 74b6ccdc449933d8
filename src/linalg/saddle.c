#include "linalg/saddle.h"

#include <limits.h>

#include "base/vector.h"

static ms_status link_unknowns(ms_pool *pool, const ms_halo *nodes, ms_saddle *saddle)
{
  MS_SCRATCH(scratch);
  MS_LIST(ms_halo_link) links = {0};
  for (int p = 0; p < nodes->peer_count; p++) {
    for (int l = nodes->start[p]; l < nodes->start[p + 1]; l++) {
      const int node = nodes->shared[l];
      for (int i = 0; i < 3 + (node < saddle->count); i++)
        MS_APPEND(&scratch, links,
                  (ms_halo_link){nodes->peers[p], i < 3 ? 3 * node + i : 3 * nodes->count + node});
    }
  }
  MS_TRY(ms_halo_of_first(pool, nodes, saddle->count, &saddle->further_halo));
  return ms_halo_create(pool, nodes->ranks, 3 * nodes->count + saddle->count, links.count,
                        links.items, &saddle->halo);
}

ms_status ms_saddle_create(ms_pool *pool, const ms_matrix *pattern, int count, ms_saddle *saddle)
{
  *saddle = (ms_saddle){.count = count};
  if (pattern->halo)
    MS_TRY(link_unknowns(pool, pattern->halo, saddle));
  MS_NEW(pool, saddle->coupling, pattern->start[count]);
  MS_NEW(pool, saddle->compliance, pattern->start[count]);
  return ms_matrix_like(pool, pattern, 3, &saddle->matrix);
}

void ms_saddle_clear(const ms_saddle *saddle)
{
  const size_t entries = (size_t)saddle->matrix.start[saddle->count];
  ms_vector_fill(ms_matrix_value_count(&saddle->matrix), 0, saddle->matrix.values);
  ms_vector_fill(3 * entries, 0, (double *)saddle->coupling);
  ms_vector_fill(entries, 0, saddle->compliance);
}

void ms_saddle_apply(const ms_saddle *saddle, const double *x, double *y)
{
  const ms_matrix *matrix = &saddle->matrix;
  const double *pressures = x + 3 * (size_t)matrix->rows;
  ms_vec3 *forces = (ms_vec3 *)y;
  ms_matrix_apply(matrix, x, y);
  for (int row = 0; row < saddle->count; row++) {
    double sum = 0;
    for (int n = matrix->start[row]; n < matrix->start[row + 1]; n++) {
      const int column = matrix->column[n];
      sum += ms_vec3_dot(saddle->coupling[n], ((const ms_vec3 *)x)[column]) +
             (column < saddle->count ? saddle->compliance[n] * pressures[column] : 0);
      forces[column] = ms_vec3_add(forces[column], pressures[row], saddle->coupling[n]);
    }
    y[3 * (size_t)matrix->rows + row] = sum;
  }
  ms_halo_exchange(saddle->halo, 1, y);
}

ms_status ms_saddle_create_flat(ms_pool *pool, const ms_saddle *saddle, ms_matrix *flat)
{
  const ms_matrix *matrix = &saddle->matrix;
  const size_t most = ms_matrix_value_count(matrix) + 7 * (size_t)matrix->start[saddle->count];
  const int size = (int)ms_saddle_size(saddle);
  if (most > INT_MAX)
    return ms_matrix_too_large();
  *flat = (ms_matrix){.rows = size, .columns = size, .block = 1, .halo = saddle->halo};
  MS_NEW(pool, flat->start, size + 1);
  MS_NEW(pool, flat->column, most);
  MS_NEW(pool, flat->values, most);
  ms_saddle_flatten(saddle, flat);
  return MS_OK;
}

void ms_saddle_flatten(const ms_saddle *saddle, ms_matrix *flat)
{
  const ms_matrix *matrix = &saddle->matrix;
  const int first = 3 * matrix->rows;
  int count = 0;
  for (int row = 0; row < flat->rows; row++) {
    const int node = row < first ? row / 3 : row - first, i = row % 3;
    for (int n = matrix->start[node]; n < matrix->start[node + 1]; n++) {
      const double *values =
          row < first ? ms_matrix_block(matrix, n) + 3 * i : saddle->coupling[n].at;
      for (int j = 0; j < 3; j++) {
        flat->column[count] = 3 * matrix->column[n] + j;
        flat->values[count++] = values[j];
      }
    }
    for (int n = matrix->start[node];
         n < matrix->start[node + 1] && matrix->column[n] < saddle->count; n++) {
      flat->column[count] = first + matrix->column[n];
      flat->values[count++] =
          row < first ? saddle->coupling[ms_matrix_find(matrix, matrix->column[n], node)].at[i]
                      : saddle->compliance[n];
    }
    flat->start[row + 1] = count;
  }
}

double ms_saddle_schur_scale(const ms_saddle *saddle, int row)
{
  const ms_matrix *matrix = &saddle->matrix;
  const double *diagonal = ms_matrix_block(matrix, ms_matrix_find(matrix, row, row));
  double sum = 0;
  for (int n = matrix->start[row]; n < matrix->start[row + 1]; n++)
    sum += ms_vec3_dot(saddle->coupling[n], saddle->coupling[n]);
  return 3 * sum / (fabs(diagonal[0]) + fabs(diagonal[4]) + fabs(diagonal[8]));
}
