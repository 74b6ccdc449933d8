/* A second copy of a single cell, which takes short, adaptive steps of the second order. It runs
 * only while the cell moves, and its distance from the cell is the error of the run's own steps. */
#ifndef MS_RUN_CHECKS_COMPANION_H
#define MS_RUN_CHECKS_COMPANION_H

#include "run/checks/finding.h"
#include "setup/simulation.h"

typedef struct ms_companion ms_companion;

ms_status ms_companion_create(ms_simulation *simulation, ms_companion **result);
ms_status ms_companion_inspect(const ms_simulation *simulation, ms_step_span step,
                               ms_companion *companion);
ms_coupling_error ms_companion_error(const ms_companion *companion);
/* The largest size of the true tension so far; infinite if the companion has failed. */
double ms_companion_peak_tension(const ms_companion *companion);
/* When it first found no solution itself, or -1. */
double ms_companion_failure_time(const ms_companion *companion);

#endif
