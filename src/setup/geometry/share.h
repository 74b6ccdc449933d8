/* One rank's share of a geometry, on its way from the root rank. */
#ifndef MS_SETUP_GEOMETRY_SHARE_H
#define MS_SETUP_GEOMETRY_SHARE_H

#include "mesh/partition/partition.h"
#include "setup/geometry/geometry.h"

typedef struct {
  ms_geometry geometry; /* the entire one, whose meshes and fields are then replaced */
  int refinements;
  ms_subdomain body, tissue,
      whole; /* the parts of the three meshes; an absent one has no `element` */
  ms_overlay overlay;
  ms_halo_link *overlay_sources; /* for each of its elements, the owner and the index there */
  struct {
    ms_mesh mesh;
    ms_directions field;
  } given[2]; /* a file's fibres and sheets, with the elements of their mesh that are near */
} ms_geometry_share;

/* The share's fields may be those of the entire meshes: only the values on its parts are packed. */
ms_status ms_share_pack(ms_pool *pool, ms_geometry_share *share, ms_bytes *bytes);
/* The share's arrays point into `bytes`, which must outlive it. */
void ms_share_unpack(ms_bytes bytes, ms_geometry_share *share);

#endif
