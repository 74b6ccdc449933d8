#include <math.h>

#include "base/vector.h"
#include "linalg/krylov.h"

struct ms_cg {
  size_t size;
  double *z, *p;
  double lanczos[MS_GMRES_ITERATIONS][MS_GMRES_ITERATIONS + 1]; /* the Lanczos matrix, factored */
};

ms_status ms_cg_create(ms_pool *pool, size_t size, ms_cg **result)
{
  MS_NEW(pool, *result, 1);
  (*result)->size = size;
  MS_NEW(pool, (*result)->z, size);
  MS_NEW(pool, (*result)->p, size);
  return MS_OK;
}

ms_krylov_result ms_cg_solve(ms_cg *cg, const ms_operator *system, ms_krylov_goal goal, double *r,
                             double *x)
{
  const size_t n = cg->size;
  const double initial = ms_operator_norm(system, n, r),
               target = fmax(goal.residual, goal.reduction * initial);
  ms_krylov_result result = {.converged = initial <= target, .reduction = 1};
  const double unknowns = system->halo ? system->halo->total * system->width : (double)n;
  double last_rz = 0;
  while (!result.converged && result.iterations < goal.iterations) {
    system->precondition(system->context, r, cg->z);
    const double rz = ms_operator_dot(system, n, r, cg->z);
    const int k = result.iterations++;
    if (k == 0)
      ms_vector_copy(n, cg->z, cg->p);
    else
      ms_vector_combine(n, 1, cg->z, rz / last_rz, cg->p);
    system->apply(system->context, cg->p, cg->z);
    const double alpha = rz / ms_operator_dot(system, n, cg->p, cg->z);
    if (!(alpha > 0 && isfinite(alpha)))
      break;
    if (k < MS_GMRES_ITERATIONS)
      cg->lanczos[k][k] = 1 / sqrt(alpha);
    if (k < MS_GMRES_ITERATIONS && k > 0)
      cg->lanczos[k][k - 1] = sqrt(rz / last_rz) * cg->lanczos[k - 1][k - 1];
    last_rz = rz;
    ms_vector_combine(n, alpha, cg->p, 1, x);
    ms_vector_combine(n, -alpha, cg->z, 1, r);
    const double residual = ms_operator_norm(system, n, r);
    result.reduction = residual / initial;
    result.converged = residual <= target ||
                       alpha * ms_operator_norm(system, n, cg->p) < goal.update * sqrt(unknowns);
  }
  if (result.converged && goal.conditioning && result.iterations > goal.conditioning->iterations)
    *goal.conditioning = (ms_conditioning){
        ms_krylov_condition((int)fmin(result.iterations, MS_GMRES_ITERATIONS), cg->lanczos),
        result.iterations};
  return result;
}
