#include "linalg/multigrid.h"

#include <math.h>
#include <string.h>

#include "base/machine.h"
#include "base/tensor.h"
#include "base/vector.h"
#include "linalg/algebraic.h"
#include "linalg/direct.h"
#include "linalg/galerkin.h"

enum { POWER_ITERATIONS = 20, ROWS_PER_TASK = 1024 };

/* The power method approaches the largest eigenvalue from below. */
static const double eigenvalue_margin = 1.1;

typedef struct {
  ms_matrix *matrix;
  ms_matrix restriction;
  size_t size;
  double *inverse_diagonal;
  double largest; /* bounds the eigenvalues of the matrix times its inverse diagonal */
  double *b, *x, *r, *d;
} level;

struct ms_multigrid {
  ms_multigrid_settings settings;
  level *levels;
  ms_direct *coarsest;
  ms_petsc *petsc; /* in place of the direct solve */
  ms_pool deeper_pool;
  ms_multigrid *deeper; /* or algebraic levels in its place, made anew for new values */
};

ms_status ms_multigrid_create(ms_pool *pool, const ms_multigrid_settings *settings,
                              ms_multigrid **result)
{
  MS_NEW(pool, *result, 1);
  ms_multigrid *multigrid = *result;
  multigrid->settings = *settings;
  MS_NEW(pool, multigrid->levels, settings->level_count);
  for (int l = 0; l < settings->level_count; l++) {
    level *here = &multigrid->levels[l];
    here->matrix = &settings->operators[l];
    here->size = (size_t)here->matrix->rows * here->matrix->block;
    MS_NEW(pool, here->inverse_diagonal, here->size * here->matrix->block);
    MS_NEW(pool, here->b, here->size);
    MS_NEW(pool, here->x, here->size);
    MS_NEW(pool, here->r, here->size);
    MS_NEW(pool, here->d, here->size);
    if (l > 0)
      MS_TRY(ms_matrix_transpose(pool, &settings->prolongations[l], &here->restriction));
  }
  if (settings->petsc.kind)
    return ms_petsc_create(pool, &settings->petsc, &settings->operators[0], &multigrid->petsc);
  if (settings->largest_direct > 0 && settings->operators[0].rows > settings->largest_direct)
    return ms_pool_defer(pool, ms_pool_release, &multigrid->deeper_pool);
  return ms_direct_create(pool, &ms_factorisation_cholesky, &settings->operators[0],
                          &multigrid->coarsest);
}

static void invert_diagonal(level *here)
{
  const int block = here->matrix->block;
  ms_matrix_diagonal(here->matrix, here->inverse_diagonal);
  for (int row = 0; row < here->matrix->rows; row++) {
    const double *a = here->inverse_diagonal + (size_t)row * block * block;
    ms_mat3 padded = ms_mat3_identity();
    for (int k = 0; k < block * block; k++)
      padded.at[k / block][k % block] = a[k];
    const ms_mat3 transposed = ms_mat3_inverse_transpose(&padded);
    for (int k = 0; k < block * block; k++)
      here->inverse_diagonal[(size_t)row * block * block + k] = transposed.at[k % block][k / block];
  }
}

typedef struct {
  const level *here;
  double keep, gain;
  const double *r;
  double *x;
} relaxation;

MS_INLINE void relax_rows(const relaxation *step, const int block, int first, int last)
{
  const double *inverse = step->here->inverse_diagonal, *r = step->r;
  const double keep = step->keep, gain = step->gain;
  double *d = step->here->d, *x = step->x;
  if (keep == 0) /* which also forgets a NaN from a failed step */
    memset(d + (size_t)first * block, 0, (size_t)(last - first) * block * sizeof *d);
#pragma omp simd
  for (size_t at = (size_t)first * block; at < (size_t)last * block; at += block) {
#pragma GCC unroll 3
    for (int i = 0; i < block; i++) {
      double scaled = 0;
#pragma GCC unroll 3
      for (int j = 0; j < block; j++)
        scaled += inverse[(at + i) * block + j] * r[at + j];
      d[at + i] = keep * d[at + i] + gain * scaled;
      x[at + i] += d[at + i];
    }
  }
}

MS_VECTORISED static void relax_range(const relaxation *step, int first, int last)
{
  if (step->here->matrix->block == 1)
    relax_rows(step, 1, first, last);
  else if (step->here->matrix->block == 2)
    relax_rows(step, 2, first, last);
  else
    relax_rows(step, 3, first, last);
}

/* d = keep d + gain D^-1 r, then x += d. */
static void relax(const level *here, double keep, double gain, const double *r, double *x)
{
  const relaxation step = {here, keep, gain, r, x};
  const int rows = here->matrix->rows;
#pragma omp parallel for if (here->size > MS_THREADED_LENGTH)
  for (int first = 0; first < rows; first += ROWS_PER_TASK)
    relax_range(&step, first, first + ROWS_PER_TASK < rows ? first + ROWS_PER_TASK : rows);
}

/* The power method on D^-1 A. */
static void bound_spectrum(level *here, const double *keys)
{
  const ms_matrix *matrix = here->matrix;
  ms_vector_pseudorandom((size_t)matrix->rows, matrix->block, keys, here->d);
  for (int i = 0; i < POWER_ITERATIONS; i++) {
    const double before = ms_halo_norm(matrix->halo, matrix->block, here->size, here->d);
    ms_matrix_apply_whole(matrix, here->d, here->r);
    relax(here, 0, 1 / before, here->r, here->x);
  }
  here->largest =
      eigenvalue_margin * ms_halo_norm(matrix->halo, matrix->block, here->size, here->d);
}

/* hypre coarsens by one number for each block, the strength of two nodes' connection: for two
 * potentials that of the second, which has no mass; otherwise the trace. */
static ms_status choose_levels(ms_pool *pool, const ms_matrix *matrix, int coarsest,
                               ms_algebraic_levels *levels)
{
  MS_SCRATCH(scratch);
  ms_matrix strengths;
  MS_TRY(ms_matrix_like(&scratch, matrix, 1, &strengths));
  for (int n = 0; n < matrix->start[matrix->rows]; n++)
    for (int i = matrix->block == 2; i < matrix->block; i++)
      strengths.values[n] += ms_matrix_block(matrix, n)[i * (matrix->block + 1)];
  /* The weaker cycle pays in conduction, but doubles the iterations of elasticity. */
  return ms_algebraic_coarsen(pool, &strengths, coarsest, matrix->block < 3, levels);
}

static ms_status add_algebraic_levels(ms_multigrid *multigrid)
{
  ms_pool *pool = &multigrid->deeper_pool;
  ms_multigrid_settings settings = multigrid->settings;
  const ms_matrix *top = &settings.operators[0];
  ms_algebraic_levels *levels;
  ms_multigrid *deeper = multigrid->deeper = NULL;
  ms_pool_clear(pool);
  MS_NEW(pool, levels, 1);
  MS_TRY(choose_levels(pool, top, settings.largest_direct, levels));
  MS_NEW(pool, settings.operators, levels->count);
  settings.operators[levels->count - 1] = *top;
  for (int l = levels->count - 1; l > 0; l--) {
    MS_SCRATCH(scratch);
    ms_matrix restriction;
    MS_TRY(ms_matrix_transpose(&scratch, &levels->prolongations[l], &restriction));
    MS_TRY(ms_galerkin_pattern(pool, &restriction, &settings.operators[l],
                               &levels->prolongations[l], &settings.operators[l - 1]));
  }
  settings.level_count = levels->count;
  settings.prolongations = levels->prolongations;
  settings.largest_direct = settings.ground = 0;
  settings.keys = NULL;
  MS_TRY(ms_multigrid_create(pool, &settings, &deeper));
  multigrid->deeper = deeper;
  return ms_multigrid_update(deeper);
}

ms_status ms_multigrid_update(ms_multigrid *multigrid)
{
  const ms_multigrid_settings *settings = &multigrid->settings;
  for (int l = settings->level_count - 1; l > 0; l--) {
    level *here = &multigrid->levels[l];
    ms_matrix_find_runs(here->matrix);
    invert_diagonal(here);
    bound_spectrum(here, settings->keys ? settings->keys[l] : NULL);
    MS_TRY(ms_galerkin_values(&here->restriction, here->matrix, &settings->prolongations[l],
                              &settings->operators[l - 1]));
  }
  if (!multigrid->coarsest && !multigrid->petsc)
    return add_algebraic_levels(multigrid);
  /* Grounding one node makes the matrix regular, and changes no solution but by a constant. */
  const level *coarsest = &multigrid->levels[0];
  const ms_matrix *matrix = coarsest->matrix;
  const int node = settings->ground, i = settings->floating_component;
  ms_matrix_find_runs(matrix);
  ms_vector_fill(coarsest->size, 0, coarsest->d);
  if (node >= 0 && i >= 0)
    coarsest->d[node * matrix->block + i] =
        ms_matrix_block(matrix, ms_matrix_find(matrix, node, node))[i * matrix->block + i];
  return multigrid->petsc ? ms_petsc_update(multigrid->petsc, coarsest->d)
                          : ms_direct_factor(multigrid->coarsest, coarsest->d);
}

/* Chebyshev polynomials of the fourth kind need only the top of the spectrum (Lottes 2023). `r` is
 * the residual of x on entry. */
static void smooth(const level *here, int degree, const double *r, double *x)
{
  relax(here, 0, 4 / (3 * here->largest), r, x);
  for (int k = 1; k < degree; k++, r = here->r) {
    ms_matrix_residual_whole(here->matrix, r, here->d, here->r);
    relax(here, (2.0 * k - 1) / (2 * k + 3), (8.0 * k + 4) / ((2 * k + 3) * here->largest), here->r,
          x);
  }
}

static void cycle(ms_multigrid *multigrid, int l, const double *b, double *x)
{
  if (l == 0) {
    if (multigrid->coarsest)
      ms_direct_solve(multigrid->coarsest, b, x);
    else if (multigrid->petsc)
      ms_petsc_apply(multigrid->petsc, b, x);
    else
      ms_multigrid_cycle(multigrid->deeper, b, x);
    return;
  }
  const level *here = &multigrid->levels[l], *below = here - 1;
  const int width = here->matrix->block, degree = multigrid->settings.smoother_degree;
  ms_vector_fill(here->size, 0, x);
  smooth(here, degree, b, x);
  ms_matrix_residual_whole(here->matrix, b, x, here->r);
  ms_halo_zero_copies(here->matrix->halo, width, here->r);
  ms_matrix_apply_each(&here->restriction, width, here->r, below->b);
  ms_halo_exchange(below->matrix->halo, width, below->b);
  cycle(multigrid, l - 1, below->b, below->x);
  ms_matrix_apply_each(&multigrid->settings.prolongations[l], width, below->x, here->d);
  ms_vector_combine(here->size, 1, here->d, 1, x);
  ms_matrix_residual_whole(here->matrix, b, x, here->r);
  smooth(here, degree, here->r, x);
}

void ms_multigrid_cycle(ms_multigrid *multigrid, const double *b, double *x)
{
  cycle(multigrid, multigrid->settings.level_count - 1, b, x);
}

ms_status ms_multigrid_take_error(ms_multigrid *multigrid)
{
  return multigrid ? ms_petsc_take_error(multigrid->petsc) : MS_OK;
}

double ms_multigrid_cycle_operations(const ms_multigrid *multigrid)
{
  double sum = multigrid->coarsest ? ms_direct_cost(multigrid->coarsest).solve : 0;
  if (multigrid->deeper)
    sum = ms_multigrid_cycle_operations(multigrid->deeper);
  for (int l = 1; l < multigrid->settings.level_count; l++)
    sum += 4.0 * multigrid->settings.smoother_degree *
           (double)ms_matrix_value_count(multigrid->levels[l].matrix);
  return sum;
}

static double matrix_bytes(const ms_matrix *matrix)
{
  return (double)(ms_matrix_value_count(matrix) * sizeof(double) +
                  ((size_t)matrix->start[matrix->rows] + matrix->rows) * sizeof(int));
}

double ms_multigrid_cycle_bytes(const ms_multigrid *multigrid)
{
  const int passes = 2 * multigrid->settings.smoother_degree;
  double bytes = multigrid->deeper ? ms_multigrid_cycle_bytes(multigrid->deeper) : 0;
  for (int l = 1; l < multigrid->settings.level_count; l++) {
    const level *here = &multigrid->levels[l];
    /* A residual takes three vectors, a relaxation five and the diagonal, and the transfers six. */
    const int vectors = passes * (3 + 5 + here->matrix->block) + 6;
    bytes += passes * matrix_bytes(here->matrix) + 2 * matrix_bytes(&here->restriction) +
             (double)(vectors * here->size * sizeof(double));
  }
  return bytes;
}
