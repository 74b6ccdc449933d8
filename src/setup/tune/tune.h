/* The conductivities that give stated velocities of a plane wave, on elements of a stated size. */
#ifndef MS_SETUP_TUNE_TUNE_H
#define MS_SETUP_TUNE_TUNE_H

#include "setup/conduction.h"

/* In S/m, along one direction. */
typedef struct {
  double own; /* the intracellular conductivity, or a monodomain's own if the next is NaN */
  double extracellular;
  double velocity; /* mm/ms, as measured */
} ms_tuned;

/* Whether the case is a monodomain with one conductivity in place of the two. */
bool ms_case_has_own_conductivity(ms_case *settings);
/* `direction` is that of the fibre, the sheet or the normal. A velocity that cannot be reached is
 * an input error, out of reach, that says why. */
ms_status ms_tune(ms_case *settings, int direction, double spacing, ms_prepace_cache *prepacing,
                  ms_tuned *tuned);
const char *ms_direction_name(int direction);
/* tissue.tuning_spacing; or else the finest elements' size in each of those directions, which on a
 * grid is its spacing. */
ms_vec3 ms_tuning_spacing(ms_case *settings, const ms_geometry *geometry);

/* A case for a cable with those settings' cells and methods, in the pool. A control's cells keep
 * their model's own parameters. */
ms_status ms_cable_case(ms_pool *pool, const ms_case *settings, bool is_control, ms_case **cable);
/* Fills in the velocity. It is 0 if the wave blocks, or is far slower than `wanted`. */
ms_status ms_cable_measure(const ms_case *cable, double spacing, double wanted,
                           ms_prepace_cache *prepacing, ms_tuned *trial);

#endif
