#include "linalg/bordered.h"

#include <gsl/gsl_linalg.h>
#include <math.h>

#include "base/interrupt.h"
#include "base/vector.h"

/* This part of the diagonal is enough to make a singular K regular, and too little to slow GMRES.
 */
static const double regularisation = 1e-10;

/* A factorisation gives way to the next when new factors leave GMRES more iterations than this for
 * each digit. */
enum { MOST_PER_DIGIT = 3 };

/* What decides when to factor again, and how. Checkpoints hold these members by name. */
typedef struct {
  double spent;  /* solves since the factorisation, its own cost included */
  double digits; /* that those solves have won */
  int factored;  /* whether the next solve keeps the factors */
  int level;     /* as in tangent.h */
  ms_conditioning conditioning;
} factor_record;

struct ms_bordered {
  const ms_bordered_matrix *system;
  size_t size, width; /* of the core, and of a border's row */
  const ms_tangent_preconditioner *kind;
  void *preconditioner; /* of the core */
  int last_level;
  bool is_on_petsc;
  ms_gmres *gmres;
  double *shift;
  double *responses[MS_MAX_BORDER]; /* K^-1 B, as they were when K was factored */
  double schur[MS_MAX_BORDER * MS_MAX_BORDER];
  size_t pivots[MS_MAX_BORDER];
  factor_record record;
};

ms_status ms_bordered_create(ms_pool *pool, const ms_bordered_matrix *system,
                             const ms_tangent_preconditioner *kind, const ms_petsc_settings *petsc,
                             ms_bordered **result)
{
  MS_NEW(pool, *result, 1);
  ms_bordered *solver = *result;
  *solver = (ms_bordered){.system = system, .kind = kind, .is_on_petsc = petsc->kind != NULL};
  solver->size = ms_saddle_size(system->core);
  solver->width = solver->size - system->core->count;
  MS_NEW(pool, solver->shift, solver->size);
  for (int k = 0; k < system->count; k++)
    MS_NEW(pool, solver->responses[k], solver->size);
  MS_TRY(ms_gmres_create(pool, solver->size + system->count, &solver->gmres));
  for (int level = 0; level < MS_MOST_FACTORISATIONS; level++)
    if (kind->factorisations[level] && !solver->is_on_petsc)
      solver->last_level = level;
  return kind->method->create(pool, kind, system->core, *petsc, &solver->preconditioner);
}

ms_status ms_bordered_remember(ms_bordered *solver, ms_state_table *table)
{
  static const ms_member members[] = {MS_MEMBER(factor_record, spent),
                                      MS_MEMBER(factor_record, digits),
                                      MS_MEMBER(factor_record, factored),
                                      MS_MEMBER(factor_record, level),
                                      MS_MEMBER(factor_record, conditioning.estimate),
                                      MS_MEMBER(factor_record, conditioning.iterations),
                                      {0}};
  if (solver->is_on_petsc)
    return MS_OK;
  for (int k = 0; k < solver->system->count; k++) {
    const char *name;
    MS_TRY(ms_pool_print(table->pool, &name, "%d/tangent.response", k));
    MS_TRY(ms_state_remember(table, name, solver->responses[k], solver->size * sizeof(double)));
  }
  MS_TRY(ms_state_remember_structs(table, "tangent.record", members, sizeof(factor_record), 1,
                                   &solver->record));
  return solver->kind->method->remember(solver->preconditioner, table);
}

ms_status ms_bordered_resume(ms_bordered *solver)
{
  if (solver->record.level < 0 || solver->record.level > solver->last_level)
    return ms_fail(MS_ERROR_INPUT, "the checkpoint's factors are of an unknown kind");
  if (!solver->record.factored)
    return MS_OK;
  return solver->kind->method->resume(solver->preconditioner, solver->record.level);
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

ms_solver_cost ms_bordered_cost(const ms_bordered *solver)
{
  ms_solver_cost cost = solver->kind->method->cost(solver->preconditioner);
  cost.solve += 2 * (double)ms_matrix_value_count(&solver->system->core->matrix);
  return cost;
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

/* Block elimination: w = K^-1 r, then (D - C K^-1 B) y = s - C w, and last x = w - K^-1 B y. */
static void precondition(void *context, const double *r, double *z)
{
  ms_bordered *solver = context;
  const size_t n = solver->size, m = (size_t)solver->system->count;
  solver->kind->method->apply(solver->preconditioner, r, z);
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

/* The border's Schur complement is made from the present rows, so a valve may switch without a new
 * factorisation of K. False if it is singular. */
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

/* A factorisation that fails gives way to the next. */
static ms_status factor_core(ms_bordered *solver)
{
  const ms_matrix *matrix = &solver->system->core->matrix;
  ms_vector_fill(solver->size, 0, solver->shift);
  if (solver->system->singular) {
    for (int row = 0; row < matrix->rows; row++) {
      const double *diagonal = ms_matrix_block(matrix, ms_matrix_find(matrix, row, row));
      for (int i = 0; i < 3; i++)
        solver->shift[3 * row + i] = regularisation * fabs(diagonal[4 * i]);
    }
  }
  const ms_status status =
      solver->kind->method->update(solver->preconditioner, solver->record.level, solver->shift);
  if (!status || ms_error_kind_of(status) != MS_ERROR_NUMERICAL ||
      solver->record.level == solver->last_level)
    return status;
  ms_error_free(status);
  solver->record.level++;
  return factor_core(solver);
}

static ms_status factor(ms_bordered *solver)
{
  MS_TRY(factor_core(solver));
  double *column = solver->shift; /* whose work is done */
  ms_vector_fill(solver->size, 0, column);
  for (int k = 0; k < solver->system->count; k++) {
    ms_vector_copy(solver->width, solver->system->columns[k], column);
    solver->kind->method->apply(solver->preconditioner, column, solver->responses[k]);
  }
  solver->record.factored = true;
  solver->record.spent = ms_bordered_cost(solver).setup_in_solves + solver->system->count;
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
                               .iterations = solver->kind->most_iterations,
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
    last_chance = fresh && solver->record.level == solver->last_level;
    ms_krylov_result result = {.reduction = 1};
    if (factor_schur(solver))
      result = ms_gmres_solve(solver->gmres, &system, goal, b, x);
    MS_TRY(solver->kind->method->take_error(solver->preconditioner));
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
  return ms_fail(MS_ERROR_NUMERICAL, "Newton's method %s", solver->kind->failure);
}
