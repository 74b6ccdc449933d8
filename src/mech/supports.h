/* Fixed and sliding surfaces, and the rigid motions that they leave free. */
#ifndef MS_MECH_SUPPORTS_H
#define MS_MECH_SUPPORTS_H

#include "linalg/saddle.h"
#include "mech/boundary.h"

/* What keeps a body from moving rigidly: supports and springs; dashpots too; or its own mass. */
typedef enum { MS_HOLD_STATIC, MS_HOLD_DAMPED, MS_HOLD_INERTIAL } ms_hold;

enum { MS_RIGID_MOTIONS = 6 };

typedef struct {
  int node_count;
  bool *held;
  ms_mat3 *blocked; /* at each node, the projection on the directions that are held */
  int motion_count;
  ms_vec3 *motions[MS_RIGID_MOTIONS]; /* the free ones, times the mass matrix, of norm 1 */
} ms_supports;

ms_status ms_supports_create(ms_pool *pool, const ms_mesh *mesh, int count,
                             const ms_boundary *boundaries, ms_hold kind, ms_supports *supports);
/* Moves what a boundary holds to where it is at `time`. */
void ms_supports_displace(const ms_mesh *mesh, const ms_boundary *boundary, double time,
                          ms_vec3 *displacement);
/* Removes the held components. */
void ms_supports_project(const ms_supports *supports, ms_vec3 *vector);
/* Uncouples the held components, and gives them `diagonal`. */
void ms_supports_constrain(const ms_supports *supports, double diagonal, ms_saddle *tangent);

#endif
