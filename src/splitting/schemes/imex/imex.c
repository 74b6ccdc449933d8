#include "splitting/schemes/imex/imex.h"

#include "base/vector.h"
#include "bidomain/moving.h"
#include "splitting/exchange.h"

static ms_status add_array(const ms_tableau *tableau, ms_state *state, double *values)
{
  ms_pool *pool = state->table.pool;
  ms_imex_array array = {.values = values,
                         .count = ms_state_entry_of(&state->table, values)->count};
  MS_NEW(pool, array.base, array.count);
  MS_NEW(pool, array.start, array.count);
  for (int stage = 1; stage + 1 < tableau->count; stage++)
    MS_NEW(pool, array.slopes[stage], array.count);
  if (tableau->starter)
    MS_TRY(ms_state_declare_like(&state->table, values, "imex.slopes", &array.slopes[0]));
  if (values == state->tension.points.states)
    ms_imex_of(state)->tension_bases = array.base;
  MS_APPEND(pool, ms_imex_of(state)->arrays, array);
  return MS_OK;
}

ms_status ms_imex_read(ms_pool *pool, const ms_key_reader *keys, ms_problem *problem)
{
  ms_imex_settings *settings;
  MS_NEW(pool, settings, 1);
  settings->sweeps = (int)MS_READ_NUMBER(keys, "splitting.sweeps");
  if (settings->sweeps == 0)
    settings->tolerance = MS_READ_NUMBER(keys, "splitting.tolerance");
  problem->scheme_settings = settings;
  return MS_OK;
}

ms_status ms_imex_declare(const ms_problem *problem, ms_state *state)
{
  ms_pool *pool = state->table.pool;
  const ms_tableau *tableau = problem->splitting->tableau;
  const size_t nodes = problem->maps.count;
  const int cells = problem->cells ? problem->cells->settings.count : 0;
  const int points = ms_problem_contracts(problem) ? problem->tension->settings.count : 0;
  const ms_evolving evolving = ms_state_evolving(problem, state);
  ms_imex *imex;
  MS_NEW(pool, imex, 1);
  state->scheme = imex;
  for (int a = 0; a < evolving.count; a++)
    MS_TRY(add_array(tableau, state, evolving.arrays[a]));
  if (nodes)
    imex->voltage_base = imex->arrays.items->base + (state->voltage - imex->arrays.items->values);
  for (int stage = 0; stage + 1 < tableau->count; stage++)
    MS_NEW(pool, imex->explicit_slopes[stage], nodes);
  MS_NEW(pool, imex->ionic_rates, cells);
  MS_NEW(pool, imex->jumps, cells);
  MS_NEW(pool, imex->last_voltage, nodes);
  MS_NEW(pool, imex->last_stretch, points);
  MS_NEW(pool, imex->last_tension, points);
  return ms_state_declare(&state->table, "imex.has_slopes", "", 1, &imex->has_slopes);
}

/* base = start + h sum(j < stage) (a[stage][j] implicit slope j + a'[stage][j] explicit slope j) */
static void find_bases(const ms_stepper *stepper, const ms_tableau *tableau, int stage, double h)
{
  const ms_imex *imex = ms_imex_of(stepper->state);
  for (int a = 0; a < imex->arrays.count; a++) {
    const ms_imex_array *array = &imex->arrays.items[a];
    if (stage == 1 && tableau->count > 2)
      ms_vector_copy(array->count, array->values, array->start);
    ms_vector_copy(array->count, stage == 1 ? array->values : array->start, array->base);
    for (int j = 0; j < stage; j++)
      if (tableau->implicit[stage][j] != 0)
        ms_vector_combine(array->count, h * tableau->implicit[stage][j], array->slopes[j], 1,
                          array->base);
  }
  for (int j = 0; j < stage; j++) {
    const double weight = h * tableau->explicit[stage][j];
    if (weight != 0)
      ms_vector_combine(stepper->problem->maps.count, weight, imex->explicit_slopes[j], 1,
                        imex->voltage_base);
  }
}

static void find_implicit_slopes(const ms_imex *imex, int stage, double length)
{
  for (int a = 0; a < imex->arrays.count; a++) {
    const ms_imex_array *array = &imex->arrays.items[a];
#pragma omp parallel for if (array->count > MS_THREADED_LENGTH)
    for (size_t i = 0; i < array->count; i++)
      array->slopes[stage][i] = (array->values[i] - array->base[i]) / length;
  }
}

/* A release of calcium that is over within one stage has no slope that later ones could use: they
 * would carry it on to negative concentrations. So such a cell starts again from where it is. */
static void restart_after_jumps(const ms_stepper *stepper, int last_slope)
{
  const ms_cells *cells = stepper->problem->cells;
  const ms_imex *imex = ms_imex_of(stepper->state);
  if (!cells)
    return;
  const ms_imex_array *array = &imex->arrays.items[stepper->problem->quadrature ? 1 : 0];
  for (int cell = 0; cell < cells->settings.count; cell++) {
    if (imex->jumps[cell] == 0)
      continue;
    for (int row = 0; row < cells->row_count; row++) {
      const size_t i = row * stepper->state->cells.stride + cell;
      if (row == cells->settings.model->code->voltage)
        continue;
      array->start[i] = array->values[i];
      for (int stage = array->slopes[0] ? 0 : 1; stage <= last_slope; stage++)
        array->slopes[stage][i] = 0;
    }
  }
}

/* The voltage's explicit slope: the ionic and stretch-activated currents, and the convection. */
static ms_status find_explicit_slope(const ms_stepper *stepper, int stage, double h)
{
  const ms_problem *problem = stepper->problem;
  ms_state *state = stepper->state;
  double *rates = ms_imex_of(state)->ionic_rates;
  double *slope = ms_imex_of(state)->explicit_slopes[stage];
  if (!ms_problem_has_membrane(problem))
    return MS_OK;
  ms_stretch_currents_add(&problem->stretch_currents, (size_t)problem->cells->settings.count,
                          state->cells.stretch, ms_cells_voltage(problem->cells, &state->cells),
                          rates);
  if (problem->quadrature)
    MS_TRY(ms_quadrature_space_project(problem->quadrature, rates, h, slope));
  else
    ms_vector_copy(problem->maps.count, rates, slope);
  if (!problem->conduction)
    return MS_OK;
  MS_TRY(ms_moving_follow(problem->conduction, &state->potentials));
  ms_moving_add_convection(problem->conduction, state->voltage, 1, slope);
  return MS_OK;
}

static ms_status take_step(ms_stepper *stepper, double time, double h)
{
  const ms_imex *imex = ms_imex_of(stepper->state);
  const ms_tableau *own = stepper->problem->splitting->tableau;
  const ms_tableau *tableau = own->starter && *imex->has_slopes == 0 ? own->starter : own;
  for (int i = 0; i < tableau->count; i++) {
    ms_conduction_stage stage = {
        .dt = h * tableau->implicit[i][i], .time = time, .from = time, .to = time + h};
    for (int j = 0; j <= i; j++)
      stage.time += h * tableau->implicit[i][j];
    double start = ms_machine_seconds(); /* nearly all of these arrays are the cells' */
    if (i > 0)
      find_bases(stepper, tableau, i, h);
    ms_stepper_add_time(stepper, MS_STAGE_CELLS, start);
    MS_TRY(ms_imex_solve_stage(stepper, &stage));
    start = ms_machine_seconds();
    const bool is_last = i + 1 == tableau->count;
    const int kept = is_last ? 0 : i; /* the last slope is the next step's first */
    if (is_last ? own->starter != NULL : i > 0) {
      find_implicit_slopes(imex, kept, stage.dt);
      restart_after_jumps(stepper, kept);
    }
    if (!is_last)
      MS_TRY(find_explicit_slope(stepper, i, h));
    ms_stepper_add_time(stepper, MS_STAGE_CELLS, start);
  }
  *imex->has_slopes = 1;
  return MS_OK;
}

ms_status ms_imex_advance(ms_stepper *stepper, double time, double dt)
{
  const long steps = stepper->problem->cells ? ms_problem_substeps(stepper->problem, dt) : 1;
  for (long i = 0; i < steps; i++) {
    const double h = dt / (double)steps, start = time + (double)i * h;
    MS_TRY(take_step(stepper, start, h));
    ms_stage_maps(stepper, start + h, 0);
  }
  if (!ms_problem_deforms(stepper->problem))
    ms_exchange_share(stepper->problem, stepper->state);
  return MS_OK;
}
