/* Conduction in a uniform box whose fibres lie along its axes. Cosine modes make its matrices
 * diagonal, so a step of either model is solved exactly, with no matrix and no iteration. */
#ifndef MS_BIDOMAIN_MODES_H
#define MS_BIDOMAIN_MODES_H

#include "bidomain/conduction.h"

typedef enum { MS_MODES_EULER, MS_MODES_SDIRK2, MS_MODES_TRAPEZOID, MS_MODES_EXACT } ms_modes_rule;

/* What keeps a problem from this method, or NULL. */
const char *ms_modes_obstacle(const ms_conduction_settings *settings);
ms_status ms_modes_create(ms_pool *pool, ms_conduction *conduction);
void ms_modes_advance(ms_conduction *conduction, ms_conduction_state *state, double *voltage,
                      ms_modes_rule rule, double dt);
double ms_modes_operations(const ms_conduction *conduction);

#endif
