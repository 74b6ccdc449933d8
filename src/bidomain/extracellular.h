/* What the coupled and the decoupled bidomain share. Vectors are on the tissue and its bath. */
#ifndef MS_BIDOMAIN_EXTRACELLULAR_H
#define MS_BIDOMAIN_EXTRACELLULAR_H

#include "bidomain/conduction.h"

/* Each node's share of the tissue's volume: a partial vector. */
ms_status ms_extracellular_shares(ms_pool *pool, const ms_conduction *conduction, double **shares);
/* Adds the sources of one equation, that for v or for ue, to every `stride`th value of a partial
 * residual. */
void ms_extracellular_add_sources(const ms_conduction *conduction, const double *shares,
                                  const ms_conduction_stage *stage, int equation, size_t stride,
                                  double *r, double *work);
/* Takes the state's whole potential as solved, fixes its constant, and copies it to the tissue. */
void ms_extracellular_finish(const ms_conduction *conduction, const double *shares,
                             ms_conduction_state *state);

#endif
