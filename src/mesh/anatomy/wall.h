/* The wall's thickening, shortening and twist. Of rigid motions, only a tilt changes them. */
#ifndef MS_MESH_ANATOMY_WALL_H
#define MS_MESH_ANATOMY_WALL_H

#include "base/state.h"
#include "mesh/anatomy/anatomy.h"

enum { MS_WALL_THICKENING, MS_WALL_SHORTENING, MS_WALL_TWIST, MS_WALL_FIGURES };

typedef struct ms_wall ms_wall;

ms_status ms_wall_create(ms_pool *pool, const ms_mesh *mesh, const ms_anatomy *anatomy,
                         ms_wall **result);
ms_status ms_wall_declare(ms_wall *wall, ms_state_table *table);
/* Fills in MS_WALL_FIGURES figures: two fractions, and the twist in degrees. They are relative to
 * the shape of the call with `is_first`, which is kept in the state. */
void ms_wall_measure(const ms_wall *wall, const ms_vec3 *nodes, const ms_vec3 *displacements,
                     bool is_first, double *figures);

#endif
