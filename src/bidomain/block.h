/* Conduction as a block of a larger system. Its equations are
 *   M rate + Ki (v + ue) = loads,    Ki v + (Ki + Ke) ue = the electrodes' currents,
 * or the first alone. Its vectors hold each node's values together, on the tissue and its bath. */
#ifndef MS_BIDOMAIN_BLOCK_H
#define MS_BIDOMAIN_BLOCK_H

#include "bidomain/diffusion.h"

/* How the currents in moving tissue change with its displacement. */
typedef struct ms_sensitivity ms_sensitivity;

typedef struct {
  ms_conduction *conduction;
  int width; /* the unknowns at a node: 1, or 2 for a bidomain */
  size_t size;
  double *volumes;             /* of each unknown's node; 0 for an unknown that is held at zero */
  ms_sensitivity *sensitivity; /* NULL unless the conductivities follow the motion */
  double *inside, *product;    /* work space */
  ms_multigrid *multigrid;
  double dt;
} ms_conduction_block;

/* The terms of those equations, of which any but the first two may be NULL. ue is at the nodes of
 * the whole, and the rest at the tissue's. */
typedef struct {
  const double *voltage, *rate, *extracellular;
  const double *loads;              /* a partial vector */
  const ms_conduction_stage *stage; /* of the sources and the electrodes */
  const ms_vec3 *displacement;      /* a change, about which the sensitivity linearises */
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

ms_status ms_sensitivity_create(ms_pool *pool, const ms_conduction *conduction,
                                ms_sensitivity **result);
/* Linearises the equations about this voltage and rate, and the state's displacement and ue. */
void ms_sensitivity_find(const ms_sensitivity *sensitivity, const ms_conduction_state *state,
                         const double *voltage, const double *rate);
/* Adds the effect of a change of the nodes' displacement to a partial vector. */
void ms_sensitivity_add(const ms_sensitivity *sensitivity, const ms_vec3 *change, double *currents);

#endif
