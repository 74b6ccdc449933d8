/* Bounds on voltages, concentrations, volumes, stretches and J. */
#ifndef MS_RUN_CHECKS_BOUNDS_H
#define MS_RUN_CHECKS_BOUNDS_H

#include "run/checks/finding.h"
#include "setup/simulation.h"

/* A state of one group of cells that cannot be negative. */
typedef struct {
  const ms_cell_group *group;
  int state;
} ms_concentration;

typedef struct {
  MS_LIST(ms_concentration) concentrations; /* but for the calcium */
  /* The size of each finding is the share of the tissue that is out of the usual range. */
  struct {
    ms_finding voltage, calcium, jacobian, stretch;
  } worst;
} ms_bounds;

ms_status ms_bounds_create(ms_simulation *simulation, ms_bounds *bounds);
ms_status ms_bounds_inspect(const ms_simulation *simulation, ms_step_span step, ms_bounds *bounds);
void ms_bounds_review(const ms_simulation *simulation, const ms_bounds *bounds);

#endif
