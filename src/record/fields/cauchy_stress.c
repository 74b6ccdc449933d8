#include "record/field.h"

static void at_point(const ms_material_point *point, double *components)
{
  ms_tensor_components(&point->cauchy_stress, components);
}

const ms_output_field ms_field_cauchy_stress = {
    .quantity = {"cauchy_stress_kPa", "kPa", "Cauchy stress",
                 "The whole force per deformed area, positive in tension"},
    .shape = MS_TENSOR,
    .needs = MS_NEEDS_MECHANICS,
    .at_point = at_point};
