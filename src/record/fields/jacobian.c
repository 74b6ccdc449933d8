#include "record/field.h"

static void at_point(const ms_material_point *point, double *components)
{
  components[0] = point->jacobian;
}

const ms_output_field ms_field_jacobian = {
    .quantity = {"jacobian", "", "Volume ratio J",
                 "det F, the deformed volume over the unloaded one"},
    .shape = MS_SCALAR,
    .needs = MS_NEEDS_MECHANICS,
    .at_point = at_point};
