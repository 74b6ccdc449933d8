/* The equations of one backward-Euler step of all the physics, and their Jacobian. The unknowns are
 * the state's own arrays and the mechanics' trial. A vector holds changes or residuals. */
#ifndef MS_SPLITTING_SCHEMES_MONOLITHIC_SYSTEM_H
#define MS_SPLITTING_SCHEMES_MONOLITHIC_SYSTEM_H

#include "bidomain/block.h"
#include "cell/tangent.h"
#include "splitting/schemes/monolithic/settings.h"
#include "splitting/stages.h"
#include "tension/tangent.h"

/* The cells' block is laid out as their states. It has the tension model's slow states, or its
 * active strain, and zeros in the rows of the voltage and of the fast states. */
typedef enum {
  MS_BLOCK_CELLS,
  MS_BLOCK_POTENTIALS,
  MS_BLOCK_FAST,
  MS_BLOCK_MOTION,
  MS_BLOCKS
} ms_system_block;

typedef struct {
  const ms_problem *problem;
  const ms_monolithic_settings *settings;
  ms_state *state;
  size_t start[MS_BLOCKS + 1], size;
  size_t cell_count, point_count; /* there are no points unless a tension model deforms anything */
  size_t current_count;           /* the places where the ionic current is evaluated */
  const ms_halo *halo;            /* only for sums over a vector */
  bool *held; /* for each row of the cells' states, whether another block has those unknowns */

  /* Set by the caller for each step. */
  ms_conduction_stage stage;
  const double *cell_bases, *voltage_base, *point_bases;
  const double *guessed_rates; /* unless NULL, the cells take these stretch rates */
  ms_mech_loads loads;
  /* At each cell: the voltage that its model sees, and 1 unless Newton's method has pinned it. */
  double *seen_voltage, *unpinned;
  double *damping; /* for each ionic current: a conductance that only the Jacobian has */

  /* The blocks, as the last evaluation left them. */
  ms_cell_tangent *cells, *interpolated;
  ms_conduction_block potentials; /* one cell has a voltage, but none of this */
  ms_tension_tangent fast;
  ms_point_slopes *slopes;
  struct {
    double by_stretch, by_tension;
  } single_cell;                           /* the slopes of one cell's stress */
  double *sac_by_voltage, *sac_by_stretch; /* the slopes of the stretch-activated currents */
  double *convection;                      /* mV/ms; NULL without it */
  bool has_convection;                     /* whether it has been found for this step */
  double *net_rate;                        /* the voltage's rate, less the ionic one */
  bool has_sensitivity;                    /* which is found only once a product needs it */

  /* Work space: laid out as the cells' block, and at the cells, the nodes and the points. */
  double *table, *rates, *inputs[MS_MOTION_INPUTS], *at_cells, *sac;
  double *voltage, *rate, *loads_at_nodes, *extracellular;
  double *slow, *stretch, *tension, *forces;
  ms_vec3 *displacement;
  double *svi_table, *svi_rates, *svi_inputs, *svi_voltage; /* at the interpolated cells */
  ms_status failure; /* of a product, which cannot return one */
} ms_coupled;

ms_status ms_coupled_create(ms_pool *pool, const ms_problem *problem, ms_state *state,
                            ms_coupled *system);
/* To be called when the stage and the bases are set. */
ms_status ms_coupled_begin(ms_coupled *system);
/* The residual of the present unknowns, about which it also linearises. Where they have none, as in
 * an inverted element, the error is numerical. */
ms_status ms_coupled_evaluate(ms_coupled *system, ms_statistics *statistics, double *residual);
/* After an evaluation: factors that make each residual a share of its usual size, and a vector's
 * norm a root mean square in each block. They are 0 for what is no unknown. */
void ms_coupled_weights(const ms_coupled *system, double *weights);
/* The Jacobian times a change. */
void ms_coupled_apply(ms_coupled *system, const double *change, double *result);
/* Adds a multiple of the change to the unknowns. */
void ms_coupled_move(ms_coupled *system, double factor, const double *change);
/* Whether any state of the cells' block has changed from `before` by much of its size. */
bool ms_coupled_cells_jumped(const ms_coupled *system, const double *before);

/* The products' parts, which the preconditioner shares. */

/* These two interpolate from the nodes to the cells, and to the places of the ionic currents. */
const double *ms_coupled_at_cells(const ms_coupled *system, const double *at_nodes);
const double *ms_coupled_at_currents(const ms_coupled *system, const double *at_nodes);
/* The potentials' residual, with the ionic currents and the stretch-activated ones in
 * `system->sac`. It overwrites those and `system->rate`, which must be the terms' rate. */
void ms_coupled_balance(const ms_coupled *system, ms_conduction_terms terms, const double *ionic,
                        double *residual);
/* The change of the ionic currents, undamped; it leaves that of all the rates in `rates`. */
double *ms_coupled_current_change(const ms_coupled *system, const ms_cell_arguments *change);
/* From a change of the potentials, fills in `voltage`, `extracellular` and `rate`. */
ms_conduction_terms ms_coupled_split(const ms_coupled *system, const double *change);
/* These fill in `slow` for a change of the cells' block, and `stretch` for one of the motion. */
void ms_coupled_slow_change(const ms_coupled *system, const double *cells);
void ms_coupled_stretch_change(const ms_coupled *system, const double *motion);
/* Fills in `forces`, for the change in `tension`. */
void ms_coupled_force_change(const ms_coupled *system);

static inline size_t ms_coupled_size(const ms_coupled *system, ms_system_block block)
{
  return system->start[block + 1] - system->start[block];
}

static inline double *ms_coupled_row(const ms_coupled *system, double *table, int row)
{
  return table + (size_t)row * system->state->cells.stride;
}

#endif
