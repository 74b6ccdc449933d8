/* The record of an update scheme: how the fast states at the end of a step depend on the stretch
 * there. A scheme sees only x' = c stretch' + g, so it serves every tension model. */
#ifndef MS_TENSION_UPDATE_H
#define MS_TENSION_UPDATE_H

#include "cell/model.h"

/* The fast equations at the start of the step. */
typedef struct {
  int count;
  double x[MS_MAX_FAST_STATES];
  const double *g, *c;
  const double *dg_dx; /* by rows, with the rate coefficients frozen */
} ms_fast_system;

/* x = held + slope * (stretch - stretch at the start) */
typedef struct {
  double held, slope;
} ms_fast_response;

typedef struct {
  ms_scheme scheme;
  /* Fills one response for each fast state. */
  void (*respond)(const ms_fast_system *system, double dt, ms_fast_response *responses);
} ms_tension_update;

extern const ms_tension_update ms_update_grl;

/* Each member is the first field of an ms_tension_update. */
ms_family ms_tension_updates;

#endif
