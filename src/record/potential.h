/* The indices of a single cell's action potentials, beat by beat, from every step of its membrane.
 * A beat starts with a stimulus, or at the lowest voltage before an upstroke that needed none. */
#ifndef MS_RECORD_POTENTIAL_H
#define MS_RECORD_POTENTIAL_H

#include "splitting/state.h"

typedef struct {
  double rest, peak, peak_calcium; /* mV, mV, uM */
  double upstroke, repolarisation; /* ms, at half and at a tenth of its height; or NaN */
  double is_stimulated, has_fired; /* 1 or 0 */
} ms_potential_beat;

typedef struct {
  MS_LIST(ms_potential_beat) beats;    /* those that are over */
  MS_LIST(ms_membrane_sample) samples; /* of the beat under way */
  struct {
    int peak, lowest; /* samples; once the beat has fired, the lowest is after the peak */
    int is_stimulated, has_fired;
    int had_current; /* of a stimulus, before the last sample */
  } now;
} ms_potentials;

/* Samples must come in the order of their times. */
ms_status ms_potentials_take(ms_pool *pool, const ms_problem *problem, ms_membrane_sample sample,
                             ms_potentials *potentials);

#endif
