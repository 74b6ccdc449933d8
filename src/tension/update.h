/* The record of an update scheme: how the fast states at the end of a step depend on the stretch
 * there. A scheme sees only x' = c stretch' + g, so it serves every tension model. */
#ifndef MS_TENSION_UPDATE_H
#define MS_TENSION_UPDATE_H

#include "cell/cells.h"

typedef struct {
  ms_scheme scheme;
  int order;
  ms_stretch_path path;
  bool follows_path; /* the fast states are first integrated along the path, accurately */
  /* Fills one response for each fast state, as for an ms_user_update. NULL holds the tension at the
   * path's end. */
  void (*respond)(const ms_fast_system *system, ms_fast_response *responses);
} ms_tension_update;

/* Each member is the first field of an ms_tension_update. */
ms_family ms_tension_updates;
/* NULL if there is none of that name. */
const ms_tension_update *ms_tension_update_named(const char *name);

#endif
