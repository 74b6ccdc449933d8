#include "tension/tension.h"

#include <math.h>

#include "base/vector.h"

enum { THREADED_POINTS = 512, MOST_SWINGS = 12 };

/* A second difference of the stretch below this is no swing, but Newton's error or harmless. */
static const double least_swing = 1e-4;

ms_status ms_tension_create(ms_pool *pool, const ms_tension_settings *settings, ms_tension **result)
{
  MS_NEW(pool, *result, 1);
  ms_tension *tension = *result;
  *tension = (ms_tension){.settings = *settings, .split = settings->model->code->tension};
  MS_NEW(pool, tension->responses, (size_t)settings->count * tension->split->fast_count);
  const ms_cells_settings points = {.model = settings->model,
                                    .integrator = &ms_integrator_sdirk3,
                                    .tolerance = settings->tolerance,
                                    .count = settings->count,
                                    .zones = settings->zones,
                                    .models = settings->models,
                                    .place = settings->place,
                                    .ranks = settings->ranks};
  return ms_cells_create(pool, &points, &tension->points);
}

ms_status ms_tension_declare(const ms_tension *tension, ms_state_table *table,
                             ms_tension_state *state)
{
  const size_t count = (size_t)tension->settings.count;
  const ms_place place = tension->settings.place;
  MS_TRY(ms_cells_declare(tension->points, table, &state->points));
  MS_TRY(ms_state_declare_at(table, place, "tension.stretch", "", count, &state->stretch));
  MS_TRY(ms_state_declare_at(table, place, "tension.rate", "1/ms", count, &state->rate));
  MS_TRY(ms_state_declare_at(table, place, "tension.bend", "1/ms^2", count, &state->curvature));
  MS_TRY(ms_state_declare_at(table, place, "tension.swings", "", count, &state->swings));
  MS_TRY(ms_state_declare(table, "tension.last_step", "ms", 1, &state->last_step));
  MS_TRY(ms_state_declare_at(table, place, "tension.tension", "kPa", count, &state->tension));
  ms_vector_fill(count, 1, state->stretch);
  return MS_OK;
}

/* Has the update give the point's fast states at the step's end, as lines in the stretch there. */
static void prepare_point(ms_tension *tension, const ms_tension_state *state, const double *bases,
                          int point, double dt)
{
  const int m = tension->split->fast_count;
  const double inputs[MS_INPUT_COUNT] = {[MS_INPUT_STRETCH] = state->points.stretch[point],
                                         [MS_INPUT_PHASE] = state->points.phase[point]};
  double y[MS_MAX_TENSION_STATES], terms[MS_MAX_FAST_STATES * (2 + MS_MAX_FAST_STATES)];
  ms_fast_response *responses = ms_tension_responses(tension, point);
  ms_tension_gather(tension, state, point, y);
  tension->split->fast_system(ms_tension_constants(tension, point), inputs, y, terms);
  double x[MS_MAX_FAST_STATES];
  const ms_fast_system system = {.count = m,
                                 .x = x,
                                 .g = terms,
                                 .c = terms + m,
                                 .dg_dx = terms + m + m,
                                 .dt = dt,
                                 .last_dt = *state->last_step};
  for (int i = 0; i < m; i++) {
    x[i] = y[tension->split->fast[i]];
    responses[i] = (ms_fast_response){system.x[i], 0};
    if (bases) /* the estimate's residual in x - base = c (stretch - its base) + dt g */
      terms[i] += (bases[tension->split->fast[i] * state->points.stride + point] - system.x[i] +
                   system.c[i] * (state->points.stretch[point] - state->stretch[point])) /
                  dt;
  }
  if (tension->settings.update->respond)
    tension->settings.update->respond(&system, responses);
}

ms_status ms_tension_begin(ms_tension *tension, ms_tension_state *state, double dt)
{
  const ms_tension_update *update = tension->settings.update;
  state->points.path = update->path;
  if (update->follows_path)
    MS_TRY(ms_cells_advance(tension->points, &state->points, 0, dt));
  ms_tension_begin_stage(tension, state, NULL, dt);
  return MS_OK;
}

void ms_tension_begin_stage(ms_tension *tension, const ms_tension_state *state, const double *bases,
                            double dt)
{
#pragma omp parallel for if (tension->settings.count > THREADED_POINTS)
  for (int point = 0; point < tension->settings.count; point++)
    prepare_point(tension, state, bases, point, dt);
}

void ms_tension_guess_stage(ms_tension *tension, ms_tension_state *state, const double *bases,
                            double dt)
{
  const ms_model_tension *split = tension->split;
#pragma omp parallel for if (tension->settings.count > THREADED_POINTS)
  for (int point = 0; point < tension->settings.count; point++) {
    state->points.stretch[point] = state->stretch[point] + dt * state->rate[point];
    prepare_point(tension, state, bases, point, dt);
    for (int i = 0; i < split->fast_count; i++)
      ms_cells_values(&state->points, split->fast[i])[point] =
          ms_tension_responses(tension, point)[i].held;
  }
}

static double fast_state(const ms_fast_response *response, double change)
{
  return response->held + response->slope * change;
}

ms_tension_value ms_tension_evaluate(const ms_tension *tension, const ms_tension_state *state,
                                     int point, double stretch)
{
  const ms_model_tension *split = tension->split;
  const ms_fast_response *responses = ms_tension_responses(tension, point);
  const bool held = !tension->settings.update->respond;
  const double inputs[MS_INPUT_COUNT] = {[MS_INPUT_STRETCH] =
                                             held ? state->points.stretch[point] : stretch,
                                         [MS_INPUT_PHASE] = state->points.phase[point]};
  double y[MS_MAX_TENSION_STATES], terms[2 + MS_MAX_FAST_STATES];
  ms_tension_gather(tension, state, point, y);
  for (int i = 0; i < split->fast_count; i++)
    y[split->fast[i]] = fast_state(&responses[i], stretch - state->points.stretch[point]);
  split->tension(ms_tension_constants(tension, point), inputs, y, terms);
  double slope = held ? 0 : terms[1];
  for (int i = 0; i < split->fast_count; i++)
    slope += terms[2 + i] * responses[i].slope;
  return (ms_tension_value){ms_tension_reference(tension, point) * terms[0],
                            ms_tension_reference(tension, point) * slope};
}

/* Sets the stretch that the points and the cells follow in the next step. */
static void set_path(const ms_tension *tension, ms_tension_state *state, int point)
{
  const ms_stretch_path path = tension->settings.update->path;
  const double curvature = path == MS_PATH_EXTRAPOLATED ? state->curvature[point] : 0;
  state->points.stretch[point] = state->stretch[point];
  state->points.stretch_rate[point] = state->rate[point] + curvature * *state->last_step;
  state->points.stretch_curvature[point] = curvature;
}

void ms_tension_commit(const ms_tension *tension, ms_tension_state *state, const double *stretch,
                       double dt)
{
  const ms_model_tension *split = tension->split;
  const double last_step = *state->last_step;
  *state->last_step = dt;
#pragma omp parallel for if (tension->settings.count > THREADED_POINTS)
  for (int point = 0; point < tension->settings.count; point++) {
    const ms_fast_response *responses = ms_tension_responses(tension, point);
    const double rate = (stretch[point] - state->stretch[point]) / dt;
    state->tension[point] = ms_tension_evaluate(tension, state, point, stretch[point]).value;
    for (int i = 0; i < split->fast_count; i++)
      ms_cells_values(&state->points, split->fast[i])[point] =
          fast_state(&responses[i], stretch[point] - state->points.stretch[point]);
    const double curvature = last_step > 0 ? (rate - state->rate[point]) / (dt + last_step) : 0;
    const bool swung = curvature * state->curvature[point] < 0 &&
                       fabs(rate - state->rate[point]) * dt > least_swing;
    state->swings[point] = swung ? state->swings[point] + 1 : 0;
    state->curvature[point] = curvature;
    state->rate[point] = rate;
    state->stretch[point] = stretch[point];
    set_path(tension, state, point);
  }
}

double ms_tension_largest(const ms_tension *tension, const ms_tension_state *state)
{
  double largest = 0;
  for (int point = 0; point < tension->settings.count; point++)
    largest = fabs(state->tension[point]) > largest ? fabs(state->tension[point]) : largest;
  return ms_ranks_greatest(tension->settings.ranks, largest);
}

double ms_tension_most_swings(const ms_tension *tension, const ms_tension_state *state)
{
  double most = 0;
  for (int point = 0; point < tension->settings.count; point++)
    most = state->swings[point] > most ? state->swings[point] : most;
  return ms_ranks_greatest(tension->settings.ranks, most);
}

double ms_tension_strictness(const ms_tension *tension, const ms_tension_state *state)
{
  const double most = ms_tension_most_swings(tension, state);
  return most > MOST_SWINGS / 2.0 ? pow(0.1, most - MOST_SWINGS / 2.0) : 1;
}

int ms_tension_ringing_point(const ms_tension *tension, const ms_tension_state *state)
{
  for (int point = 0; point < tension->settings.count; point++)
    if (state->swings[point] > MOST_SWINGS)
      return point;
  return -1;
}

void ms_tension_refresh(const ms_tension *tension, ms_tension_state *state)
{
#pragma omp parallel for if (tension->settings.count > THREADED_POINTS)
  for (int point = 0; point < tension->settings.count; point++) {
    double y[MS_MAX_TENSION_STATES], terms[2 + MS_MAX_FAST_STATES];
    const double inputs[MS_INPUT_COUNT] = {
        [MS_INPUT_STRETCH] = state->stretch[point], [MS_INPUT_PHASE] = state->points.phase[point]};
    ms_tension_gather(tension, state, point, y);
    tension->split->tension(ms_tension_constants(tension, point), inputs, y, terms);
    state->tension[point] = ms_tension_reference(tension, point) * terms[0];
    set_path(tension, state, point);
  }
}
