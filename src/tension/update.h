/* The record of an update scheme: how the fast states at the end of a step depend on the stretch
 * there. A scheme sees only x' = c stretch' + g, so it serves every tension model. */
#ifndef MS_TENSION_UPDATE_H
#define MS_TENSION_UPDATE_H

#include "cell/model.h"

/* What the cells take the stretch to do during a step, before the mechanics knows. */
typedef enum {
  MS_PATH_LAST_RATE,   /* it stays, yet has the last step's rate */
  MS_PATH_STILL,       /* likewise, but the fast states do not feel that rate */
  MS_PATH_EXTRAPOLATED /* it follows the parabola through its last three values */
} ms_stretch_path;

/* The fast equations at the start of the step, or at the end of the path if the scheme follows it.
 */
typedef struct {
  int count;
  double x[MS_MAX_FAST_STATES];
  const double *g, *c;
  const double *dg_dx; /* by rows, with the rate coefficients frozen */
  double dt, last_dt;
} ms_fast_system;

/* x = held + slope * (stretch - the path's last stretch) */
typedef struct {
  double held, slope;
} ms_fast_response;

typedef struct {
  ms_scheme scheme;
  int order;
  ms_stretch_path path;
  bool follows_path; /* the fast states are first integrated along the path, accurately */
  /* Fills one response for each fast state. NULL holds the tension at the path's end. */
  void (*respond)(const ms_fast_system *system, ms_fast_response *responses);
} ms_tension_update;

/* Each member is the first field of an ms_tension_update. */
ms_family ms_tension_updates;
/* NULL if there is none of that name. */
const ms_tension_update *ms_tension_update_named(const char *name);

#endif
