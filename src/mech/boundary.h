/* What holds and loads a surface. */
#ifndef MS_MECH_BOUNDARY_H
#define MS_MECH_BOUNDARY_H

#include "base/function.h"
#include "mesh/surface.h"

typedef enum {
  MS_SUPPORT_FREE,
  MS_SUPPORT_FIXED,
  MS_SUPPORT_SLIDING /* no motion along the boundary's axis */
} ms_support;

typedef struct {
  ms_surface surface;
  ms_support support;
  double pressure;        /* kPa, following the surface */
  ms_vec3 traction;       /* kPa of the unloaded area, in a fixed direction */
  ms_vec3 displacement;   /* mm, of what the support holds */
  double ramp;            /* ms over which the pressure, traction and displacement rise */
  ms_function course;     /* the factor of those loads in time, in place of the ramp */
  double spring, dashpot; /* kPa/mm and kPa ms/mm, of the unloaded area */
  bool only_normal;       /* springs and dashpots act along the unloaded normal alone */
  ms_vec3 axis;           /* of a sliding support; 0 for the surface's mean normal */
} ms_boundary;

/* The unit vector along which a sliding support holds. */
ms_vec3 ms_boundary_axis(const ms_boundary *boundary, const ms_vec3 *nodes);

/* The factor of the boundary's loads. It is 0 until the run starts. */
double ms_boundary_factor(const ms_boundary *boundary, double time);

typedef struct {
  const ms_vec3 *nodes, *displacement, *velocity;
  double time, rate_factor;  /* the second is the velocity's derivative by the displacement */
  const ms_vec3 *extensions; /* of the springs where nothing is displaced; NULL for none */
} ms_boundary_motion;

/* Adds the forces of the traction, the springs and the dashpots, and unless `stiffness` is NULL
 * their tangent. */
void ms_boundary_add(const ms_boundary *boundary, const ms_boundary_motion *motion,
                     ms_vec3 *residual, ms_matrix *stiffness);

#endif
