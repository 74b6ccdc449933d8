/* The sparse LU of I - gamma J, in an order that is fixed when the model is compiled. */
#ifndef MS_MODEL_EMIT_LU_H
#define MS_MODEL_EMIT_LU_H

#include "model/emit/writer.h"

/* The entries of a Jacobian that are not always zero. */
typedef struct {
  int size, count;
  int *rows, *columns;
  const int *nodes; /* the rates, and then the entries */
} ms_lu_pattern;

/* Writes the kernels `factor` and `solve`, unrolled, and counts the entries of the factors. */
ms_status ms_lu_emit(const ms_writer *writer, const ms_lu_pattern *jacobian, int *factor_count);
/* The same elimination as the initialiser of an ms_lu_program, which costs nothing to compile. */
ms_status ms_lu_emit_program(const ms_writer *writer, const ms_lu_pattern *jacobian,
                             int *factor_count);

#endif
