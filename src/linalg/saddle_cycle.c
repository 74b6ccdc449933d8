#include "linalg/saddle_cycle.h"

#include "base/vector.h"
#include "linalg/multigrid.h"

/* The coarsest level is large, since bending and rotation are poorly interpolated below it. */
enum { SMOOTHER_DEGREE = 2, COARSEST_NODES = 2000 };

struct ms_saddle_cycle {
  const ms_saddle *saddle;
  ms_matrix matrix;
  double *schur, *forces;
  ms_multigrid *multigrid;
};

ms_status ms_saddle_cycle_create(ms_pool *pool, const ms_saddle *saddle,
                                 const ms_petsc_settings *petsc, ms_saddle_cycle **result)
{
  MS_NEW(pool, *result, 1);
  ms_saddle_cycle *cycle = *result;
  cycle->saddle = saddle;
  MS_NEW(pool, cycle->schur, saddle->count);
  MS_NEW(pool, cycle->forces, 3 * (size_t)saddle->matrix.rows);
  MS_TRY(ms_matrix_like(pool, &saddle->matrix, 3, &cycle->matrix));
  return ms_multigrid_create(pool,
                             &(ms_multigrid_settings){.level_count = 1,
                                                      .operators = &cycle->matrix,
                                                      .smoother_degree = SMOOTHER_DEGREE,
                                                      .floating_component = -1,
                                                      .largest_direct = COARSEST_NODES,
                                                      .petsc = *petsc},
                             &cycle->multigrid);
}

ms_status ms_saddle_cycle_update(ms_saddle_cycle *cycle, const double *shift)
{
  const ms_saddle *saddle = cycle->saddle;
  const ms_matrix *matrix = &saddle->matrix;
#pragma omp parallel for
  for (int row = 0; row < matrix->rows; row++) {
    for (int n = matrix->start[row]; n < matrix->start[row + 1]; n++) {
      const double *own = ms_matrix_block(matrix, n),
                   *mirror =
                       ms_matrix_block(matrix, ms_matrix_find(matrix, matrix->column[n], row));
      double *mean = ms_matrix_block(&cycle->matrix, n);
      for (int k = 0; k < 9; k++)
        mean[k] = (own[k] + mirror[k % 3 * 3 + k / 3]) / 2;
      for (int i = 0; matrix->column[n] == row && i < 3; i++)
        mean[4 * i] += shift[3 * row + i];
    }
    if (row < saddle->count)
      cycle->schur[row] =
          saddle->compliance[ms_matrix_find(matrix, row, row)] - ms_saddle_schur_scale(saddle, row);
  }
  ms_halo_sum(saddle->further_halo, 1, cycle->schur);
  return ms_saddle_cycle_resume(cycle);
}

ms_status ms_saddle_cycle_remember(ms_saddle_cycle *cycle, ms_state_table *table)
{
  MS_TRY(ms_state_offer(table, "tangent.symmetric", cycle->matrix.values,
                        ms_matrix_value_count(&cycle->matrix) * sizeof(double)));
  return ms_state_offer(table, "tangent.schur", cycle->schur,
                        (size_t)cycle->saddle->count * sizeof(double));
}

ms_status ms_saddle_cycle_resume(ms_saddle_cycle *cycle)
{
  return ms_multigrid_update(cycle->multigrid);
}

void ms_saddle_cycle_apply(ms_saddle_cycle *cycle, const double *r, double *z)
{
  const ms_saddle *saddle = cycle->saddle;
  const ms_matrix *matrix = &saddle->matrix;
  const size_t width = 3 * (size_t)matrix->rows;
  ms_vec3 *forces = (ms_vec3 *)cycle->forces;
  ms_vector_copy(width, r, cycle->forces);
  ms_halo_disown(matrix->halo, 3, cycle->forces);
  for (int row = 0; row < saddle->count; row++) {
    z[width + row] = r[width + row] / cycle->schur[row];
    for (int n = matrix->start[row]; n < matrix->start[row + 1]; n++)
      forces[matrix->column[n]] =
          ms_vec3_add(forces[matrix->column[n]], -z[width + row], saddle->coupling[n]);
  }
  ms_halo_exchange(matrix->halo, 3, cycle->forces);
  ms_multigrid_cycle(cycle->multigrid, cycle->forces, z);
}

ms_status ms_saddle_cycle_take_error(ms_saddle_cycle *cycle)
{
  return ms_multigrid_take_error(cycle->multigrid);
}
