#include "record/field.h"

static void at_point(const ms_material_point *point, double *components)
{
  components[0] = point->fibre_stress;
}

const ms_output_field ms_field_fibre_stress = {
    .quantity = {"fibre_stress_kPa", "kPa", "Fibre stress",
                 "The Cauchy stress's normal component along the deformed fibre"},
    .shape = MS_SCALAR,
    .needs = MS_NEEDS_MECHANICS,
    .at_point = at_point};
