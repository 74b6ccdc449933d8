/* The stress that holds an imaged shape still under its pressures: the fixed point of Hsu and
 * Bazilevs 2011, Finite Elem Anal Des 47:593. */
#ifndef MS_MECH_PRESTRESS_H
#define MS_MECH_PRESTRESS_H

#include "mech/mech.h"

typedef struct {
  double pressures[MS_MAX_CAVITIES]; /* kPa */
  double tolerance;                  /* mm, at any node; 0 for no prestress */
} ms_prestress;

typedef struct {
  double distance; /* from the image, in mm */
  int solves;
} ms_prestress_result;

/* Sets the state's prestress, and leaves it in equilibrium under the wanted pressures. */
ms_status ms_prestress_find(const ms_prestress *wanted, ms_mech *mech, ms_mech_state *state,
                            ms_newton_counts *counts, ms_prestress_result *result);

#endif
