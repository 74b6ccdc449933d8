/* All that changes during a run. */
#ifndef MS_SPLITTING_STATE_H
#define MS_SPLITTING_STATE_H

#include "base/notice.h"
#include "splitting/problem.h"

typedef struct {
  double time, voltage, calcium; /* the calcium is NaN in a model that has none */
} ms_membrane_sample;

/* A single cell's samples after each electrophysiology step, since their reader last took them. */
typedef struct {
  int count, capacity;
  ms_membrane_sample *samples;
} ms_membrane_log;

struct ms_state {
  ms_state_table table;
  bool is_spoilt; /* by a step that failed part way */
  double *time;
  ms_cells_state cells;
  double *voltage; /* at the nodes: the cells' own, if they are there; NULL without a membrane */
  ms_activation_state maps;
  ms_membrane_log *log; /* NULL unless it has a reader */
  ms_conduction_state potentials;
  ms_tension_state tension;
  ms_mech_state deformation;
  ms_circulation_state circulation;
  void *scheme; /* the scheme's own arrays and work space */
};

typedef enum {
  MS_STAGE_SETUP,
  MS_STAGE_PREPACING,
  MS_STAGE_CELLS,
  MS_STAGE_BIDOMAIN,
  MS_STAGE_MECHANICS,
  MS_STAGE_OUTPUT,
  MS_STAGE_COUNT
} ms_stage;

/* The work done, that of failed steps included. */
typedef struct {
  long steps, cut_steps, rejected_steps, diffusion_steps, cg_iterations, sweeps;
  long preload_iterations, preload_krylov_iterations;
  long block_iterations; /* of a fully implicit scheme, in the mechanics' block */
  long pinned_cells;     /* likewise, the cells whose voltage it had to pin */
  ms_prestress_result prestress;
  ms_newton_counts newton;
  ms_newton_history hardest; /* the longest Newton iteration that ended a step */
  double hardest_time;
  double seconds[MS_STAGE_COUNT];
} ms_statistics;

ms_status ms_state_create(ms_pool *pool, const ms_problem *problem, ms_state *state);

/* The state's arrays that have a derivative in time. The first holds any voltage. */
typedef struct {
  int count;
  double *arrays[7 + MS_CIRCULATION_ARRAYS];
} ms_evolving;

ms_evolving ms_state_evolving(const ms_problem *problem, const ms_state *state);
/* Makes the mechanics and the tension take their next step as a first one, from the state alone. */
void ms_state_forget_last_step(const ms_problem *problem, ms_state *state);

ms_cavities ms_state_cavities(const ms_problem *problem, const ms_state *state);
/* `index` is below ms_circulation_ventricle_count. */
ms_ventricle_reading ms_state_ventricle(const ms_problem *problem, const ms_state *state,
                                        int index);

/* What a step works on. */
struct ms_stepper {
  const ms_problem *problem;
  ms_state *state;
  ms_statistics *statistics;
  const ms_observer *observer;
  ms_prepace_cache *prepacing;         /* may be NULL */
  const ms_newton_tolerance *stricter; /* NULL, or tolerances that replace a body's looser ones */
  bool worth_cutting;                  /* the last failure was one that a shorter step may mend */
  /* The last step switched a valve about this far through; 1 if it switched none. */
  double valve_fraction;
};

/* Adds the seconds since a reading of the machine's clock to those of a stage. */
static inline void ms_stepper_add_time(const ms_stepper *stepper, ms_stage stage, double since)
{
  stepper->statistics->seconds[stage] += ms_machine_seconds() - since;
}

#endif
