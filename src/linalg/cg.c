#include <math.h>

#include "base/vector.h"
#include "linalg/krylov.h"

struct ms_cg {
  size_t size;
  double *z, *p;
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
  const double initial = ms_vector_norm(n, r),
               target = fmax(goal.residual, goal.reduction * initial);
  ms_krylov_result result = {.converged = initial <= target, .reduction = 1};
  double last_rz = 0;
  while (!result.converged && result.iterations < goal.iterations) {
    system->precondition(system->context, r, cg->z);
    const double rz = ms_vector_dot(n, r, cg->z);
    if (result.iterations++ == 0)
      ms_vector_copy(n, cg->z, cg->p);
    else
      ms_vector_combine(n, 1, cg->z, rz / last_rz, cg->p);
    last_rz = rz;
    system->apply(system->context, cg->p, cg->z);
    const double alpha = rz / ms_vector_dot(n, cg->p, cg->z);
    if (!(alpha > 0 && isfinite(alpha)))
      break;
    ms_vector_combine(n, alpha, cg->p, 1, x);
    ms_vector_combine(n, -alpha, cg->z, 1, r);
    const double residual = ms_vector_norm(n, r);
    result.reduction = residual / initial;
    result.converged =
        residual <= target || alpha * ms_vector_norm(n, cg->p) < goal.update * sqrt((double)n);
  }
  return result;
}
