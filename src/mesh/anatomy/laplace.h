/* Harmonic fields with given values on some nodes, and no flux through the rest of the boundary. */
#ifndef MS_MESH_ANATOMY_LAPLACE_H
#define MS_MESH_ANATOMY_LAPLACE_H

#include "mesh/mesh.h"

/* Solves for `count` fields of a value at each node, one after another in `fields`. On entry they
 * hold the values of the `fixed` nodes. */
ms_status ms_laplace_solve(const ms_mesh *mesh, const bool *fixed, int count, double *fields);
/* At each node, the mean of the gradient over the elements round it. */
ms_status ms_laplace_gradient(const ms_mesh *mesh, const double *field, ms_vec3 *gradient);

#endif
