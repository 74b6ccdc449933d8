/* Meshes that are a box of equal boxes along the axes, with their nodes numbered line by line. */
#ifndef MS_MESH_LATTICE_H
#define MS_MESH_LATTICE_H

#include "mesh/mesh.h"

/* By direction, from that in which the numbers run fastest. An absent one has a single node. */
typedef struct {
  int counts[3], axes[3];
  double spacings[3];
} ms_lattice;

/* False if the mesh is none. */
bool ms_lattice_of(const ms_mesh *mesh, ms_lattice *lattice);

#endif
