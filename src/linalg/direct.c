#include "linalg/direct.h"

#include <SuiteSparse_config.h>
#include <math.h>

#include "base/text.h"
#include "linalg/blas.h"

struct ms_direct {
  const ms_matrix *matrix;
  ms_scalar_matrix expanded;
  const ms_factorisation *method;
  ms_pool factor_pool;
  void *factors; /* NULL until the method's first factorisation */
  ms_solver_cost cost;
};

ms_status ms_direct_create(ms_pool *pool, const ms_factorisation *method, const ms_matrix *matrix,
                           ms_direct **result)
{
  MS_TRY(ms_blas_start());
  MS_NEW(pool, *result, 1);
  const int block = matrix->block;
  ms_scalar_matrix expanded = {.size = (long)matrix->rows * block};
  MS_NEW(pool, expanded.start, expanded.size + 1);
  MS_NEW(pool, expanded.column, ms_matrix_value_count(matrix));
  MS_NEW(pool, expanded.values, ms_matrix_value_count(matrix));
  for (long row = 0, count = 0; row < expanded.size; row++) {
    for (int n = matrix->start[row / block]; n < matrix->start[row / block + 1]; n++)
      for (int j = 0; j < block; j++)
        expanded.column[count++] = matrix->column[n] * block + j;
    expanded.start[row + 1] = count;
  }
  **result = (ms_direct){.matrix = matrix, .expanded = expanded, .method = method};
  return ms_pool_defer(pool, ms_pool_release, &(*result)->factor_pool);
}

void ms_direct_set_method(ms_direct *solver, const ms_factorisation *method, bool is_saddle)
{
  if (method != solver->method)
    solver->factors = NULL;
  solver->method = method;
  solver->expanded.is_saddle = is_saddle;
}

ms_status ms_direct_factor(ms_direct *solver, const double *shift)
{
  const ms_matrix *matrix = solver->matrix;
  const int block = matrix->block;
  double *values = solver->expanded.values;
  for (int row = 0; row < solver->expanded.size; row++) {
    const int node = row / block, i = row % block;
    for (int n = matrix->start[node]; n < matrix->start[node + 1]; n++, values += block) {
      for (int j = 0; j < block; j++)
        values[j] = ms_matrix_block(matrix, n)[i * block + j];
      if (shift && matrix->column[n] == node)
        values[i] += shift[row];
    }
  }
  return ms_direct_factor_again(solver);
}

ms_status ms_direct_remember(ms_direct *solver, ms_state_table *table, const char *name)
{
  return ms_state_remember(table, name, solver->expanded.values,
                           ms_matrix_value_count(solver->matrix) * sizeof(double));
}

ms_status ms_direct_factor_again(ms_direct *solver)
{
  if (!solver->factors) {
    void *factors;
    ms_pool_clear(&solver->factor_pool);
    MS_TRY(solver->method->create(&solver->factor_pool, &solver->expanded, &factors));
    solver->factors = factors;
  }
  return solver->method->factor(solver->factors, &solver->cost);
}

void ms_direct_solve(ms_direct *solver, const double *b, double *x)
{
  if (!solver->method->solve(solver->factors, b, x))
    x[0] = NAN; /* which the iteration around this solve reports */
}

ms_solver_cost ms_direct_cost(const ms_direct *solver)
{
  return solver->cost;
}

void ms_direct_describe(char *text, size_t size)
{
  int version[3];
  SuiteSparse_version(version);
  ms_text_append(text, size, "SuiteSparse %d.%d.%d, %s", version[0], version[1], version[2],
                 ms_blas_name());
}
