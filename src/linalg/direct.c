#include "linalg/direct.h"

#include <cholmod.h>
#include <math.h>
#include <string.h>
#include <umfpack.h>

#include "base/text.h"

void openblas_set_num_threads(int count) __attribute__((weak));

/* Dense kernels run a factorisation's operations this much faster than a solve's. */
static const double factor_speed = 12;

/* Both libraries read compressed columns, so what they see is the transpose. */
struct ms_direct {
  ms_direct_method method;
  const ms_matrix *matrix;
  SuiteSparse_long size, *start, *column, *integer_work;
  double *values, *work;
  cholmod_common common;
  cholmod_factor *cholesky;
  cholmod_dense *solution, *spare[2];
  void *symbolic, *numeric;
  double control[UMFPACK_CONTROL], cost;
};

static void release(void *object)
{
  ms_direct *solver = object;
  umfpack_dl_free_numeric(&solver->numeric);
  umfpack_dl_free_symbolic(&solver->symbolic);
  cholmod_l_free_factor(&solver->cholesky, &solver->common);
  cholmod_l_free_dense(&solver->solution, &solver->common);
  cholmod_l_free_dense(&solver->spare[0], &solver->common);
  cholmod_l_free_dense(&solver->spare[1], &solver->common);
  cholmod_l_finish(&solver->common);
}

ms_status ms_direct_create(ms_pool *pool, ms_direct_method method, const ms_matrix *matrix,
                           ms_direct **result)
{
  /* BLAS threads would fight ours for the cores, and make results depend on their number. */
  if (openblas_set_num_threads)
    openblas_set_num_threads(1);
  MS_NEW(pool, *result, 1);
  ms_direct *solver = *result;
  solver->method = method;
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
  if (method == MS_DIRECT_SADDLE)
    solver->control[UMFPACK_SYM_PIVOT_TOLERANCE] = 1e-12;
  return ms_pool_defer(pool, release, solver);
}

static void expand_blocks(ms_direct *solver, const double *shift)
{
  const ms_matrix *matrix = solver->matrix;
  const int block = matrix->block;
  SuiteSparse_long count = 0;
  for (int row = 0; row < solver->size; row++) {
    for (int n = matrix->start[row / block]; n < matrix->start[row / block + 1]; n++) {
      for (int j = 0; j < block; j++) {
        const int column = matrix->column[n] * block + j;
        solver->column[count] = column;
        solver->values[count++] = ms_matrix_block(matrix, n)[row % block * block + j] +
                                  (shift && column == row ? shift[row] : 0);
      }
    }
    solver->start[row + 1] = count;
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
  if (!solver->cholesky)
    solver->cholesky = cholmod_l_analyze(&view, &solver->common);
  if (!solver->cholesky || !cholmod_l_factorize(&view, solver->cholesky, &solver->common))
    return ms_fail_memory();
  if (solver->cholesky->minor < size)
    return ms_fail(MS_ERROR_NUMERICAL, "a matrix that should be positive definite is not");
  /* The first solve allocates the work space that later ones reuse. */
  return solve_cholesky(solver, solver->work) ? MS_OK : ms_fail_memory();
}

static ms_status factor_lu(ms_direct *solver)
{
  double info[UMFPACK_INFO];
  SuiteSparse_long code = UMFPACK_OK;
  if (!solver->symbolic)
    code = umfpack_dl_symbolic(solver->size, solver->size, solver->start, solver->column,
                               solver->values, &solver->symbolic, solver->control, info);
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
  const double overhead = 20; /* assembly of fronts, which dominates for small matrices */
  solver->cost =
      overhead + info[UMFPACK_FLOPS] / (2 * (info[UMFPACK_LNZ] + info[UMFPACK_UNZ])) / factor_speed;
  return MS_OK;
}

ms_status ms_direct_factor(ms_direct *solver, const double *shift)
{
  expand_blocks(solver, shift);
  return solver->method == MS_DIRECT_CHOLESKY ? factor_cholesky(solver) : factor_lu(solver);
}

void ms_direct_solve(ms_direct *solver, const double *b, double *x)
{
  bool solved;
  if (solver->method != MS_DIRECT_CHOLESKY) {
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
  return solver->cost;
}

void ms_direct_describe(char *text, size_t size)
{
  int version[3];
  SuiteSparse_version(version);
  ms_text_append(text, size, "SuiteSparse %d.%d.%d, %s", version[0], version[1], version[2],
                 openblas_set_num_threads ? "OpenBLAS" : "a BLAS other than OpenBLAS");
}
