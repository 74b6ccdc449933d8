/* How far a field is from an exact solution. */
#ifndef MS_MESH_ERROR_NORMS_H
#define MS_MESH_ERROR_NORMS_H

#include "base/function.h"
#include "mesh/mesh.h"

typedef struct {
  const char *name;
  const ms_mesh *mesh;
  int width;
  const double *values;        /* `width` components at each node */
  bool floats;                 /* the field is determined only up to a constant */
  ms_function functions[3][4]; /* for each component: its exact value, and d/dx, d/dy and d/dz */
} ms_exact_field;

typedef struct {
  double l2, h1; /* absolute norms; H1 is that of the error and its gradient together */
} ms_error_norms;

ms_status ms_exact_error(const ms_exact_field *field, double time, ms_error_norms *norms);

#endif
