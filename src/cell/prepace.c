#include "cell/prepace.h"

#include <string.h>

#include "base/vector.h"

static const double tolerance = 1e-8;
enum { PROTOCOL_NUMBERS = 5 };

static ms_status pace(const ms_cell_model *model, const ms_pulse *pulse, int beats, double *states)
{
  MS_SCRATCH(scratch);
  const ms_stimulus stimulus = {.pulse = *pulse};
  const ms_cells_settings settings = {model, &ms_integrator_cvode, tolerance, 1, 1, &stimulus, 0};
  ms_state_table table = {.pool = &scratch};
  ms_cells *lone;
  ms_cells_state paced;
  MS_TRY(ms_cells_create(&scratch, &settings, &lone));
  MS_TRY(ms_cells_declare(lone, &table, &paced));
  MS_TRY(
      ms_error_prefix(ms_cells_advance(lone, &paced, 0, beats * pulse->period), "in pre-pacing"));
  for (int i = 0; i < model->code->state_count; i++)
    states[i] = *ms_cells_values(&paced, i);
  return MS_OK;
}

static ms_status find_or_pace(ms_prepace_cache *cache, const ms_cell_model *model,
                              const ms_pulse *pulse, int beats, const double **states)
{
  const size_t parameters = (size_t)model->code->parameter_count;
  const size_t count = PROTOCOL_NUMBERS + parameters + model->code->state_count;
  ms_prepace_entry entry = {.code = model->code};
  MS_NEW(&cache->pool, entry.key, count);
  ms_vector_copy(
      PROTOCOL_NUMBERS,
      (const double[]){pulse->start, pulse->duration, pulse->period, pulse->amplitude, beats},
      entry.key);
  ms_vector_copy(parameters, model->parameters, entry.key + PROTOCOL_NUMBERS);
  ms_vector_copy((size_t)model->code->state_count, model->initial,
                 entry.key + PROTOCOL_NUMBERS + parameters);
  for (int i = 0; i < cache->entries.count; i++) {
    const ms_prepace_entry *known = &cache->entries.items[i];
    *states = known->states;
    if (known->code == entry.code && memcmp(known->key, entry.key, count * sizeof *entry.key) == 0)
      return MS_OK;
  }
  MS_NEW(&cache->pool, entry.states, model->code->state_count);
  MS_TRY(pace(model, pulse, beats, entry.states));
  MS_APPEND(&cache->pool, cache->entries, entry);
  *states = entry.states;
  return MS_OK;
}

ms_status ms_cells_prepace(const ms_cells *cells, ms_cells_state *state, const ms_pulse *pulse,
                           int beats, ms_prepace_cache *cache)
{
  ms_prepace_cache own = {0};
  const double *states = NULL;
  ms_status status;
#pragma omp critical(prepacing)
  status = find_or_pace(cache ? cache : &own, cells->settings.model, pulse, beats, &states);
  for (int i = 0; !status && i < cells->settings.model->code->state_count; i++)
    ms_vector_fill((size_t)cells->settings.count, states[i], ms_cells_values(state, i));
  ms_pool_clear(&own.pool);
  return status;
}
