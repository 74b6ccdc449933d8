/* The equations of one backward-Euler step of all the physics, and their Jacobian. The unknowns are
 * the state's own arrays, and the mechanics' trial. A vector holds changes of them, or residuals.
 */
#ifndef MS_SPLITTING_SCHEMES_MONOLITHIC_SYSTEM_H
#define MS_SPLITTING_SCHEMES_MONOLITHIC_SYSTEM_H

#include "bidomain/block.h"
#include "cell/tangent.h"
#include "splitting/schemes/monolithic/settings.h"
#include "splitting/stages.h"
#include "tension/tangent.h"

/* The first is laid out as the cells' states. It has the tension model's slow states, or its active
 * strain, and zeros in the rows of the voltage and of the fast states. */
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
  size_t cell_count, point_count; /* the second is 0 unless a tension pulls */
  size_t current_count;           /* the cells, or the interpolated ones */
  const ms_halo *halo;            /* only for sums over a vector */
  bool *held;                     /* by row of the cells: what is no unknown of their block */

  /* Set by the caller for each step. */
  ms_conduction_stage stage;
  const double *cell_bases, *voltage_base, *point_bases;
  const double *guessed_rates; /* unless NULL, the cells take these for the stretch's */
  ms_mech_loads loads;
  /* At each cell: the voltage that its model sees; and 1 if that follows the potential, or 0. */
  double *seen_voltage, *follows;
  double *damping; /* for each ionic current: a conductance that only the Jacobian has */

  /* The blocks, as the last evaluation left them. */
  ms_cell_tangent *cells, *interpolated;
  ms_conduction_block potentials; /* one cell has a voltage, but none of this */
  ms_tension_tangent fast;
  ms_point_slopes *slopes;
  struct {
    double by_stretch, by_tension;
  } lone;                                          /* the slopes of one cell's stress */
  double *stretch_by_voltage, *stretch_by_stretch; /* of the stretch-activated currents */
  double *convection;                              /* NULL without it */
  bool has_convection;                             /* for this step yet */
  double *net_rate;                                /* of the voltage, less the ionic one */
  bool has_sensitivity;                            /* which is found only once a product needs it */

  /* Work space: tables like the cells' block, and vectors at the cells, the nodes and the points.
   */
  double *table, *rates, *inputs[MS_MOTION_INPUTS], *at_cells, *stretched;
  double *voltage, *rate, *loads_at_nodes, *extracellular;
  double *slow, *stretch, *tension, *forces;
  ms_vec3 *displacement;
  double *far_table, *far_rates, *far_inputs, *far_voltage; /* at the interpolated cells */
  ms_status failure;                                        /* inside a product */
} ms_coupled;

ms_status ms_coupled_create(ms_pool *pool, const ms_problem *problem, ms_state *state,
                            ms_coupled *system);
/* To be called when the stage and the bases are set. */
ms_status ms_coupled_begin(ms_coupled *system);
/* Also makes the Jacobian that of the present unknowns. A numerical error says where they have no
 * residual. */
ms_status ms_coupled_evaluate(ms_coupled *system, ms_statistics *statistics, double *residual);
/* After that: factors that make each residual a share of its usual size, and a vector's norm a root
 * mean square in each block. They are 0 for what is no unknown. */
void ms_coupled_weigh(const ms_coupled *system, double *weights);
void ms_coupled_apply(ms_coupled *system, const double *change, double *result);
/* Adds a multiple of the change to the unknowns. */
void ms_coupled_move(ms_coupled *system, double factor, const double *change);
/* Whether a state of the cells' block differs from the table's by much of its size. */
bool ms_coupled_moved_far(const ms_coupled *system, const double *before);

/* The products' parts, which the preconditioner shares. */

/* From the nodes, where the cells are not there. */
const double *ms_coupled_at_cells(const ms_coupled *system, const double *at_nodes);
/* The potentials' residual, less the ionic currents and what `system->stretched` holds. It
 * overwrites that and the terms' rate, which is `system->rate`. */
void ms_coupled_balance(const ms_coupled *system, ms_conduction_terms terms, const double *ionic,
                        double *residual);
/* The change of the ionic currents, undamped; it leaves that of all the rates in `rates`. */
double *ms_coupled_current_change(const ms_coupled *system, const ms_cell_arguments *change);
/* From the nodes, where those currents are not there. */
const double *ms_coupled_at_currents(const ms_coupled *system, const double *at_nodes);
/* From a change of the potentials, fills in `voltage`, `extracellular` and `rate`. */
ms_conduction_terms ms_coupled_split(const ms_coupled *system, const double *change);
/* Each fills in the work space of its name, for a change of the cells' block or of the motion's. */
void ms_coupled_slow(const ms_coupled *system, const double *cells);
void ms_coupled_stretch(const ms_coupled *system, const double *motion);
/* Fills in `forces`, for the change in `tension`. */
void ms_coupled_forces(const ms_coupled *system);

static inline size_t ms_coupled_size(const ms_coupled *system, ms_system_block block)
{
  return system->start[block + 1] - system->start[block];
}

static inline double *ms_coupled_row(const ms_coupled *system, double *table, int row)
{
  return table + (size_t)row * system->state->cells.stride;
}

static inline double *ms_coupled_voltage_row(const ms_coupled *system, double *table)
{
  return ms_coupled_row(system, table, system->problem->cells->settings.model->code->voltage);
}

#endif
