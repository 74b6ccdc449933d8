#include "cell/prepace.h"

#include <string.h>

#include "base/vector.h"
#include "cell/groups.h"

static const double tolerance = 1e-8;

typedef struct {
  const ms_pulse *pulse;
  int beats;
  double stretch, calcium;
} protocol;

static ms_status pace(const ms_cell_model *model, const protocol *p, double *states)
{
  MS_SCRATCH(scratch);
  const ms_stimulus stimulus = {.pulse = *p->pulse};
  const ms_cells_settings settings = {.model = model,
                                      .integrator = &ms_integrator_cvode,
                                      .tolerance = tolerance,
                                      .count = 1,
                                      .stimulus_count = 1,
                                      .stimuli = &stimulus};
  ms_state_table table = {.pool = &scratch};
  ms_cells *lone;
  ms_cells_state paced;
  MS_TRY(ms_cells_create(&scratch, &settings, &lone));
  MS_TRY(ms_cells_declare(lone, &table, &paced));
  *paced.stretch = p->stretch;
  *paced.calcium = p->calcium;
  MS_TRY(ms_error_prefix(ms_cells_advance(lone, &paced, 0, p->beats * p->pulse->period),
                         "in pre-pacing"));
  for (int i = 0; i < model->code->state_count; i++)
    states[i] = *ms_cells_values(&paced, i);
  return MS_OK;
}

static ms_status find_or_pace(ms_prepace_cache *cache, const ms_cell_model *model,
                              const protocol *p, const double **states)
{
  const double numbers[] = {p->pulse->start,     p->pulse->duration, p->pulse->period,
                            p->pulse->amplitude, p->beats,           p->stretch,
                            p->calcium};
  const size_t parameters = (size_t)model->code->parameter_count;
  const size_t count = MS_COUNT(numbers) + parameters + model->code->state_count;
  ms_prepace_entry entry = {.code = model->code->states};
  MS_NEW(&cache->pool, entry.key, count);
  ms_vector_copy(MS_COUNT(numbers), numbers, entry.key);
  ms_vector_copy(parameters, model->parameters, entry.key + MS_COUNT(numbers));
  ms_vector_copy((size_t)model->code->state_count, model->initial,
                 entry.key + MS_COUNT(numbers) + parameters);
  for (int i = 0; i < cache->entries.count; i++) {
    const ms_prepace_entry *known = &cache->entries.items[i];
    *states = known->states;
    if (known->code == entry.code && memcmp(known->key, entry.key, count * sizeof *entry.key) == 0)
      return MS_OK;
  }
  MS_NEW(&cache->pool, entry.states, model->code->state_count);
  MS_TRY(pace(model, p, entry.states));
  MS_APPEND(&cache->pool, cache->entries, entry);
  *states = entry.states;
  return MS_OK;
}

ms_status ms_cells_prepace(const ms_cells *cells, ms_cells_state *state, const ms_pulse *pulse,
                           int beats, ms_prepace_cache *cache)
{
  const protocol p = {pulse, beats, *ms_cells_stretch(cells, state), *state->calcium};
  ms_prepace_cache own = {0};
  ms_status status = MS_OK;
  for (int g = 0; g < cells->groups.count && !status; g++) {
    const double *states = NULL;
    if (cache) {
#pragma omp critical(prepacing)
      status = find_or_pace(cache, cells->groups.items[g].model, &p, &states);
    } else {
      status = find_or_pace(&own, cells->groups.items[g].model, &p, &states);
    }
    if (!status)
      ms_cell_group_fill(&cells->groups.items[g], states, state);
  }
  ms_pool_clear(&own.pool);
  return status;
}
