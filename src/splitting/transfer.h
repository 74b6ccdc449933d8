/* Moves values between the cells, at the finest mesh's nodes, and the mechanics' points. Both ways
 * are averages with non-negative weights, so no value leaves its range. */
#ifndef MS_SPLITTING_TRANSFER_H
#define MS_SPLITTING_TRANSFER_H

#include "mesh/overlay.h"

typedef struct {
  size_t same_count; /* where cells and points are the same, their number; otherwise 0 */
  ms_matrix to_points, to_nodes;
  /* Where ranks divide two unrelated meshes, the matrices act on local copies of the points. */
  const ms_overlay *overlay;
  double *copies;
} ms_transfer;

/* `overlay` has the mechanics' mesh, or is NULL if that is the hierarchy's base. */
ms_status ms_transfer_between(ms_pool *pool, const ms_hierarchy *hierarchy,
                              const ms_overlay *overlay, ms_transfer *transfer);
void ms_transfer_to_points(const ms_transfer *transfer, const double *at_nodes, double *at_points);
void ms_transfer_to_nodes(const ms_transfer *transfer, const double *at_points, double *at_nodes);

#endif
