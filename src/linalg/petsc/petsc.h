/* One of PETSc's preconditioners, for a matrix that each rank assembles from its own elements. */
#ifndef MS_LINALG_PETSC_PETSC_H
#define MS_LINALG_PETSC_PETSC_H

#include "base/tensor.h"
#include "linalg/matrix.h"
#include "linalg/petsc/preconditioners.h"

typedef struct {
  const ms_preconditioner *kind; /* NULL for the native back end */
  const char *section;           /* of the case; also the prefix of its options in PETSC_OPTIONS */
  const char *options;           /* the user's, which overrule the kind's; or NULL */
  const ms_observer *observer;
  const ms_vec3 *positions; /* of the nodes, for the rigid-body modes; or NULL */
  int level_count;          /* these two are as in multigrid.h, and entry 0 has its level's halo */
  const ms_matrix *prolongations;
  bool floats; /* the second potential is fixed only up to a constant */
  bool is_symmetric;
} ms_petsc_settings;

typedef struct ms_petsc ms_petsc;

/* PETSc's version, or NULL in a build without it. */
const char *ms_petsc_version(void);
/* Every process of a launch calls this once. One process need not. */
ms_status ms_petsc_start(void);

/* PETSc's objects are only made by the first update. The matrix must outlive the result. */
ms_status ms_petsc_create(ms_pool *pool, const ms_petsc_settings *settings, const ms_matrix *matrix,
                          ms_petsc **result);
/* Takes the matrix as it now stands, with the partial vector `shift` added to its diagonal. */
ms_status ms_petsc_update(ms_petsc *solver, const double *shift);
/* z = M^-1 r, for whole vectors. A failure leaves NaN, and its error for the call below. */
void ms_petsc_apply(ms_petsc *solver, const double *r, double *z);
/* The error that an application has left, if any. `solver` may be NULL. */
ms_status ms_petsc_take_error(ms_petsc *solver);

#endif
