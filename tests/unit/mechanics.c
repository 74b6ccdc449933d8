#include "base/vector.h"
#include "materials.h"
#include "mech/mech.h"
#include "mech/pressure.h"
#include "mech/stress.h"
#include "mesh/order.h"
#include "shapes.h"

static ms_cavity_equation elastic_lid(const void *context, int cavity, double volume,
                                      double pressure)
{
  (void)context;
  return (ms_cavity_equation){volume + 0.01 * (cavity + 1) * pressure, 1, 0.01 * (cavity + 1)};
}

typedef struct {
  const ms_element *kind;
  ms_pressure_space pressure;
  ms_material material;
} variant;

/* Every law on every element; those with a continuous pressure both compressible and not. */
static bool variant_at(int index, variant *v)
{
  const ms_law *law = (const ms_law *)ms_laws(index / 16);
  if (!law)
    return false;
  const ms_pressure_space spaces[] = {MS_PRESSURE_NONE, MS_PRESSURE_CONSTANT, MS_PRESSURE_LINEAR,
                                      MS_PRESSURE_LINEAR};
  const double mixed[] = {0, 70, 70, INFINITY};
  *v = (variant){solids[index / 4 % 4], spaces[index % 4], material_of(law)};
  v->material.mixed_bulk = mixed[index % 4];
  return true;
}

/* Quadratic elements come out curved. */
static ms_mesh distorted_block(ms_pool *pool, const ms_element *kind)
{
  return make_slab(pool, (ms_vec3){{3, 2, 2}}, 1, kind, kind->order == 1 ? 0.15 : 0.03);
}

static void check_tangent(ms_pool *pool, const ms_mech_model *model)
{
  const double tension = 5, h = 1e-7;
  const ms_mech_loads loads = {
      .time = 1, .active = {&tension, curved_tension}, .cavity_law = elastic_lid};
  ms_mech_equations *e = ARRAY(pool, ms_mech_equations, 1);
  OK(ms_mech_equations_create(pool, model, e));
  e->rate_factor = 0.7;
  const size_t n = e->size;
  double *x = ARRAY(pool, double, n), *direction = ARRAY(pool, double, n),
         *product = ARRAY(pool, double, n);
  double *above = ARRAY(pool, double, n), *below = ARRAY(pool, double, n);
  for (size_t i = 0; i < n; i++) {
    x[i] = i < e->core_size ? 0.005 * e->length * noise() : 2 + noise();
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
  variant v;
  for (int i = -1; variant_at(i < 0 ? 0 : i, &v); i++) {
    MS_SCRATCH(pool);
    const bool heart = i < 0, moving = !heart;
    const ms_mesh mesh = heart ? make_heart(&pool, true, 20) : distorted_block(&pool, v.kind);
    const ms_boundary boundaries[] = {{.surface = surface_of(&pool, &mesh, heart ? "base" : "xmin"),
                                       .support = MS_SUPPORT_SLIDING},
                                      {.surface = surface_of(&pool, &mesh, heart ? "epi" : "zmax"),
                                       .pressure = 3,
                                       .ramp = 2,
                                       .traction = {{1, 2, 3}}},
                                      {.surface = surface_of(&pool, &mesh, heart ? "epi" : "ymax"),
                                       .spring = 2 * moving,
                                       .dashpot = 3 * moving,
                                       .only_normal = i % 3 == 0}};
    const ms_cavity cavities[] = {cavity_of(&pool, &mesh, heart ? "lv" : "ymin,ymax,zmin,zmax"),
                                  cavity_of(&pool, &mesh, heart ? "rv" : "xmax,ymax")};
    ms_fibres fibres;
    OK(ms_fibres_uniform(random_vector(1), random_vector(1), &fibres));
    OK(ms_fibres_perturb(&pool, &mesh, 1, 1, &fibres));
    v.material.viscosity = 2 * moving;
    check_tangent(&pool, &(ms_mech_model){.mesh = &mesh,
                                          .fibres = &fibres,
                                          .material = &v.material,
                                          .pressure = v.pressure,
                                          .boundary_count = 3,
                                          .cavity_count = 2,
                                          .boundaries = boundaries,
                                          .cavities = cavities,
                                          .density = 1.5 * moving});
  }
}

/* The residual where each node x lies at F x plus its `extra`, under a uniform mean stress. */
static const double *residual_at(ms_pool *pool, ms_mech_equations *e, const ms_mat3 *F,
                                 const ms_vec3 *extra, double mean_stress)
{
  const double tension = 5;
  const ms_mesh *mesh = e->model.mesh;
  double *unknowns = ARRAY(pool, double, e->size), *residual = ARRAY(pool, double, e->size);
  for (int n = 0; n < mesh->node_count; n++)
    ((ms_vec3 *)unknowns)[n] = ms_vec3_subtract(
        ms_mat3_apply(F, extra ? ms_vec3_add(mesh->nodes[n], 1, extra[n]) : mesh->nodes[n]),
        mesh->nodes[n]);
  for (size_t i = e->displacement_count; i < e->core_size; i++)
    unknowns[i] = mean_stress / e->body.pressure_scale;
  assert_int_equal(ms_mech_equations_evaluate(
                       e, &(ms_mech_loads){.time = 1, .active = {&tension, curved_tension}},
                       unknowns, false, residual),
                   -1);
  return residual;
}

/* Under a uniform strain, a node's force is that of the uniform stress on its share of the surface.
 */
TEST(every_element_passes_the_patch_test_with_every_law)
{
  variant v;
  for (int i = 0; variant_at(i, &v); i++) {
    MS_SCRATCH(pool);
    /* The rule of a quadratic tetrahedron is exact for this only if its edges are straight. */
    ms_mesh mesh = distorted_block(&pool, v.kind->is_simplex ? v.kind->linear : v.kind);
    OK(ms_mesh_of_order(&pool, &mesh, v.kind->order, &mesh));
    ms_fibres fibres;
    ms_mech_equations e;
    ms_strain strain;
    ms_mat3 F = random_deformation(0.1), P;
    const double tension = 5, J = ms_mat3_determinant(&F);
    for (int j = 0; isinf(v.material.mixed_bulk) && j < 9; j++)
      F.at[j / 3][j % 3] /= cbrt(J);
    const double mean_stress =
        isinf(v.material.mixed_bulk)
            ? 2
            : v.material.mixed_bulk * v.material.volumetric->respond(J).slope;
    OK(ms_fibres_uniform((ms_vec3){{1, 0, 0}}, (ms_vec3){{0, 1, 0}}, &fibres));
    OK(ms_mech_equations_create(
        &pool,
        &(ms_mech_model){
            .mesh = &mesh, .fibres = &fibres, .material = &v.material, .pressure = v.pressure},
        &e));
    assert_true(ms_strain_of(&F, &strain));
    ms_material_stress(&v.material, &strain,
                       &(ms_point_loads){.source = &(ms_active_source){&tension, curved_tension},
                                         .mean_stress = mean_stress},
                       &P, NULL);
    const double *residual = residual_at(&pool, &e, &F, NULL, mean_stress);
    const ms_surface skin = surface_of(&pool, &mesh, NULL);
    ms_vec3 *areas = ARRAY(&pool, ms_vec3, mesh.node_count);
    ms_pressure_add_forces(&skin, mesh.nodes, 1, areas);
    for (size_t j = 0; j < e.core_size; j++)
      NEAR(residual[j], j < e.displacement_count ? ms_mat3_apply(&P, areas[j / 3]).at[j % 3] : 0,
           1e-10);
  }
}

TEST(forces_turn_with_the_body)
{
  variant v;
  for (int i = 0; variant_at(i, &v); i++) {
    MS_SCRATCH(pool);
    const ms_mesh mesh = distorted_block(&pool, v.kind);
    const ms_boundary loaded = {.surface = surface_of(&pool, &mesh, "zmax"), .pressure = 3};
    const ms_mat3 identity = ms_mat3_identity(), turn = random_rotation();
    ms_vec3 *extra = ARRAY(&pool, ms_vec3, mesh.node_count);
    ms_fibres fibres;
    ms_mech_equations e;
    for (int n = 0; n < mesh.node_count; n++)
      extra[n] = random_vector(0.01);
    OK(ms_fibres_uniform(random_vector(1), random_vector(1), &fibres));
    OK(ms_mech_equations_create(&pool,
                                &(ms_mech_model){.mesh = &mesh,
                                                 .fibres = &fibres,
                                                 .material = &v.material,
                                                 .pressure = v.pressure,
                                                 .boundary_count = 1,
                                                 .boundaries = &loaded},
                                &e));
    const double *still = residual_at(&pool, &e, &identity, extra, 2),
                 *turned = residual_at(&pool, &e, &turn, extra, 2);
    assert_true(ms_vector_dot(e.core_size, still, still) > 1);
    for (size_t j = 0; j < e.core_size; j++)
      NEAR(turned[j],
           j < e.displacement_count
               ? ms_mat3_apply(&turn, ((const ms_vec3 *)still)[j / 3]).at[j % 3]
               : still[j],
           1e-10);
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
  OK(ms_mech_create(
      pool, model,
      &(ms_newton_settings){
          .reduction = reduction, .absolute = 1e-14, .iterations = 20, .exact_solves = true},
      &s->mech));
  OK(ms_mech_declare(s->mech, &(ms_state_table){.pool = pool}, &s->state));
  ms_mech_predict(s->mech, &s->state, 1);
  MS_TRY(ms_mech_solve(s->mech, &s->state, &loads, NULL, &s->counts));
  ms_mech_accept(s->mech, &s->state, 1);
  return MS_OK;
}

/* A pressure p all round gives Cauchy stress -p, and with no shear stiffness Ccompr ln J = -p. */
TEST(pressure_follows_a_distorted_free_block)
{
  MS_SCRATCH(pool);
  ms_material soft = paper_material();
  soft.parameters[0] = 1e-5;
  for (int k = 0; k < 2; k++) {
    const ms_mesh mesh = make_slab(&pool, (ms_vec3){{3, 2, 2}}, 1, solids[k], 0.15);
    const ms_boundary all = {.surface = surface_of(&pool, &mesh, NULL), .pressure = 0.01};
    ms_fibres fibres;
    solution s;
    OK(ms_fibres_uniform(random_vector(1), random_vector(1), &fibres));
    OK(solve(&pool,
             &(ms_mech_model){.mesh = &mesh,
                              .fibres = &fibres,
                              .material = &soft,
                              .boundary_count = 1,
                              .boundaries = &all},
             0, 1e-9, &s));
    ms_mesh squeezed = mesh;
    squeezed.nodes = s.mech->equations.positions;
    assert_int_equal(s.mech->equations.supports.motion_count, 6);
    NEAR(log(ms_mesh_measure(&squeezed).volume / ms_mesh_measure(&mesh).volume) / (-0.01 / 50), 1,
         1e-5);
  }
}

TEST(a_free_block_shortens_evenly_and_stays_in_place)
{
  const ms_material paper = paper_material();
  MS_SCRATCH(pool);
  for (int k = 0; k < 2; k++) {
    const ms_mesh mesh = make_slab(&pool, (ms_vec3){{3, 2, 2}}, 1, solids[k], 0.15);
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
  const ms_material paper = paper_material();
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
    const ms_boundary sides[] = {
        {.surface = surface_of(&pool, &mesh, "xmin"), .support = cases[c].first},
        {.surface = surface_of(&pool, &mesh, "ymin"), .support = cases[c].second}};
    const ms_mech_model model = {.mesh = &mesh,
                                 .fibres = &fibres,
                                 .material = &paper,
                                 .boundary_count = 2,
                                 .boundaries = sides};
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
  const ms_material paper = paper_material();
  MS_SCRATCH(pool);
  const ms_mesh mesh = make_slab(&pool, (ms_vec3){{2, 1, 1}}, 1, &ms_hexahedron, 0);
  ms_fibres fibres;
  solution s;
  OK(ms_fibres_uniform(random_vector(1), random_vector(1), &fibres));
  FAILS(solve(&pool, &(ms_mech_model){.mesh = &mesh, .fibres = &fibres, .material = &paper}, NAN,
              1e-6, &s),
        "not finite at (0.5, 0.5, 0.5) mm");
}

static ms_active tension_of_point(const void *context, int point, double stretch)
{
  (void)stretch;
  return (ms_active){((const double *)context)[point], 0};
}

/* The integral of the Cauchy stress against the motion's gradient, over the deformed body. */
static double virtual_work(const ms_body *body, const ms_material_point *points,
                           const double *motion)
{
  const ms_element *kind = body->mesh->element;
  double work = 0;
  for (int p = 0; p < body->point_count; p++) {
    const int element = p / kind->stiffness_rule.count;
    const ms_mat3 push = ms_mat3_inverse_transpose(&points[p].deformation_gradient);
    ms_vec3 x[MS_MAX_NODES];
    ms_shape shape;
    ms_mesh_element_nodes(body->mesh, element, x);
    ms_element_map(kind, x, kind->stiffness_rule.points[p % kind->stiffness_rule.count].local,
                   &shape);
    for (int a = 0; a < kind->node_count; a++)
      work += body->volumes[p] * points[p].jacobian *
              ms_vec3_dot(
                  ms_vec3_of(motion + 3L * ms_mesh_element(body->mesh, element)[a]),
                  ms_mat3_apply(&points[p].cauchy_stress, ms_mat3_apply(&push, shape.gradient[a])));
  }
  return work;
}

/* Uneven steps to uneven shapes, with viscosity, a prestress, and a tension or an active strain. */
TEST(the_recovered_stress_does_the_work_of_the_assembled_forces)
{
  variant v;
  for (int i = 0; variant_at(i / 2, &v); i++) {
    MS_SCRATCH(pool);
    const ms_mesh mesh = make_slab(&pool, (ms_vec3){{2, 1, 1}}, 1, v.kind, 0.03);
    ms_fibres fibres;
    ms_mech *mech;
    ms_mech_state state;
    OK(ms_fibres_uniform(random_vector(1), random_vector(1), &fibres));
    OK(ms_fibres_perturb(&pool, &mesh, 1, 1, &fibres));
    v.material.viscosity = 20;
    v.material.has_active_strain = i % 2;
    v.material.thickening[0] = v.material.thickening[1] = 2;
    OK(ms_mech_create(&pool,
                      &(ms_mech_model){.mesh = &mesh,
                                       .fibres = &fibres,
                                       .material = &v.material,
                                       .pressure = v.pressure,
                                       .time_order = 2,
                                       .is_prestressed = true},
                      &(ms_newton_settings){0}, &mech));
    OK(ms_mech_declare(mech, &(ms_state_table){.pool = &pool}, &state));
    ms_mech_equations *e = &mech->equations;
    const int count = e->body.point_count;
    double *tensions = ARRAY(&pool, double, count), *motion = ARRAY(&pool, double, e->size);
    for (int p = 0; p < count; p++) {
      ms_point_prestress *prestress = (ms_point_prestress *)state.prestresses + p;
      const ms_vec3 pull = random_vector(1);
      ms_mat3_add_outer(&prestress->tension, 1, pull, pull);
      prestress->pressure = 1 + noise();
      tensions[p] = (i % 2 ? -0.03 : 5) * (1 + noise());
    }
    const ms_mech_loads loads = {.time = 1, .active = {tensions, tension_of_point}};
    for (int step = 1; step <= 3; step++) {
      ms_mech_predict(mech, &state, step);
      for (size_t j = 0; j < e->size; j++)
        mech->trial[j] = j < e->core_size ? 0.01 * noise() : 0;
      assert_int_equal(ms_mech_equations_evaluate(e, &loads, mech->trial, false, mech->residual),
                       MS_NO_ELEMENT);
      ms_mech_accept(mech, &state, step);
    }
    ms_material_point *points = ARRAY(&pool, ms_material_point, count);
    OK(ms_mech_recover_stress(e, &state, &loads, points));
    for (size_t j = 0; j < e->displacement_count; j++)
      motion[j] = noise();
    NEAR(virtual_work(&e->body, points, motion),
         ms_vector_dot(e->displacement_count, mech->residual, motion), 1e-10);
  }
}

static void linear_in_strain(const void *context, const double E[3][3], double S[3][3])
{
  for (int i = 0; i < 9; i++)
    S[i / 3][i % 3] = *(const double *)context * E[i / 3][i % 3];
}

/* A cube is held at a stretch along its fibre, and at none across it. */
TEST(a_session_gives_the_stress_of_a_users_law)
{
  const double modulus = 20, stretch = 1.2, strain = (stretch * stretch - 1) / 2;
  const double pressure = 100 * (stretch - 1); /* of the quadratic volumetric energy */
  const double along = modulus * strain * stretch + pressure + 3;
  static const char *const keys[][2] = {{"time.end", "1"},
                                        {"cell.model", "none"},
                                        {"mesh.shape", "slab"},
                                        {"mesh.size", "1, 1, 1"},
                                        {"mechanics.law", "own"},
                                        {"material.volumetric", "quadratic"},
                                        {"tension.prescribed", "3"},
                                        {"boundary.xmin.type", "fixed"},
                                        {"boundary.xmax.type", "fixed"},
                                        {"boundary.xmax.displacement", "0.2, 0, 0"},
                                        {"probe.p.position", "0.5, 0.5, 0.5"},
                                        {"output.fields", "cauchy_stress_kPa"}};
  ms_case *settings;
  ms_session *session;
  ms_nodal_field field;
  double value;
  OK(ms_case_new(&settings));
  OK(ms_case_register_material(
      settings,
      &(ms_user_material){.name = "own", .stress = linear_in_strain, .context = &modulus}));
  for (int k = 0; k < MS_COUNT(keys); k++)
    OK(ms_case_set(settings, keys[k][0], keys[k][1]));
  OK(ms_session_open(settings, NULL, NULL, &session));
  OK(ms_session_step(session));
  OK(ms_session_field(session, "cauchy_stress_kPa", &field));
  assert_int_equal(field.count, 8);
  assert_int_equal(field.width, 6);
  for (int i = 0; i < 8 * 6; i++)
    NEAR(field.values[i], ((const double[6]){along, pressure, pressure})[i % 6], 1e-9);
  OK(ms_session_value(session, "p.cauchy_stress_xx_kPa", &value));
  NEAR(value, along, 1e-9);
  FAILS(ms_session_field(session, "jacobian", &field), "output.fields");
  OK(ms_session_close(session));
  ms_case_free(settings);
}

RUN_TESTS(T(the_whole_tangent_matches_differences),
          T(every_element_passes_the_patch_test_with_every_law), T(forces_turn_with_the_body),
          T(pressure_follows_a_distorted_free_block),
          T(a_free_block_shortens_evenly_and_stays_in_place),
          T(supports_hold_what_they_should_and_newton_is_quadratic), T(a_failure_says_where),
          T(the_recovered_stress_does_the_work_of_the_assembled_forces),
          T(a_session_gives_the_stress_of_a_users_law))
