/* Cells and their state, set up in one call. */
#ifndef MS_TESTS_UNIT_POPULATION_H
#define MS_TESTS_UNIT_POPULATION_H

#include "cell/cells.h"
#include "check.h"

typedef struct {
  ms_cell_model model;
  ms_state_table table;
  ms_cells *cells;
  ms_cells_state state;
} population;

static inline ms_cells_settings cells_of(const ms_integrator *integrator, double tolerance,
                                         int count, int stimulus_count, const ms_stimulus *stimuli,
                                         double step)
{
  return (ms_cells_settings){.integrator = integrator,
                             .tolerance = tolerance,
                             .count = count,
                             .stimulus_count = stimulus_count,
                             .stimuli = stimuli,
                             .step = step};
}

/* `settings` needs no model. */
static inline population *populate(ms_pool *pool, const char *membrane, const char *tension,
                                   ms_cells_settings settings)
{
  population *p = ARRAY(pool, population, 1);
  p->table.pool = pool;
  settings.model = &p->model;
  OK(ms_cell_model_create(pool, ms_model_find(membrane, tension), &p->model));
  OK(ms_cells_create(pool, &settings, &p->cells));
  OK(ms_cells_declare(p->cells, &p->table, &p->state));
  return p;
}

static inline double *voltages(const population *p)
{
  return ms_cells_values(&p->state, p->model.code->voltage);
}

#endif
