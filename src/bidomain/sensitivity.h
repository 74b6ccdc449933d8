/* How the currents in moving tissue change with its displacement. */
#ifndef MS_BIDOMAIN_SENSITIVITY_H
#define MS_BIDOMAIN_SENSITIVITY_H

#include "bidomain/conduction.h"

typedef struct ms_sensitivity ms_sensitivity;

ms_status ms_sensitivity_create(ms_pool *pool, const ms_conduction *conduction,
                                ms_sensitivity **result);
/* For the terms of block.h, with that rate, and the state's displacement and ue. */
void ms_sensitivity_find(const ms_sensitivity *sensitivity, const ms_conduction_state *state,
                         const double *voltage, const double *rate);
/* Adds to a partial vector of that block. The displacement's change is at the tissue's nodes. */
void ms_sensitivity_add(const ms_sensitivity *sensitivity, const ms_vec3 *change, double *currents);

#endif
