/* The diffusive term in the equation of an active strain. No strain flows through the boundary. */
#ifndef MS_SPLITTING_SMOOTHING_H
#define MS_SPLITTING_SMOOTHING_H

#include "mesh/mesh.h"

typedef struct {
  ms_matrix stiffness;
  double *factors; /* -1 over each node's volume */
  double greatest; /* a bound on the eigenvalues' size */
} ms_smoothing;

/* `area` is in mm^2. */
ms_status ms_smoothing_create(ms_pool *pool, const ms_mesh *mesh, double area,
                              ms_smoothing **result);
/* Gives that area times the Laplacian of the values, with a lumped mass. Both are at the nodes. */
void ms_smoothing_apply(const ms_smoothing *smoothing, const double *values, double *result);

#endif
