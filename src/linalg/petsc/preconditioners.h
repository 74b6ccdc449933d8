/* The preconditioners that a case may name. Those of PETSc are lists of its options. */
#ifndef MS_LINALG_PETSC_PRECONDITIONERS_H
#define MS_LINALG_PETSC_PRECONDITIONERS_H

#include "base/scheme.h"

typedef enum {
  MS_PETSC_PLAIN,
  MS_PETSC_REDUNDANT, /* made whole on every rank */
  MS_PETSC_FIELDS,    /* told of the two potentials, and of the second's constant */
  MS_PETSC_LEVELS,    /* told of the nested meshes */
  MS_PETSC_SUBDOMAINS /* given each rank's matrix unassembled */
} ms_petsc_form;

typedef struct {
  const char *prefix, *text; /* the prefix goes before each option's name in the text */
} ms_petsc_options;

enum { MS_OPTION_LISTS = 4 };

typedef struct {
  ms_scheme scheme;
  ms_petsc_options options[MS_OPTION_LISTS]; /* of two with one name, the first holds */
  ms_petsc_form form;
  bool is_native; /* the native back end has it too */
  double copies;  /* its memory, in multiples of PETSc's copy of the matrix; 0 for factors */
} ms_preconditioner;

/* False for our own V-cycle, which leaves PETSc only its coarsest level, and for NULL. */
static inline bool ms_preconditioner_is_petscs(const ms_preconditioner *kind)
{
  return kind && kind->options->text;
}

/* Each member starts an ms_preconditioner, and those of the mechanics a record of tangent.h. */
ms_family ms_conduction_preconditioners, ms_mechanics_preconditioners;

extern const ms_preconditioner ms_preconditioner_geometric, ms_symmetric_factors;
/* For our V-cycle's coarsest level: if that is small, and if it is not. */
extern const ms_preconditioner ms_coarse_factors, ms_coarse_boomeramg;
extern const char ms_gamg_options[], ms_mumps_paper[], ms_boomeramg_paper[];

#endif
