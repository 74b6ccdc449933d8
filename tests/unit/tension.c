#include "tension/tension.h"
#include "base/file.h"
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
    f->state.states[indices[i]] = f->cell->state.states[indices[i]];
}

static fibre settled_fibre(ms_pool *pool, const char *model, const ms_tension_update *update,
                           double calcium, double stretch)
{
  fibre f = {.cell = populate(pool, NULL, model,
                              (ms_cells_settings){NULL, &ms_integrator_sdirk3, 1e-8, 1, 0, NULL})};
  OK(ms_tension_create(pool, &(ms_tension_settings){&f.cell->model, update, 1, 1}, &f.tension));
  OK(ms_tension_declare(f.tension, &f.cell->table, &f.state));
  f.cell->cells->calcium[0] = calcium;
  f.cell->state.stretch[0] = f.state.stretch[0] = stretch;
  OK(ms_cells_advance(f.cell->cells, &f.cell->state, 0, 20000));
  share(&f, f.tension->split->slow_count, f.tension->split->slow);
  share(&f, f.tension->split->fast_count, f.tension->split->fast);
  return f;
}

/* The slow states follow the true path; the fast ones follow only the update. */
static void step(fibre *f, double calcium, double stretch, double dt)
{
  f->cell->cells->calcium[0] = calcium;
  f->cell->state.stretch[0] = (f->state.stretch[0] + stretch) / 2;
  f->cell->state.stretch_rate[0] = (stretch - f->state.stretch[0]) / dt;
  OK(ms_cells_advance(f->cell->cells, &f->cell->state, 0, dt));
  ms_tension_begin(f->tension, &f->state, dt);
  share(f, f->tension->split->slow_count, f->tension->split->slow);
  ms_tension_commit(f->tension, &f->state, &stretch, dt);
}

static double error_against(const char *name)
{
  MS_SCRATCH(pool);
  const char *path;
  char *text;
  OK(ms_pool_print(&pool, &path, "%s/data/traces/%s.csv", getenv("MYOSPLIT_SHARED"), name));
  if (!ms_file_exists(path))
    return NAN;
  OK(ms_file_read_text(&pool, path, &text));
  fibre f;
  double last[4] = {0}, miss = 0, size = 0;
  for (char *cursor = strchr(text, '\n'); cursor[1];) {
    double row[4]; /* time, calcium, stretch, tension */
    for (int c = 0; c < 4; c++)
      row[c] = strtod(cursor + 1, &cursor);
    if (size == 0)
      f = settled_fibre(&pool, "rice2008", &ms_update_grl, row[1], row[2]);
    for (int part = 1, parts = 25; size > 0 && part <= parts; part++)
      step(&f, last[1] + (row[1] - last[1]) * (part - 0.5) / parts,
           last[2] + (row[2] - last[2]) * part / parts, (row[0] - last[0]) / parts);
    miss = hypot(miss, f.state.tension[0] - row[3]);
    size = hypot(size, row[3]);
    memcpy(last, row, sizeof row);
  }
  return miss / size;
}

TEST(rice_matches_its_reference_traces)
{
  const char *names[] = {"tension_rice2008_37C_iso1.0", "tension_rice2008_37C_iso1.1",
                         "tension_rice2008_37C_ramp"};
  for (int i = 0; i < MS_COUNT(names); i++) {
    const double error = error_against(names[i]);
    if (isnan(error) && !ms_file_is_folder(getenv("MYOSPLIT_SHARED")))
      skip();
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
      ms_tension_begin(f.tension, &f.state, 2);
      for (int i = 0; i < 10; i++) {
        const double stretch = 1.048 + 0.01 * noise(), h = 1e-7;
        const double rise = ms_tension_evaluate(f.tension, &f.state, 0, stretch + h).value -
                            ms_tension_evaluate(f.tension, &f.state, 0, stretch - h).value;
        assert_true(rise > 0);
        NEAR(ms_tension_evaluate(f.tension, &f.state, 0, stretch).slope * 2 * h / rise, 1, 1e-7);
      }
    }
  }
}

/* x' = 2 stretch' + 3 (1 - x) from x = 0.5, with a stretch rate of 0.1 for 0.7 ms. */
TEST(grl_is_exact_for_one_linear_state)
{
  const double g = 1.5, c = 2, slope = -3, limit = 1 + 0.2 / 3, none = 0;
  ms_fast_response response;
  ms_update_grl.respond(&(ms_fast_system){1, {0.5}, &g, &c, &slope}, 0.7, &response);
  NEAR(response.held + response.slope * 0.07, limit + (0.5 - limit) * exp(-2.1), 1e-15);
  ms_update_grl.respond(&(ms_fast_system){1, {0.5}, &g, &c, &none}, 0.7, &response);
  NEAR(response.held + response.slope * 0.07, 0.5 + 0.7 * 1.7, 1e-15);
}

TEST(rice_survives_a_sudden_stretch)
{
  MS_SCRATCH(pool);
  for (int direction = -1; direction <= 1; direction += 2) {
    fibre f = settled_fibre(&pool, "rice2008", &ms_update_grl, 1, 1);
    const double stretch = 1 + 0.3 * direction;
    for (int i = 0; i < 2; i++) {
      ms_tension_begin(f.tension, &f.state, 0.01);
      ms_tension_commit(f.tension, &f.state, &stretch, 0.01);
    }
    assert_true(isfinite(f.state.tension[0]));
  }
}

RUN_TESTS(T(rice_matches_its_reference_traces),
          T(every_update_gives_the_exact_slope_for_every_model),
          T(grl_is_exact_for_one_linear_state), T(rice_survives_a_sudden_stretch))
