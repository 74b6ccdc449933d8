/* Fixed and sliding surfaces, and the rigid motions that they leave free. */
#ifndef MS_MECH_SUPPORTS_H
#define MS_MECH_SUPPORTS_H

#include "mesh/surface.h"

typedef enum {
  MS_SUPPORT_FREE,
  MS_SUPPORT_FIXED,
  MS_SUPPORT_SLIDING /* no motion along the surface's mean normal */
} ms_support;

typedef struct {
  ms_surface surface;
  ms_support support;
  double pressure; /* kPa, following the surface */
  double ramp;     /* ms over which the pressure rises from zero */
} ms_boundary;

enum { MS_RIGID_MOTIONS = 6 };

typedef struct {
  int node_count;
  bool *held;
  ms_mat3 *blocked; /* at each node, the projection on the directions that are held */
  int motion_count;
  ms_vec3 *motions[MS_RIGID_MOTIONS]; /* weighted by nodal volume, and of norm one */
} ms_supports;

ms_status ms_supports_create(ms_pool *pool, const ms_mesh *mesh, int count,
                             const ms_boundary *boundaries, ms_supports *supports);
/* Removes the held components. */
void ms_supports_project(const ms_supports *supports, ms_vec3 *vector);
/* Uncouples the held components, and gives them `diagonal`. */
void ms_supports_constrain(const ms_supports *supports, double diagonal, ms_matrix *stiffness);

#endif
