/* Conduction as a block of a larger system. Its equations are
 *   M rate + Ki (v + ue) = loads,    Ki v + (Ki + Ke) ue = the electrodes' currents,
 * or the first alone. Its vectors hold each node's values together, on the tissue and its bath. */
#ifndef MS_BIDOMAIN_BLOCK_H
#define MS_BIDOMAIN_BLOCK_H

#include "bidomain/sensitivity.h"

typedef struct {
  ms_conduction *conduction;
  int width;
  size_t size;
  double *volumes;             /* of the node, by unknown; 0 for one that is held */
  ms_sensitivity *sensitivity; /* NULL unless the conductivities follow the motion */
  double *shares, *inside, *product;
  ms_multigrid *multigrid;
  double dt;
} ms_conduction_block;

/* Any but the first two may be NULL. All are at the tissue's nodes, but for ue. */
typedef struct {
  const double *voltage, *rate, *extracellular;
  const double *loads;              /* partial */
  const ms_conduction_stage *stage; /* of the sources and the electrodes */
  const ms_vec3 *displacement;      /* a change of it, about the sensitivity's */
} ms_conduction_terms;

ms_status ms_conduction_block_create(ms_pool *pool, ms_conduction *conduction,
                                     ms_conduction_block *block);
/* Readies the preconditioner for rate = v / dt. */
ms_status ms_conduction_block_begin(ms_conduction_block *block, double dt);
/* The left sides less the right ones, as a whole vector. */
void ms_conduction_block_balance(const ms_conduction_block *block, const ms_conduction_terms *terms,
                                 double *currents);
void ms_conduction_block_precondition(const ms_conduction_block *block, const double *r, double *z);
/* Takes a vector apart. A monodomain has no second part. */
void ms_conduction_block_split(const ms_conduction_block *block, const double *x, double *voltage,
                               double *extracellular);
/* To be called when the state's ue has been solved for. */
void ms_conduction_block_finish(const ms_conduction_block *block, ms_conduction_state *state);

#endif
