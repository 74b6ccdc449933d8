/* Three ways to guess which faces are a heart's base. Each proposes many guesses to be judged. */
#ifndef MS_MESH_ANATOMY_BASES_H
#define MS_MESH_ANATOMY_BASES_H

#include "mesh/skin.h"

/* Each guess is put in `marks`: 1 for a face of the base, or else 0. `judge` may change them. */
typedef struct {
  void *context;
  ms_status (*judge)(void *context, int *marks);
} ms_base_judge;

/* A cut: the highest patch of faces that look one way. */
ms_status ms_base_propose_cuts(const ms_skin *skin, int *marks, const ms_base_judge *judge);
/* Valve rings with sharp edges: the narrow strips between creases. */
ms_status ms_base_propose_strips(const ms_skin *skin, int *marks, const ms_base_judge *judge);
/* Rounded rings: the ridges where the skin turns round the end of the wall. */
ms_status ms_base_propose_ridges(const ms_skin *skin, int *marks, const ms_base_judge *judge);

/* Moves the borders between each face's ms_role to those of the file's tags that match them. */
ms_status ms_borders_follow_tags(const ms_skin *skin, int *roles);

#endif
