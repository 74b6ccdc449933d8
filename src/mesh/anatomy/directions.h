/* A field of directions from a file, at the nodes or in the elements of that file's own mesh. */
#ifndef MS_MESH_ANATOMY_DIRECTIONS_H
#define MS_MESH_ANATOMY_DIRECTIONS_H

#include "mesh/locator.h"

typedef struct {
  ms_locator *locator;
  bool per_element;
  ms_vec3 *values; /* of length 1, or 0 where the file gives none */
  int missing;     /* how many are 0 */
  bool is_uniform;
} ms_directions;

/* Takes over `values`. A direction and its negative mean the same. */
ms_status ms_directions_create(ms_pool *pool, const ms_mesh *mesh, bool per_element,
                               ms_vec3 *values, ms_directions **result);
/* At the nearest point of the field's mesh; zero where it has none. */
ms_vec3 ms_directions_at(const ms_directions *field, ms_vec3 position);

#endif
