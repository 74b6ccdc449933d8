/* Preconditioned conjugate gradients and GMRES. Neither allocates once created. */
#ifndef MS_LINALG_KRYLOV_H
#define MS_LINALG_KRYLOV_H

#include "base/parallel/halo.h"

typedef struct {
  void *context;
  void (*apply)(void *context, const double *x, double *y);
  void (*precondition)(void *context, const double *r, double *z);
  const ms_halo *halo; /* on many ranks, all vectors are whole */
  int width;
} ms_operator;

/* An estimate from the longest solve so far, which can only be too low. */
typedef struct {
  double estimate; /* of the condition number, after preconditioning */
  long iterations;
} ms_conditioning;

/* A solve stops when any one of these holds. Zero switches a test off. */
typedef struct {
  double reduction; /* of the residual's norm */
  double residual;  /* the residual's norm itself */
  double update;    /* CG only: the root mean square of the last change to the solution */
  int iterations;
  ms_conditioning *conditioning; /* kept up to date, unless NULL */
} ms_krylov_goal;

typedef struct {
  int iterations;
  bool converged;
  double reduction;
} ms_krylov_result;

typedef struct ms_cg ms_cg;
ms_status ms_cg_create(ms_pool *pool, size_t size, ms_cg **result);
/* Hestenes and Stiefel's method: adds to x the solution of A d = r, and overwrites r. */
ms_krylov_result ms_cg_solve(ms_cg *cg, const ms_operator *system, ms_krylov_goal goal, double *r,
                             double *x);

enum { MS_GMRES_ITERATIONS = 40 };
typedef struct ms_gmres ms_gmres;
ms_status ms_gmres_create(ms_pool *pool, size_t size, ms_gmres **result);
/* Saad and Schultz's method for A x = b: from a zero guess, preconditioned on the right, and
 * restarted after MS_GMRES_ITERATIONS. */
ms_krylov_result ms_gmres_solve(ms_gmres *gmres, const ms_operator *system, ms_krylov_goal goal,
                                const double *b, double *x);

/* For both methods: the ratio of the extreme eigenvalues of R^T R, for an upper triangle R. */
double ms_krylov_condition(int count, double (*columns)[MS_GMRES_ITERATIONS + 1]);

static inline double ms_operator_dot(const ms_operator *system, size_t size, const double *x,
                                     const double *y)
{
  return ms_halo_dot(system->halo, system->width, size, x, y);
}

static inline double ms_operator_norm(const ms_operator *system, size_t size, const double *x)
{
  return ms_halo_norm(system->halo, system->width, size, x);
}

#endif
