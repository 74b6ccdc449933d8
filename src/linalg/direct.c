#include "linalg/direct.h"

#include <cholmod.h>
#include <math.h>
#include <string.h>
#include <umfpack.h>

#include "base/text.h"
#include "linalg/blas.h"
#include "linalg/supernodal/supernodal.h"

/* Dense kernels run a factorisation's operations this much faster than a solve's. */
static const double factor_speed = 12;
/* In solves: the assembly of fronts, which dominates for small matrices. */
static const double overhead = 20;
/* The same for the rough factors, where a solve's cost includes a product with the matrix. */
static const double rough_speed = 12, rough_overhead = 8;

/* Both libraries read compressed columns, so what they see is the transpose. */
struct ms_direct {
  ms_pool *pool;
  ms_supernodal *rough;
  ms_direct_method method;
  const ms_matrix *matrix;
  SuiteSparse_long size, *start, *column, *integer_work;
  double *values, *work;
  cholmod_common common;
  cholmod_factor *cholesky;
  cholmod_dense *solution, *spare[2];
  void *symbolic, *numeric;
  double control[UMFPACK_CONTROL];
  ms_solver_operations operations;
};

/* Cholesky needs only one triangle. */
static int row_end(const ms_direct *solver, int row)
{
  return solver->method == MS_DIRECT_CHOLESKY ? ms_matrix_find(solver->matrix, row, row) + 1
                                              : solver->matrix->start[row + 1];
}

static void drop_factors(ms_direct *solver)
{
  umfpack_dl_free_numeric(&solver->numeric);
  umfpack_dl_free_symbolic(&solver->symbolic);
  cholmod_l_free_factor(&solver->cholesky, &solver->common);
}

void ms_direct_set_method(ms_direct *solver, ms_direct_method method)
{
  const ms_matrix *matrix = solver->matrix;
  const int block = matrix->block;
  SuiteSparse_long count = 0;
  drop_factors(solver);
  solver->method = method;
  solver->control[UMFPACK_SYM_PIVOT_TOLERANCE] =
      method == MS_DIRECT_SADDLE ? 1e-12 : UMFPACK_DEFAULT_SYM_PIVOT_TOLERANCE;
  for (int row = 0; row < solver->size; row++) {
    for (int n = matrix->start[row / block], end = row_end(solver, row / block); n < end; n++)
      for (int j = 0; j < block; j++)
        solver->column[count++] = matrix->column[n] * block + j;
    solver->start[row + 1] = count;
  }
}

static void release(void *object)
{
  ms_direct *solver = object;
  drop_factors(solver);
  cholmod_l_free_dense(&solver->solution, &solver->common);
  cholmod_l_free_dense(&solver->spare[0], &solver->common);
  cholmod_l_free_dense(&solver->spare[1], &solver->common);
  cholmod_l_finish(&solver->common);
}

ms_status ms_direct_create(ms_pool *pool, ms_direct_method method, const ms_matrix *matrix,
                           ms_direct **result)
{
  MS_TRY(ms_blas_start());
  MS_NEW(pool, *result, 1);
  ms_direct *solver = *result;
  solver->pool = pool;
  solver->matrix = matrix;
  solver->size = (SuiteSparse_long)matrix->rows * matrix->block;
  MS_NEW(pool, solver->start, solver->size + 1);
  MS_NEW(pool, solver->column, ms_matrix_value_count(matrix));
  MS_NEW(pool, solver->values, ms_matrix_value_count(matrix));
  MS_NEW(pool, solver->integer_work, solver->size);
  MS_NEW(pool, solver->work, solver->size);
  cholmod_l_start(&solver->common);
  solver->common.print = 0;
  solver->common.final_ll = true; /* so that an indefinite matrix is noticed */
  solver->common.nmethods = 3;    /* the better of AMD and METIS */
  umfpack_dl_defaults(solver->control);
  solver->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  solver->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_METIS;
  solver->control[UMFPACK_IRSTEP] = 0;
  ms_direct_set_method(solver, method);
  return ms_pool_defer(pool, release, solver);
}

static void expand_blocks(ms_direct *solver, const double *shift)
{
  const ms_matrix *matrix = solver->matrix;
  const int block = matrix->block;
  for (int row = 0; row < matrix->rows; row++) {
    for (int n = matrix->start[row], end = row_end(solver, row); n < end; n++) {
      const int column = matrix->column[n];
      const double *own = ms_matrix_block(matrix, n);
      for (int i = 0; i < block; i++) {
        double *values =
            solver->values + solver->start[row * block + i] + (n - matrix->start[row]) * block;
        for (int j = 0; j < block; j++)
          values[j] = own[i * block + j];
        if (shift && column == row)
          values[i] += shift[row * block + i];
      }
    }
  }
}

static bool solve_cholesky(ms_direct *solver, const double *b)
{
  const size_t size = (size_t)solver->size;
  cholmod_dense right = {
      .nrow = size, .ncol = 1, .nzmax = size, .d = size, .x = (void *)b, .xtype = CHOLMOD_REAL};
  return cholmod_l_solve2(CHOLMOD_A, solver->cholesky, &right, NULL, &solver->solution, NULL,
                          &solver->spare[0], &solver->spare[1], &solver->common);
}

static ms_status factor_cholesky(ms_direct *solver)
{
  const size_t size = (size_t)solver->size;
  cholmod_sparse view = {.nrow = size,
                         .ncol = size,
                         .nzmax = (size_t)solver->start[size],
                         .p = solver->start,
                         .i = solver->column,
                         .x = solver->values,
                         .stype = 1,
                         .itype = CHOLMOD_LONG,
                         .xtype = CHOLMOD_REAL,
                         .sorted = true,
                         .packed = true};
  if (!solver->cholesky) {
#pragma omp critical(metis) /* which draws on the C library's one random stream */
    solver->cholesky = cholmod_l_analyze(&view, &solver->common);
  }
  if (!solver->cholesky || !cholmod_l_factorize(&view, solver->cholesky, &solver->common))
    return ms_fail_memory();
  if (solver->cholesky->minor < size)
    return ms_fail(MS_ERROR_NUMERICAL, "a matrix that should be positive definite is not");
  solver->operations = (ms_solver_operations){solver->common.fl, 4 * solver->common.lnz};
  /* The first solve allocates the work space that later ones reuse. */
  return solve_cholesky(solver, solver->work) ? MS_OK : ms_fail_memory();
}

static ms_status factor_lu(ms_direct *solver)
{
  double info[UMFPACK_INFO];
  SuiteSparse_long code = UMFPACK_OK;
  if (!solver->symbolic) {
#pragma omp critical(metis)
    code = umfpack_dl_symbolic(solver->size, solver->size, solver->start, solver->column, NULL,
                               &solver->symbolic, solver->control, info);
  }
  umfpack_dl_free_numeric(&solver->numeric);
  if (code == UMFPACK_OK)
    code = umfpack_dl_numeric(solver->start, solver->column, solver->values, solver->symbolic,
                              &solver->numeric, solver->control, info);
  if (code == UMFPACK_WARNING_singular_matrix)
    return ms_fail(MS_ERROR_NUMERICAL, "the stiffness matrix is singular");
  if (code != UMFPACK_OK)
    return code == UMFPACK_ERROR_out_of_memory
               ? ms_fail_memory()
               : ms_fail(MS_ERROR_OTHER, "UMFPACK failed with code %ld", (long)code);
  solver->operations =
      (ms_solver_operations){info[UMFPACK_FLOPS], 2 * (info[UMFPACK_LNZ] + info[UMFPACK_UNZ])};
  return MS_OK;
}

ms_status ms_direct_factor(ms_direct *solver, const double *shift)
{
  expand_blocks(solver, shift);
  return ms_direct_factor_again(solver);
}

ms_status ms_direct_remember(ms_direct *solver, ms_state_table *table, const char *name)
{
  return ms_state_offer(table, name, solver->values,
                        ms_matrix_value_count(solver->matrix) * sizeof(double));
}

static bool is_rough(const ms_direct *solver)
{
  return solver->method == MS_DIRECT_SINGLE_SYMMETRIC || solver->method == MS_DIRECT_SINGLE;
}

static ms_status factor_roughly(ms_direct *solver)
{
  const bool symmetric = solver->method == MS_DIRECT_SINGLE_SYMMETRIC;
  if (!solver->rough)
    MS_TRY(ms_supernodal_create(solver->pool, (int)solver->size, solver->start, solver->column,
                                &solver->rough));
  solver->operations = ms_supernodal_operations(solver->rough);
  return ms_supernodal_factor(solver->rough, solver->values, symmetric);
}

ms_status ms_direct_factor_again(ms_direct *solver)
{
  return is_rough(solver)                       ? factor_roughly(solver)
         : solver->method == MS_DIRECT_CHOLESKY ? factor_cholesky(solver)
                                                : factor_lu(solver);
}

void ms_direct_solve(ms_direct *solver, const double *b, double *x)
{
  bool solved = true;
  if (is_rough(solver)) {
    ms_supernodal_solve(solver->rough, b, x);
  } else if (solver->method != MS_DIRECT_CHOLESKY) {
    solved = umfpack_dl_wsolve(UMFPACK_At, NULL, NULL, NULL, x, b, solver->numeric, solver->control,
                               NULL, solver->integer_work, solver->work) == UMFPACK_OK;
  } else {
    solved = solve_cholesky(solver, b);
    if (solved)
      memcpy(x, solver->solution->x, (size_t)solver->size * sizeof *x);
  }
  if (!solved)
    x[0] = NAN; /* which the iteration around this reports */
}

double ms_direct_factor_cost(const ms_direct *solver)
{
  const double ratio = solver->operations.setup / solver->operations.solve;
  return is_rough(solver)
             ? (solver->method == MS_DIRECT_SINGLE ? 2 : 1) * (rough_overhead + ratio / rough_speed)
             : overhead + ratio / factor_speed;
}

ms_solver_operations ms_direct_operations(const ms_direct *solver)
{
  return solver->operations;
}

void ms_direct_describe(char *text, size_t size)
{
  int version[3];
  SuiteSparse_version(version);
  ms_text_append(text, size, "SuiteSparse %d.%d.%d, %s", version[0], version[1], version[2],
                 ms_blas_name());
}
