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
  const int *cells;     /* the stimulated ones; NULL for all */
  const double *shares; /* the fraction of the current that each gets; NULL for the whole */
  double total;         /* the number of stimulated cells on all ranks, if they are listed */
} ms_stimulus;

typedef struct {
  const ms_cell_model *model;
  const ms_integrator *integrator;
  double tolerance;
  int count;
  double total; /* the number of cells on all ranks */
  int stimulus_count;
  const ms_stimulus *stimuli;
  double step; /* the longest step of a method of fixed order; 0 takes each interval at once */
  bool uses_tables;
  bool is_smoothed;     /* the cells have the input MS_INPUT_SMOOTHING */
  bool ignores_stretch; /* the model's equations take it to be 1 */
  /* A cell whose voltage changed by less than `quiet_change` mV between two synchronisations sleeps
   * until the next, and then catches up in steps of at most `quiet_step`. With 0, none sleeps. */
  double quiet_change, quiet_step;
  /* With zones, a model for each; `model` is the first. All have the same roles and tension. */
  ms_zones zones;
  const ms_cell_model *const *models;
  ms_place place;      /* for a checkpoint */
  const ms_halo *halo; /* each rank advances its own copy of a shared cell */
  ms_ranks *ranks;
  bool may_lend; /* idle ranks may steal cells; then all ranks must advance at the same time */
} ms_cells_settings;

static inline const ms_cell_model *ms_cells_model_at(const ms_cells_settings *settings, int cell)
{
  return settings->zones.of ? settings->models[settings->zones.of[cell]] : settings->model;
}

/* What the cells take the stretch to do during a step, before the mechanics knows. */
typedef enum {
  MS_PATH_LAST_RATE,   /* it stays, yet has the last step's rate */
  MS_PATH_STILL,       /* likewise, but the fast states do not feel that rate */
  MS_PATH_EXTRAPOLATED /* it follows the parabola through its last three values */
} ms_stretch_path;

typedef struct {
  size_t stride;
  double *states;                                     /* state s of cell c is at s * stride + c */
  double *steps;                                      /* ms; the step that each cell tries next */
  double *stretch, *stretch_rate, *stretch_curvature; /* curvature is half the second derivative */
  double *calcium;   /* uM; the input of a tension model that stands alone */
  double *smoothing; /* MS_INPUT_SMOOTHING, or NULL */
  /* If cells may sleep: 1 for each that does, its voltage at the last synchronisation, and the time
   * since then, which is one value. Otherwise these are NULL. */
  double *asleep, *start_voltage, *lag;
  /* The caller sets these two from the rest of the problem, so they are not in the state's table.
   */
  ms_stretch_path path;
  double *phase; /* MS_INPUT_PHASE */
} ms_cells_state;

typedef struct {
  const ms_cell_model *model;
  int count;
  double total;              /* the number of members on all ranks */
  int *cells;                /* the members; NULL if all cells are */
  int *rows;                 /* for each of the model's states, its row in the table of states */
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
  double *zeros, *ones;
  const ms_work_stealing *stealing; /* NULL unless idle ranks steal cells */
  /* Work space and counts: only these change after the set-up. */
  double *current;    /* A/F; the stimulus of each cell */
  bool is_stimulated; /* false if all those currents are 0 */
  long step_count, lent_count;
  int failed_cell; /* in the last advance, or -1 */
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
  unsigned held; /* this and the two below are as in ms_cell_range */
  double *voltage_rates, *jumps;
} ms_cells_stage;

ms_status ms_cells_solve_stage(ms_cells *cells, ms_cells_state *state, const ms_cells_stage *stage);

/* Sets the currents that flow from `time` on. If `end` is later, they are the means up to then. */
void ms_cells_stimulate(ms_cells *cells, double time, double end);
/* Gives all cells this cardiac phase, from 0 to 3, in place of their model's parameter. */
void ms_cells_set_phase(ms_cells_state *state, int phase);

/* Advances the sleeping cells to the present, and decides which may sleep next. */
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
  if (!code->membrane_name)
    return state->calcium;
  return code->calcium < 0 ? NULL : ms_cells_values(state, code->calcium);
}

#endif
