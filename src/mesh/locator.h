/* Finds the element at a point, or the nearest one, through a grid of buckets. */
#ifndef MS_MESH_LOCATOR_H
#define MS_MESH_LOCATOR_H

#include "mesh/mesh.h"

typedef struct ms_locator ms_locator;

/* Shares the mesh's arrays. Its elements may be of any dimension. */
ms_status ms_locator_create(ms_pool *pool, const ms_mesh *mesh, ms_locator **result);
/* Each point is an element. */
ms_status ms_locator_of_points(ms_pool *pool, int count, ms_vec3 *points, ms_locator **result);

const ms_mesh *ms_locator_mesh(const ms_locator *locator);
/* The diagonal of the bounding box. */
double ms_locator_size(const ms_locator *locator);
/* Returns about the distance to the location, which is inside its element; infinity if that would
 * be over `reach`. Of equally near elements, the first is taken. Threads may share a locator. */
double ms_locator_find(const ms_locator *locator, ms_vec3 point, double reach,
                       ms_mesh_location *location);

typedef MS_LIST(int) ms_index_list;

/* Adds every element that is the nearest to some point of `other`, and some more. Those in the list
 * are marked. */
ms_status ms_locator_list_near(ms_pool *pool, const ms_locator *locator, const ms_mesh *other,
                               int *marks, ms_index_list *near);

#endif
