#include <math.h>

#include "base/vector.h"
#include "linalg/krylov.h"

enum { MOST = MS_GMRES_ITERATIONS };

struct ms_gmres {
  size_t size;
  double *basis[MOST + 1];
  double *preconditioned[MOST];      /* kept, which saves one application at the end */
  double hessenberg[MOST][MOST + 1]; /* by columns */
  double cosine[MOST], sine[MOST], right[MOST + 1];
};

ms_status ms_gmres_create(ms_pool *pool, size_t size, ms_gmres **result)
{
  MS_NEW(pool, *result, 1);
  (*result)->size = size;
  for (int k = 0; k <= MOST; k++)
    MS_NEW(pool, (*result)->basis[k], size);
  for (int k = 0; k < MOST; k++)
    MS_NEW(pool, (*result)->preconditioned[k], size);
  return MS_OK;
}

/* Arnoldi's step, by modified Gram-Schmidt. */
static void orthonormalise(ms_gmres *gmres, const ms_operator *system, int k)
{
  double *w = gmres->basis[k + 1], *h = gmres->hessenberg[k];
  for (int i = 0; i <= k; i++) {
    h[i] = ms_operator_dot(system, gmres->size, w, gmres->basis[i]);
    ms_vector_combine(gmres->size, -h[i], gmres->basis[i], 1, w);
  }
  h[k + 1] = ms_operator_norm(system, gmres->size, w);
  if (h[k + 1] > 0)
    ms_vector_combine(gmres->size, 0, w, 1 / h[k + 1], w);
}

/* Makes column k triangular by Givens rotations, and returns the residual's norm. */
static double rotate(ms_gmres *gmres, int k)
{
  double *h = gmres->hessenberg[k];
  for (int i = 0; i < k; i++) {
    const double upper = gmres->cosine[i] * h[i] + gmres->sine[i] * h[i + 1];
    h[i + 1] = gmres->cosine[i] * h[i + 1] - gmres->sine[i] * h[i];
    h[i] = upper;
  }
  const double length = hypot(h[k], h[k + 1]);
  gmres->cosine[k] = h[k] / length;
  gmres->sine[k] = h[k + 1] / length;
  h[k] = length;
  gmres->right[k + 1] = -gmres->sine[k] * gmres->right[k];
  gmres->right[k] *= gmres->cosine[k];
  return fabs(gmres->right[k + 1]);
}

/* One cycle, from the residual in the first basis vector. Returns its count of iterations. */
static int run_cycle(ms_gmres *gmres, const ms_operator *system, double target, int most,
                     double *residual, double *x)
{
  const size_t n = gmres->size;
  int k = 0;
  ms_vector_combine(n, 0, gmres->basis[0], 1 / *residual, gmres->basis[0]);
  gmres->right[0] = *residual;
  for (; *residual > target && k < most && k < MOST; k++) {
    system->precondition(system->context, gmres->basis[k], gmres->preconditioned[k]);
    system->apply(system->context, gmres->preconditioned[k], gmres->basis[k + 1]);
    orthonormalise(gmres, system, k);
    *residual = rotate(gmres, k);
  }
  for (int i = k - 1; i >= 0; i--) {
    for (int j = i + 1; j < k; j++)
      gmres->right[i] -= gmres->hessenberg[j][i] * gmres->right[j];
    gmres->right[i] /= gmres->hessenberg[i][i];
    ms_vector_combine(n, gmres->right[i], gmres->preconditioned[i], 1, x);
  }
  return k;
}

ms_krylov_result ms_gmres_solve(ms_gmres *gmres, const ms_operator *system, ms_krylov_goal goal,
                                const double *b, double *x)
{
  const size_t n = gmres->size;
  const double initial = ms_operator_norm(system, n, b),
               target = fmax(goal.residual, goal.reduction * initial);
  double residual = initial;
  int done = 0;
  ms_vector_fill(n, 0, x);
  if (initial <= target)
    return (ms_krylov_result){0, true, 1};
  ms_vector_copy(n, b, gmres->basis[0]);
  while (residual > target && done < goal.iterations) {
    const int length = run_cycle(gmres, system, target, goal.iterations - done, &residual, x);
    if (goal.conditioning && length > goal.conditioning->iterations && isfinite(residual))
      *goal.conditioning =
          (ms_conditioning){sqrt(ms_krylov_condition(length, gmres->hessenberg)), length};
    done += length;
    if (!(residual > target) || done == goal.iterations)
      break;
    system->apply(system->context, x, gmres->basis[0]);
    ms_vector_combine(n, 1, b, -1, gmres->basis[0]);
    residual = ms_operator_norm(system, n, gmres->basis[0]);
  }
  return (ms_krylov_result){done, residual <= target, residual / initial};
}
