#include "shapes.h"

static const double degree = M_PI / 180;

static ms_fibres rule_on(ms_pool *pool, const ms_mesh *mesh, ms_fibre_angles angles)
{
  const ms_anatomy anatomy = anatomy_of(pool, mesh);
  ms_fibres fibres = {.angles = angles};
  OK(ms_wall_fields_solve(pool, mesh, &anatomy, &fibres.fields));
  return fibres;
}

static ms_mat3 frame_at_centre(const ms_fibres *fibres, const ms_mesh *mesh, int element)
{
  return ms_fibres_frame(fibres, mesh, element, ms_element_centre(mesh->element));
}

static double angle_between_lines(ms_vec3 a, ms_vec3 b)
{
  return asin(fmin(ms_vec3_norm(ms_vec3_cross(a, b)), 1));
}

/* A flat wall with x outward and z towards the base, a quarter of the way through: the helix angle
 * is 30 degrees and the sheet angle -45. The circumference is z cross x, which is y. */
TEST(both_angles_give_the_frame_worked_out_on_paper)
{
  const ms_wall_fields fields = {.epi = 0.25,
                                 .lv = 0.75,
                                 .to_epi = {{0.1, 0, 0}},
                                 .to_lv = {{-0.1, 0, 0}},
                                 .to_base = {{0.3, 0, 2}}};
  const ms_mat3 frame = ms_wall_frame(
      &fields, (ms_fibre_angles){60 * degree, -60 * degree, -65 * degree, 15 * degree});
  const double c = sqrt(3) / 2, r = M_SQRT1_2;
  const ms_mat3 expected = {{{0, c, 0.5}, {r, r / 2, -r * c}, {-r, r / 2, -r * c}}};
  for (int i = 0; i < 9; i++)
    NEAR(frame.at[i / 3][i % 3], expected.at[i / 3][i % 3], 1e-15);
}

/* Near the base the wall is a cylinder, in which the harmonic depth goes as log(radius). */
TEST(the_helix_angle_crosses_the_wall_smoothly)
{
  MS_SCRATCH(pool);
  const double pairs[][2] = {{60, -60}, {0, -60}, {90, -90}};
  for (int trial = 0; trial < 6; trial++) {
    const double *pair = pairs[trial / 2];
    const ms_mesh mesh = make_heart(&pool, trial % 2, 2.5);
    const ms_fibres fibres =
        rule_on(&pool, &mesh, (ms_fibre_angles){pair[0] * degree, pair[1] * degree, 0, 0});
    int checked = 0;
    for (int e = 0; e < mesh.element_count; e++) {
      const ms_vec3 x = ms_mesh_element_centre(&mesh, e);
      const double radius = hypot(x.at[0], x.at[1]), depth = log(radius / 24) / log(34.0 / 24);
      const bool in_septum = trial % 2 && x.at[0] > 0.93 * radius && radius < 34;
      if (x.at[2] < -4 || (trial % 2 && x.at[0] > -10 && !in_septum))
        continue;
      const double helix =
          degree * (in_septum ? pair[0] * (1 - 2 * depth) : pair[0] + depth * (pair[1] - pair[0]));
      const ms_vec3 expected = {
          {-cos(helix) * x.at[1] / radius, cos(helix) * x.at[0] / radius, sin(helix)}};
      const ms_mat3 frame = frame_at_centre(&fibres, &mesh, e);
      NEAR(angle_between_lines(ms_mat3_row(&frame, 0), expected) / degree, 0, 3);
      checked++;
    }
    assert_true(checked > 100);
  }
}

TEST(frames_are_orthonormal_everywhere_the_apex_included)
{
  MS_SCRATCH(pool);
  for (int with_right = 0; with_right < 2; with_right++) {
    const ms_mesh mesh = make_heart(&pool, with_right, 7);
    ms_fibres fibres = rule_on(&pool, &mesh, (ms_fibre_angles){1, -1, -0.5, 0.4});
    OK(ms_fibres_perturb(&pool, &mesh, 0.1, 1, &fibres));
    for (int corner = 0; corner < 8 * mesh.element_count; corner++) {
      const ms_mat3 frame =
          ms_fibres_frame(&fibres, &mesh, corner / 8, mesh.element->locals[corner % 8]);
      const ms_mat3 transpose = ms_mat3_transpose(&frame),
                    product = ms_mat3_multiply(&frame, &transpose);
      for (int i = 0; i < 9; i++)
        NEAR(product.at[i / 3][i % 3], i % 4 == 0, 1e-12);
      NEAR(ms_mat3_determinant(&frame), 1, 1e-12);
    }
  }
}

TEST(fibres_and_sites_turn_with_the_mesh)
{
  MS_SCRATCH(pool);
  const ms_fibre_angles angles = {1, -1, -0.5, 0.4};
  const ms_mat3 turn = random_rotation();
  const ms_vec3 shift = random_vector(300);
  ms_mesh still = make_heart(&pool, true, 7), moved = make_heart(&pool, true, 7);
  move_mesh(&moved, &turn, shift);
  const ms_fibres before = rule_on(&pool, &still, angles), after = rule_on(&pool, &moved, angles);
  for (int e = 0; e < still.element_count; e++) {
    const ms_mat3 a = frame_at_centre(&before, &still, e), b = frame_at_centre(&after, &moved, e);
    for (int k = 0; k < 3; k++)
      NEAR(angle_between_lines(ms_mat3_apply(&turn, ms_mat3_row(&a, k)), ms_mat3_row(&b, k)), 0,
           1e-7);
  }
  const ms_anatomy first = anatomy_of(&pool, &still), second = anatomy_of(&pool, &moved);
  for (int i = 0; i <= 12; i++) {
    const ms_vec3 site = ms_anatomy_site(&first, &first.lv, still.nodes, i / 12.0, i * M_PI / 6);
    const ms_vec3 expected = ms_vec3_add(ms_mat3_apply(&turn, site), 1, shift);
    NEAR(site.at[2], -68 * (1 - i / 12.0), 0.3);
    NEAR(ms_vec3_distance(ms_anatomy_site(&second, &second.lv, moved.nodes, i / 12.0, i * M_PI / 6),
                          expected),
         0, 1e-6);
  }
  NEAR(ms_anatomy_site(&first, &first.rv, still.nodes, 1, 0).at[0], 24 + 10 + 20, 0.01);
  NEAR(ms_anatomy_site(&first, &first.lv, still.nodes, 1, M_PI_2).at[1], 24, 0.2);
}

RUN_TESTS(T(both_angles_give_the_frame_worked_out_on_paper),
          T(the_helix_angle_crosses_the_wall_smoothly),
          T(frames_are_orthonormal_everywhere_the_apex_included),
          T(fibres_and_sites_turn_with_the_mesh))
