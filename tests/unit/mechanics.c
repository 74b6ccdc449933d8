#include "base/vector.h"
#include "mech/mech.h"
#include "shapes.h"

static const ms_material paper = {
    &ms_law_sundnes2014, &ms_linearisation_first, {0.45, 20, 5, 8, 50}, {1, 0.4, 0.15}, false};

static ms_active curved_tension(const void *context, int point, double stretch)
{
  (void)point;
  const double size = *(const double *)context;
  return (ms_active){size * pow(stretch, 4), 4 * size * pow(stretch, 3)};
}

static ms_mat3 stress_at(const ms_material *material, ms_mat3 F, double tension, ms_tensor4 *A)
{
  ms_strain strain;
  ms_mat3 P;
  assert_true(ms_strain_of(&F, &strain));
  ms_material_stress(material, &strain, &(ms_active_source){&tension, curved_tension}, 0, &P, A);
  return P;
}

static ms_mat3 random_deformation(void)
{
  ms_mat3 F = random_rotation();
  for (int i = 0; i < 9; i++)
    F.at[i / 3][i % 3] += 0.15 * noise();
  return F;
}

static ms_mat3 nudged(ms_mat3 F, int entry, double change)
{
  F.at[entry / 3][entry % 3] += change;
  return F;
}

/* Equations 13 and 14 of the paper, written out. */
static double energy(ms_mat3 F)
{
  const ms_mat3 transpose = ms_mat3_transpose(&F), C = ms_mat3_multiply(&transpose, &F);
  const double ff = (C.at[0][0] - 1) / 2, ss = (C.at[1][1] - 1) / 2, nn = (C.at[2][2] - 1) / 2;
  const double fs = C.at[0][1] / 2, fn = C.at[0][2] / 2, sn = C.at[1][2] / 2,
               J = ms_mat3_determinant(&F);
  const double W =
      20 * ff * ff + 5 * (ss * ss + nn * nn + 2 * sn * sn) + 8 * (2 * fs * fs + 2 * fn * fn);
  return 0.45 / 2 * (exp(W) - 1) + 50 * (J * log(J) - J + 1);
}

TEST(passive_stress_is_the_slope_of_the_energy)
{
  for (int trial = 0; trial < 20; trial++) {
    const ms_mat3 F = random_deformation(), P = stress_at(&paper, F, 0, NULL);
    for (int i = 0; i < 9; i++)
      NEAR(P.at[i / 3][i % 3], (energy(nudged(F, i, 1e-6)) - energy(nudged(F, i, -1e-6))) / 2e-6,
           1e-6);
  }
}

TEST(active_cauchy_stress_lies_along_the_deformed_directions)
{
  const ms_mat3 F = random_deformation(), columns = ms_mat3_transpose(&F);
  const ms_mat3 passive = stress_at(&paper, F, 0, NULL), total = stress_at(&paper, F, 10, NULL);
  const ms_mat3 without = ms_mat3_multiply(&passive, &columns),
                with = ms_mat3_multiply(&total, &columns);
  const double tension = 10 * pow(ms_vec3_norm(ms_mat3_row(&columns, 0)), 4);
  ms_mat3 expected = {0};
  for (int k = 0; k < 3; k++)
    ms_mat3_add_outer(&expected, tension * paper.shares[k], ms_vec3_unit(ms_mat3_row(&columns, k)),
                      ms_vec3_unit(ms_mat3_row(&columns, k)));
  for (int i = 0; i < 9; i++)
    NEAR((with.at[i / 3][i % 3] - without.at[i / 3][i % 3]) / ms_mat3_determinant(&F),
         expected.at[i / 3][i % 3], 1e-12);
}

TEST(the_point_tangent_matches_differences)
{
  for (int trial = 0; trial < 20; trial++) {
    const ms_mat3 F = random_deformation();
    ms_tensor4 A;
    stress_at(&paper, F, 10, &A);
    for (int j = 0; j < 9; j++) {
      const ms_mat3 above = stress_at(&paper, nudged(F, j, 1e-6), 10, NULL),
                    below = stress_at(&paper, nudged(F, j, -1e-6), 10, NULL);
      for (int i = 0; i < 9; i++)
        NEAR(A.at[i / 3][i % 3][j / 3][j % 3],
             (above.at[i / 3][i % 3] - below.at[i / 3][i % 3]) / 2e-6, 1e-5);
    }
  }
}

static double tangent_gap(const ms_linearisation *linearisation, bool numerical, ms_mat3 F,
                          double tension)
{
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
    const ms_mat3 F = random_deformation();
    const double active_gap = tangent_gap(linearisation, false, F, 10);
    NEAR(tangent_gap(linearisation, false, F, 0), 0, 1e-11);
    NEAR(tangent_gap(linearisation, true, F, 0), 0, 1e-5);
    NEAR(tangent_gap(linearisation, true, F, 10), active_gap, 1e-5);
    assert_true(linearisation == &ms_linearisation_second ? active_gap > 1 : active_gap < 1e-11);
  }
}

static ms_cavity_equation elastic_lid(const void *context, int cavity, double volume,
                                      double pressure)
{
  (void)context;
  return (ms_cavity_equation){volume + 0.01 * (cavity + 1) * pressure, 1, 0.01 * (cavity + 1)};
}

static void check_tangent(ms_pool *pool, const ms_mech_model *model)
{
  const double tension = 5, h = 1e-6;
  const ms_mech_loads loads = {1, {&tension, curved_tension}, NULL, elastic_lid};
  ms_mech_equations *e = ARRAY(pool, ms_mech_equations, 1);
  OK(ms_mech_equations_create(pool, model, e));
  const size_t n = e->size;
  double *x = ARRAY(pool, double, n), *direction = ARRAY(pool, double, n),
         *product = ARRAY(pool, double, n);
  double *above = ARRAY(pool, double, n), *below = ARRAY(pool, double, n);
  for (size_t i = 0; i < n; i++) {
    x[i] = i < e->displacement_count ? 0.01 * e->length * noise() : 2 + noise();
    direction[i] = noise();
  }
  ms_supports_project(&e->supports, (ms_vec3 *)direction);
  assert_int_equal(ms_mech_equations_evaluate(e, &loads, x, true, above), -1);
  ms_bordered_apply(&e->tangent, direction, product);
  ms_vector_combine(n, h, direction, 1, x);
  ms_mech_equations_evaluate(e, &loads, x, false, above);
  ms_vector_combine(n, -2 * h, direction, 1, x);
  ms_mech_equations_evaluate(e, &loads, x, false, below);
  for (size_t i = 0; i < n; i++)
    NEAR(product[i], (above[i] - below[i]) / (2 * h), 1e-4);
}

TEST(the_whole_tangent_matches_differences)
{
  MS_SCRATCH(pool);
  ms_fibres fibres;
  for (int k = 0; k < 3; k++) {
    const bool heart = k == 2;
    const ms_mesh mesh = heart ? make_heart(&pool, true, 20)
                               : make_slab(&pool, (ms_vec3){{6, 4, 4}}, 2, both_elements[k], 0.1);
    const ms_boundary boundaries[] = {
        {surface_of(&pool, &mesh, heart ? "base" : "xmin"), MS_SUPPORT_SLIDING, 0, 0},
        {surface_of(&pool, &mesh, heart ? "epi" : "zmax"), MS_SUPPORT_FREE, 3, 2}};
    const ms_cavity cavities[] = {cavity_of(&pool, &mesh, heart ? "lv" : "ymin,ymax,zmin,zmax"),
                                  cavity_of(&pool, &mesh, heart ? "rv" : "xmax,ymax")};
    OK(ms_fibres_uniform(random_vector(1), random_vector(1), &fibres));
    OK(ms_fibres_perturb(&pool, &mesh, 1, 1, &fibres));
    check_tangent(&pool, &(ms_mech_model){&mesh, &fibres, &paper, 2, 2, boundaries, cavities});
  }
}

typedef struct {
  ms_mech *mech;
  ms_mech_state state;
  ms_newton_counts counts;
} solution;

static ms_status solve(ms_pool *pool, const ms_mech_model *model, double tension, double reduction,
                       solution *s)
{
  const ms_mech_loads loads = {.time = 1, .active = {&tension, curved_tension}};
  *s = (solution){0};
  OK(ms_mech_create(pool, model, &(ms_newton_settings){reduction, 1e-14, 20, false, true},
                    &s->mech));
  OK(ms_mech_declare(s->mech, &(ms_state_table){.pool = pool}, &s->state));
  ms_mech_predict(s->mech, &s->state, 1);
  MS_TRY(ms_mech_solve(s->mech, &s->state, &loads, &s->counts));
  ms_mech_accept(s->mech, &s->state, 1);
  return MS_OK;
}

/* A pressure p all round gives Cauchy stress -p, and with no shear stiffness Ccompr ln J = -p. */
TEST(pressure_follows_a_distorted_free_block)
{
  MS_SCRATCH(pool);
  ms_material soft = paper;
  soft.parameters[0] = 1e-5;
  for (int k = 0; k < 2; k++) {
    const ms_mesh mesh = make_slab(&pool, (ms_vec3){{3, 2, 2}}, 1, both_elements[k], 0.15);
    const ms_boundary all = {surface_of(&pool, &mesh, NULL), MS_SUPPORT_FREE, 0.01, 0};
    ms_fibres fibres;
    solution s;
    OK(ms_fibres_uniform(random_vector(1), random_vector(1), &fibres));
    OK(solve(&pool, &(ms_mech_model){&mesh, &fibres, &soft, 1, 0, &all, NULL}, 0, 1e-9, &s));
    ms_mesh squeezed = mesh;
    squeezed.nodes = s.mech->equations.positions;
    assert_int_equal(s.mech->equations.supports.motion_count, 6);
    NEAR(log(ms_mesh_measure(&squeezed).volume / ms_mesh_measure(&mesh).volume) / (-0.01 / 50), 1,
         1e-5);
  }
}

TEST(a_free_block_shortens_evenly_and_stays_in_place)
{
  MS_SCRATCH(pool);
  for (int k = 0; k < 2; k++) {
    const ms_mesh mesh = make_slab(&pool, (ms_vec3){{3, 2, 2}}, 1, both_elements[k], 0.15);
    const ms_vec3 fibre = random_vector(1), sheet = random_vector(1);
    ms_fibres fibres;
    solution s[2];
    for (int negated = 0; negated < 2; negated++) {
      OK(ms_fibres_uniform(ms_vec3_scale(1 - 2 * negated, fibre), sheet, &fibres));
      OK(solve(&pool, &(ms_mech_model){.mesh = &mesh, .fibres = &fibres, .material = &paper}, 1,
               1e-10, &s[negated]));
    }
    assert_true(s[0].state.stretch[0] < 0.97);
    for (int p = 0; p < s[0].mech->equations.body.point_count; p++)
      NEAR(s[1].state.stretch[p], s[0].state.stretch[0], 1e-9);
    double *volumes;
    ms_vec3 drift = {0};
    OK(ms_mesh_node_volumes(&pool, &mesh, &volumes));
    for (int n = 0; n < mesh.node_count; n++)
      drift = ms_vec3_add(drift, volumes[n], ((const ms_vec3 *)s[0].state.unknowns)[n]);
    NEAR(ms_vec3_norm(drift), 0, 1e-10);
  }
}

TEST(supports_hold_what_they_should_and_newton_is_quadratic)
{
  MS_SCRATCH(pool);
  ms_mesh mesh = make_slab(&pool, (ms_vec3){{4, 2, 2}}, 1, &ms_hexahedron, 0);
  const ms_mat3 turn = random_rotation(), axes = ms_mat3_transpose(&turn);
  move_mesh(&mesh, &turn, random_vector(50));
  ms_fibres fibres;
  OK(ms_fibres_uniform(random_vector(1), random_vector(1), &fibres));
  const struct {
    ms_support first, second;
    int free_motions;
  } cases[] = {{MS_SUPPORT_FIXED, MS_SUPPORT_FREE, 0},
               {MS_SUPPORT_SLIDING, MS_SUPPORT_FREE, 3},
               {MS_SUPPORT_SLIDING, MS_SUPPORT_SLIDING, 1}};
  for (int c = 0; c < MS_COUNT(cases); c++) {
    const ms_boundary sides[] = {{surface_of(&pool, &mesh, "xmin"), cases[c].first, 0, 0},
                                 {surface_of(&pool, &mesh, "ymin"), cases[c].second, 0, 0}};
    const ms_mech_model model = {&mesh, &fibres, &paper, 2, 0, sides, NULL};
    solution loose, tight;
    OK(solve(&pool, &model, 0.5, 1e-3, &loose));
    OK(solve(&pool, &model, 0.5, 1e-10, &tight));
    assert_in_range(tight.counts.iterations - loose.counts.iterations, 1, 2);
    assert_int_equal(tight.mech->equations.supports.motion_count, cases[c].free_motions);
    double farthest = 0;
    for (int i = 0; i < sides[0].surface.node_count; i++) {
      const ms_vec3 u = ((const ms_vec3 *)tight.state.unknowns)[sides[0].surface.nodes[i]];
      NEAR(ms_vec3_dot(u, ms_mat3_row(&axes, 0)), 0, 1e-13);
      farthest = fmax(farthest, ms_vec3_norm(u));
    }
    assert_true(cases[c].first == MS_SUPPORT_FIXED ? farthest == 0 : farthest > 0.01);
  }
}

TEST(a_failure_says_where)
{
  MS_SCRATCH(pool);
  const ms_mesh mesh = make_slab(&pool, (ms_vec3){{2, 1, 1}}, 1, &ms_hexahedron, 0);
  ms_fibres fibres;
  solution s;
  OK(ms_fibres_uniform(random_vector(1), random_vector(1), &fibres));
  FAILS(solve(&pool, &(ms_mech_model){.mesh = &mesh, .fibres = &fibres, .material = &paper}, NAN,
              1e-6, &s),
        "not finite at (0.5, 0.5, 0.5) mm");
}

RUN_TESTS(T(only_the_active_part_of_second_is_inexact),
          T(passive_stress_is_the_slope_of_the_energy),
          T(active_cauchy_stress_lies_along_the_deformed_directions),
          T(the_point_tangent_matches_differences), T(the_whole_tangent_matches_differences),
          T(pressure_follows_a_distorted_free_block),
          T(a_free_block_shortens_evenly_and_stays_in_place),
          T(supports_hold_what_they_should_and_newton_is_quadratic), T(a_failure_says_where))
