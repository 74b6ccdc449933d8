/* Whether the wave travelled as fast as tissue.velocities asked. */
#ifndef MS_RUN_CHECKS_WAVE_SPEED_H
#define MS_RUN_CHECKS_WAVE_SPEED_H

#include "setup/simulation.h"

/* After a run: says what speed the wave reached, if that is not the one that was tuned for. */
void ms_wave_speed_review(const ms_simulation *simulation, const ms_observer *observer);

#endif
