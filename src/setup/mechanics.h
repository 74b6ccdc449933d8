/* The set-up of the mechanics, of a body or of one cell. */
#ifndef MS_SETUP_MECHANICS_H
#define MS_SETUP_MECHANICS_H

#include "setup/simulation.h"

extern const char *const ms_body_force_keys[3];

ms_status ms_setup_mechanics(ms_simulation *simulation);

ms_status ms_setup_protocol(ms_simulation *simulation);
ms_status ms_setup_material(ms_simulation *simulation);
/* Says how the sheets lie, where the materials that were read depend on that. */
void ms_setup_note_sheets(const ms_simulation *simulation);
ms_status ms_setup_mechanics_solver(const ms_simulation *simulation, ms_newton_settings *newton);
ms_status ms_setup_boundaries(ms_simulation *simulation, ms_mech_model *model);

#endif
