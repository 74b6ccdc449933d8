/* UMFPACK's multifrontal L U, in double precision and with pivoting. */
#include <umfpack.h>

#include "linalg/tangent/tangent.h"

typedef struct {
  const ms_scalar_matrix *matrix;
  void *symbolic, *numeric;
  double control[UMFPACK_CONTROL], *work;
  long *integer_work;
} lu;

static void release(void *factors)
{
  lu *f = factors;
  umfpack_dl_free_numeric(&f->numeric);
  umfpack_dl_free_symbolic(&f->symbolic);
}

static ms_status status_of(long code)
{
  if (code == UMFPACK_WARNING_singular_matrix)
    return ms_fail(MS_ERROR_NUMERICAL, "the stiffness matrix is singular");
  if (code == UMFPACK_ERROR_out_of_memory)
    return ms_fail_memory();
  return code == UMFPACK_OK ? MS_OK : ms_fail(MS_ERROR_OTHER, "UMFPACK failed with code %ld", code);
}

static ms_status create(ms_pool *pool, const ms_scalar_matrix *matrix, void **factors)
{
  lu *f;
  long code;
  MS_NEW(pool, f, 1);
  MS_NEW(pool, f->work, matrix->size);
  MS_NEW(pool, f->integer_work, matrix->size);
  MS_TRY(ms_pool_defer(pool, release, f));
  f->matrix = matrix;
  umfpack_dl_defaults(f->control);
  f->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  f->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_METIS;
  f->control[UMFPACK_IRSTEP] = 0; /* GMRES refines the solution */
  if (matrix->is_saddle)          /* pivots off its diagonal would spoil the ordering */
    f->control[UMFPACK_SYM_PIVOT_TOLERANCE] = 1e-12;
#pragma omp critical(metis)
  code = umfpack_dl_symbolic(matrix->size, matrix->size, matrix->start, matrix->column, NULL,
                             &f->symbolic, f->control, NULL);
  *factors = f;
  return status_of(code);
}

static ms_status factor(void *factors, ms_solver_cost *cost)
{
  lu *f = factors;
  double info[UMFPACK_INFO];
  umfpack_dl_free_numeric(&f->numeric);
  MS_TRY(status_of(umfpack_dl_numeric(f->matrix->start, f->matrix->column, f->matrix->values,
                                      f->symbolic, &f->numeric, f->control, info)));
  *cost = ms_solver_cost_of(info[UMFPACK_FLOPS], 2 * (info[UMFPACK_LNZ] + info[UMFPACK_UNZ]), 20,
                            MS_DENSE_SPEED);
  return MS_OK;
}

static bool solve(void *factors, const double *b, double *x)
{
  lu *f = factors;
  return umfpack_dl_wsolve(UMFPACK_At, NULL, NULL, NULL, x, b, f->numeric, f->control, NULL,
                           f->integer_work, f->work) == UMFPACK_OK;
}

const ms_factorisation ms_factorisation_umfpack = {create, factor, solve, false};

const ms_tangent_preconditioner ms_tangent_umfpack = {
    {{"umfpack", "UMFPACK's LU factors, in double precision and with pivoting",
      "Davis 2004, ACM Trans Math Softw 30:196"},
     .options = {{"", "-pc_type redundant"},
                 {"redundant_", "-pc_type lu -pc_factor_mat_solver_type umfpack"}},
     .form = MS_PETSC_REDUNDANT,
     .is_native = true},
    .method = &ms_tangent_factors,
    .factorisations = {&ms_factorisation_umfpack},
    .most_iterations = MS_GMRES_ITERATIONS,
    .failure = "met a singular tangent",
    .factor_memory = 2.4};
