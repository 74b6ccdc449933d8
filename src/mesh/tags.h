/* Finding regions by their tags, and giving a finished mesh more surfaces. */
#ifndef MS_MESH_TAGS_H
#define MS_MESH_TAGS_H

#include "mesh/mesh.h"

/* Makes a mark for each of `count` tags, which is set if `names` lists its number or its name, with
 * commas between. `what` is "surface" or "region", for the message about an unknown name. */
ms_status ms_tags_find(ms_pool *pool, int count, const ms_mesh_tag *tags, const char *what,
                       const char *names, bool **marks);
/* Sets the mark of each element in the regions that `names` lists. */
ms_status ms_mesh_mark_regions(const ms_mesh *mesh, const char *names, bool *marks);

/* A mesh lists a face once for each tag. This gives each entry its distinct face's index. */
ms_status ms_mesh_distinct_faces(ms_pool *pool, const ms_mesh *mesh, int **places);
/* Gives the tag to the marked ones among the distinct faces. The number 0 asks for a free one. */
ms_status ms_mesh_add_tag(ms_pool *pool, ms_mesh *mesh, ms_mesh_tag tag, const bool *marks);
/* Gives each face the tags of the nearest face of another mesh of the same shape. The mesh keeps
 * those of its own tags whose numbers the other does not use. */
ms_status ms_mesh_inherit_tags(ms_pool *pool, ms_mesh *mesh, const ms_mesh *other);

#endif
