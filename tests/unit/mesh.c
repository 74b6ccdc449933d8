#include "mesh/assemble.h"
#include "shapes.h"
#include "splitting/transfer.h"

static const ms_vec3 box = {{4, 3, 2}};
/* The ventricle of Land et al. 2015. A cap is the part below z of a spheroid with half axes a, a
 * and c. */
static const ms_ventricle_shape land = {
    .radius = 7, .length = 17, .wall = 3, .apex_wall = 3, .base_height = 5};
#define CAP_VOLUME(a, c, z)                                                                        \
  (M_PI * (a) * (a) * ((z) - (z) * (z) * (z) / (3 * (c) * (c)) + 2 * (c) / 3))
static const double land_cavity = CAP_VOLUME(7.0, 17.0, 5.0),
                    land_whole = CAP_VOLUME(10.0, 20.0, 5.0);

TEST(refinement_keeps_volume_surfaces_and_shape)
{
  MS_SCRATCH(pool);
  for (int k = 0; k < 2; k++) {
    const ms_mesh coarse = make_slab(&pool, box, 1, solids[k], 0.15);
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
  double errors[2];
  for (int i = 0; i < 2; i++) {
    ms_mesh mesh = make_ventricles(&pool, land, i ? 0.55 : 1.1, &ms_hexahedron);
    const ms_cavity cavity = cavity_of(&pool, &mesh, "lv");
    const double volume = ms_cavity_volume(&cavity, mesh.nodes, NULL);
    const ms_mat3 turn = random_rotation();
    move_mesh(&mesh, &turn, random_vector(500));
    NEAR(ms_cavity_volume(&cavity, mesh.nodes, NULL), volume, 1e-8);
    errors[i] = 1 - volume / land_cavity;
  }
  NEAR((4 * errors[1] - errors[0]) / 3, 0, 2e-4);
  NEAR(errors[0] / errors[1], 4, 0.5);
}

TEST(curved_elements_fit_the_wall_and_refinement_follows_them)
{
  MS_SCRATCH(pool);
  for (int k = 2; k < 4; k++) {
    const ms_mesh mesh = make_ventricles(&pool, land, 2, solids[k]);
    const ms_cavity cavity = cavity_of(&pool, &mesh, "lv");
    const double wall = ms_mesh_measure(&mesh).volume;
    NEAR(ms_cavity_volume(&cavity, mesh.nodes, NULL) / land_cavity, 1, 2e-4);
    NEAR(wall / (land_whole - land_cavity), 1, 2e-4);
    ms_hierarchy hierarchy;
    ms_mesh finer;
    OK(ms_mesh_subdivide(&pool, &mesh, 1, &finer));
    NEAR(ms_mesh_measure(&finer).volume / wall, 1, 1e-5);
    OK(ms_hierarchy_create(&pool, &mesh, 2, &hierarchy));
    NEAR((wall - ms_mesh_measure(&hierarchy.meshes[1]).volume) /
             (wall - ms_mesh_measure(&hierarchy.meshes[2]).volume),
         4, 0.1);
  }
}

static double monomial_integral(const ms_element *kind, const int *powers)
{
  double value = 1;
  for (int d = 0; d < 3 && d < kind->dimension; d++)
    value *= kind->is_simplex ? tgamma(powers[d] + 1) : 1.0 / (powers[d] + 1);
  return kind->is_simplex ? value / tgamma(powers[0] + powers[1] + powers[2] + kind->dimension + 1)
                          : value;
}

TEST(mass_rules_are_exact_and_shapes_belong_to_their_nodes)
{
  const ms_element *const kinds[] = {&ms_line, &ms_triangle, &ms_quadrilateral, &ms_tetrahedron,
                                     &ms_hexahedron};
  for (int k = 0; k < 2 * MS_COUNT(kinds); k++) {
    const ms_element *kind = k % 2 ? kinds[k / 2]->quadratic : kinds[k / 2];
    for (int a = 0; a < kind->node_count; a++) {
      ms_shape shape;
      ms_element_shape(kind, kind->locals[a], &shape);
      for (int b = 0; b < kind->node_count; b++)
        NEAR(shape.value[b], a == b, 1e-14);
    }
    for (int i = 0; i < pow(5, kind->dimension); i++) {
      const int powers[3] = {i % 5, i / 5 % 5, i / 25};
      double sum = 0;
      for (int q = 0; q < kind->mass_rule.count; q++) {
        const double *x = kind->mass_rule.points[q].local.at;
        sum += kind->mass_rule.points[q].weight * pow(x[0], powers[0]) * pow(x[1], powers[1]) *
               pow(x[2], powers[2]);
      }
      if (powers[0] + powers[1] + powers[2] <= 2 * kind->order)
        NEAR(sum, monomial_integral(kind, powers), 1e-14);
    }
  }
}

TEST(products_are_the_same_with_repeated_stencils)
{
  MS_SCRATCH(pool);
  const ms_mesh coarse = make_slab(&pool, (ms_vec3){{9, 3, 2}}, 1, &ms_hexahedron, 0);
  ms_hierarchy hierarchy;
  ms_matrix plain;
  OK(ms_hierarchy_create(&pool, &coarse, 1, &hierarchy));
  const ms_mesh *mesh = ms_hierarchy_finest(&hierarchy);
  OK(ms_mesh_matrix(&pool, mesh, &plain));
  for (int e = 0; e < mesh->element_count; e++)
    ms_mesh_add_mass(mesh, e, MS_MASS_CONSISTENT, &plain);
  plain.values[plain.start[mesh->node_count / 2] + 3] *= 1.001;
  ms_matrix fast = plain;
  OK(ms_matrix_allow_runs(&pool, &fast));
  double *x = ARRAY(&pool, double, plain.rows), *y = ARRAY(&pool, double, plain.rows);
  int longest = 0, models = 0;
  for (int n = 0; n < plain.rows; n++) {
    x[n] = noise();
    longest = fast.runs[n].length > longest ? fast.runs[n].length : longest;
    models += fast.runs[n].model == n;
  }
  assert_true(longest > 10 && models < 7 * 5 * 2); /* a line of nodes has three stencils */
  ms_matrix_apply(&plain, x, y);
  ms_matrix_residual(&fast, y, x, y);
  for (int n = 0; n < plain.rows; n++)
    NEAR(y[n], 0, 1e-14);
}

TEST(each_opening_gets_its_own_lid)
{
  MS_SCRATCH(pool);
  for (int k = 0; k < 2; k++) {
    const ms_mesh mesh = make_slab(&pool, box, 1, solids[k], 0);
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

TEST(an_irregular_ventricle_is_closed_and_converges)
{
  MS_SCRATCH(pool);
  ms_ventricle_shape shape = land;
  shape.irregular = true;
  for (int i = 0; i < 7; i++) {
    const double spacing = 6 * pow(0.7, i);
    const ms_mesh mesh = make_ventricles(&pool, shape, spacing, &ms_tetrahedron);
    const ms_cavity cavity = cavity_of(&pool, &mesh, "lv");
    const double allowed = 0.012 * spacing * spacing;
    assert_int_equal(surface_of(&pool, &mesh, "lv, epi, base").face_count,
                     surface_of(&pool, &mesh, NULL).face_count);
    NEAR(ms_cavity_volume(&cavity, mesh.nodes, NULL) / land_cavity, 1, allowed);
    NEAR(ms_mesh_measure(&mesh).volume / (land_whole - land_cavity), 1, allowed);
  }
}

TEST(points_are_found_in_distorted_elements)
{
  MS_SCRATCH(pool);
  for (int k = 0; k < MS_COUNT(solids); k++) {
    const ms_mesh mesh = make_slab(&pool, box, 1, solids[k], k < 2 ? 0.2 : 0.04);
    ms_mesh_location location;
    for (int i = 0; i < 50; i++) {
      const ms_vec3 point = ms_vec3_add(random_vector(0.7), 0.5, box);
      assert_true(ms_mesh_locate(&mesh, point, &location));
      for (int d = 0; d < 3; d++) {
        NEAR(location.local.at[d], 0.5, 0.5 + 1e-9);
        NEAR(ms_mesh_interpolate(&mesh, &location, 3, &mesh.nodes->at[d]), point.at[d], 1e-9);
      }
    }
    assert_false(ms_mesh_locate(&mesh, (ms_vec3){{2, 1.5, 2.6}}, &location));
  }
}

/* A straight line's mean over a point's part of its element is its value at the part's centre. */
TEST(transfers_are_local_averages)
{
  MS_SCRATCH(pool);
  for (int trial = 0; trial < 6; trial++) {
    const ms_mesh coarse = make_slab(&pool, box, 1, solids[trial % 2], 0);
    const ms_quadrature *rule = &coarse.element->stiffness_rule;
    const ms_vec3 slope = {{1, 2, 3}};
    ms_hierarchy hierarchy;
    ms_transfer transfer;
    OK(ms_hierarchy_create(&pool, &coarse, trial / 2, &hierarchy));
    OK(ms_transfer_between(&pool, &hierarchy, NULL, &transfer));
    const ms_mesh *fine = ms_hierarchy_finest(&hierarchy);
    double *nodal = ARRAY(&pool, double, fine->node_count),
           *points = ARRAY(&pool, double, transfer.to_points.rows);
    for (int n = 0; n < fine->node_count; n++)
      nodal[n] = ms_vec3_dot(slope, fine->nodes[n]);
    ms_transfer_to_points(&transfer, nodal, points);
    for (int p = 0; p < coarse.element_count * rule->count; p++) {
      const ms_vec3 outward =
          ms_vec3_subtract(rule->points[p % rule->count].local, ms_element_centre(coarse.element));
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

RUN_TESTS(T(curved_elements_fit_the_wall_and_refinement_follows_them),
          T(mass_rules_are_exact_and_shapes_belong_to_their_nodes),
          T(products_are_the_same_with_repeated_stencils),
          T(refinement_keeps_volume_surfaces_and_shape),
          T(a_cavity_has_the_analytic_volume_wherever_it_lies), T(each_opening_gets_its_own_lid),
          T(two_ventricles_are_sound_at_any_spacing),
          T(an_irregular_ventricle_is_closed_and_converges),
          T(points_are_found_in_distorted_elements), T(transfers_are_local_averages))
