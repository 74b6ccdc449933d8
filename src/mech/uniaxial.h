/* One incompressible cell that stretches along its fibre (Sundnes et al. 2014,
 * equation 35). It uses the tissue's material code. */
#ifndef MS_MECH_UNIAXIAL_H
#define MS_MECH_UNIAXIAL_H

#include "base/error.h"
#include "mech/material/material.h"
#include "mech/newton.h"

/* The fibre's Cauchy stress less the mean of the other two. Without a material it is the tension.
 */
double ms_uniaxial_stress(const ms_material *material, const ms_active_source *active,
                          double stretch, double *slope);
/* Finds where that stress is `load`. `stretch` holds the guess on entry. */
ms_status ms_uniaxial_solve(const ms_material *material, const ms_active_source *active,
                            double load, const ms_newton_settings *settings, double *stretch,
                            ms_newton_counts *counts);

#endif
