#include "linalg/bordered.h"

#include <gsl/gsl_linalg.h>
#include <math.h>

#include "base/interrupt.h"
#include "base/vector.h"
#include "linalg/direct.h"
#include "linalg/saddle_cycle.h"

/* Of the diagonal: enough to make a singular K regular, and too little to slow GMRES. */
static const double regularisation = 1e-10;

/* Likewise for a saddle's further rows, which can then be pivots in any order; in single precision,
 * and in double. */
static const double saddle_regularisation[] = {1e-3, 1e-7};

/* The factors, from the cheapest on. Each kind serves until new ones leave GMRES more iterations
 * than this for each digit. */
enum { SYMMETRIC, GENERAL, PIVOTED };
enum { MOST_PER_DIGIT = 3 };

/* In cycles: the most for one solve, and the cost of making new levels. */
enum { MOST_CYCLES = 25 * MS_GMRES_ITERATIONS, CYCLE_SETUP = 40 };

struct ms_bordered {
  const ms_bordered_matrix *system;
  size_t size, width; /* of the core, and of a border's row */
  ms_matrix flat;     /* a core with further unknowns, as it is factored */
  ms_direct *direct;
  ms_petsc *factors;      /* in its place */
  ms_saddle_cycle *cycle; /* or this */
  bool is_on_petsc;
  ms_gmres *gmres;
  double *shift;
  double *responses[MS_MAX_BORDER]; /* K^-1 B, as they were when K was factored */
  double schur[MS_MAX_BORDER * MS_MAX_BORDER];
  size_t pivots[MS_MAX_BORDER];
  ms_direct_method method; /* of the present factors */
  struct {
    double spent,
        digits; /* since the factorisation: solves, its own cost included, and digits won */
    int factored, level;
    ms_conditioning conditioning;
  } record;
};

static ms_direct_method wanted_method(const ms_bordered *solver)
{
  if (solver->record.level < PIVOTED)
    return solver->record.level == SYMMETRIC ? MS_DIRECT_SINGLE_SYMMETRIC : MS_DIRECT_SINGLE;
  return solver->system->core->count ? MS_DIRECT_SADDLE : MS_DIRECT_LU;
}

static void update_method(ms_bordered *solver)
{
  if (solver->method != wanted_method(solver))
    ms_direct_set_method(solver->direct, solver->method = wanted_method(solver));
}

ms_status ms_bordered_create(ms_pool *pool, const ms_bordered_matrix *system, bool uses_multigrid,
                             const ms_petsc_settings *petsc, ms_bordered **result)
{
  MS_NEW(pool, *result, 1);
  ms_bordered *solver = *result;
  solver->system = system;
  solver->size = ms_saddle_size(system->core);
  solver->width = solver->size - system->core->count;
  MS_NEW(pool, solver->shift, solver->size);
  for (int k = 0; k < system->count; k++)
    MS_NEW(pool, solver->responses[k], solver->size);
  MS_TRY(ms_gmres_create(pool, solver->size + system->count, &solver->gmres));
  solver->is_on_petsc = petsc->kind != NULL;
  if (uses_multigrid)
    return ms_saddle_cycle_create(pool, system->core, petsc, &solver->cycle);
  if (system->core->count)
    MS_TRY(ms_saddle_create_flat(pool, system->core, &solver->flat));
  const ms_matrix *factored = system->core->count ? &solver->flat : &system->core->matrix;
  solver->record.level = solver->is_on_petsc ? PIVOTED : SYMMETRIC;
  solver->method = wanted_method(solver);
  return solver->is_on_petsc ? ms_petsc_create(pool, petsc, factored, &solver->factors)
                             : ms_direct_create(pool, solver->method, factored, &solver->direct);
}

ms_status ms_bordered_remember(ms_bordered *solver, ms_state_table *table)
{
  if (solver->is_on_petsc)
    return MS_OK;
  for (int k = 0; k < solver->system->count; k++)
    MS_TRY(ms_state_offer(table, "tangent.response", solver->responses[k],
                          solver->size * sizeof(double)));
  MS_TRY(ms_state_offer(table, "tangent.record", &solver->record, sizeof solver->record));
  return solver->cycle ? ms_saddle_cycle_remember(solver->cycle, table)
                       : ms_direct_remember(solver->direct, table, "tangent.factored");
}

ms_status ms_bordered_resume(ms_bordered *solver)
{
  if (solver->is_on_petsc)
    return MS_OK;
  if (solver->cycle)
    return solver->record.factored ? ms_saddle_cycle_resume(solver->cycle) : MS_OK;
  update_method(solver);
  return solver->record.factored ? ms_direct_factor_again(solver->direct) : MS_OK;
}

void ms_bordered_forget(ms_bordered *solver)
{
  solver->record.factored = false;
}

ms_conditioning ms_bordered_conditioning(const ms_bordered *solver)
{
  return solver->record.conditioning;
}

static double row_times(const ms_bordered_matrix *system, size_t row, const double *x)
{
  const ms_matrix *matrix = &system->core->matrix;
  return ms_halo_dot(matrix->halo, 3, 3 * (size_t)matrix->rows, system->rows[row], x);
}

ms_solver_operations ms_bordered_operations(const ms_bordered *solver)
{
  ms_solver_operations operations =
      solver->direct ? ms_direct_operations(solver->direct) : (ms_solver_operations){0};
  operations.solve += 2 * (double)ms_matrix_value_count(&solver->system->core->matrix);
  return operations;
}

void ms_bordered_apply(const ms_bordered_matrix *system, const double *x, double *y)
{
  const size_t n = ms_saddle_size(system->core), width = n - system->core->count;
  ms_saddle_apply(system->core, x, y);
  for (int k = 0; k < system->count; k++) {
    ms_vector_combine(width, x[n + k], system->columns[k], 1, y);
    y[n + k] = row_times(system, (size_t)k, x) + system->diagonal[k] * x[n + k];
  }
}

static void apply(void *context, const double *x, double *y)
{
  ms_bordered_apply(((ms_bordered *)context)->system, x, y);
}

static void solve_core(ms_bordered *solver, const double *r, double *z)
{
  if (solver->cycle)
    ms_saddle_cycle_apply(solver->cycle, r, z);
  else if (solver->factors)
    ms_petsc_apply(solver->factors, r, z);
  else
    ms_direct_solve(solver->direct, r, z);
}

/* Block elimination. */
static void precondition(void *context, const double *r, double *z)
{
  ms_bordered *solver = context;
  const size_t n = solver->size, m = (size_t)solver->system->count;
  solve_core(solver, r, z);
  if (m == 0)
    return;
  for (size_t k = 0; k < m; k++)
    z[n + k] = r[n + k] - row_times(solver->system, k, z);
  gsl_matrix_view schur = gsl_matrix_view_array(solver->schur, m, m);
  gsl_vector_view border = gsl_vector_view_array(z + n, m);
  gsl_linalg_LU_svx(&schur.matrix, &(gsl_permutation){m, solver->pivots}, &border.vector);
  for (size_t k = 0; k < m; k++)
    ms_vector_combine(n, -z[n + k], solver->responses[k], 1, z);
}

void ms_bordered_estimate(ms_bordered *solver, const double *b, double *x)
{
  precondition(solver, b, x);
}

/* From the present rows, so a valve may switch without a new factorisation. False if singular. */
static bool factor_schur(ms_bordered *solver)
{
  const ms_bordered_matrix *system = solver->system;
  const size_t m = (size_t)system->count;
  if (m == 0)
    return true;
  for (size_t i = 0; i < m; i++)
    for (size_t j = 0; j < m; j++)
      solver->schur[i * m + j] =
          (i == j ? system->diagonal[i] : 0) - row_times(system, i, solver->responses[j]);
  gsl_matrix_view schur = gsl_matrix_view_array(solver->schur, m, m);
  int sign;
  gsl_linalg_LU_decomp(&schur.matrix, &(gsl_permutation){m, solver->pivots}, &sign);
  return isfinite(gsl_linalg_LU_lndet(&schur.matrix));
}

static ms_status factor_core(ms_bordered *solver)
{
  const ms_saddle *core = solver->system->core;
  const ms_matrix *matrix = &core->matrix;
  const int block = matrix->block;
  ms_vector_fill(solver->size, 0, solver->shift);
  for (int row = 0; row < core->count; row++)
    solver->shift[solver->width + row] =
        -saddle_regularisation[solver->record.level == PIVOTED] * ms_saddle_schur_scale(core, row);
  for (int row = 0; solver->system->singular && row < matrix->rows; row++) {
    const double *diagonal = ms_matrix_block(matrix, ms_matrix_find(matrix, row, row));
    for (int i = 0; i < block; i++)
      solver->shift[row * block + i] = regularisation * fabs(diagonal[i * block + i]);
  }
  if (solver->cycle)
    return ms_saddle_cycle_update(solver->cycle, solver->shift);
  if (core->count)
    ms_saddle_flatten(core, &solver->flat);
  if (solver->factors)
    return ms_petsc_update(solver->factors, solver->shift);
  update_method(solver);
  const ms_status status = ms_direct_factor(solver->direct, solver->shift);
  if (status && solver->record.level < PIVOTED && ms_error_kind_of(status) == MS_ERROR_NUMERICAL) {
    ms_error_free(status);
    solver->record.level++;
    return factor_core(solver);
  }
  return status;
}

/* In solves. That of MUMPS is a guess from how factors fill in, which every rank makes alike. */
static double setup_cost(const ms_bordered *solver)
{
  const double unknowns = ms_halo_total(solver->system->core->halo, (int)solver->size);
  return solver->cycle     ? CYCLE_SETUP
         : solver->factors ? 10 + cbrt(unknowns * unknowns) / 50
                           : ms_direct_factor_cost(solver->direct);
}

static ms_status factor(ms_bordered *solver)
{
  MS_TRY(factor_core(solver));
  double *column = solver->shift; /* whose work is done */
  ms_vector_fill(solver->size, 0, column);
  for (int k = 0; k < solver->system->count; k++) {
    ms_vector_copy(solver->width, solver->system->columns[k], column);
    solve_core(solver, column, solver->responses[k]);
  }
  solver->record.factored = true;
  solver->record.spent = setup_cost(solver) + solver->system->count;
  solver->record.digits = 0;
  return MS_OK;
}

/* Old factors are kept while a digit costs less than it has on average since they were made. */
static void review_factors(ms_bordered *solver, ms_krylov_result result, double reduction)
{
  const double digits = -log10(fmax(result.reduction, 0.1 * reduction));
  solver->record.spent += result.iterations;
  solver->record.digits += digits;
  solver->record.factored =
      result.converged && (result.iterations <= 3 || result.iterations * solver->record.digits <
                                                         solver->record.spent * digits);
}

ms_status ms_bordered_solve(ms_bordered *solver, double reduction, const double *b, double *x,
                            ms_bordered_counts *counts)
{
  const ms_krylov_goal goal = {.reduction = reduction,
                               .iterations = solver->cycle ? MOST_CYCLES : MS_GMRES_ITERATIONS,
                               .conditioning = &solver->record.conditioning};
  const ms_operator system = {solver, apply, precondition, solver->system->core->halo, 1};
  *counts = (ms_bordered_counts){0};
  if (!solver->is_on_petsc) /* whose ranks must stay in step */
    MS_TRY(ms_interrupt_check());
  for (bool last_chance = false; !last_chance;) {
    const bool fresh = !solver->record.factored;
    if (fresh) {
      counts->factorisations++;
      MS_TRY(factor(solver));
    }
    last_chance = fresh && (solver->cycle || solver->record.level == PIVOTED);
    ms_krylov_result result = {.reduction = 1};
    if (factor_schur(solver))
      result = ms_gmres_solve(solver->gmres, &system, goal, b, x);
    MS_TRY(solver->cycle ? ms_saddle_cycle_take_error(solver->cycle)
                         : ms_petsc_take_error(solver->factors));
    counts->iterations += result.iterations;
    review_factors(solver, result, reduction);
    if (fresh && !last_chance &&
        (!result.converged || result.iterations > MOST_PER_DIGIT * (1 + solver->record.digits))) {
      solver->record.level++;
      solver->record.factored = false;
    }
    if (result.converged)
      return MS_OK;
  }
  return ms_fail(MS_ERROR_NUMERICAL, "the tangent matrix is singular");
}
