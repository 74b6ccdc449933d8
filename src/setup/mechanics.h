/* The checks of a body's set-up. */
#ifndef MS_SETUP_MECHANICS_H
#define MS_SETUP_MECHANICS_H

#include "setup/simulation.h"

/* `names` are those of the model's boundaries. */
ms_status ms_setup_check_supports(const ms_case *settings, const ms_mech_model *model,
                                  const char *const *names);
/* Once the materials are read. */
void ms_setup_note_sheets(const ms_simulation *simulation);

#endif
