/* Conduction in a uniform box whose fibres lie along its axes. Cosine modes make its matrices
 * diagonal, so a step of either model is solved exactly, with no matrix and no iteration. */
#ifndef MS_BIDOMAIN_MODES_H
#define MS_BIDOMAIN_MODES_H

#include "bidomain/conduction.h"

/* What keeps a problem from this method, or NULL. */
const char *ms_modes_obstacle(const ms_conduction_settings *settings);

#endif
