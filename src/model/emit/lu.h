/* The unrolled sparse LU of I - gamma J. */
#ifndef MS_MODEL_EMIT_LU_H
#define MS_MODEL_EMIT_LU_H

#include <stdio.h>

#include "base/error.h"

typedef struct {
  int size, count;
  int *rows, *columns;
  const int *nodes; /* the rates, and then the entries */
} ms_lu_pattern;

/* Writes the kernels `factor` and `solve`, and gives the number of entries in the factors. */
ms_status ms_lu_emit(const ms_lu_pattern *jacobian, FILE *file, int *factor_count);

#endif
