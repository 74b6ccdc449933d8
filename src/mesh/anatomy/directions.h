/* A field of directions from a file, at the nodes or in the elements of that file's own mesh. */
#ifndef MS_MESH_ANATOMY_DIRECTIONS_H
#define MS_MESH_ANATOMY_DIRECTIONS_H

#include "mesh/locator.h"

typedef struct {
  ms_locator *locator;
  bool per_element;
  ms_vec3 *values; /* of length 1, or 0 where the file gives none */
  int missing;     /* how many of the values are 0 */
  bool is_uniform; /* all the directions are parallel */
} ms_directions;

/* The field keeps `values`, and normalises them. A direction and its negative mean the same. */
ms_status ms_directions_create(ms_pool *pool, const ms_mesh *mesh, bool per_element,
                               ms_vec3 *values, const ms_directions **result);
/* The unit direction at the nearest point of the field's mesh; zero where the file gives none. */
ms_vec3 ms_directions_at(const ms_directions *field, ms_vec3 position);

#endif
