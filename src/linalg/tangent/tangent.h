/* The choices of mechanics.preconditioner. Each approximates the inverse of the tangent's sparse
 * part, a saddle; bordered.h eliminates the cavities and the rigid motions around it. */
#ifndef MS_LINALG_TANGENT_TANGENT_H
#define MS_LINALG_TANGENT_TANGENT_H

#include "linalg/direct.h"
#include "linalg/krylov.h"
#include "linalg/petsc/petsc.h"
#include "linalg/saddle.h"

typedef struct ms_tangent_preconditioner ms_tangent_preconditioner;

/* `level` is a place in the preconditioner's list of factorisations, or 0 if it has none. */
typedef struct {
  /* `saddle` must outlive the result. */
  ms_status (*create)(ms_pool *pool, const ms_tangent_preconditioner *kind, const ms_saddle *saddle,
                      ms_petsc_settings petsc, void **self);
  /* Takes the saddle as it now stands, with `shift` added to K's diagonal. The rest of `shift` is
   * work space. A matrix that the method cannot take is a numerical error. */
  ms_status (*update)(void *self, int level, double *shift);
  void (*apply)(void *self, const double *r, double *z);
  ms_status (*take_error)(void *self); /* what PETSc has met in applications since the last call */
  ms_solver_cost (*cost)(const void *self);
  /* Puts the values of the last update in a checkpoint, and takes those that came from one. */
  ms_status (*remember)(void *self, ms_state_table *table);
  ms_status (*resume)(void *self, int level);
} ms_tangent_method;

/* Factors of the whole saddle; and a diagonal for its pressures, with a V-cycle for the rest. */
extern const ms_tangent_method ms_tangent_factors, ms_tangent_cycle;

enum { MS_MOST_FACTORISATIONS = 3, MS_MOST_CYCLES = 25 * MS_GMRES_ITERATIONS };

struct ms_tangent_preconditioner {
  ms_preconditioner base;
  const ms_tangent_method *method;
  /* The native back end's, from the cheapest on. Each serves until it proves too weak. */
  const ms_factorisation *factorisations[MS_MOST_FACTORISATIONS];
  bool needs_symmetry; /* those are given the saddle's symmetric part */
  int most_iterations; /* of GMRES, in one solve */
  const char *failure; /* what a user is told if that fails, after "Newton's method" */
  /* The native back end's memory: in multiples of ms_factor_bytes, and of the matrix's values. */
  double factor_memory, matrix_memory;
};

extern const ms_tangent_preconditioner ms_tangent_direct, ms_tangent_umfpack, ms_tangent_cholmod,
    ms_tangent_multigrid;

/* What all the preconditioners on ms_tangent_cycle share. */
#define MS_TANGENT_CYCLE                                                                           \
  .method = &ms_tangent_cycle, .most_iterations = MS_MOST_CYCLES,                                  \
  .failure = "met a tangent that its preconditioner cannot solve, though "                         \
             "mechanics.preconditioner = direct may"

#endif
