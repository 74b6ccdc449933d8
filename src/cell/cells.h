/* A population of independent cells under stimuli. It knows nothing of where they lie. */
#ifndef MS_CELL_CELLS_H
#define MS_CELL_CELLS_H

#include "base/parallel/halo.h"
#include "base/parallel/work_stealing.h"
#include "base/state.h"
#include "base/zones.h"
#include "cell/integrator.h"
#include "cell/schedule.h"

typedef struct {
  ms_pulse pulse;
  int count;
  const int *cells;     /* NULL for all of them */
  const double *shares; /* of the current that each gets; NULL for all of it */
  double total;         /* the cells on all ranks, unless it is for all of them */
} ms_stimulus;

typedef struct {
  const ms_cell_model *model;
  const ms_integrator *integrator;
  double tolerance;
  int count;
  double total; /* on all ranks; it only serves messages */
  int stimulus_count;
  const ms_stimulus *stimuli;
  double step; /* the longest, for a method of fixed order; 0 takes each interval at once */
  bool uses_tables;
  bool is_smoothed;     /* they have that input */
  bool ignores_stretch; /* the model's equations take it to be 1 */
  /* Unless the first is 0, a cell whose voltage has changed by fewer mV since the last
   * synchronisation but one may wait for the next, and then takes steps of up to the second. */
  double quiet_change, quiet_step;
  /* With zones, a model for each; `model` is the first. They must agree in their roles and tension.
   */
  ms_zones zones;
  const ms_cell_model *const *models;
  ms_place place;      /* for a checkpoint */
  const ms_halo *halo; /* each rank advances its own copy of a shared cell */
  ms_ranks *ranks;
  bool may_lend; /* cells to idle ranks; then all ranks must advance at the same time */
} ms_cells_settings;

static inline const ms_cell_model *ms_cells_model_at(const ms_cells_settings *settings, int cell)
{
  return settings->zones.of ? settings->models[settings->zones.of[cell]] : settings->model;
}

typedef struct {
  size_t stride;
  double *states; /* state s of cell c is at s * stride + c */
  double *steps;
  double *stretch, *stretch_rate, *stretch_curvature; /* the last is half the second derivative */
  double *calcium;                /* uM; the input of a tension model that stands alone */
  double *smoothing;              /* that input, or NULL */
                                  /* NULL unless cells may wait. */
  double *asleep, *start_voltage; /* 1 or 0; and at the last synchronisation */
  double *lag;                    /* one value: the time since then */
} ms_cells_state;

typedef struct {
  const ms_cell_model *model;
  int count;
  double total;              /* on all ranks */
  int *cells;                /* NULL for all of them */
  int *rows;                 /* in the table of states, of each of the model's */
  ms_integrator_work **work; /* one per thread */
  double *packed;            /* room for each thread's cells, side by side */
  ms_voltage_table *tables;  /* a few for each of the integrator's uses; or NULL */
  int tables_made[MS_MOST_TABLES];
} ms_cell_group;

typedef struct {
  ms_cells_settings settings;
  int thread_count, row_count;
  MS_LIST(ms_cell_group) groups;
  ms_schedule *schedule; /* of the stimuli */
  double *current;
  bool is_stimulated;  /* else all of those are 0 */
  bool stretch_moves;  /* along its parabola; otherwise it and its rate both stay */
  bool withholds_rate; /* from the fast states; the rest of the cell still feels it */
  double *zeros, *ones;
  const ms_work_stealing *stealing; /* NULL unless cells are lent */
  long step_count, lent_count;
  int failed_cell; /* of the last advance, or -1 */
} ms_cells;

/* What the settings point to must outlive the result. */
ms_status ms_cells_create(ms_pool *pool, const ms_cells_settings *settings, ms_cells **result);
/* Every cell starts at the model's initial values, unstretched. */
ms_status ms_cells_declare(const ms_cells *cells, ms_state_table *table, ms_cells_state *state);
/* Stops at each edge of a pulse, so no charge is lost between steps. */
ms_status ms_cells_advance(ms_cells *cells, ms_cells_state *state, double time, double dt);

/* With the integrator `imex`: one backward-Euler step, which may have no length, for all but the
 * voltage and the states that are held. Stimuli give their mean between `from` and `to`. */
typedef struct {
  double dt, from, to;
  unsigned held; /* these are as in ms_cell_range */
  double *voltage_rates, *jumps;
} ms_cells_stage;

ms_status ms_cells_solve_stage(ms_cells *cells, ms_cells_state *state, const ms_cells_stage *stage);

/* Sets the stimuli's currents to their mean between those times. */
void ms_cells_stimulate(ms_cells *cells, double from, double to);
/* Sets a parameter of the tension model, counted from its first, in every group. */
void ms_cells_set_parameter(const ms_cells *cells, int index, double value);

/* Advances the cells that have waited, and decides which may wait next. */
ms_status ms_cells_synchronise(ms_cells *cells, ms_cells_state *state);

/* The least arithmetic in one step of the first model. Any function counts as one operation. */
double ms_cells_step_operations(const ms_cells_settings *settings);

static inline double *ms_cells_values(const ms_cells_state *state, int index)
{
  return state->states + (size_t)index * state->stride;
}

static inline double *ms_cells_voltage(const ms_cells *cells, const ms_cells_state *state)
{
  return ms_cells_values(state, cells->settings.model->code->voltage);
}

/* What the model's equations take for the stretch, and for its rate. */
static inline const double *ms_cells_stretch(const ms_cells *cells, const ms_cells_state *state)
{
  return cells->settings.ignores_stretch ? cells->ones : state->stretch;
}

static inline const double *ms_cells_stretch_rate(const ms_cells *cells,
                                                  const ms_cells_state *state)
{
  return cells->settings.ignores_stretch ? cells->zeros : state->stretch_rate;
}

static inline const double *ms_cells_smoothing(const ms_cells *cells, const ms_cells_state *state)
{
  return state->smoothing ? state->smoothing : cells->zeros;
}

/* uM: a state, or the input of a tension model that stands alone; NULL if there is none. */
static inline double *ms_cells_calcium(const ms_cells *cells, const ms_cells_state *state)
{
  const ms_model *code = cells->settings.model->code;
  return !code->membrane_name ? state->calcium
         : code->calcium < 0  ? NULL
                              : ms_cells_values(state, code->calcium);
}

#endif
