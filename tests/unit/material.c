/* Stress at one point. */
#include "materials.h"

static ms_mat3 stress_at(const ms_material *material, ms_mat3 F, double tension, ms_tensor4 *A)
{
  const ms_mat3 lag = {{{0.1, 0.2, 0}, {0.2, -0.3, 0.1}, {0, 0.1, 0.4}}};
  const ms_point_loads loads = {.source = &(ms_active_source){&tension, curved_tension},
                                .rate_factor = 0.7,
                                .strain_lag = &lag};
  ms_strain strain;
  ms_mat3 P;
  assert_true(ms_strain_of(&F, &strain));
  ms_material_stress(material, &strain, &loads, &P, A);
  return P;
}

/* Every law, volumetric energy and stress measure, with and without the isochoric split. */
static bool material_at(int index, ms_material *material)
{
  const int laws = family_size(ms_laws), energies = family_size(ms_volumetrics);
  if (laws == 0 || energies == 0)
    abort();
  *material = material_of((const ms_law *)ms_laws(index / 2 % laws));
  material->isochoric = index % 2;
  material->volumetric = (const ms_volumetric *)ms_volumetrics(index / 2 / laws % energies);
  material->measure = (const ms_stress_measure *)ms_stress_measures(index / 2 / laws / energies);
  if (material->law == &ms_law_holzapfel_ogden)
    material->parameters[8] = index / 2 / laws % 2 * 100; /* the switch's steepness */
  return material->measure != NULL;
}

static ms_mat3 nudged(ms_mat3 F, int entry, double change)
{
  F.at[entry / 3][entry % 3] += change;
  return F;
}

/* The energies, written out from their papers. */
static double guccione_energy(const double *p, const ms_mat3 *C)
{
  const double ff = (C->at[0][0] - 1) / 2, ss = (C->at[1][1] - 1) / 2, nn = (C->at[2][2] - 1) / 2;
  const double fs = C->at[0][1] / 2, fn = C->at[0][2] / 2, sn = C->at[1][2] / 2;
  return p[0] / 2 *
         (exp(p[1] * ff * ff + p[2] * (ss * ss + nn * nn + 2 * sn * sn) +
              p[3] * (2 * fs * fs + 2 * fn * fn)) -
          1);
}

static double holzapfel_energy(const double *p, const ms_mat3 *C)
{
  const double I1 = (C->at[0][0] + C->at[1][1] + C->at[2][2]) / cbrt(ms_mat3_determinant(C));
  double W = p[0] / (2 * p[1]) * expm1(p[1] * (I1 - 3)) +
             p[6] / (2 * p[7]) * expm1(p[7] * pow(C->at[0][1], 2));
  for (int k = 0; k < 2; k++) {
    const double x = C->at[k][k] - 1, H = p[8] > 0 ? 1 / (1 + exp(-p[8] * x)) : x > 0;
    W += H * p[2 + 2 * k] / (2 * p[3 + 2 * k]) * expm1(p[3 + 2 * k] * x * x);
  }
  return W;
}

static double energy(const ms_material *material, ms_mat3 F)
{
  const double J = ms_mat3_determinant(&F);
  const struct {
    const char *name;
    double value;
  } volumetric[] = {{"sundnes2014", J * log(J) - J + 1},
                    {"logarithmic", log(J) * log(J) / 2},
                    {"simo", (J * J - 1 - 2 * log(J)) / 4},
                    {"quadratic", (J - 1) * (J - 1) / 2},
                    {"gerbi2018", (J - 1) * log(J) / 2}};
  double U = NAN;
  for (int i = 0; i < MS_COUNT(volumetric); i++)
    if (strcmp(volumetric[i].name, material->volumetric->scheme.name) == 0)
      U = volumetric[i].value;
  for (int i = 0; material->isochoric && i < 9; i++)
    F.at[i / 3][i % 3] /= cbrt(J);
  const ms_mat3 transpose = ms_mat3_transpose(&F), C = ms_mat3_multiply(&transpose, &F);
  return 50 * U + (material->law == &ms_law_holzapfel_ogden ? holzapfel_energy : guccione_energy)(
                      material->parameters, &C);
}

TEST(passive_stress_is_the_slope_of_the_energy)
{
  ms_material material;
  for (int m = 0; material_at(m, &material); m++) {
    const ms_mat3 F = random_deformation(0.1), P = stress_at(&material, F, 0, NULL);
    for (int i = 0; i < 9; i++)
      NEAR(P.at[i / 3][i % 3],
           (energy(&material, nudged(F, i, 1e-6)) - energy(&material, nudged(F, i, -1e-6))) / 2e-6,
           1e-6);
  }
}

TEST(stress_turns_with_the_observer)
{
  ms_material material;
  for (int m = 0; material_at(m, &material); m++) {
    material.viscosity = 3;
    const ms_mat3 F = random_deformation(0.1), turn = random_rotation(),
                  P = stress_at(&material, F, 10, NULL);
    const ms_mat3 turned = stress_at(&material, ms_mat3_multiply(&turn, &F), 10, NULL),
                  expected = ms_mat3_multiply(&turn, &P);
    for (int i = 0; i < 9; i++)
      NEAR(turned.at[i / 3][i % 3], expected.at[i / 3][i % 3], 1e-10);
  }
}

TEST(volumetric_energies_can_be_inverted)
{
  for (int i = 0; ms_volumetrics(i); i++) {
    const ms_volumetric *volumetric = (const ms_volumetric *)ms_volumetrics(i);
    for (int percent = 50; percent < 180; percent += 10) {
      const ms_volume_response U = volumetric->respond(percent / 100.0);
      double change;
      NEAR(ms_volumetric_invert(volumetric, U.slope, &change), percent / 100.0, 1e-11);
      NEAR(change * U.curvature, 1, 1e-7);
    }
  }
}

/* Column k of P is the force on a unit of unloaded area that faces direction k. */
TEST(active_stress_is_what_its_measure_says)
{
  const char *const names[] = {"cauchy", "kirchhoff", "first-piola", "second-piola"};
  for (int m = 0; m < MS_COUNT(names); m++) {
    ms_material material = paper_material();
    material.measure = (const ms_stress_measure *)ms_stress_measures(
        ms_family_index(ms_stress_measures, names[m]));
    const ms_mat3 F = random_deformation(0.15), columns = ms_mat3_transpose(&F);
    const ms_mat3 passive = stress_at(&material, F, 0, NULL),
                  total = stress_at(&material, F, 10, NULL);
    const double tension = 10 * pow(ms_vec3_norm(ms_mat3_row(&columns, 0)), 4);
    for (int k = 0; k < 3; k++) {
      const double stretch = ms_vec3_norm(ms_mat3_row(&columns, k));
      const double forces[] = {ms_mat3_determinant(&F) / stretch, 1 / stretch, 1, stretch};
      for (int i = 0; i < 3; i++)
        NEAR(total.at[i][k] - passive.at[i][k],
             tension * material.shares[k] * forces[m] * F.at[i][k] / stretch, 1e-12);
    }
  }
}

TEST(every_point_tangent_matches_differences)
{
  ms_material material;
  for (int m = 0; material_at(m / 4, &material); m++) {
    material.viscosity = 3;
    material.linearisation = m % 2 ? &ms_linearisation_mixed : &ms_linearisation_first;
    material.numerical = m / 2 % 2;
    const ms_mat3 F = random_deformation(0.1);
    ms_tensor4 A;
    stress_at(&material, F, 10, &A);
    for (int j = 0; j < 9; j++) {
      const ms_mat3 above = stress_at(&material, nudged(F, j, 1e-6), 10, NULL),
                    below = stress_at(&material, nudged(F, j, -1e-6), 10, NULL);
      for (int i = 0; i < 9; i++) {
        const double slope = (above.at[i / 3][i % 3] - below.at[i / 3][i % 3]) / 2e-6;
        NEAR(A.at[i / 3][i % 3][j / 3][j % 3], slope, 1e-5 * (1 + fabs(slope)));
      }
    }
  }
}

static double tangent_gap(const ms_linearisation *linearisation, bool numerical, ms_mat3 F,
                          double tension)
{
  const ms_material paper = paper_material();
  ms_material other = paper;
  other.linearisation = linearisation;
  other.numerical = numerical;
  ms_tensor4 exact, A;
  stress_at(&paper, F, tension, &exact);
  stress_at(&other, F, tension, &A);
  double gap = 0;
  for (int i = 0; i < 81; i++)
    gap = fmax(gap, fabs(A.at[i / 27][i / 9 % 3][i / 3 % 3][i % 3] -
                         exact.at[i / 27][i / 9 % 3][i / 3 % 3][i % 3]));
  return gap;
}

TEST(only_the_active_part_of_second_is_inexact)
{
  for (int i = 0; ms_linearisations(i); i++) {
    const ms_linearisation *linearisation = (const ms_linearisation *)ms_linearisations(i);
    const ms_mat3 F = random_deformation(0.15);
    const double active_gap = tangent_gap(linearisation, false, F, 10);
    NEAR(tangent_gap(linearisation, false, F, 0), 0, 1e-11);
    NEAR(tangent_gap(linearisation, true, F, 0), 0, 1e-5);
    NEAR(tangent_gap(linearisation, true, F, 10), active_gap, 1e-5);
    assert_true(linearisation == &ms_linearisation_second ? active_gap > 1 : active_gap < 1e-11);
  }
}

TEST(an_active_strain_keeps_the_volume_and_has_no_stress_of_its_own)
{
  ms_material material = paper_material();
  material.has_active_strain = true;
  material.thickening[0] = -7;
  material.thickening[1] = -5.25;
  for (int percent = -15; percent <= 5; percent++) {
    const double strain = percent / 100.0, depth = fabs(noise()),
                 size = strain / pow(1 + strain, 4),
                 normal = 1 + (-7 + 1.75 * depth) * (1 / sqrt(1 + strain) - 1);
    double stretches[3], slopes[3];
    ms_active_stretches(strain, -7 + 1.75 * depth, stretches, slopes);
    NEAR(stretches[0] * stretches[1] * stretches[2], 1, 1e-15);
    const ms_mat3 turn = random_rotation(),
                  active = {{{1 + strain, 0, 0},
                             {0, 1 / ((1 + strain) * normal), 0},
                             {0, 0, normal}}},
                  F = ms_mat3_multiply(&turn, &active);
    ms_strain total;
    ms_mat3 P;
    assert_true(ms_strain_of(&F, &total));
    ms_material_stress(
        &material, &total,
        &(ms_point_loads){.source = &(ms_active_source){&size, curved_tension}, .depth = depth}, &P,
        NULL);
    for (int i = 0; i < 9; i++)
      NEAR(P.at[i / 3][i % 3], 0, 1e-12);
  }
}

TEST(the_tangent_of_an_active_strain_matches_differences)
{
  ms_material material;
  for (int m = 0; material_at(m, &material); m += 7) {
    const ms_mat3 F = random_deformation(0.08);
    ms_tensor4 A;
    material.has_active_strain = true;
    material.thickening[0] = -4;
    material.viscosity = 3;
    stress_at(&material, F, -0.03, &A);
    for (int j = 0; j < 9; j++) {
      const ms_mat3 above = stress_at(&material, nudged(F, j, 1e-7), -0.03, NULL),
                    below = stress_at(&material, nudged(F, j, -1e-7), -0.03, NULL);
      for (int i = 0; i < 9; i++) {
        const double slope = A.at[i / 3][i % 3][j / 3][j % 3];
        NEAR(slope, (above.at[i / 3][i % 3] - below.at[i / 3][i % 3]) / 2e-7,
             1e-5 * (1 + fabs(slope)));
      }
    }
  }
}

RUN_TESTS(T(an_active_strain_keeps_the_volume_and_has_no_stress_of_its_own),
          T(the_tangent_of_an_active_strain_matches_differences),
          T(only_the_active_part_of_second_is_inexact),
          T(passive_stress_is_the_slope_of_the_energy), T(active_stress_is_what_its_measure_says),
          T(every_point_tangent_matches_differences), T(stress_turns_with_the_observer),
          T(volumetric_energies_can_be_inverted))
