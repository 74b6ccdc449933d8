/* Active tension at the points where the mechanics evaluates stress. A step is: begin, bring in the
 * slow states of its end, evaluate at as many trial stretches as Newton likes, commit. */
#ifndef MS_TENSION_TENSION_H
#define MS_TENSION_TENSION_H

#include "base/state.h"
#include "tension/update.h"

typedef struct {
  const ms_cell_model *model; /* a tension model standing alone */
  const ms_tension_update *update;
  double reference; /* kPa */
  int count;
} ms_tension_settings;

typedef struct {
  double *states; /* state s of point p is at s * count + p; only fast and slow ones are kept up */
  double *stretch, *stretch_rate;
  double *tension; /* kPa */
} ms_tension_state;

typedef struct {
  ms_tension_settings settings;
  const ms_model_tension *split;
  ms_fast_response *responses; /* of the step under way, by point and then by fast state */
} ms_tension;

typedef struct {
  double value, slope; /* kPa, and its exact derivative by stretch */
} ms_tension_value;

ms_status ms_tension_create(ms_pool *pool, const ms_tension_settings *settings,
                            ms_tension **result);
ms_status ms_tension_declare(const ms_tension *tension, ms_state_table *table,
                             ms_tension_state *state);
void ms_tension_begin(ms_tension *tension, const ms_tension_state *state, double dt);
/* Safe to call from many threads. */
ms_tension_value ms_tension_evaluate(const ms_tension *tension, const ms_tension_state *state,
                                     int point, double stretch);
void ms_tension_commit(const ms_tension *tension, ms_tension_state *state, const double *stretch,
                       double dt);
/* Sets the tension from the states as they stand, with no update. */
void ms_tension_refresh(const ms_tension *tension, ms_tension_state *state);

static inline double *ms_tension_values(const ms_tension *tension, const ms_tension_state *state,
                                        int index)
{
  return state->states + (size_t)index * tension->settings.count;
}

#endif
