/* The physics of one run. A part that the case leaves out is NULL. After the set-up, a run changes
 * nothing here but the solvers' work space and counts; all else that changes is in state.h. */
#ifndef MS_SPLITTING_PROBLEM_H
#define MS_SPLITTING_PROBLEM_H

#include "bidomain/activation.h"
#include "bidomain/conduction.h"
#include "cell/prepace.h"
#include "cell/stretch_currents.h"
#include "mech/prestress.h"
#include "splitting/events.h"
#include "splitting/mechanics.h"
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

/* One state's value in every cell at t = 0; the voltage's is at the nodes. */
typedef struct {
  int state;
  const double *values;
} ms_initial_field;

struct ms_problem {
  ms_ranks *ranks;
  ms_clock clock;
  const ms_hierarchy *hierarchy; /* of the cells; NULL for a single one */
  const ms_splitting *splitting;
  const void *scheme_settings; /* whatever the scheme's `read` left */
  ms_cells *cells;
  const ms_quadrature_space *quadrature; /* NULL if the cells are at the nodes */
  ms_stretch_currents stretch_currents;
  ms_pulse prepace_pulse;
  int prepace_beats;
  int initial_field_count;
  const ms_initial_field *initial_fields;
  ms_function calcium; /* uM, for cells that have a tension model and no membrane */
  ms_activation maps;  /* of activation; their count of nodes is 0 without a membrane */
  ms_conduction *conduction;
  ms_tension *tension;
  const ms_smoothing *smoothing; /* of an active strain */
  bool is_smoothing_implicit;    /* set by the scheme; otherwise it lags a step */
  double prescribed_tension;     /* kPa, in place of a model's */
  ms_function tension_course;
  ms_transfer transfer;
  /* The mechanics' mesh as it was given. If the cells' mesh is not a refinement of it, the overlay
   * and the embedding map between the two. */
  const ms_mesh *image;
  const ms_overlay *overlay;
  const ms_matrix *embedding;
  const ms_material *material; /* NULL holds the tissue or the cell at its slack length */
  ms_newton_settings newton;
  const ms_mechanics *mechanics;
  ms_mech *mech; /* the finite elements, if the mechanics has them */
  ms_prestress prestress;
  ms_protocol protocol;       /* of a single cell */
  ms_circulation circulation; /* of the mesh's cavities */
  ms_events *events;          /* of all the courses above */
};

double ms_problem_longest_ep_step(const ms_problem *problem);
/* The electrophysiology steps in a step of `dt`; 0 without cells. */
long ms_problem_substeps(const ms_problem *problem, double dt);

static inline bool ms_problem_has_membrane(const ms_problem *problem)
{
  return problem->maps.count > 0;
}

static inline ms_vec3 ms_problem_cell_position(const ms_problem *problem, int cell)
{
  if (problem->quadrature)
    return ms_quadrature_space_position(problem->quadrature, cell);
  return problem->hierarchy ? ms_hierarchy_finest(problem->hierarchy)->nodes[cell] : (ms_vec3){{0}};
}

/* Whether anything can change the stretch. */
static inline bool ms_problem_deforms(const ms_problem *problem)
{
  return problem->mechanics->solve != NULL;
}

/* Whether the stage of the mechanics has anything to do, if only for a lumped circulation. */
static inline bool ms_problem_has_mechanics_stage(const ms_problem *problem)
{
  return ms_problem_deforms(problem) || problem->circulation.model->ventricle;
}

/* Whether a step of tissue has a Newton iteration, whose failure a shorter step may mend. */
static inline bool ms_problem_uses_newton(const ms_problem *problem)
{
  return problem->mech || problem->splitting->is_fully_implicit;
}

/* Whether a tension model and the stretch act on each other. */
static inline bool ms_problem_contracts(const ms_problem *problem)
{
  return problem->tension && ms_problem_deforms(problem);
}

/* Whether every step of time.ep_dt is one of all the physics. */
static inline bool ms_problem_is_unsplit(const ms_problem *problem)
{
  return problem->splitting->is_unsplit;
}

/* In kPa; there is none at t = 0, where the tissue is passive. */
static inline double ms_prescribed_tension(const ms_problem *problem, double time)
{
  return time > 0 ? problem->prescribed_tension * ms_course_at(&problem->tension_course, time, 1)
                  : 0;
}

/* The pulses of the stimuli, and then of the electrodes; NULL past the last. */
const ms_pulse *ms_problem_pulse(const ms_problem *problem, int index);
/* When any of those pulses next starts or ends; infinite if none does. */
double ms_problem_next_edge(const ms_problem *problem, double time);
/* Whether any of them flows just after `time`. */
bool ms_problem_is_stimulated(const ms_problem *problem, double time);
/* Whether any of them switches between the steps from `before` to `time` and on to `after`. */
bool ms_problem_meets_edge(const ms_problem *problem, double before, double time, double after);

#endif
