/* The shape that given cavity pressures inflate into an imaged one: the fixed point of Sellier
 * 2011, J Fluids Struct 27:1461, with Anderson's acceleration. */
#ifndef MS_MECH_UNLOAD_H
#define MS_MECH_UNLOAD_H

#include "mech/mech.h"

typedef struct {
  double pressures[MS_MAX_CAVITIES]; /* kPa */
  double tolerance;                  /* mm, at any node */
  const ms_observer *observer;

  /* The results. The fibres are the imaged ones, carried back with the tissue. */
  ms_mesh mesh;
  ms_fibres fibres;
  double distance;
  int solves;
} ms_unloading;

/* Newton's tolerances at the image: a case's own let a body on soft springs stop far from rest. */
extern const ms_newton_tolerance ms_unloading_tolerance;
/* `imaged` is the model on the imaged mesh, which must outlive the results. */
ms_status ms_unload(ms_pool *pool, const ms_mech_model *imaged, const ms_newton_settings *newton,
                    ms_unloading *unloading);

#endif
