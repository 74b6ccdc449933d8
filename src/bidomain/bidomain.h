/* The diffusion stage of the bidomain equations: one backward-Euler step for both potentials,
 *   [M/dt + Ki, Ki; Ki, Ki + Ke] [v; ue] = [M v_old / dt; 0],
 * with no current through the boundary and a zero mean for ue. */
#ifndef MS_BIDOMAIN_BIDOMAIN_H
#define MS_BIDOMAIN_BIDOMAIN_H

#include "base/state.h"
#include "linalg/krylov.h"
#include "mesh/anatomy/fibres.h"

typedef struct {
  const ms_hierarchy *hierarchy;
  const ms_fibres *fibres; /* on the finest level */
  /* Conductivities over chi Cm, in mm^2/ms, along the fibre, the sheet and the normal. */
  ms_vec3 intracellular, extracellular;
  double tolerance; /* mV */
} ms_bidomain_settings;

typedef struct {
  double *extracellular; /* mV */
  double *diffusion;     /* mV/ms: the last step's effect on v, which starts the next solve */
} ms_bidomain_state;

typedef struct ms_bidomain ms_bidomain;

/* What the settings point to must outlive the result. */
ms_status ms_bidomain_create(ms_pool *pool, const ms_bidomain_settings *settings,
                             ms_bidomain **result);
ms_status ms_bidomain_declare(const ms_bidomain *bidomain, ms_state_table *table,
                              ms_bidomain_state *state);
/* Changes `voltage`, one value for each node of the finest level, and adds to `iterations`. */
ms_status ms_bidomain_advance(ms_bidomain *bidomain, ms_bidomain_state *state, double *voltage,
                              double dt, long *iterations);

/* The same by the L-stable SDIRK2, which is two such solves with one matrix. */
ms_status ms_bidomain_advance_second_order(ms_bidomain *bidomain, ms_bidomain_state *state,
                                           double *voltage, double dt, long *iterations);

/* The block system for one step size; vectors hold v and ue node by node. Adds to x the solution
 * for the residual r, which it overwrites. */
ms_status ms_bidomain_solve(ms_bidomain *bidomain, double dt, ms_krylov_goal goal, double *r,
                            double *x, ms_krylov_result *result);

/* The longest edge, in mm, that resolves a wave front in the slowest direction. */
double ms_bidomain_resolving_edge(const ms_bidomain_settings *settings);

#endif
