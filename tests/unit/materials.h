/* Materials and strains for the tests. */
#ifndef MS_TESTS_UNIT_MATERIALS_H
#define MS_TESTS_UNIT_MATERIALS_H

#include "check.h"
#include "mech/material/material.h"

static inline int family_size(ms_family *family)
{
  int size = 0;
  while (family(size))
    size++;
  return size;
}

/* With the law's own parameters, a bulk modulus of 50 kPa, and tension in all three directions. */
static inline ms_material material_of(const ms_law *law)
{
  ms_material material = {.law = law,
                          .volumetric = law->volumetric,
                          .local_bulk = 50,
                          .measure = (const ms_stress_measure *)ms_stress_measures(0),
                          .shares = {1, 0.4, 0.15},
                          .linearisation = &ms_linearisation_first};
  for (int i = 0; i < law->parameter_count; i++)
    material.parameters[i] = strtod(law->parameters[i].fallback, NULL);
  return material;
}

static inline ms_material paper_material(void)
{
  ms_material material = material_of(&ms_law_sundnes2014);
  memcpy(material.parameters, (double[]){0.45, 20, 5, 8}, 4 * sizeof(double));
  return material;
}

static inline ms_active curved_tension(const void *context, int point, double stretch)
{
  (void)point;
  const double size = *(const double *)context;
  return (ms_active){size * pow(stretch, 4), 4 * size * pow(stretch, 3)};
}

static inline ms_mat3 random_deformation(double strain)
{
  ms_mat3 F = random_rotation();
  for (int i = 0; i < 9; i++)
    F.at[i / 3][i % 3] += strain * noise();
  return F;
}

#endif
