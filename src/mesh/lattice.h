/* Structured grids: a box of equal boxes along the axes, with nodes numbered line by line. */
#ifndef MS_MESH_LATTICE_H
#define MS_MESH_LATTICE_H

#include "mesh/mesh.h"

/* Direction 0 is that in which the numbers run fastest. An absent direction has a single node. */
typedef struct {
  int counts[3], axes[3]; /* its number of nodes; and 0, 1 or 2 for x, y or z */
  double spacings[3];     /* mm */
} ms_lattice;

/* Returns false if the mesh is not such a grid. */
bool ms_lattice_of(const ms_mesh *mesh, ms_lattice *lattice);

#endif
