/* Finding regions by their tags, and giving a finished mesh more surfaces. */
#ifndef MS_MESH_TAGS_H
#define MS_MESH_TAGS_H

#include "mesh/mesh.h"

/* Marks the tags that a word means, by number or name. `what` is for the message if there is none.
 */
ms_status ms_tags_find(int count, const ms_mesh_tag *tags, const char *what, const char *word,
                       bool *marks);
/* Marks the elements of these regions, which have commas between. */
ms_status ms_mesh_mark_regions(const ms_mesh *mesh, const char *names, bool *marks);

/* For each entry in the mesh's list of faces, its place among the distinct ones. */
ms_status ms_mesh_distinct_faces(ms_pool *pool, const ms_mesh *mesh, int **places);
/* Tags the marked ones among the distinct faces, if there are any. A number of 0 takes a free one.
 */
ms_status ms_mesh_add_tag(ms_pool *pool, ms_mesh *mesh, ms_mesh_tag tag, const bool *marks);
/* Replaces the tags of a mesh's faces by those of the nearest faces of another mesh of that shape.
 * Its own stay where the other has no such number. */
ms_status ms_mesh_inherit_tags(ms_pool *pool, ms_mesh *mesh, const ms_mesh *other);

#endif
