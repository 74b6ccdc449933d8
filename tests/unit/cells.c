#include <limits.h>

#include "cell/pass/pass.h"
#include "population.h"

static const ms_stimulus everywhere = {.pulse = {.start = 1, .duration = 2, .amplitude = 30}};

static population *twitch(ms_pool *pool, const ms_integrator *integrator, double tolerance)
{
  population *p = populate(pool, "winslow1999", "rice2008",
                           cells_of(integrator, tolerance, 1, 1, &everywhere, 0));
  p->state.stretch[0] = 1.05;
  p->state.stretch_rate[0] = -1e-3;
  OK(ms_cells_advance(p->cells, &p->state, 0, 80));
  return p;
}

static const ms_integrator *const adaptive[] = {&ms_integrator_sdirk3, &ms_integrator_arkode,
                                                &ms_integrator_cvode};

static double distance(const population *a, const population *b)
{
  double worst = 0;
  for (int i = 0; i < a->model.code->state_count; i++)
    worst = fmax(worst, fabs(a->state.states[i] - b->state.states[i]) /
                            (fabs(b->state.states[i]) + a->model.code->states[i].nominal));
  return worst;
}

TEST(every_integrator_converges_to_cvode_on_every_instruction_set)
{
  MS_SCRATCH(pool);
  const population *exact = twitch(&pool, &ms_integrator_cvode, 1e-12);
  for (ms_isa isa = MS_ISA_PORTABLE; isa < MS_ISA_COUNT; isa++) {
    setenv("MYOSPLIT_ISA", ms_isa_name(isa), 1);
    for (int i = 0; i < MS_COUNT(adaptive); i++) {
      NEAR(distance(twitch(&pool, adaptive[i], 1e-5), exact), 0, 2e-3);
      NEAR(distance(twitch(&pool, adaptive[i], 1e-8), exact), 0, 5e-6);
    }
  }
}

/* On the plateau, where the rates are smooth, and under a stretch that moves. */
static population *plateau(ms_pool *pool, const ms_integrator *integrator, double step)
{
  population *start = populate(pool, "tentusscher2006", "rice2008",
                               cells_of(&ms_integrator_sdirk3, 1e-8, 1, 1, &everywhere, 0));
  population *p =
      populate(pool, "tentusscher2006", "rice2008", cells_of(integrator, 1e-11, 1, 0, NULL, step));
  OK(ms_cells_advance(start->cells, &start->state, 0, 20));
  for (int i = 0; i < p->model.code->state_count; i++)
    p->state.states[i] = start->state.states[i];
  p->state.path = MS_PATH_EXTRAPOLATED;
  p->state.stretch_rate[0] = -1e-3;
  p->state.stretch_curvature[0] = 1e-4;
  OK(ms_cells_advance(p->cells, &p->state, 20, 3));
  OK(ms_cells_advance(p->cells, &p->state, 23, 7));
  return p;
}

TEST(fixed_steps_have_their_orders_on_every_instruction_set)
{
  MS_SCRATCH(pool);
  const population *exact = plateau(&pool, &ms_integrator_cvode, 0);
  for (ms_isa isa = MS_ISA_PORTABLE; isa < MS_ISA_COUNT; isa++) {
    setenv("MYOSPLIT_ISA", ms_isa_name(isa), 1);
    for (int i = 0; ms_integrators(i); i++) {
      const ms_integrator *method = (const ms_integrator *)ms_integrators(i);
      if (method->fixed_order)
        NEAR(log2(distance(plateau(&pool, method, 0.004), exact) /
                  distance(plateau(&pool, method, 0.002), exact)),
             method->fixed_order, 0.1);
    }
  }
}

/* An error estimate of order three takes ten times the steps for a thousandth of the tolerance. */
TEST(sdirk3_steps_follow_its_order)
{
  MS_SCRATCH(pool);
  const long loose = twitch(&pool, &ms_integrator_sdirk3, 1e-7)->cells->step_count;
  NEAR((double)twitch(&pool, &ms_integrator_sdirk3, 1e-10)->cells->step_count / (double)loose, 10,
       2.5);
}

TEST(a_cell_does_not_feel_its_batch_or_the_threads)
{
  MS_SCRATCH(pool);
  enum { COUNT = 603 };
  const int chosen[] = {0, 5, 255, 256, 602};
  const ms_stimulus some = {everywhere.pulse, MS_COUNT(chosen), chosen, NULL, 0};
  ms_machine_use_threads(3);
  population *many = populate(&pool, "winslow1999", "rice2008",
                              cells_of(&ms_integrator_sdirk3, 1e-5, COUNT, 1, &some, 0));
  population *one = populate(&pool, "winslow1999", "rice2008",
                             cells_of(&ms_integrator_sdirk3, 1e-5, 1, 1, &everywhere, 0));
  for (int step = 0; step < 10; step++) {
    OK(ms_cells_advance(many->cells, &many->state, step, 1));
    OK(ms_cells_advance(one->cells, &one->state, step, 1));
  }
  for (int c = 0; c < MS_COUNT(chosen); c++)
    for (int i = 0; i < one->model.code->state_count; i++)
      NEAR(ms_cells_values(&many->state, i)[chosen[c]], one->state.states[i], 0);
  assert_true(voltages(one)[0] > -40 && voltages(many)[1] < -90);
}

/* With every current blocked, the voltage counts the charge. */
TEST(pulses_off_the_grid_deliver_their_charge)
{
  MS_SCRATCH(pool);
  const char *blocked[] = {"ina.g",     "ikr.g",          "iks.g",         "ito.g",   "ik1.g",
                           "ikp.g",     "ical.PCa",       "ical.PK",       "inaca.k", "inak.Imax",
                           "ipca.Imax", "background.gNa", "background.gCa"};
  const ms_stimulus train = {
      .pulse = {.start = 0.37, .duration = 0.11, .period = 3.3, .amplitude = 5}};
  for (int i = 0; ms_integrators(i); i++) {
    population *p =
        populate(&pool, "winslow1999", NULL,
                 cells_of((const ms_integrator *)ms_integrators(i), 1e-6, 1, 1, &train, 1e-3));
    for (int b = 0, index; b < MS_COUNT(blocked); b++) {
      OK(ms_model_find_parameter(p->model.code, 0, p->model.code->parameter_count, blocked[b],
                                 &index));
      ms_cell_model_set(&p->model, index, 0);
    }
    const double start = voltages(p)[0];
    for (int step = 0; step < 47; step++)
      OK(ms_cells_advance(p->cells, &p->state, step * 7.0, 7));
    NEAR(voltages(p)[0] - start, 100 * 0.11 * 5, 1e-8);
  }
}

TEST(a_nan_is_traced_to_its_cell)
{
  MS_SCRATCH(pool);
  for (int i = 0; ms_integrators(i); i++) {
    population *p =
        populate(&pool, "winslow1999", NULL,
                 cells_of((const ms_integrator *)ms_integrators(i), 1e-5, 20, 0, NULL, 0));
    voltages(p)[13] = NAN;
    FAILS(ms_cells_advance(p->cells, &p->state, 0, 1), "not finite");
    assert_int_equal(p->cells->failed_cell, 13);
  }
}

/* Every cell goes out in a parcel, so no part of the way depends on which rank is idle. */
static int advance_in_parcels(ms_pool *pool, population *p, double duration)
{
  const double *zeros = p->cells->zeros;
  const ms_work_stealing stealing = {.helper_count = 1};
  ms_cell_pass pass = {
      .cells = p->cells,
      .group = p->cells->groups.items,
      .state = &p->state,
      .range = {.stride = p->state.stride,
                .states = p->state.states,
                .steps = p->state.steps,
                .inputs = {zeros, p->state.stretch, zeros, zeros, zeros, zeros, zeros},
                .duration = duration,
                .parts = 1},
      .chunk = 40,
      .failed = INT_MAX};
  const ms_work_stealing_job job = ms_stealing_job(&pass);
  char *sent = ARRAY(pool, char, ms_stealing_room(p->cells));
  p->cells->stealing = &stealing;
  for (size_t bytes; (bytes = job.lend(&pass, sent));) {
    char *copy = memcpy(ARRAY(pool, char, bytes), sent, bytes);
    job.work(&pass, copy);
    job.take_back(&pass, copy);
  }
  p->cells->stealing = NULL;
  return pass.failed;
}

TEST(a_stolen_cell_comes_back_with_the_same_bits_or_its_failure)
{
  MS_SCRATCH(pool);
  enum { COUNT = 603 };
  population *both[2];
  ms_machine_use_threads(3);
  for (int i = 0; i < 2; i++) {
    both[i] = populate(&pool, "winslow1999", "rice2008",
                       cells_of(&ms_integrator_sdirk3, 1e-5, COUNT, 0, NULL, 0));
    for (int c = 0; c < COUNT; c++) {
      voltages(both[i])[c] += 0.1 * c;
      both[i]->state.stretch[c] += 1e-4 * c;
    }
  }
  for (int step = 0; step < 2; step++) {
    OK(ms_cells_advance(both[0]->cells, &both[0]->state, step, 1));
    assert_int_equal(advance_in_parcels(&pool, both[1], 1), INT_MAX);
  }
  assert_memory_equal(both[0]->state.states, both[1]->state.states,
                      both[0]->state.stride * both[0]->cells->row_count * sizeof(double));
  assert_int_equal(both[1]->cells->step_count, both[0]->cells->step_count);
  assert_int_equal(both[1]->cells->lent_count, 2 * COUNT);
  voltages(both[1])[417] = voltages(both[1])[590] = NAN;
  assert_int_equal(advance_in_parcels(&pool, both[1], 1), 417);
}

/* One parabola in one call must give what many short calls with held inputs tend to. */
TEST(every_integrator_follows_a_moving_stretch)
{
  MS_SCRATCH(pool);
  population *exact = twitch(&pool, &ms_integrator_sdirk3, 1e-9);
  for (int step = 0; step < 20000; step++) {
    const double t = (step + 0.5) * 5e-4;
    exact->state.stretch[0] = 1.05 - 1e-3 * t + 1e-4 * t * t;
    exact->state.stretch_rate[0] = -1e-3 + 2e-4 * t;
    OK(ms_cells_advance(exact->cells, &exact->state, 80, 5e-4));
  }
  for (int i = 0; i < MS_COUNT(adaptive); i++) {
    population *p = twitch(&pool, adaptive[i], 1e-9);
    p->state.path = MS_PATH_EXTRAPOLATED;
    p->state.stretch_curvature[0] = 1e-4;
    OK(ms_cells_advance(p->cells, &p->state, 80, 3));
    OK(ms_cells_advance(p->cells, &p->state, 83, 7));
    NEAR(distance(p, exact), 0, 5e-6);
  }
}

/* Among millions of cells, some come this close to the threshold. Bisection finds it. */
TEST(an_implicit_step_passes_the_threshold_of_calcium_release)
{
  MS_SCRATCH(pool);
  static const double upstroke[] = {37.44,  8.618,  136.9,   0.9998, 0.0138, 0.0457,
                                    0.1029, 0.2705, 0.00957, 0.4274, 0.7642, 0.9048,
                                    0.8059, 0.9429, 0.9964,  0.917,  0.1227, 3.639};
  const int subspace = MS_COUNT(upstroke);
  population *p = populate(&pool, "tentusscher2006", NULL,
                           cells_of(&ms_integrator_imex, 1e-6, 1, 0, NULL, 0.25));
  assert_string_equal(p->model.code->states[subspace].name, "calcium.subspace");
  double quiet = 1e-4, released = 1e-2;
  for (int i = 0; i < 50; i++) {
    const double middle = (quiet + released) / 2;
    for (int s = 0; s <= subspace; s++)
      *ms_cells_values(&p->state, s) = s < subspace ? upstroke[s] : middle;
    OK(ms_cells_advance(p->cells, &p->state, 0, 0.25));
    *(*ms_cells_values(&p->state, subspace) > 0.004 ? &released : &quiet) = middle;
  }
  NEAR(quiet, 1.4e-3, 5e-4);
}

/* A phase of -1 is not set. */
static double strain_after(ms_pool *pool, const ms_integrator *integrator, double parameter,
                           int phase)
{
  population *p =
      populate(pool, "bueno2008", "gerbi2018", cells_of(integrator, 1e-6, 1, 1, &everywhere, 0.05));
  const ms_model *code = p->model.code;
  int index;
  OK(ms_model_find_parameter(code, 0, code->parameter_count, "engine.phase", &index));
  ms_cell_model_set(&p->model, index, parameter);
  if (phase >= 0)
    ms_cells_set_phase(&p->state, phase);
  OK(ms_cells_advance(p->cells, &p->state, 0, 40));
  NEAR(p->model.parameters[index], parameter, 0);
  return *ms_cells_values(&p->state, code->state_count - 1);
}

TEST(a_given_phase_overrides_the_parameter)
{
  MS_SCRATCH(pool);
  for (int i = 0; ms_integrators(i); i++) {
    const ms_integrator *method = (const ms_integrator *)ms_integrators(i);
    for (int phase = 0; phase < 4; phase++)
      NEAR(strain_after(&pool, method, 3 - phase, phase), strain_after(&pool, method, phase, -1),
           0);
    /* The viscosity is far higher in filling. */
    assert_true(strain_after(&pool, method, 0, 0) < 100 * strain_after(&pool, method, 0, 3));
  }
}

RUN_TESTS(T(a_given_phase_overrides_the_parameter),
          T(an_implicit_step_passes_the_threshold_of_calcium_release),
          T(fixed_steps_have_their_orders_on_every_instruction_set),
          T(every_integrator_follows_a_moving_stretch),
          T(every_integrator_converges_to_cvode_on_every_instruction_set),
          T(sdirk3_steps_follow_its_order), T(a_cell_does_not_feel_its_batch_or_the_threads),
          T(pulses_off_the_grid_deliver_their_charge), T(a_nan_is_traced_to_its_cell),
          T(a_stolen_cell_comes_back_with_the_same_bits_or_its_failure))
