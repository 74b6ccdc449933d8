/* One forward-Euler step, at the step's mean stretch rate. */
#include "tension/update.h"

static void respond(const ms_fast_system *system, ms_fast_response *responses)
{
  for (int i = 0; i < system->count; i++)
    responses[i] = (ms_fast_response){system->x[i] + system->dt * system->g[i], system->c[i]};
}

const ms_tension_update ms_update_fe = {
    .scheme = {"fe", "Forward Euler: first order, stable only at short steps",
               "Sundnes et al. 2014, section 3.2"},
    .order = 1,
    .path = MS_PATH_LAST_RATE,
    .respond = respond};
