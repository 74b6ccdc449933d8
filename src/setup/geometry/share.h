/* One rank's share of a geometry, on its way from the root rank. */
#ifndef MS_SETUP_GEOMETRY_SHARE_H
#define MS_SETUP_GEOMETRY_SHARE_H

#include "mesh/partition/partition.h"
#include "setup/geometry/geometry.h"

typedef struct {
  ms_geometry geometry; /* but for what follows, and what is made from that */
  int refinements;
  ms_piece body, tissue, whole; /* one that does not apply has no kind of element */
  ms_overlay overlay;
  ms_halo_link *overlay_sources;
  struct {
    ms_mesh mesh;
    ms_directions field;
  } given[2];
} ms_geometry_share;

ms_status ms_share_pack(ms_pool *pool, ms_geometry_share *share, ms_bytes *bytes);
/* The share's arrays stay in those bytes. */
void ms_share_unpack(ms_bytes bytes, ms_geometry_share *share);

#endif
