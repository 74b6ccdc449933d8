/* Moves values between the cells, at the finest mesh's nodes, and the mechanics' points. Both ways
 * are averages with non-negative weights, so no value leaves its range. */
#ifndef MS_SPLITTING_TRANSFER_H
#define MS_SPLITTING_TRANSFER_H

#include "mesh/hierarchy.h"
#include "mesh/locator.h"

typedef struct {
  size_t same_count; /* where cells and points are the same, their number; otherwise 0 */
  ms_matrix to_points, to_nodes;
  /* If ranks share two unrelated meshes, the matrices are for all the points of the mechanics. Then
   * this is the rank's part of that mesh, and `everywhere` has room for them. */
  const ms_mesh *part;
  double *everywhere;
} ms_transfer;

ms_status ms_transfer_create(ms_pool *pool, const ms_hierarchy *hierarchy, ms_transfer *transfer);
/* For mechanics on an unrelated mesh of the same tissue: that of the locator, of which this rank
 * has `part`. */
ms_status ms_transfer_between(ms_pool *pool, const ms_hierarchy *hierarchy, const ms_locator *body,
                              const ms_mesh *part, ms_transfer *transfer);
void ms_transfer_to_points(const ms_transfer *transfer, const double *at_nodes, double *at_points);
void ms_transfer_to_nodes(const ms_transfer *transfer, const double *at_points, double *at_nodes);

#endif
