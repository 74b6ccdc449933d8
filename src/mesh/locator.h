/* Finds the element at a point, or the nearest one, through a grid of buckets. */
#ifndef MS_MESH_LOCATOR_H
#define MS_MESH_LOCATOR_H

#include "mesh/mesh.h"

typedef struct ms_locator ms_locator;

/* The locator shares the mesh's arrays. The elements may be of any dimension. */
ms_status ms_locator_create(ms_pool *pool, const ms_mesh *mesh, ms_locator **result);
/* A locator for a cloud, in which point p is element p. It shares `points`. */
ms_status ms_locator_of_points(ms_pool *pool, int count, ms_vec3 *points, ms_locator **result);

const ms_mesh *ms_locator_mesh(const ms_locator *locator);
/* The length of the diagonal of the mesh's bounding box, in mm. */
double ms_locator_diagonal(const ms_locator *locator);
/* Finds the mesh's nearest point, approximately, and returns its distance; or infinity, if that is
 * over `reach`. Of equally near elements, the first is taken. Threads may share a locator. */
double ms_locator_find(const ms_locator *locator, ms_vec3 point, double reach,
                       ms_mesh_location *location);

typedef MS_LIST(int) ms_index_list;

/* Appends to `near` every element that is the nearest to some point of `other`, and some more.
 * `marks` has an entry for each element, which is set for those in the list. */
ms_status ms_locator_list_near(ms_pool *pool, const ms_locator *locator, const ms_mesh *other,
                               int *marks, ms_index_list *near);

#endif
