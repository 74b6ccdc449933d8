/* The derivatives that linearisations are made of. Each is analytic, or by central differences if
 * the material says so. */
#ifndef MS_MECH_MATERIAL_DERIVATIVES_H
#define MS_MECH_MATERIAL_DERIVATIVES_H

#include "mech/material/material.h"

/* dS/dE */
void ms_passive_elasticity(const ms_stress_point *point, ms_tensor4 *elasticity);
/* dP/dF */
void ms_passive_first_tangent(const ms_stress_point *point, ms_tensor4 *A);
void ms_add_active_first_tangent(const ms_stress_point *point, ms_tensor4 *A);
/* dT by the fibre's stretch. */
double ms_tension_slope(const ms_stress_point *point);

#endif
