#include "linalg/multigrid.h"

#include <math.h>

#include "base/vector.h"
#include "linalg/direct.h"

enum { POWER_ITERATIONS = 20 };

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
  return ms_direct_create(pool, MS_DIRECT_CHOLESKY, &settings->operators[0], &multigrid->coarsest);
}

/* coarse = R fine P */
static void coarsen(const ms_matrix *r, const ms_matrix *fine, const ms_matrix *p,
                    ms_matrix *coarse)
{
  ms_vector_fill(ms_matrix_value_count(coarse), 0, coarse->values);
#pragma omp parallel for
  for (int row = 0; row < coarse->rows; row++) {
    for (int i = r->start[row]; i < r->start[row + 1]; i++) {
      for (int n = fine->start[r->column[i]]; n < fine->start[r->column[i] + 1]; n++) {
        for (int j = p->start[fine->column[n]]; j < p->start[fine->column[n] + 1]; j++) {
          double *sum = ms_matrix_block(coarse, ms_matrix_find(coarse, row, p->column[j]));
          for (int k = 0; k < fine->block * fine->block; k++)
            sum[k] += r->values[i] * p->values[j] * ms_matrix_block(fine, n)[k];
        }
      }
    }
  }
}

static void invert_diagonal(level *here)
{
  for (int row = 0; row < here->matrix->rows; row++) {
    const double *a = ms_matrix_block(here->matrix, ms_matrix_find(here->matrix, row, row));
    if (here->matrix->block == 1) {
      here->inverse_diagonal[row] = 1 / a[0];
      continue;
    }
    const double adjugate[4] = {a[3], -a[1], -a[2], a[0]}, determinant = a[0] * a[3] - a[1] * a[2];
    for (int k = 0; k < 4; k++)
      here->inverse_diagonal[4 * row + k] = adjugate[k] / determinant;
  }
}

/* d = keep d + gain D^-1 r, then x += d. Keeping nothing also forgets a NaN from a failed step. */
static void relax(const level *here, double keep, double gain, const double *r, double *x)
{
  const size_t block = (size_t)here->matrix->block;
  const double *inverse = here->inverse_diagonal;
#pragma omp parallel for if (here->size > MS_THREADED_LENGTH)
  for (size_t i = 0; i < here->size; i++) {
    const double scaled = block == 1 ? inverse[i] * r[i]
                                     : inverse[2 * i] * r[i & ~1UL] + inverse[2 * i + 1] * r[i | 1];
    here->d[i] = (keep == 0 ? 0 : keep * here->d[i]) + gain * scaled;
    x[i] += here->d[i];
  }
}

static void bound_spectrum(level *here)
{
  ms_vector_roughen(here->size, here->d);
  for (int i = 0; i < POWER_ITERATIONS; i++) {
    const double before = ms_vector_norm(here->size, here->d);
    ms_matrix_apply(here->matrix, here->d, here->r);
    relax(here, 0, 1 / before, here->r, here->x);
  }
  here->largest = eigenvalue_margin * ms_vector_norm(here->size, here->d);
}

ms_status ms_multigrid_update(ms_multigrid *multigrid)
{
  const ms_multigrid_settings *settings = &multigrid->settings;
  for (int l = settings->level_count - 1; l > 0; l--) {
    level *here = &multigrid->levels[l];
    ms_matrix_find_runs(here->matrix);
    invert_diagonal(here);
    bound_spectrum(here);
    coarsen(&here->restriction, here->matrix, &settings->prolongations[l],
            &settings->operators[l - 1]);
  }
  /* Grounding one node makes the matrix regular, and changes no solution but by a constant. */
  const level *coarsest = &multigrid->levels[0];
  const int ground = settings->floating_component;
  ms_matrix_find_runs(coarsest->matrix);
  ms_vector_fill(coarsest->size, 0, coarsest->d);
  if (ground >= 0)
    coarsest->d[ground] = coarsest->matrix->values[ground * coarsest->matrix->block + ground];
  return ms_direct_factor(multigrid->coarsest, coarsest->d);
}

/* Chebyshev polynomials of the fourth kind need only the top of the spectrum (Lottes 2023). `r` is
 * the residual of x on entry. */
static void smooth(const level *here, int degree, const double *r, double *x)
{
  relax(here, 0, 4 / (3 * here->largest), r, x);
  for (int k = 1; k < degree; k++, r = here->r) {
    ms_matrix_residual(here->matrix, r, here->d, here->r);
    relax(here, (2.0 * k - 1) / (2 * k + 3), (8.0 * k + 4) / ((2 * k + 3) * here->largest), here->r,
          x);
  }
}

static void cycle(ms_multigrid *multigrid, int l, const double *b, double *x)
{
  if (l == 0) {
    ms_direct_solve(multigrid->coarsest, b, x);
    return;
  }
  const level *here = &multigrid->levels[l], *below = here - 1;
  const int width = here->matrix->block, degree = multigrid->settings.smoother_degree;
  ms_vector_fill(here->size, 0, x);
  smooth(here, degree, b, x);
  ms_matrix_residual(here->matrix, b, x, here->r);
  ms_matrix_apply_each(&here->restriction, width, here->r, below->b);
  cycle(multigrid, l - 1, below->b, below->x);
  ms_matrix_apply_each(&multigrid->settings.prolongations[l], width, below->x, here->d);
  ms_vector_combine(here->size, 1, here->d, 1, x);
  ms_matrix_residual(here->matrix, b, x, here->r);
  smooth(here, degree, here->r, x);
}

void ms_multigrid_cycle(ms_multigrid *multigrid, const double *b, double *x)
{
  cycle(multigrid, multigrid->settings.level_count - 1, b, x);
}
