/* The mechanics' mesh laid over an unrelated mesh of the same tissue, that of the cells. */
#ifndef MS_MESH_OVERLAY_H
#define MS_MESH_OVERLAY_H

#include "base/parallel/remote_gather.h"
#include "mesh/hierarchy.h"
#include "mesh/locator.h"

typedef struct {
  ms_mesh mesh; /* on many ranks, copies of the elements that are near this rank's cells */
  ms_locator *locator;
  /* Where each quadrature point of that mesh lies in the cells' coarse mesh. The element is -1 if
   * another rank has the point. */
  ms_mesh_location *points;
  const ms_remote_gather *remote; /* fetches the values of those copies; NULL in one process */
} ms_overlay;

ms_status ms_overlay_create(ms_pool *pool, const ms_mesh *body, const ms_locator *cells,
                            ms_overlay *overlay);
/* The interpolation to the nodes of `fine`, with a column for each node of each element. */
ms_status ms_overlay_embed(ms_pool *pool, const ms_overlay *overlay, const ms_mesh *fine,
                           ms_matrix *embedding);
/* Interpolates vectors at the nodes of `body`, this rank's part of the mechanics' mesh, with that
 * matrix. `fine` gets three values for each node of the cells' mesh. */
ms_status ms_overlay_interpolate(const ms_overlay *overlay, const ms_matrix *embedding,
                                 const ms_mesh *body, const ms_vec3 *vectors, double *fine);

#endif
