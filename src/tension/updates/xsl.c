/* The fast states relax through the step at fixed length, then take its whole change at once. */
#include "tension/update.h"

static void respond(const ms_fast_system *system, ms_fast_response *responses)
{
  for (int i = 0; i < system->count; i++)
    responses[i] = (ms_fast_response){system->x[i], system->c[i]};
}

const ms_tension_update ms_update_xsl = {
    .scheme = {"xsl", "Relaxes at fixed length, then jumps: first order, stable, too stiff",
               "Sundnes et al. 2014, equations 24-26"},
    .order = 1,
    .path = MS_PATH_STILL,
    .follows_path = true,
    .respond = respond};
