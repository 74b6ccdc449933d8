#include "base/vector.h"
#include "bidomain/solver.h"
#include "population.h"
#include "record/sample.h"
#include "shapes.h"
#include "splitting/control.h"

/* Sundnes et al. 2006 in mS/cm, over chi Cm = 2000 uF/cm^3, is this in mm^2/ms. */
static const ms_vec3 inside = {{0.15, 0.05, 0.0157625}}, outside = {{0.1, 0.0825, 0.06757}};

static const ms_conduction_settings bidomain = {.model = &ms_tissue_bidomain};

typedef struct {
  ms_hierarchy hierarchy;
  ms_fibres fibres;
  ms_conduction *conduction;
} tissue;

static tissue *make_tissue(ms_pool *pool, const ms_mesh *mesh, int levels, ms_vec3 fibre,
                           ms_conduction_settings settings)
{
  tissue *t = ARRAY(pool, tissue, 1);
  OK(ms_hierarchy_create(pool, mesh, levels - 1, &t->hierarchy));
  OK(ms_fibres_uniform(fibre, (ms_vec3){{0, 1, 0}}, &t->fibres));
  settings.hierarchy = &t->hierarchy;
  settings.fibres = &t->fibres;
  ms_diffusivities *diffusivities = ARRAY(pool, ms_diffusivities, 1);
  *diffusivities = (ms_diffusivities){{inside, outside, {{0.06, 0.03, 0.01}}}};
  settings.diffusivities = diffusivities;
  settings.tolerance = 1e-9;
  OK(ms_conduction_create(pool, &settings, &t->conduction));
  return t;
}

static int iterations_for_noise(const ms_element *element, int levels, ms_vec3 fibre)
{
  MS_SCRATCH(pool);
  const ms_mesh mesh = make_slab(&pool, (ms_vec3){{50, 5, 5}}, 2.5, element, 0);
  const tissue *t = make_tissue(&pool, &mesh, levels, fibre, bidomain);
  const int count = ms_hierarchy_finest(&t->hierarchy)->node_count;
  ms_potential_solver *solver = t->conduction->solver;
  double *r = solver->r, *x = ARRAY(&pool, double, 2 * count), mean = 0;
  for (int i = 0; i < 2 * count; i++) {
    r[i] = noise();
    mean += i % 2 ? r[i] / count : 0;
  }
  for (int i = 1; i < 2 * count; i += 2)
    r[i] -= mean; /* no net current may enter */
  ms_multigrid *multigrid;
  long iterations = 0;
  OK(ms_tissue_bidomain.multigrid(t->conduction, 0.1, &multigrid));
  solver->rounding = 0; /* so only the reduction ends the solve */
  OK(ms_potential_solve(t->conduction, solver, (ms_krylov_goal){.reduction = 1e-8}, x,
                        &iterations));
  print_message("# %s, %d levels: %ld iterations\n", element->name, levels, iterations);
  return (int)iterations;
}

TEST(multigrid_needs_few_iterations_on_any_number_of_levels)
{
  const ms_vec3 fibres[] = {{{1, 0, 0}}, {{1, 0.6, 0.4}}};
  for (int f = 0; f < 2; f++) {
    const int two = iterations_for_noise(&ms_hexahedron, 2, fibres[f]);
    assert_in_range(two, 1, 15);
    for (int levels = 3; levels <= 4; levels++)
      assert_in_range(iterations_for_noise(&ms_hexahedron, levels, fibres[f]), 1,
                      two + 3 < 15 ? two + 3 : 15);
  }
}

/* v = cos(k x) cos(k y) cos(k z) keeps its shape even with unequal anisotropy. With a and b the
 * sums of k^2 D inside and outside, ue = -v a / (a + b), and a step divides v by 1 + dt a b / (a +
 * b). */
static double mode_error(const ms_element *element, int levels)
{
  MS_SCRATCH(pool);
  const ms_mesh mesh = make_slab(&pool, (ms_vec3){{1, 2, 3}}, 0.5, element, 0);
  const tissue *t = make_tissue(&pool, &mesh, levels, (ms_vec3){{1, 0, 0}}, bidomain);
  const ms_mesh *fine = ms_hierarchy_finest(&t->hierarchy);
  const ms_vec3 k2 = {{M_PI * M_PI, M_PI * M_PI / 4, M_PI * M_PI / 9}};
  const double a = ms_vec3_dot(k2, inside), b = ms_vec3_dot(k2, outside), dt = 0.5,
               decay = pow(1 + dt * a * b / (a + b), -2);
  double *mode = ARRAY(&pool, double, fine->node_count),
         *v = ARRAY(&pool, double, fine->node_count), miss = 0;
  for (int n = 0; n < fine->node_count; n++) {
    mode[n] = cos(M_PI * fine->nodes[n].at[0]) * cos(M_PI * fine->nodes[n].at[1] / 2) *
              cos(M_PI * fine->nodes[n].at[2] / 3);
    v[n] = mode[n] - 80;
  }
  ms_conduction_state state;
  long iterations = 0;
  OK(ms_conduction_declare(t->conduction, &(ms_state_table){.pool = &pool}, &state));
  for (int step = 0; step < 2; step++)
    OK(t->conduction->settings.propagation->advance(t->conduction, &state, v, 1, 0, dt,
                                                    &iterations));
  for (int n = 0; n < fine->node_count; n++)
    miss += pow(v[n] + 80 - decay * mode[n], 2) +
            pow(state.extracellular[n] + decay * mode[n] * a / (a + b), 2);
  return sqrt(miss / fine->node_count);
}

TEST(both_potentials_converge_to_an_exact_mode)
{
  for (int k = 0; k < 2; k++) {
    const double coarse = mode_error(solids[k], 3), fine = mode_error(solids[k], 4);
    NEAR(fine, 0, 2e-3);
    NEAR(log2(coarse / fine), 2, 0.25);
  }
}

/* Uneven steps, which also keep the V-cycle of an earlier one. */
static double corner_after_diffusion(ms_conduction_settings settings, int order, int pairs)
{
  MS_SCRATCH(pool);
  const ms_mesh mesh = make_slab(&pool, (ms_vec3){{1, 0.5, 0.5}}, 0.5, &ms_hexahedron, 0);
  const tissue *t = make_tissue(&pool, &mesh, 2, (ms_vec3){{1, 0, 0}}, settings);
  const ms_mesh *fine = ms_hierarchy_finest(&t->hierarchy);
  double *v = ARRAY(&pool, double, fine->node_count);
  ms_conduction_state state;
  long iterations = 0;
  OK(ms_conduction_declare(t->conduction, &(ms_state_table){.pool = &pool}, &state));
  for (int n = 0; n < fine->node_count; n++)
    v[n] = cos(M_PI * fine->nodes[n].at[0]);
  for (int step = 0; step < 2 * pairs; step++)
    OK(t->conduction->settings.propagation->advance(t->conduction, &state, v, order, 0,
                                                    (step % 2 ? 1.2 : 0.8) / pairs, &iterations));
  return v[0];
}

TEST(diffusion_steps_have_their_orders)
{
  const ms_conduction_settings methods[] = {
      bidomain,
      {.model = &ms_tissue_bidomain, .mass = MS_MASS_LUMPED},
      {.model = &ms_tissue_monodomain},
      {.model = &ms_tissue_monodomain,
       .mass = MS_MASS_BLENDED,
       .longest_step = 100}, /* multigrid */
      {.model = &ms_tissue_monodomain, .mass = MS_MASS_LUMPED, .stepping = MS_STEPPING_EXPLICIT}};
  for (int m = 0; m < MS_COUNT(methods); m++) {
    /* The mode's exact rate on linear elements of length 1/4, for the series conductivity 0.06. */
    const double masses[] = {(2 + M_SQRT1_2) / 3, 1, (5 + M_SQRT1_2) / 6};
    const double exact = exp(-2 * 0.06 * 32 * (1 - M_SQRT1_2) / masses[methods[m].mass]);
    for (int order = 1; order <= 2; order++)
      NEAR(log2((corner_after_diffusion(methods[m], order, 16) - exact) /
                (corner_after_diffusion(methods[m], order, 32) - exact)),
           order, 0.05);
  }
}

TEST(the_explicit_limit_is_that_of_the_shortest_wave)
{
  MS_SCRATCH(pool);
  const ms_mesh cable = make_slab(&pool, (ms_vec3){{10}}, 0.25, &ms_line, 0);
  const tissue *t = make_tissue(&pool, &cable, 1, (ms_vec3){{1, 0, 0}},
                                (ms_conduction_settings){.model = &ms_tissue_monodomain,
                                                         .mass = MS_MASS_LUMPED,
                                                         .stepping = MS_STEPPING_EXPLICIT});
  NEAR(ms_monodomain_step_limit(t->conduction) / (0.25 * 0.25 / (2 * 0.06)), 0.99, 0.01);
}

enum { CABLE_CELLS = 160 };
static const double ep_dt = 0.02, cable_end = 8;

static void diffuse_cable(double *v, double ratio)
{
  double right[CABLE_CELLS + 1] = {0}, pivots[CABLE_CELLS + 1];
  const double off = 1.0 / 6 - ratio;
  for (int i = 0; i < CABLE_CELLS; i++) {
    right[i] += v[i] / 3 + v[i + 1] / 6;
    right[i + 1] += v[i] / 6 + v[i + 1] / 3;
  }
  for (int i = 0; i <= CABLE_CELLS; i++) {
    pivots[i] = (i == 0 || i == CABLE_CELLS ? 1 : 2) * (1.0 / 3 + ratio) -
                (i ? off * off / pivots[i - 1] : 0);
    right[i] -= i ? off / pivots[i - 1] * right[i - 1] : 0;
  }
  for (int i = CABLE_CELLS; i >= 0; i--)
    v[i] = (right[i] - (i < CABLE_CELLS ? off * v[i + 1] : 0)) / pivots[i];
}

/* A monodomain cable with its own solver: the time from 3/10 of its length to 6/10. */
static double cable_delay(double diffusivity, double length)
{
  MS_SCRATCH(pool);
  int first[CABLE_CELLS / 10 + 1];
  for (int i = 0; i < MS_COUNT(first); i++)
    first[i] = i;
  const ms_stimulus end = {{.duration = 2, .amplitude = 100}, MS_COUNT(first), first, NULL, 0};
  population *p = populate(&pool, "winslow1999", NULL,
                           cells_of(&ms_integrator_sdirk3, 1e-5, CABLE_CELLS + 1, 1, &end, 0));
  const int watched[2] = {CABLE_CELLS * 3 / 10, CABLE_CELLS * 6 / 10};
  double *v = voltages(p), times[2] = {NAN, NAN};
  for (int step = 0; step * ep_dt < cable_end; step++) {
    const double before[2] = {v[watched[0]], v[watched[1]]};
    OK(ms_cells_advance(p->cells, &p->state, step * ep_dt, ep_dt));
    diffuse_cable(v, diffusivity * ep_dt / pow(length / CABLE_CELLS, 2));
    for (int w = 0; w < 2; w++)
      if (isnan(times[w]) && v[watched[w]] >= -20)
        times[w] = ep_dt * (step + (-20 - before[w]) / (v[watched[w]] - before[w]));
  }
  return times[1] - times[0];
}

static void set_along(ms_case *settings, const char *key, const char *prefix, int axis,
                      double along, double across)
{
  char text[200];
  snprintf(text, sizeof text, "%s%.17g, %.17g, %.17g", prefix, axis == 0 ? along : across,
           axis == 1 ? along : across, axis == 2 ? along : across);
  OK(ms_case_set(settings, key, text));
}

/* Through a case, so that the units of conductivity are tested too. */
static double bidomain_delay(int axis, double length)
{
  MS_SCRATCH(pool);
  const char *keys[][2] = {{"time.end", "8"},
                           {"time.ep_dt", "0.02"},
                           {"mesh.shape", "slab"},
                           {"mesh.refine", "2"},
                           {"stimulus.end.amplitude", "100"},
                           {"tissue.intracellular", "3, 1, 0.31525 mS/cm"},
                           {"tissue.extracellular", "2, 1.65, 1.3514 mS/cm"},
                           {"tissue.surface_to_volume", "2000 /cm"}};
  ms_case *settings;
  ms_simulation *simulation;
  char spacing[40];
  OK(ms_case_create("wave", &settings));
  for (int i = 0; i < MS_COUNT(keys); i++)
    OK(ms_case_set(settings, keys[i][0], keys[i][1]));
  snprintf(spacing, sizeof spacing, "%.17g", 4 * length / CABLE_CELLS);
  OK(ms_case_set(settings, "mesh.spacing", spacing));
  set_along(settings, "mesh.size", "", axis, length, 4 * length / CABLE_CELLS);
  set_along(settings, "stimulus.end.box", "0, 0, 0, ", axis, length / 10, 1);
  set_along(settings, "probe.a.position", "", axis, 0.3 * length, 0);
  set_along(settings, "probe.b.position", "", axis, 0.6 * length, 0);
  OK(ms_simulation_create(&pool, settings, NULL, &simulation));
  ms_stepper stepper = {.problem = &simulation->problem,
                        .state = &simulation->state,
                        .statistics = &(ms_statistics){0}};
  OK(ms_control_advance(&stepper, cable_end));
  const double *map = simulation->state.maps.activation;
  const double delay = ms_probe_value(simulation, &simulation->probes.items[1], map) -
                       ms_probe_value(simulation, &simulation->probes.items[0], map);
  ms_case_free(settings);
  return delay;
}

TEST(a_plane_wave_keeps_pace_with_the_equivalent_cable_on_each_axis)
{
  for (int axis = 0; axis < 3; axis++) {
    const double diffusivity =
                     inside.at[axis] * outside.at[axis] / (inside.at[axis] + outside.at[axis]),
                 length = 16 * sqrt(diffusivity);
    const double delay = bidomain_delay(axis, length), expected = cable_delay(diffusivity, length);
    print_message("# axis %d: %.5f mm/ms, cable %.5f\n", axis, 0.3 * length / delay,
                  0.3 * length / expected);
    NEAR(delay / expected, 1, 1e-3);
  }
}

RUN_TESTS(T(the_explicit_limit_is_that_of_the_shortest_wave), T(diffusion_steps_have_their_orders),
          T(multigrid_needs_few_iterations_on_any_number_of_levels),
          T(both_potentials_converge_to_an_exact_mode),
          T(a_plane_wave_keeps_pace_with_the_equivalent_cable_on_each_axis))
