/* Active tension at the points where the mechanics evaluates stress. A step is: begin, bring in the
 * slow states of its end, evaluate at as many trial stretches as Newton likes, commit. */
#ifndef MS_TENSION_TENSION_H
#define MS_TENSION_TENSION_H

#include "cell/cells.h"
#include "tension/update.h"

typedef struct {
  const ms_cell_model *model; /* a tension model standing alone */
  const ms_tension_update *update;
  double reference; /* kPa */
  double tolerance; /* of the integration along a path */
  int count;
  /* With zones, the model and the reference tension of each. */
  ms_zones zones;
  const ms_cell_model *const *models;
  const double *references;
  ms_place place;
  ms_ranks *ranks;
} ms_tension_settings;

typedef struct {
  /* The model's states, and the stretch's path in the next step. Only the slow states that tension
   * reads are up to date, unless the update follows the path. */
  ms_cells_state points;
  /* The accepted stretch, and its first and second divided differences in time. */
  double *stretch, *rate, *curvature;
  double *swings;    /* for how many steps in a row the stretch has zigzagged */
  double *last_step; /* one value; 0 before the first step */
  double *tension;   /* kPa */
} ms_tension_state;

typedef struct {
  ms_tension_settings settings;
  const ms_model_tension *split;
  ms_cells *points;
  ms_fast_response *responses; /* work space, by point and then by fast state */
} ms_tension;

typedef struct {
  double value, slope; /* kPa, and its exact derivative by stretch */
} ms_tension_value;

ms_status ms_tension_create(ms_pool *pool, const ms_tension_settings *settings,
                            ms_tension **result);
ms_status ms_tension_declare(const ms_tension *tension, ms_state_table *table,
                             ms_tension_state *state);
/* Starts a step. An update that follows the path reads the points' calcium here. */
ms_status ms_tension_begin(ms_tension *tension, ms_tension_state *state, double dt);
/* These two replace ms_tension_begin in a stage of an IMEX scheme. `bases` is laid out as the
 * points' states, and the accepted stretch is the stretch's base. The fast states and the path hold
 * an estimate of the stage's end, about which the equations are linearised; the guess sets one. */
void ms_tension_guess_stage(ms_tension *tension, ms_tension_state *state, const double *bases,
                            double dt);
void ms_tension_begin_stage(ms_tension *tension, const ms_tension_state *state, const double *bases,
                            double dt);
/* The tension at a trial stretch. Safe to call from many threads. */
ms_tension_value ms_tension_evaluate(const ms_tension *tension, const ms_tension_state *state,
                                     int point, double stretch);
void ms_tension_commit(const ms_tension *tension, ms_tension_state *state, const double *stretch,
                       double dt);
/* The size of the greatest tension, on all ranks. */
double ms_tension_largest(const ms_tension *tension, const ms_tension_state *state);
/* For how many steps in a row the stretch has zigzagged, at the worst point. */
double ms_tension_most_swings(const ms_tension *tension, const ms_tension_state *state);
/* The factor on Newton's tolerance in the next step. Loose solves from an extrapolation zigzag too,
 * so they are tightened before the update is blamed. */
double ms_tension_strictness(const ms_tension *tension, const ms_tension_state *state);
/* A point whose stretch has zigzagged for too many steps to be anything but unstable, or -1. */
int ms_tension_ringing_point(const ms_tension *tension, const ms_tension_state *state);
/* Sets the tension and the path from the states and the stretch as they stand, with no update. */
void ms_tension_refresh(const ms_tension *tension, ms_tension_state *state);

static inline bool ms_tension_is_strain(const ms_tension *tension)
{
  return tension->split->strain >= 0;
}

static inline const double *ms_tension_constants(const ms_tension *tension, int point)
{
  return ms_cells_model_at(&tension->points->settings, point)->constants;
}

static inline double ms_tension_reference(const ms_tension *tension, int point)
{
  const ms_tension_settings *settings = &tension->settings;
  return settings->zones.of ? settings->references[settings->zones.of[point]] : settings->reference;
}

/* The states that the model's functions for the mechanics read. */
static inline void ms_tension_gather(const ms_tension *tension, const ms_tension_state *state,
                                     int point, double *y)
{
  const ms_model_tension *split = tension->split;
  for (int i = 0; i < split->slow_count; i++)
    y[split->slow[i]] = ms_cells_values(&state->points, split->slow[i])[point];
  for (int i = 0; i < split->fast_count; i++)
    y[split->fast[i]] = ms_cells_values(&state->points, split->fast[i])[point];
}

static inline ms_fast_response *ms_tension_responses(const ms_tension *tension, int point)
{
  return &tension->responses[(size_t)point * tension->split->fast_count];
}

#endif
