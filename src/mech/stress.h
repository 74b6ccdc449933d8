/* Stress and strain at the quadrature points, recovered from an accepted state for output. */
#ifndef MS_MECH_STRESS_H
#define MS_MECH_STRESS_H

#include "mech/mech.h"

/* Tensors are along x, y and z, stresses are in kPa, and the reference is the unloaded shape. */
typedef struct {
  ms_mat3 deformation_gradient; /* F */
  ms_mat3 green_strain;         /* (F^T F - I) / 2 */
  double jacobian;              /* det F */
  ms_mat3 cauchy_stress;        /* all of it: elastic, pressure, active, viscous and prestress */
  double fibre_stress;          /* its normal component along the deformed fibre */
} ms_material_point;

/* Fills in one for each of the body's points, by the same assembly that Newton's method balanced.
 * `loads` gives the time and the tension of the solve that led to the state. */
ms_status ms_mech_recover_stress(const ms_mech_equations *equations, const ms_mech_state *state,
                                 const ms_mech_loads *loads, ms_material_point *points);

#endif
