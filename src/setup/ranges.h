/* The values that a cell's states and parameters can have. */
#ifndef MS_SETUP_RANGES_H
#define MS_SETUP_RANGES_H

#include "setup/simulation.h"

typedef struct {
  double least, greatest;
  const char *rule; /* for a message; NULL if any value will do */
} ms_state_range;

/* A concentration is known by its unit or its role, and a gate by its equation. */
ms_status ms_setup_state_range(const ms_simulation *simulation, const ms_cell_model *model,
                               int state, ms_state_range *range);
/* Refuses a concentration or a conductance that a zone's keys have made negative, and a percentage
 * that could be one of the model's own value. */
ms_status ms_setup_check_parameters(const ms_simulation *simulation,
                                    const ms_cell_model *const *models);

#endif
