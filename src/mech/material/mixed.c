/* dS/dE for the passive stress, and dP/dF for the active one. With analytic derivatives this is the
 * same tangent as `first`; the two differ only in what they differentiate numerically. */
#include "mech/material/derivatives.h"

static void tangent(const ms_stress_point *point, ms_tensor4 *A)
{
  ms_tensor4 elasticity;
  ms_passive_elasticity(point, &elasticity);
  ms_push_tangent(&point->strain->F, &point->passive, &elasticity, A);
  ms_add_active_first_tangent(point, A);
}

const ms_linearisation ms_linearisation_mixed = {
    {"mixed", "The second form for the passive stress and the first for the active; exact",
     "Sundnes et al. 2014, equation 34"},
    tangent};
