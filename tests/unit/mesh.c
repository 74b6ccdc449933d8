#include "shapes.h"
#include "splitting/transfer.h"

static const ms_vec3 box = {{4, 3, 2}};

TEST(refinement_keeps_volume_surfaces_and_shape)
{
  MS_SCRATCH(pool);
  for (int k = 0; k < 2; k++) {
    const ms_mesh coarse = make_slab(&pool, box, 1, both_elements[k], 0.15);
    ms_hierarchy hierarchy;
    OK(ms_hierarchy_create(&pool, &coarse, 2, &hierarchy));
    const ms_mesh *fine = ms_hierarchy_finest(&hierarchy);
    assert_int_equal(fine->node_count, 17 * 13 * 9);
    NEAR(ms_mesh_measure(fine).volume, ms_mesh_measure(&coarse).volume, 1e-11);
    assert_true(ms_mesh_measure(fine).least_quality > 0.5 * ms_mesh_measure(&coarse).least_quality);
    const ms_cavity inside = cavity_of(&pool, fine, NULL);
    assert_int_equal(inside.rim_count, 0);
    NEAR(-ms_cavity_volume(&inside, fine->nodes, NULL), ms_mesh_measure(fine).volume, 1e-11);
    assert_int_equal(surface_of(&pool, fine, "xmax, 5").face_count, 16 * (6 + 12) * (k + 1));
  }
}

TEST(a_cavity_has_the_analytic_volume_wherever_it_lies)
{
  MS_SCRATCH(pool);
  const double a = 7, c = 17, z = 5,
               exact = M_PI * a * a * (z - z * z * z / (3 * c * c) + 2 * c / 3);
  double errors[2];
  for (int i = 0; i < 2; i++) {
    ms_mesh mesh;
    OK(ms_generate_ellipsoid(&pool, &(ms_ventricle_shape){a, c, 3, 3, z, 0, 0, i ? 0.55 : 1.1},
                             &mesh));
    const ms_cavity cavity = cavity_of(&pool, &mesh, "lv");
    const double volume = ms_cavity_volume(&cavity, mesh.nodes, NULL);
    const ms_mat3 turn = random_rotation();
    move_mesh(&mesh, &turn, random_vector(500));
    NEAR(ms_cavity_volume(&cavity, mesh.nodes, NULL), volume, 1e-8);
    errors[i] = 1 - volume / exact;
  }
  NEAR((4 * errors[1] - errors[0]) / 3, 0, 2e-4);
  NEAR(errors[0] / errors[1], 4, 0.5);
}

TEST(each_opening_gets_its_own_lid)
{
  MS_SCRATCH(pool);
  for (int k = 0; k < 2; k++) {
    const ms_mesh mesh = make_slab(&pool, box, 1, both_elements[k], 0);
    const ms_cavity tube = cavity_of(&pool, &mesh, "ymin,ymax,zmin,zmax");
    assert_int_equal(tube.rim_count, 2);
    NEAR(ms_cavity_volume(&tube, mesh.nodes, NULL), -24, 1e-12);
  }
}

TEST(two_ventricles_are_sound_at_any_spacing)
{
  MS_SCRATCH(pool);
  const double spacings[] = {50, 9, 4, 2.3};
  for (int i = 0; i < MS_COUNT(spacings); i++) {
    const ms_mesh mesh = make_heart(&pool, true, spacings[i]);
    int pieces;
    OK(ms_mesh_count_pieces(&mesh, &pieces));
    assert_int_equal(pieces, 1);
    assert_true(ms_mesh_measure(&mesh).least_quality > 0.2);
    assert_int_equal(surface_of(&pool, &mesh, "lv,rv,epi,base").face_count, mesh.face_count);
    assert_int_equal(cavity_of(&pool, &mesh, "rv").rim_count, 1);
    const ms_surface base = surface_of(&pool, &mesh, "base");
    NEAR(ms_surface_measure(&base, mesh.nodes).normal.at[2], 1, 1e-12);
  }
}

TEST(points_are_found_in_distorted_elements)
{
  MS_SCRATCH(pool);
  for (int k = 0; k < 2; k++) {
    const ms_mesh mesh = make_slab(&pool, box, 1, both_elements[k], 0.2);
    ms_mesh_location location;
    for (int i = 0; i < 50; i++) {
      const ms_vec3 point = ms_vec3_add(random_vector(0.7), 0.5, box);
      ms_vec3 found = {0};
      assert_true(ms_mesh_locate(&mesh, point, &location));
      for (int a = 0; a < mesh.element->node_count; a++) {
        assert_true(location.weights[a] > -1e-9);
        found = ms_vec3_add(found, location.weights[a],
                            mesh.nodes[ms_mesh_element(&mesh, location.element)[a]]);
      }
      NEAR(ms_vec3_distance(found, point), 0, 1e-9);
    }
    assert_false(ms_mesh_locate(&mesh, (ms_vec3){{2, 1.5, 2.6}}, &location));
  }
}

/* A straight line's mean over a point's part of its element is its value at the part's centre. */
TEST(transfers_are_local_averages)
{
  MS_SCRATCH(pool);
  for (int trial = 0; trial < 6; trial++) {
    const ms_mesh coarse = make_slab(&pool, box, 1, both_elements[trial % 2], 0);
    const ms_quadrature *rule = &coarse.element->stiffness_rule;
    const ms_vec3 slope = {{1, 2, 3}};
    ms_hierarchy hierarchy;
    ms_transfer transfer;
    OK(ms_hierarchy_create(&pool, &coarse, trial / 2, &hierarchy));
    OK(ms_transfer_create(&pool, &hierarchy, &transfer));
    const ms_mesh *fine = ms_hierarchy_finest(&hierarchy);
    double *nodal = ARRAY(&pool, double, fine->node_count),
           *points = ARRAY(&pool, double, transfer.to_points.rows);
    for (int n = 0; n < fine->node_count; n++)
      nodal[n] = ms_vec3_dot(slope, fine->nodes[n]);
    ms_transfer_to_points(&transfer, nodal, points);
    for (int p = 0; p < coarse.element_count * rule->count; p++) {
      const ms_vec3 outward =
          ms_vec3_subtract(rule->points[p % rule->count], ms_element_centre(coarse.element));
      const ms_vec3 centre = ms_vec3_add(ms_mesh_element_centre(&coarse, p / rule->count),
                                         trial < 2 ? 1 : sqrt(3) / 2, outward);
      NEAR(points[p], ms_vec3_dot(slope, centre), 1e-12);
    }
    for (int n = 0; n < transfer.to_nodes.start[fine->node_count]; n++)
      assert_true(transfer.to_nodes.values[n] >= 0 && transfer.to_points.values[n] >= 0);
    ms_transfer_to_nodes(&transfer, points, nodal);
    for (int n = 0; n < fine->node_count; n++)
      NEAR(nodal[n], ms_vec3_dot(slope, fine->nodes[n]), 0.5 * 6 + 1e-12);
  }
}

RUN_TESTS(T(refinement_keeps_volume_surfaces_and_shape),
          T(a_cavity_has_the_analytic_volume_wherever_it_lies), T(each_opening_gets_its_own_lid),
          T(two_ventricles_are_sound_at_any_spacing), T(points_are_found_in_distorted_elements),
          T(transfers_are_local_averages))
