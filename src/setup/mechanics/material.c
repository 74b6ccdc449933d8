/* The material, and the element that carries its pressure. */
#include "setup/mechanics.h"

/* A linear tetrahedron bears this ratio of bulk to shear modulus without locking much. */
static const double local_stiffening = 10;

/* Divides the bulk modulus between a penalty at each point and the element's pressure. */
static ms_status split_bulk(ms_case *settings, const ms_formulation *element, ms_material *material)
{
  const bool incompressible = ms_case_number(settings, "material.incompressible") != 0;
  if (incompressible && element->pressure != MS_PRESSURE_LINEAR)
    return ms_case_fail(settings, "material.incompressible",
                        "mechanics.element = %s cannot hold the volume exactly; use taylor-hood or "
                        "stabilised, or set this to false and give material.bulk_modulus",
                        element->scheme.name);
  const double bulk = incompressible ? INFINITY : ms_case_number(settings, "material.bulk_modulus");
  material->local_bulk = bulk;
  if (element->pressure == MS_PRESSURE_NONE)
    return MS_OK;
  const double given = ms_case_number(settings, "mechanics.local_bulk");
  if (given >= bulk)
    return ms_case_fail(settings, "mechanics.local_bulk",
                        "this is a part of material.bulk_modulus, and must be below its %g kPa",
                        bulk);
  material->local_bulk =
      isnan(given) ? fmin(bulk / 2, local_stiffening * ms_material_shear_modulus(material)) : given;
  material->mixed_bulk = bulk - material->local_bulk;
  return MS_OK;
}

/* `element` is NULL for one cell. */
static ms_status read_material(ms_case *settings, const ms_formulation *element,
                               bool has_active_strain, ms_material *material)
{
  const ms_law *law = (const ms_law *)ms_case_scheme(settings, "mechanics.law");
  if (!law)
    return ms_case_fail(settings, "mechanics.law", "every region needs a law");
  material->law = law;
  material->volumetric = law->volumetric;
  material->shares[0] = 1;
  material->measure = (const ms_stress_measure *)ms_stress_measures(0);
  material->linearisation =
      (const ms_linearisation *)ms_case_scheme(settings, "mechanics.linearisation");
  material->numerical = ms_case_is(settings, "mechanics.derivatives", "numerical");
  for (int i = 0; i < law->parameter_count; i++)
    material->parameters[i] = ms_case_number(settings, law->parameters[i].name);
  material->has_active_strain = has_active_strain;
  if (has_active_strain && !element) { /* one cell has no wall to thicken */
    material->thickening[0] = material->thickening[1] = 1;
  } else if (has_active_strain) {
    ms_case_numbers(settings, "tension.thickening", 2, material->thickening);
  } else if (ms_case_has(settings, "tension.model") ||
             ms_case_given(settings, "tension.prescribed")) {
    material->measure = (const ms_stress_measure *)ms_case_scheme(settings, "tension.measure");
    material->shares[1] = ms_case_number(settings, "tension.gamma_s");
    material->shares[2] = ms_case_number(settings, "tension.gamma_n");
  }
  if (!element)
    return MS_OK; /* one cell keeps its volume */
  material->isochoric = ms_case_number(settings, "material.isochoric") != 0;
  material->viscosity = ms_case_number(settings, "material.viscosity");
  if (ms_case_scheme(settings, "material.volumetric"))
    material->volumetric = (const ms_volumetric *)ms_case_scheme(settings, "material.volumetric");
  return split_bulk(settings, element, material);
}

ms_status ms_setup_material(ms_simulation *simulation)
{
  const ms_zoning *zoning = &simulation->zoning;
  ms_material *materials;
  MS_NEW(simulation->pool, materials, zoning->sets.count);
  simulation->problem.material = materials;
  const bool has_strain = ms_simulation_has_active_strain(simulation);
  for (int z = 0; z < zoning->sets.count; z++)
    MS_TRY(read_material(zoning->settings[z], simulation->element, has_strain, &materials[z]));
  return MS_OK;
}
