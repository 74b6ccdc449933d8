/* Programs differ in what they call the sheet, so its direction is said where that matters. */
#include "setup/mechanics.h"

static const double largest_difference = 25; /* degrees */

/* Whether the law's stress changes when a strain's sheet and normal axes are exchanged. */
static bool is_orthotropic(const ms_material *material)
{
  const ms_mat3 F[2] = {{{{1.02, 0.05, 0}, {0, 1.08, 0}, {0, 0, 0.91}}},
                        {{{1.02, 0, 0.05}, {0, 0.91, 0}, {0, 0, 1.08}}}};
  ms_mat3 S[2];
  for (int i = 0; i < 2; i++) {
    ms_strain strain;
    ms_strain_of(&F[i], &strain);
    material->law->stress(material, &strain, &S[i], NULL);
  }
  const double difference =
      fabs(S[0].at[1][1] - S[1].at[2][2]) + fabs(S[0].at[0][1] - S[1].at[0][2]);
  return difference > 1e-6 * (fabs(S[0].at[1][1]) + fabs(S[0].at[0][1]));
}

/* The name of what in the materials tells the sheet from its normal, or NULL. */
static const char *find_dependant(const ms_simulation *simulation)
{
  for (int z = 0; z < simulation->zoning.sets.count; z++) {
    const ms_material *material = &simulation->problem.material[z];
    if (material->shares[1] != material->shares[2])
      return "tension.gamma_s and tension.gamma_n";
    if (material->has_active_strain &&
        (material->thickening[0] != 1 || material->thickening[1] != 1))
      return "tension.thickening";
    if (is_orthotropic(material))
      return "the passive law";
  }
  return NULL;
}

static const char *describe_sheets(double angle)
{
  if (angle > 60)
    return "lie in the wall";
  return angle < 30 ? "point through the wall" : "are oblique to the wall";
}

void ms_setup_note_sheets(const ms_simulation *simulation)
{
  const ms_geometry *geometry = simulation->geometry;
  const double angle = geometry->findings.sheet_angle;
  const char *dependant = find_dependant(simulation);
  if (dependant && geometry->findings.sheet_is_guessed && !geometry->fibres.given[1]) {
    const double *sheet = geometry->fibres.uniform.at[1];
    ms_notify(simulation->observer,
              "The fibre lies along the default sheet, so the sheet is taken as (%.3g, %.3g, "
              "%.3g). That matters to %s; set fibres.sheet.",
              sheet[0], sheet[1], sheet[2], dependant);
  }
  if (isnan(angle))
    return;
  /* Reading a default would add it to the run's case. */
  const double expected = ms_case_given(simulation->settings, "fibres.sheet_epi")
                              ? ms_case_number(simulation->settings, "fibres.sheet_epi")
                              : 0;
  if (dependant && fabs(angle - fabs(remainder(expected, 180))) > largest_difference)
    ms_notify(simulation->observer,
              "The file's sheets %s: at the epicardium they are %.0f degrees from the transmural "
              "direction on average, where the case has %.0f. That matters to %s. If the values "
              "are meant for such sheets, say so with fibres.sheet_epi = %.0f; otherwise exchange "
              "the sheet's and the normal's.",
              describe_sheets(angle), angle, expected, dependant, angle);
}
