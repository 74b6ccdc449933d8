/* The skin of a solid mesh is its whole boundary, as faces that know their neighbours. */
#ifndef MS_MESH_SKIN_H
#define MS_MESH_SKIN_H

#include "mesh/cavity.h"

/* The arrays have an entry for each face, or for each side: side k of face f is f * corners + k. */
typedef struct {
  const ms_mesh *mesh;
  ms_surface surface;
  int count, corners; /* the number of faces, and of the corners of each */
  int *distinct;      /* for each entry in the mesh's list of faces, the face here */
  int *tags;          /* one of each face's tags, or 0 */
  ms_vec3 *normals, *centres;
  double *areas;   /* mm^2 */
  int *neighbours; /* the face across each side; its own face where more than two meet */
  double *lengths; /* of each side, in mm */
  double *
      dihedrals; /* sin(a / 2), where the normal turns by a across the side; negative in a groove */
  double area, thickness; /* the latter is 2 volume / area, which is right for a thin wall */
} ms_skin;

ms_status ms_skin_create(ms_pool *pool, const ms_mesh *mesh, ms_skin *skin);
/* Sets `labels[f]` to `label` for each face f of a surface of the same mesh. */
void ms_skin_label(const ms_skin *skin, const ms_surface *surface, int label, int *labels);

/* A patch is a connected set of faces with one label. Its number is that of its first face. */
typedef struct {
  int *of_face;  /* the patch of each face */
  double *areas; /* of each patch; 0 at a number that is no patch's */
  int *queue;    /* work space */
} ms_patches;

ms_status ms_patches_create(ms_pool *pool, const ms_skin *skin, ms_patches *patches);
void ms_patches_find(const ms_skin *skin, const int *labels, ms_patches *patches);
/* The space that a patch encloses. The cavity's wall has no list of nodes. */
ms_status ms_patch_cavity(ms_pool *pool, const ms_skin *skin, const ms_patches *patches, int patch,
                          ms_cavity *cavity);

#endif
