/* CHOLMOD's factors of a symmetric matrix, in double precision. Its supernodal L L^T needs a
 * positive definite matrix. Its L D L^T also takes a saddle point, or tissue that is past buckling,
 * but goes column by column without dense kernels, and so is much slower. Neither pivots. */
#include "linalg/cholmod.h"

#include <omp.h>
#include <string.h>

#include "linalg/tangent/tangent.h"

typedef struct {
  const ms_scalar_matrix *matrix;
  cholmod_common common;
  cholmod_factor *ll, *ldl; /* each is analysed when it is first needed */
  cholmod_factor *current;  /* the one of those that holds the last matrix */
  cholmod_dense *right, *solution, *work[2];
} cholesky;

/* CHOLMOD reads only one triangle of this. */
static cholmod_sparse view_of(const ms_scalar_matrix *matrix)
{
  return (cholmod_sparse){.nrow = (size_t)matrix->size,
                          .ncol = (size_t)matrix->size,
                          .nzmax = (size_t)matrix->start[matrix->size],
                          .p = matrix->start,
                          .i = matrix->column,
                          .x = matrix->values,
                          .stype = 1,
                          .itype = CHOLMOD_LONG,
                          .xtype = CHOLMOD_REAL,
                          .sorted = true,
                          .packed = true};
}

cholmod_factor *ms_cholmod_analyse(const ms_scalar_matrix *matrix, cholmod_common *common)
{
  cholmod_sparse view = view_of(matrix);
  cholmod_factor *analysis;
  common->print = 0;
  common->nmethods = 3;     /* the better of AMD and METIS */
#pragma omp critical(metis) /* which draws on the C library's one random stream */
  analysis = cholmod_l_analyze(&view, common);
  return analysis;
}

static void release(void *factors)
{
  cholesky *f = factors;
  cholmod_l_free_factor(&f->ll, &f->common);
  cholmod_l_free_factor(&f->ldl, &f->common);
  cholmod_dense *vectors[] = {f->right, f->solution, f->work[0], f->work[1]};
  for (int i = 0; i < MS_COUNT(vectors); i++)
    cholmod_l_free_dense(&vectors[i], &f->common);
  cholmod_l_finish(&f->common);
}

static ms_status create(ms_pool *pool, const ms_scalar_matrix *matrix, void **factors)
{
  cholesky *f;
  MS_NEW(pool, f, 1);
  f->matrix = matrix;
  cholmod_l_start(&f->common);
  f->common.print = 0;
  f->common.quick_return_if_not_posdef = true;
  MS_TRY(ms_pool_defer(pool, release, f));
  f->right = cholmod_l_zeros((size_t)matrix->size, 1, CHOLMOD_REAL, &f->common);
  *factors = f;
  return f->right ? MS_OK : ms_fail_memory();
}

static bool solve_right(cholesky *f)
{
  return cholmod_l_solve2(CHOLMOD_A, f->current, f->right, NULL, &f->solution, NULL, &f->work[0],
                          &f->work[1], &f->common);
}

static bool solve(void *factors, const double *b, double *x)
{
  cholesky *f = factors;
  memcpy(f->right->x, b, f->right->nrow * sizeof *b);
  if (!solve_right(f))
    return false;
  memcpy(x, f->solution->x, f->right->nrow * sizeof *x);
  return true;
}

/* CHOLMOD would start four threads for its copying, whatever the run's own number. */
static bool factorise_on_one_thread(cholesky *f)
{
  cholmod_sparse view = view_of(f->matrix);
  const int levels = omp_get_max_active_levels();
  omp_set_max_active_levels(0);
  const bool has_memory = cholmod_l_factorize(&view, f->current, &f->common);
  omp_set_max_active_levels(levels);
  return has_memory;
}

static ms_status factor_as(cholesky *f, bool is_definite, ms_solver_cost *cost)
{
  cholmod_factor **factor = is_definite ? &f->ll : &f->ldl;
  f->common.final_ll = is_definite;
  f->common.supernodal = is_definite ? CHOLMOD_AUTO : CHOLMOD_SIMPLICIAL;
  if (!*factor)
    *factor = ms_cholmod_analyse(f->matrix, &f->common);
  f->current = *factor;
  if (!f->current || !factorise_on_one_thread(f))
    return ms_fail_memory();
  if (f->current->minor < f->current->n)
    return ms_fail(MS_ERROR_NUMERICAL, is_definite
                                           ? "a matrix that should be positive definite is not"
                                           : "CHOLMOD met a pivot of zero");
  *cost = ms_solver_cost_of(f->common.fl, 4 * f->common.lnz, 20, is_definite ? MS_DENSE_SPEED : 1);
  /* The first solve allocates the work space that later ones reuse. */
  return solve_right(f) ? MS_OK : ms_fail_memory();
}

static ms_status factor_definite(void *factors, ms_solver_cost *cost)
{
  return factor_as(factors, true, cost);
}

/* L L^T is tried on each matrix anew, since one indefinite tangent says little of the next. */
static ms_status factor_symmetric(void *factors, ms_solver_cost *cost)
{
  cholesky *f = factors;
  if (!f->matrix->is_saddle) {
    const ms_status status = factor_as(f, true, cost);
    if (!status || ms_error_kind_of(status) != MS_ERROR_NUMERICAL)
      return status;
    ms_error_free(status);
  }
  return factor_as(f, false, cost);
}

const ms_factorisation ms_factorisation_cholesky = {create, factor_definite, solve, false},
                       ms_factorisation_cholmod = {create, factor_symmetric, solve, false};

/* GMRES makes up for the tangent's skew part, which follower loads and active stress give it. */
const ms_tangent_preconditioner ms_tangent_cholmod = {
    {{"cholmod",
      "CHOLMOD's factors of the symmetric part, in double precision. They are slow where that is "
      "indefinite, as it is with a continuous pressure",
      "Chen, Davis, Hager and Rajamanickam 2008, ACM Trans Math Softw 35:22"},
     .options = {{"", "-pc_type redundant"},
                 {"redundant_", "-pc_type cholesky -pc_factor_mat_solver_type cholmod "
                                "-mat_cholmod_factor simplicial"}},
     .form = MS_PETSC_REDUNDANT,
     .is_native = true},
    .method = &ms_tangent_factors,
    .factorisations = {&ms_factorisation_cholmod},
    .needs_symmetry = true,
    .most_iterations = 5 * MS_GMRES_ITERATIONS,
    .failure = "met a tangent that is singular, or too far from symmetric for CHOLMOD, though "
               "mechanics.preconditioner = direct or umfpack may solve it",
    .factor_memory = 1.3};
