/* The physics of one run, and its state. A part that the case leaves out is NULL. */
#ifndef MS_SPLITTING_PROBLEM_H
#define MS_SPLITTING_PROBLEM_H

#include "bidomain/activation.h"
#include "bidomain/conduction.h"
#include "cell/prepace.h"
#include "cell/stretch_currents.h"
#include "circulation/loop.h"
#include "mech/prestress.h"
#include "splitting/events.h"
#include "splitting/protocol.h"
#include "splitting/quadrature.h"
#include "splitting/smoothing.h"
#include "splitting/transfer.h"
#include "tension/tension.h"

typedef struct {
  double end, dt, ep_dt; /* ms */
  int most_cuts;         /* how often a failed step may be halved */
  double tolerance;      /* in the stretch, for an adaptive step; 0 for even steps */
  double longest_dt;     /* of an adaptive step */
} ms_clock;

typedef struct ms_tableau ms_tableau;
typedef struct ms_imex ms_imex;
typedef struct ms_monolithic ms_monolithic;

typedef struct {
  int order; /* of the backward differences; 0 for another scheme */
  bool is_semi_implicit;
  bool condenses; /* the preconditioner eliminates the cells, where the paper's only precedes */
  int iterations;
  double tolerance;
  /* Unless NULL, the ionic current is that of the states interpolated to these cells. */
  const ms_cells *interpolated;
  ms_quadrature_space quadrature; /* where those are */
} ms_monolithic_settings;

/* One state's value in every cell at t = 0; the voltage's is at the nodes. */
typedef struct {
  int state;
  const double *values;
} ms_initial_field;

typedef struct {
  ms_ranks *ranks;
  ms_clock clock;
  const ms_hierarchy *hierarchy; /* of the cells; NULL for a single one */
  struct {
    const ms_tableau *tableau; /* NULL for a splitting scheme */
    int sweeps;                /* 0 goes on to the tolerance */
    double tolerance;
  } imex;
  ms_monolithic_settings monolithic;
  ms_cells *cells;
  const ms_quadrature_space *quadrature; /* NULL if the cells are at the nodes */
  ms_stretch_currents stretch_currents;
  ms_pulse prepace_pulse;
  int prepace_beats;
  int initial_field_count;
  const ms_initial_field *initial_fields;
  ms_function calcium; /* uM, for cells that have a tension model and no membrane */
  ms_activation maps;  /* their count is 0 without a membrane */
  ms_conduction *conduction;
  ms_tension *tension;
  const ms_smoothing *smoothing; /* of an active strain */
  double prescribed_tension;     /* kPa, in place of a model's */
  ms_function tension_course;
  ms_transfer transfer;
  /* The mechanics' mesh as it was given. If the cells' is unrelated, the other two lead there. */
  const ms_mesh *image;
  const ms_overlay *overlay;
  const ms_matrix *embedding;
  const ms_material *material; /* NULL holds the tissue or the cell at its slack length */
  ms_newton_settings newton;
  ms_mech *mech; /* NULL for a single cell, which is solved by itself */
  ms_prestress prestress;
  ms_protocol protocol;       /* of a single cell */
  ms_circulation circulation; /* of the mesh's cavities */
  const ms_loop *loop;        /* takes the place of their Windkessels */
  /* With valves, the ventricles are first filled in this many steps. Without them (0), the
   * pressures rise to the filling pressures over the whole run, or follow their courses. */
  int preload_steps;
  ms_function cavity_courses[MS_MAX_VENTRICLES];
  ms_events *events; /* of all the courses above */
} ms_problem;

typedef struct {
  double time, voltage, calcium; /* the last is NaN in a model that has none */
} ms_membrane_sample;

/* One cell after each step of its membrane, since its reader last emptied this. */
typedef struct {
  int count, capacity;
  ms_membrane_sample *samples;
} ms_membrane_log;

typedef struct {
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
  ms_loop_state loop;
  ms_imex *imex;
  ms_monolithic *monolithic;
} ms_state;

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
  long block_iterations, pinned_cells; /* of the monolithic scheme; the first are the mechanics' */
  ms_prestress_result prestress;
  ms_newton_counts newton;
  ms_newton_history hardest; /* the longest that ended a step */
  double hardest_time;
  double seconds[MS_STAGE_COUNT];
} ms_statistics;

ms_status ms_state_create(ms_pool *pool, const ms_problem *problem, ms_state *state);

enum { MS_EVOLVING_ARRAYS = 10 };

/* The state's arrays that have a derivative in time, with NULL for those that it lacks. The first
 * that it has holds any voltage. */
void ms_state_evolving(const ms_problem *problem, const ms_state *state, double **arrays);

double ms_problem_longest_ep_step(const ms_problem *problem);
/* The electrophysiology steps in a step of `dt`; 0 without cells. */
long ms_problem_substeps(const ms_problem *problem, double dt);

/* One of the ventricles that a run follows: the mesh's cavities, or both of a closed loop. */
typedef struct {
  const char *name;
  int cavity; /* or -1 */
  double volume, pressure;
  ms_phase phase;
} ms_ventricle_reading;

ms_ventricle_reading ms_state_ventricle(const ms_problem *problem, const ms_state *state,
                                        int index);

static inline int ms_problem_ventricles(const ms_problem *problem)
{
  return problem->loop ? MS_MAX_VENTRICLES : problem->circulation.count;
}

static inline bool ms_problem_has_membrane(const ms_problem *problem)
{
  return problem->maps.count > 0;
}

static inline ms_vec3 ms_problem_cell_position(const ms_problem *problem, int cell)
{
  return problem->quadrature  ? ms_quadrature_space_position(problem->quadrature, cell)
         : problem->hierarchy ? ms_hierarchy_finest(problem->hierarchy)->nodes[cell]
                              : (ms_vec3){{0}};
}

/* Whether anything can change the stretch. */
static inline bool ms_problem_deforms(const ms_problem *problem)
{
  return problem->material || problem->protocol.kind != MS_PROTOCOL_FREE;
}

/* Whether a tension model and the stretch act on each other. */
static inline bool ms_problem_pulls(const ms_problem *problem)
{
  return problem->tension && ms_problem_deforms(problem);
}

/* Whether every step of time.ep_dt is one of all the physics. */
static inline bool ms_problem_is_unsplit(const ms_problem *problem)
{
  return problem->imex.tableau || problem->monolithic.order;
}

static inline double ms_prescribed_tension(const ms_problem *problem, double time)
{
  return time > 0 ? problem->prescribed_tension * ms_course_at(&problem->tension_course, time, 1)
                  : 0;
}

/* Those of the stimuli, and then of the electrodes; NULL past the last. */
const ms_pulse *ms_problem_pulse(const ms_problem *problem, int index);
/* When any of those pulses next starts or ends; infinite if none does. */
double ms_problem_next_edge(const ms_problem *problem, double time);
/* Whether any of them flows just after `time`. */
bool ms_problem_is_stimulated(const ms_problem *problem, double time);
/* Whether any has another mean from `before` to `time` than from `time` to `after`. */
bool ms_problem_meets_edge(const ms_problem *problem, double before, double time, double after);

#endif
