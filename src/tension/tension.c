#include "tension/tension.h"

#include "base/vector.h"

enum { THREADED_POINTS = 512 };

ms_status ms_tension_create(ms_pool *pool, const ms_tension_settings *settings, ms_tension **result)
{
  MS_NEW(pool, *result, 1);
  ms_tension *tension = *result;
  *tension = (ms_tension){.settings = *settings, .split = settings->model->code->tension};
  MS_NEW(pool, tension->responses, (size_t)settings->count * tension->split->fast_count);
  return MS_OK;
}

ms_status ms_tension_declare(const ms_tension *tension, ms_state_table *table,
                             ms_tension_state *state)
{
  const ms_model *code = tension->settings.model->code;
  const size_t count = (size_t)tension->settings.count;
  MS_TRY(ms_state_declare(table, "tension.states", "", count * code->state_count, &state->states));
  MS_TRY(ms_state_declare(table, "tension.stretch", "", count, &state->stretch));
  MS_TRY(ms_state_declare(table, "tension.stretch_rate", "1/ms", count, &state->stretch_rate));
  MS_TRY(ms_state_declare(table, "tension.tension", "kPa", count, &state->tension));
  ms_vector_fill(count, 1, state->stretch);
  for (int i = 0; i < code->state_count; i++)
    ms_vector_fill(count, code->states[i].initial, ms_tension_values(tension, state, i));
  return MS_OK;
}

static void gather(const ms_tension *tension, const ms_tension_state *state, int point, double *y)
{
  const ms_model_tension *split = tension->split;
  for (int i = 0; i < split->slow_count; i++)
    y[split->slow[i]] = ms_tension_values(tension, state, split->slow[i])[point];
  for (int i = 0; i < split->fast_count; i++)
    y[split->fast[i]] = ms_tension_values(tension, state, split->fast[i])[point];
}

void ms_tension_begin(ms_tension *tension, const ms_tension_state *state, double dt)
{
  const ms_tension_settings *settings = &tension->settings;
  const int m = tension->split->fast_count;
#pragma omp parallel for if (settings->count > THREADED_POINTS)
  for (int point = 0; point < settings->count; point++) {
    double y[MS_MAX_TENSION_STATES], terms[MS_MAX_FAST_STATES * (2 + MS_MAX_FAST_STATES)];
    const double inputs[MS_INPUT_COUNT] = {[MS_INPUT_STRETCH] = state->stretch[point]};
    gather(tension, state, point, y);
    tension->split->fast_system(settings->model->constants, inputs, y, terms);
    ms_fast_system system = {.count = m, .g = terms, .c = terms + m, .dg_dx = terms + m + m};
    for (int i = 0; i < m; i++)
      system.x[i] = y[tension->split->fast[i]];
    settings->update->respond(&system, dt, &tension->responses[(size_t)point * m]);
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
  const ms_fast_response *responses = &tension->responses[(size_t)point * split->fast_count];
  const double inputs[MS_INPUT_COUNT] = {[MS_INPUT_STRETCH] = stretch};
  double y[MS_MAX_TENSION_STATES], terms[2 + MS_MAX_FAST_STATES];
  gather(tension, state, point, y);
  for (int i = 0; i < split->fast_count; i++)
    y[split->fast[i]] = fast_state(&responses[i], stretch - state->stretch[point]);
  split->tension(tension->settings.model->constants, inputs, y, terms);
  double slope = terms[1];
  for (int i = 0; i < split->fast_count; i++)
    slope += terms[2 + i] * responses[i].slope;
  return (ms_tension_value){tension->settings.reference * terms[0],
                            tension->settings.reference * slope};
}

void ms_tension_commit(const ms_tension *tension, ms_tension_state *state, const double *stretch,
                       double dt)
{
  const ms_model_tension *split = tension->split;
#pragma omp parallel for if (tension->settings.count > THREADED_POINTS)
  for (int point = 0; point < tension->settings.count; point++) {
    const ms_fast_response *responses = &tension->responses[(size_t)point * split->fast_count];
    const double change = stretch[point] - state->stretch[point];
    state->tension[point] = ms_tension_evaluate(tension, state, point, stretch[point]).value;
    for (int i = 0; i < split->fast_count; i++)
      ms_tension_values(tension, state, split->fast[i])[point] = fast_state(&responses[i], change);
    state->stretch[point] = stretch[point];
    state->stretch_rate[point] = change / dt;
  }
}

void ms_tension_refresh(const ms_tension *tension, ms_tension_state *state)
{
#pragma omp parallel for if (tension->settings.count > THREADED_POINTS)
  for (int point = 0; point < tension->settings.count; point++) {
    double y[MS_MAX_TENSION_STATES], terms[2 + MS_MAX_FAST_STATES];
    const double inputs[MS_INPUT_COUNT] = {[MS_INPUT_STRETCH] = state->stretch[point]};
    gather(tension, state, point, y);
    tension->split->tension(tension->settings.model->constants, inputs, y, terms);
    state->tension[point] = tension->settings.reference * terms[0];
  }
}
