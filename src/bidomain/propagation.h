/* The record of what carries the wave from node to node. */
#ifndef MS_BIDOMAIN_PROPAGATION_H
#define MS_BIDOMAIN_PROPAGATION_H

#include "base/state.h"

typedef struct ms_conduction ms_conduction;
typedef struct ms_conduction_settings ms_conduction_settings;
typedef struct ms_conduction_state ms_conduction_state;

/* One Euler step. Sources are taken at `time`, and electrodes' currents as their mean from `from`
 * to `to`. The voltage then goes `onward` ms further at the same rate. */
typedef struct {
  double dt, time, from, to, onward;
} ms_conduction_stage;

/* The voltage has one value for each node of the tissue's finest level. A step changes it, leaves
 * its mean rate in the state's `diffusion`, and adds to `iterations`. */
typedef struct {
  /* Builds its operators and work space. The meshes, the fibres and the diffusivities are there. */
  ms_status (*create)(ms_pool *pool, ms_conduction *conduction);
  /* A step of the first or the second order, for a splitting. */
  ms_status (*advance)(ms_conduction *conduction, ms_conduction_state *state, double *voltage,
                       int order, double time, double dt, long *iterations);
  /* One backward-Euler step without the convection, for an IMEX scheme. */
  ms_status (*solve_stage)(ms_conduction *conduction, ms_conduction_state *state, double *voltage,
                           const ms_conduction_stage *stage, long *iterations);
  /* The arithmetic in so many steps and iterations. */
  double (*operations)(const ms_conduction *conduction, long steps, long iterations);

  /* These may be NULL. They name what keeps it from a problem, if anything does; add arrays of its
   * own to the state; and rebuild its operators as they were at a checkpoint. */
  const char *(*obstacle)(const ms_conduction_settings *settings);
  ms_status (*declare)(const ms_conduction *conduction, ms_state_table *table,
                       ms_conduction_state *state);
  ms_status (*resume)(ms_conduction *conduction);
} ms_propagation;

/* Diffusion by assembled finite elements, and the same by cosine modes in a uniform box. */
extern const ms_propagation ms_propagation_diffusion, ms_propagation_modes;

#endif
