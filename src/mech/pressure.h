/* A pressure that follows a surface as it moves. */
#ifndef MS_MECH_PRESSURE_H
#define MS_MECH_PRESSURE_H

#include "mesh/surface.h"

/* Adds `pressure` times each node's share of the outward area to the residual. */
void ms_pressure_add_forces(const ms_surface *surface, const ms_vec3 *positions, double pressure,
                            ms_vec3 *residual);
/* Adds the derivative of those forces by the positions, which is not symmetric. */
void ms_pressure_add_stiffness(const ms_surface *surface, const ms_vec3 *positions, double pressure,
                               ms_matrix *stiffness);

#endif
