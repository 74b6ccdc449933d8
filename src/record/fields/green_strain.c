#include "record/field.h"

static void at_point(const ms_material_point *point, double *components)
{
  ms_tensor_components(&point->green_strain, components);
}

const ms_output_field ms_field_green_strain = {
    .quantity = {"green_strain", "", "Green strain", "(C - I) / 2, from the unloaded shape"},
    .shape = MS_TENSOR,
    .needs = MS_NEEDS_MECHANICS,
    .at_point = at_point};
