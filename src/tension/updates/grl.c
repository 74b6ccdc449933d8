/* Each fast state alone relaxes exponentially, at the step's mean stretch rate. */
#include <math.h>

#include "tension/update.h"

static void respond(const ms_fast_system *system, ms_fast_response *responses)
{
  for (int i = 0; i < system->count; i++) {
    const double z = system->dg_dx[i * system->count + i] * system->dt;
    const double phi = z == 0 ? 1 : expm1(z) / z;
    responses[i] =
        (ms_fast_response){system->x[i] + system->dt * phi * system->g[i], phi * system->c[i]};
  }
}

const ms_tension_update ms_update_grl = {
    .scheme = {"grl", "Generalised Rush-Larsen: first order, stable at long steps",
               "Sundnes et al. 2014, equations 27-28"},
    .order = 1,
    .path = MS_PATH_LAST_RATE,
    .respond = respond};
