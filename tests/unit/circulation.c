/* The valves and the Windkessel, against a ventricle whose pressure is elastance times volume. */
#include "check.h"
#include "circulation/history.h"
#include "circulation/valves.h"

static const ms_windkessel windkessel = {.arterial_pressure = 10,
                                         .compliance = 10,
                                         .resistance = 140,
                                         .venous_pressure = 0.7,
                                         .inflow_pressure = 1,
                                         .inflow_resistance = 2};
static const ms_circulation loop = {
    .count = 1, .ventricles = {{"lv", .filling_pressure = 1}}, .constants = &windkessel};

static double beat_once(ms_circulation_state *state, int order, double elastance, double dt,
                        int *solves)
{
  const ms_circulation_model *model = (const ms_circulation_model *)ms_circulation_models(
      ms_family_index(ms_circulation_models, "windkessel"));
  ms_circulation_step step = {
      .circulation = &loop, .state = state, .end = dt, .dt = dt, .theta = 1.0 / order};
  double volume, pressure;
  const ms_cavities cavities = {&volume, &pressure};
  *solves = 0;
  model->begin(&step);
  do {
    const ms_ventricle_law law = model->law(&step, 0);
    volume = law.right / (law.volume_factor + law.pressure_factor * elastance);
    pressure = elastance * volume;
    ++*solves;
  } while (model->revise(&step, cavities));
  model->accept(&step, cavities);
  return pressure;
}

static double artery(const ms_circulation_state *state)
{
  return ((const ms_valves *)state->own)->arterial_pressures[0];
}

TEST(with_no_pressure_across_it_a_valve_stays_shut_and_the_artery_drains)
{
  MS_SCRATCH(pool);
  ms_circulation_state state = {0};
  OK(ms_valves_declare(&loop, &(ms_state_table){.pool = &pool}, &state));
  state.volumes[0] = 100;
  for (int step = 0, solves; step < 10000; step++) {
    beat_once(&state, 1, 0.01, 0.1, &solves);
    assert_int_equal(solves, 1);
  }
  NEAR(state.volumes[0], 100, 0);
  NEAR(artery(&state), 0.7 + 9.3 * exp(-1000.0 / 1400), 2e-4);
}

TEST(three_beats_keep_their_phases_and_their_blood)
{
  MS_SCRATCH(pool);
  ms_circulation_state state = {0};
  OK(ms_valves_declare(&loop, &(ms_state_table){.pool = &pool}, &state));
  state.volumes[0] = 100;
  ms_ventricle_history history = ms_history_start(100, 1);
  double ejected = 0, drained = 0;
  for (int t = 1, solves; t < 2400; t++) {
    const double before = state.volumes[0],
                 activity = t % 800 < 400 ? pow(sin(M_PI * t / 400), 2) : 0;
    const double pressure = beat_once(&state, 1, 0.01 + 0.3 * activity, 1, &solves),
                 change = state.volumes[0] - before;
    const ms_phase phase = (ms_phase)state.phases[0];
    assert_true(phase == MS_PHASE_EJECTION  ? change <= 0
                : phase == MS_PHASE_FILLING ? change >= 0
                                            : change == 0);
    assert_true(pressure <= artery(&state) + 1e-3);
    ejected -= fmin(change, 0);
    drained += (artery(&state) - 0.7) / 140;
    OK(ms_history_record(&pool, &history, t, phase, state.volumes[0], pressure));
  }
  NEAR(ejected - drained, 10 * (artery(&state) - 10), 1e-9);
  assert_int_equal(history.beats.count, 3);
  assert_int_equal(history.phases.count, 12);
  double strokes = 0;
  for (int i = 0; i < 12; i++) {
    assert_int_equal(history.phases.items[i].phase, i % 4);
    strokes += i < 3 ? history.beats.items[i].end_diastolic_volume -
                           history.beats.items[i].end_systolic_volume
                     : 0;
  }
  NEAR(strokes, ejected, 1e-9);
  NEAR(ms_history_last_beat(&history).ejection_start, 1650, 50);
}

static double volume_after_a_beat(int order, int steps)
{
  MS_SCRATCH(pool);
  ms_circulation_state state = {0};
  OK(ms_valves_declare(&loop, &(ms_state_table){.pool = &pool}, &state));
  state.volumes[0] = 100;
  ((ms_valves *)state.own)->pressures[0] = 1;
  for (int step = 1, solves; step <= steps; step++) {
    const double t = 500.0 * step / steps;
    beat_once(&state, order, 0.01 + (t < 400 ? 0.3 * pow(sin(M_PI * t / 400), 2) : 0),
              500.0 / steps, &solves);
  }
  return state.volumes[0] + artery(&state);
}

/* Valves switch between the steps, so the error is uneven: judge over a long way. */
TEST(the_trapezoid_is_of_second_order_through_the_valves)
{
  const double exact = volume_after_a_beat(2, 200000);
  for (int order = 1; order <= 2; order++) {
    const double gain =
        (volume_after_a_beat(order, 125) - exact) / (volume_after_a_beat(order, 4000) - exact);
    NEAR(log(fabs(gain)) / log(32), order, 0.25);
  }
}

RUN_TESTS(T(the_trapezoid_is_of_second_order_through_the_valves),
          T(with_no_pressure_across_it_a_valve_stays_shut_and_the_artery_drains),
          T(three_beats_keep_their_phases_and_their_blood))
