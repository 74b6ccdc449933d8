#include "tension/tension.h"
#include "base/io/file.h"
#include "population.h"

/* One point of a tension model, fed by a cell that integrates all of its states. */
typedef struct {
  population *cell;
  ms_tension *tension;
  ms_tension_state state;
} fibre;

static void share(const fibre *f, int count, const int *indices)
{
  for (int i = 0; i < count; i++)
    f->state.points.states[indices[i]] = f->cell->state.states[indices[i]];
}

static fibre settled_fibre(ms_pool *pool, const char *model, const ms_tension_update *update,
                           double calcium, double stretch)
{
  fibre f = {.cell =
                 populate(pool, NULL, model, cells_of(&ms_integrator_sdirk3, 1e-8, 1, 0, NULL, 0))};
  OK(ms_tension_create(
      pool,
      &(ms_tension_settings){
          .model = &f.cell->model, .update = update, .reference = 1, .tolerance = 1e-8, .count = 1},
      &f.tension));
  OK(ms_tension_declare(f.tension, &f.cell->table, &f.state));
  f.cell->state.calcium[0] = calcium;
  f.cell->state.stretch[0] = f.state.stretch[0] = stretch;
  OK(ms_cells_advance(f.cell->cells, &f.cell->state, 0, 20000));
  share(&f, f.tension->split->slow_count, f.tension->split->slow);
  share(&f, f.tension->split->fast_count, f.tension->split->fast);
  ms_tension_refresh(f.tension, &f.state);
  return f;
}

/* The slow states follow the true path; the fast ones follow only the update. */
static void step(fibre *f, double calcium, double stretch, double dt)
{
  f->cell->state.calcium[0] = calcium;
  f->cell->state.stretch[0] = (f->state.stretch[0] + stretch) / 2;
  f->cell->state.stretch_rate[0] = (stretch - f->state.stretch[0]) / dt;
  OK(ms_cells_advance(f->cell->cells, &f->cell->state, 0, dt));
  OK(ms_tension_begin(f->tension, &f->state, dt));
  share(f, f->tension->split->slow_count, f->tension->split->slow);
  ms_tension_commit(f->tension, &f->state, &stretch, dt);
}

static double error_against(const char *model, const char *name, double reference)
{
  MS_SCRATCH(pool);
  const char *path;
  char *text;
  OK(ms_pool_print(&pool, &path, "%s/tests/traces/%s.csv.gz", getenv("MYOSPLIT_SOURCE"), name));
  OK(ms_file_read_text(&pool, path, &text));
  fibre f;
  double last[4] = {0}, miss = 0, size = 0;
  for (char *cursor = strchr(text, '\n'); cursor[1];) {
    double row[4]; /* time, calcium, stretch, tension */
    for (int c = 0; c < 4; c++)
      row[c] = strtod(cursor + 1, &cursor);
    if (size == 0)
      f = settled_fibre(&pool, model, ms_tension_update_named("grl"), row[1], row[2]);
    for (int part = 1, parts = 25; size > 0 && part <= parts; part++)
      step(&f, last[1] + (row[1] - last[1]) * (part - 0.5) / parts,
           last[2] + (row[2] - last[2]) * part / parts, (row[0] - last[0]) / parts);
    miss = hypot(miss, reference * f.state.tension[0] - row[3]);
    size = hypot(size, row[3]);
    memcpy(last, row, sizeof row);
  }
  return miss / size;
}

TEST(models_match_their_reference_traces)
{
  const char *names[] = {"tension_rice2008_37C_iso1.0", "tension_rice2008_37C_iso1.1",
                         "tension_rice2008_37C_ramp",   "tension_hmt1998_iso1.0",
                         "tension_hmt1998_iso1.1",      "tension_hmt1998_ramp"};
  for (int i = 0; i < MS_COUNT(names); i++) {
    const double error =
        i < 3 ? error_against("rice2008", names[i], 1) : error_against("hmt1998", names[i], 100);

    NEAR(error, 0, 2e-4);
  }
}

TEST(every_update_gives_the_exact_slope_for_every_model)
{
  MS_SCRATCH(pool);
  for (int m = 0; ms_tension_models(m); m++) {
    for (int u = 0; ms_tension_updates(u); u++) {
      fibre f = settled_fibre(&pool, ms_tension_models(m)->name,
                              (const ms_tension_update *)ms_tension_updates(u), 1, 1.05);
      step(&f, 1, 1.048, 1);
      OK(ms_tension_begin(f.tension, &f.state, 2));
      for (int i = 0; i < 10; i++) {
        const double stretch = 1.048 + 0.01 * noise(), h = 1e-7;
        const double rise = ms_tension_evaluate(f.tension, &f.state, 0, stretch + h).value -
                            ms_tension_evaluate(f.tension, &f.state, 0, stretch - h).value;
        assert_true(f.tension->settings.update->respond && !ms_tension_is_strain(f.tension)
                        ? rise > 0
                        : rise == 0);
        NEAR(ms_tension_evaluate(f.tension, &f.state, 0, stretch).slope * 2 * h, rise, 1e-7 * rise);
      }
    }
  }
}

/* x' = 2 stretch' + 3 (1 - x) from x = 0.5, with a stretch rate of 0.1 for 0.7 ms. */
TEST(grl_is_exact_for_one_linear_state)
{
  const ms_tension_update *grl = ms_tension_update_named("grl");
  const double g = 1.5, c = 2, slope = -3, limit = 1 + 0.2 / 3, none = 0;
  ms_fast_response response;
  grl->respond(&(ms_fast_system){1, (double[]){0.5}, &g, &c, &slope, 0.7, 0}, &response);
  NEAR(response.held + response.slope * 0.07, limit + (0.5 - limit) * exp(-2.1), 1e-15);
  grl->respond(&(ms_fast_system){1, (double[]){0.5}, &g, &c, &none, 0.7, 0}, &response);
  NEAR(response.held + response.slope * 0.07, 0.5 + 0.7 * 1.7, 1e-15);
}

/* Against many midpoint steps of y' = A y + c (2 t + h) / (dt (dt + h)). */
TEST(exp2_answers_its_correction_exactly)
{
  const double A[4] = {-12, 5, 9, -7}, c[2] = {1, 0.4}, g[2] = {0, 0},
               steps[][2] = {{0.003, 0.003}, {0.4, 1}, {3, 0}};
  for (int s = 0; s < MS_COUNT(steps); s++) {
    const double dt = steps[s][0], h = steps[s][1], k = dt / 1e5;
    double y[2] = {0, 0}, middle[2];
    for (int n = 0; n < 100000; n++) {
      for (int i = 0; i < 2; i++)
        middle[i] = y[i] + k / 2 *
                               (A[2 * i] * y[0] + A[2 * i + 1] * y[1] +
                                c[i] * (2 * n * k + h) / (dt * (dt + h)));
      for (int i = 0; i < 2; i++)
        y[i] += k * (A[2 * i] * middle[0] + A[2 * i + 1] * middle[1] +
                     c[i] * ((2 * n + 1) * k + h) / (dt * (dt + h)));
    }
    ms_fast_response responses[2];
    ms_tension_update_named("exp2")->respond(&(ms_fast_system){2, (double[]){0, 0}, g, c, A, dt, h},
                                             responses);
    for (int i = 0; i < 2; i++)
      NEAR(responses[i].slope, y[i], 1e-9);
  }
}

TEST(rice_survives_a_sudden_stretch)
{
  MS_SCRATCH(pool);
  for (int direction = -1; direction <= 1; direction += 2) {
    fibre f = settled_fibre(&pool, "rice2008", ms_tension_update_named("grl"), 1, 1);
    const double stretch = 1 + 0.3 * direction;
    for (int i = 0; i < 2; i++) {
      OK(ms_tension_begin(f.tension, &f.state, 0.01));
      ms_tension_commit(f.tension, &f.state, &stretch, 0.01);
    }
    assert_true(isfinite(f.state.tension[0]));
  }
}

RUN_TESTS(T(exp2_answers_its_correction_exactly), T(models_match_their_reference_traces),
          T(every_update_gives_the_exact_slope_for_every_model),
          T(grl_is_exact_for_one_linear_state), T(rice_survives_a_sudden_stretch))
