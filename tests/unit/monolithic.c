/* The whole system's Jacobian against differences of its residual. */
#include "splitting/schemes/monolithic/monolithic.h"

#include "base/text.h"
#include "base/vector.h"
#include "check.h"
#include "setup/simulation.h"
#include "splitting/control.h"
#include "splitting/start.h"

static const char wave[] =
    "splitting.scheme=monolithic time.dt=0.5 time.ep_dt=0.25 cell.prepace_beats=0 "
    "cell.model=tentusscher2006 mesh.size=3,2,1 mesh.spacing=1 fibres.direction=3,1,0.5 "
    "probe.corner.position= tension.t_ref= tension.slack_length= stimulus.pace.box=0,0,0,1,1,1 "
    "stimulus.pace.amplitude=80 tissue.surface_to_volume=500 ";

static ms_simulation *simulation_of(ms_pool *pool, const char *name, const char *keys)
{
  ms_case *settings;
  ms_simulation *simulation;
  char *rest;
  OK(ms_case_load(name, &settings));
  OK(ms_pool_defer(pool, ms_case_release, settings));
  OK(ms_text_copy(pool, keys, &rest));
  for (char *value; (value = strsep(&rest, " "));) {
    const char *key = strsep(&value, "=");
    OK(*key ? ms_case_set(settings, key, value) : MS_OK);
  }
  OK(ms_simulation_create(pool, settings, NULL, &simulation));
  return simulation;
}

static ms_cavity_equation stiff_artery(const void *context, int cavity, double volume,
                                       double pressure)
{
  (void)context, (void)cavity;
  return (ms_cavity_equation){volume + 3 * pressure, 1, 3};
}

static double block_norm(const ms_coupled *s, ms_system_block block, const double *weights,
                         const double *x)
{
  double sum = 0;
  for (size_t i = s->start[block]; i < s->start[block + 1]; i++)
    sum += pow(weights[i] * x[i], 2);
  return sqrt(sum);
}

/* Each unknown of one block changes by about a millionth of its size. */
static void roughen(const ms_coupled *s, ms_system_block block, const double *weights,
                    double *change)
{
  ms_vector_fill(s->size, 0, change);
  for (size_t i = s->start[block]; i < s->start[block + 1]; i++)
    change[i] = weights[i] == 0                ? 0
                : block == MS_BLOCK_CELLS      ? 1e-6 * noise() * s->state->cells.states[i]
                : block == MS_BLOCK_POTENTIALS ? 1e-4 * noise()
                : block == MS_BLOCK_FAST       ? 1e-8 * noise()
                                               : 1e-7 * noise();
  if (s->problem->mech)
    ms_supports_project(&s->problem->mech->equations.supports,
                        (ms_vec3 *)(change + s->start[MS_BLOCK_MOTION]));
}

/* `coupled` has a 1 for each block that must not be empty, by column and then by row. */
static void check_jacobian(const char *name, const char *base, const char *keys, int steps,
                           const char *coupled)
{
  MS_SCRATCH(pool);
  const char *all;
  OK(ms_pool_print(&pool, &all, "%s%s", base, keys));
  ms_simulation *simulation = simulation_of(&pool, name, all);
  ms_statistics statistics = {0};
  ms_stepper stepper = {
      .problem = &simulation->problem, .state = &simulation->state, .statistics = &statistics};
  const double dt = simulation->problem.clock.dt;
  OK(ms_splitting_start(&stepper));
  for (int i = 0; i < steps; i++)
    OK(ms_control_advance(&stepper, dt));
  OK(ms_monolithic_begin(&stepper, steps * dt, dt / 2));
  ms_coupled *s = &ms_monolithic_of(&simulation->state)->system;
  if (s->problem->mech)
    ms_mech_predict(s->problem->mech, &s->state->deformation, s->stage.dt);
  s->loads = (ms_mech_loads){.time = s->stage.time, .cavity_law = stiff_artery};
  double *weights = ARRAY(&pool, double, s->size), *change = ARRAY(&pool, double, s->size),
         *product = ARRAY(&pool, double, s->size), *above = ARRAY(&pool, double, s->size),
         *below = ARRAY(&pool, double, s->size);
  for (ms_system_block column = 0; column < MS_BLOCKS; column++) {
    OK(ms_coupled_evaluate(s, &statistics, above));
    ms_coupled_weights(s, weights);
    roughen(s, column, weights, change);
    ms_coupled_apply(s, change, product);
    ms_coupled_move(s, 1, change);
    OK(ms_coupled_evaluate(s, &statistics, above));
    ms_coupled_move(s, -2, change);
    OK(ms_coupled_evaluate(s, &statistics, below));
    ms_coupled_move(s, 1, change);
    ms_vector_combine(s->size, -0.5, below, 0.5, above);
    ms_vector_combine(s->size, -1, product, 1, above);
    for (ms_system_block row = 0; row < MS_BLOCKS; row++) {
      const double size = block_norm(s, row, weights, product),
                   error = block_norm(s, row, weights, above);
      if (!(error <= 1e-4 * size + (coupled[5 * column + row] == '1' ? 1e-17 : 1e-14)) ||
          (coupled[5 * column + row] == '1' && !(size > 1e-16)))
        fail_msg("%s: block (%d, %d) is %g, and off by %g", keys, row, column, size, error);
    }
  }
}

TEST(the_jacobian_of_active_stress_agrees_with_differences)
{
  static const char *const choices[] = {
      "tension.model=nhs2006 tissue.deformation=collifranzone sac.currents=both "
      "boundary.xmin.type=fixed boundary.xmax.traction=9,0,0",
      "tension.model=rice2008 tissue.deformation=spatial monolithic.currents=svi "
      "mechanics.element=stabilised mesh.element=tetrahedron material.density=1000",
      "tension.model=land2017 tissue.model=monodomain tissue.deformation=stretch "
      "cell.location=points material.viscosity=2",
      "tension.model=land2012 tissue.element=quadratic tissue.deformation=plank "
      "mechanics.element=taylor-hood mesh.size=2,1,1 monolithic.currents=svi"};
  for (int i = 0; i < MS_COUNT(choices); i++)
    check_jacobian("slab-free-contraction", wave, choices[i], 16, "11.1 11.. ..11 1111");
}

TEST(and_so_it_does_in_a_bath_and_with_weak_coupling)
{
  check_jacobian("slab-free-contraction", wave,
                 "tension.model=land2012 tension.coupling=weak bath.thickness=1 "
                 "electrode.a.surface=bath_xmin electrode.a.type=ground tissue.deformation=goktepe",
                 16, "11.1 11.. ..11 .111");
}

TEST(and_for_an_active_strain_in_a_prestressed_ventricle)
{
  check_jacobian("gerbi2018", "mesh.spacing=14 ", "tension.diffusion=20", 30,
                 "11.1 11.. .... 11.1");
}

TEST(and_for_one_cell)
{
  check_jacobian("cell-free-contraction", "splitting.scheme=monolithic time.ep_dt=0.1 ",
                 "cell.prepace_beats=1", 40, "11.1 11.. ..11 1.11");
}

RUN_TESTS(T(the_jacobian_of_active_stress_agrees_with_differences),
          T(and_so_it_does_in_a_bath_and_with_weak_coupling),
          T(and_for_an_active_strain_in_a_prestressed_ventricle), T(and_for_one_cell))
