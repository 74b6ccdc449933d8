/* The set-up of the cells: their models, stimuli, calcium, initial states and step. */
#ifndef MS_SETUP_CELLS_H
#define MS_SETUP_CELLS_H

#include "setup/simulation.h"

ms_status ms_setup_cells(ms_simulation *simulation);
ms_status ms_setup_initial_fields(ms_simulation *simulation);
/* Chooses or reviews the step of an integrator that cannot adapt its own. */
ms_status ms_setup_explicit_step(ms_simulation *simulation);

/* The model of each zone, or its tension model alone. Equal ones are one object. */
ms_status ms_setup_models(ms_simulation *simulation, bool with_membrane,
                          const ms_cell_model *const **models);
ms_status ms_setup_stimuli(ms_simulation *simulation, ms_cells_settings *cells);
ms_status ms_setup_calcium(ms_simulation *simulation);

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
