/* What the files of this folder share. */
#ifndef MS_LINALG_PETSC_SOLVER_H
#define MS_LINALG_PETSC_SOLVER_H

#include <petscksp.h>

#include "linalg/petsc/petsc.h"

/* PETSc's numbers for a level's nodes. Each rank's own are consecutive, in their local order. */
typedef struct {
  PetscInt *numbers;
  PetscInt first, owned, total;
} ms_numbering;

static inline bool ms_numbering_owns(const ms_numbering *numbering, int node)
{
  return numbering->numbers[node] >= numbering->first &&
         numbering->numbers[node] < numbering->first + numbering->owned;
}

struct ms_petsc {
  ms_pool *pool;
  ms_petsc_settings settings;
  const ms_matrix *matrix;
  ms_ranks *ranks;
  MPI_Comm comm;
  ms_numbering *levels, *own; /* each level's numbering, and the finest one's */
  PetscInt *inside, *outside; /* each owned row's blocks in this rank's columns, and in others' */
  int *turns, last_turn;      /* in which this rank adds to each row; the last of any rank */
  PetscInt *columns;          /* room for a row */
  double *row;
  Mat copy;
  Vec r, z;
  KSP ksp;
  char cause[400]; /* PETSc's words for its first error */
  ms_status error; /* of an application */
};

/* All that can fail on one rank outside PETSc. */
ms_status ms_petsc_lay_out(ms_petsc *solver);
PetscErrorCode ms_petsc_create_matrix(ms_petsc *solver);
PetscErrorCode ms_petsc_copy_values(const ms_petsc *solver, const double *shift);
/* Tells the preconditioner what its form needs. */
PetscErrorCode ms_petsc_inform(const ms_petsc *solver, PC pc);

#endif
