/* The derivative of the whole first Piola-Kirchhoff stress by F. Its active part is not symmetric.
 */
#include "mech/material/derivatives.h"

static void tangent(const ms_stress_point *point, ms_tensor4 *A)
{
  ms_passive_first_tangent(point, A);
  ms_add_active_first_tangent(point, A);
}

const ms_linearisation ms_linearisation_first = {
    {"first", "The exact tangent of the first Piola-Kirchhoff stress",
     "Sundnes et al. 2014, equation 33"},
    tangent};
