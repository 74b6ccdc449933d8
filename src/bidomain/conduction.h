/* The tissue through which the wave travels: its meshes, fibres, diffusivities and electrodes. No
 * other current crosses its boundary. */
#ifndef MS_BIDOMAIN_CONDUCTION_H
#define MS_BIDOMAIN_CONDUCTION_H

#include "base/function.h"
#include "base/scheme.h"
#include "base/state.h"
#include "base/zones.h"
#include "bidomain/deformation.h"
#include "bidomain/propagation.h"
#include "cell/schedule.h"
#include "linalg/krylov.h"
#include "linalg/multigrid.h"
#include "mesh/anatomy/fibres.h"
#include "mesh/assemble.h"

/* Current into the extracellular space. */
typedef struct {
  ms_pulse pulse; /* the whole current over chi Cm, in mV mm^3/ms */
  int count;
  const int *nodes;
  const double *shares;
} ms_electrode;

typedef struct ms_tissue_model ms_tissue_model;
typedef struct ms_modes ms_modes;
typedef struct ms_moving ms_moving;

/* An explicit step is for a monodomain with lumped mass. */
typedef enum { MS_STEPPING_IMPLICIT, MS_STEPPING_EXPLICIT, MS_STEPPING_TRAPEZOID } ms_stepping;

/* A bidomain reads the first two, and a monodomain the last. */
typedef enum { MS_INTRACELLULAR, MS_EXTRACELLULAR, MS_MONODOMAIN, MS_SPACES } ms_space;

/* Conductivities over chi Cm, in mm^2/ms, along the fibre, the sheet and the normal. */
typedef struct {
  ms_vec3 of[MS_SPACES];
} ms_diffusivities;

typedef struct {
  const ms_tissue_model *model;
  const ms_propagation *propagation; /* one that stands in for the model's own, or NULL */
  const ms_hierarchy *hierarchy;
  const ms_fibres *fibres;               /* on the finest level */
  const ms_diffusivities *diffusivities; /* for each zone of the finest level's elements */
  ms_zones zones;
  ms_mass mass;
  ms_stepping stepping;
  const ms_conductivity_form *form; /* NULL if the conductivities ignore the deformation */
  double theta;                     /* of that form */
  bool is_quadratic;                /* with a consistent mass, no bath and no convection */
  bool is_block;                    /* of a larger system; see block.h */
  bool convects;

  bool is_spectral; /* with cosine modes: each may decay exactly as it does in the continuum */
  bool is_on_petsc;
  double tolerance;       /* mV */
  double longest_step;    /* ms; it guides the choice of a preconditioner */
  ms_function sources[2]; /* mV/ms, in the equations for v and for ue */
  const ms_preconditioner
      *preconditioner;     /* NULL for the V-cycle, or Jacobi where that is cheaper */
  ms_petsc_settings petsc; /* the caller sets its section, options and observer */

  /* The rest is the bidomain's. Electrodes and grounds are at nodes of the whole. */
  const ms_hierarchy *whole; /* the tissue and its bath; NULL without one */
  double bath;               /* its conductivity, as above */
  int largest_direct;        /* see multigrid.h; a monodomain has it too */
  int electrode_count;
  const ms_electrode *electrodes;
  ms_schedule *schedule; /* of their pulses; NULL without electrodes */
  const bool *grounded;  /* NULL gives ue a zero mean over the tissue instead */
} ms_conduction_settings;

struct ms_conduction_state {
  double *diffusion;     /* mV/ms: the last step's effect on v, which starts the next solve */
  double *extracellular; /* mV, in the tissue; NULL for a monodomain */
  double *whole;         /* the same in the tissue and its bath */
  /* These are NULL unless conduction follows the motion. The first two are vectors at the nodes, in
   * mm and mm/ms, and the last is one number, which changes when they do. */
  double *displacement, *velocity, *shape;
};

/* Of the tissue, on the nodes of the whole. The extracellular space has the bath too. */
typedef struct {
  ms_matrix mass, stiffness[MS_SPACES];
} ms_tissue_matrices;

struct ms_conduction {
  ms_conduction_settings settings;
  const ms_hierarchy *domain; /* the whole, or else the tissue */
  const ms_mesh *mesh;        /* its finest level */
  /* What is assembled: those of the tissue and of the whole, or quadratic ones on the same nodes.
   */
  const ms_mesh *tissue_elements, *elements;
  ms_mesh_location *centres; /* of quadratic ones, on the finest level */
  size_t count;              /* of the tissue's nodes */
  int *nodes;                /* their numbers in `mesh` */
  /* The second are those of the deformed tissue. A V-cycle is always made of the first. */
  ms_tissue_matrices rest, now;
  ms_moving *moving;  /* NULL if they are the same, and nothing is convected */
  double shape;       /* that they are for */
  long assemblies;    /* so far */
  double *spare;      /* a value for each node of `mesh` */
  double *first_rate; /* of an explicit step */
  struct {
    double system, cycle;
  } steps; /* that the solver's matrix and its V-cycle are for; 0 at first */
  ms_conditioning conditioning;
  ms_modes *modes; /* the work space of cosine modes, which assemble no matrix */
  void *solver;    /* the model's */
};

/* A choice of tissue.model. The functions are those that diffusion needs of it. */
struct ms_tissue_model {
  ms_scheme scheme;
  const ms_propagation *propagation;
  bool has_extracellular;
  ms_status (*create)(ms_pool *pool, ms_conduction *conduction);
  /* Makes the solver's matrices again, for the steps that it has noted. */
  ms_status (*resume)(ms_conduction *conduction);
  ms_status (*step)(ms_conduction *conduction, ms_conduction_state *state, double *voltage,
                    const ms_conduction_stage *stage, long *iterations);
  /* The arithmetic in an iteration's products. */
  double (*operations)(const ms_conduction *conduction);
};

extern const ms_tissue_model ms_tissue_bidomain, ms_tissue_monodomain, ms_tissue_decoupled;
/* The bidomain and the monodomain. Each member is the first field of an ms_tissue_model. */
ms_family ms_tissue_models;

/* What the settings point to must outlive the result. */
ms_status ms_conduction_create(ms_pool *pool, const ms_conduction_settings *settings,
                               ms_conduction **result);
ms_status ms_conduction_declare(const ms_conduction *conduction, ms_state_table *table,
                                ms_conduction_state *state);
/* Lists what its solver carries from step to step. */
ms_status ms_conduction_remember(ms_conduction *conduction, ms_state_table *table);
/* Finds the extracellular potential that belongs to the voltage at t = 0. */
ms_status ms_conduction_settle(ms_conduction *conduction, ms_conduction_state *state,
                               const double *voltage);

static inline double ms_conduction_operations(const ms_conduction *c, long steps, long iterations)
{
  return c->settings.propagation->operations(c, steps, iterations);
}

/* Of one space of the undeformed tissue, without its bath. */
ms_status ms_conduction_stiffness(ms_pool *pool, const ms_conduction *c, ms_space space,
                                  ms_matrix *stiffness);
/* For each electrode, weights on the nodes' voltages that sum to the potential there, in an endless
 * medium of the given diffusivity (Gima and Rudy 2002, Circ Res 90:889). */
ms_status ms_conduction_leads(ms_pool *pool, const ms_conduction *conduction, double medium,
                              int count, const ms_vec3 *positions, double **weights);

/* For the models: the bath's stiffness, the integrals of a source against the shape functions,
 * which are partial, and a preconditioner with room for each level's operator. If it `floats`, the
 * last component is fixed only up to a constant. */
void ms_conduction_add_bath(const ms_conduction *conduction, ms_matrix *stiffness);
void ms_conduction_integrate(const ms_conduction *conduction, const ms_function *source,
                             double time, double *loads);
ms_status ms_conduction_multigrid(ms_pool *pool, const ms_conduction *conduction, int block,
                                  bool floats, ms_matrix *operators, ms_multigrid **multigrid);
/* Of one of the tissue's elements, as they are assembled. */
ms_mat3 ms_conduction_frame(const ms_conduction *conduction, int element);
ms_vec3 ms_conduction_diffusivity(const ms_conduction *conduction, int element, ms_space space);
/* From the tissue's nodes to those of the whole, with zeros in the bath. */
void ms_conduction_widen(const ms_conduction *conduction, const double *values, double *wide);

static inline bool ms_steps_are_same(double a, double b)
{
  return fabs(a - b) <= 1e-9 * a;
}

/* An adaptive step changes all the time, and the V-cycle of a similar step still serves. */
static inline bool ms_steps_are_similar(double a, double b)
{
  return a < 2.5 * b && b < 2.5 * a;
}

/* For this matrix times voltages: a residual so small that it is rounding error. */
double ms_conduction_rounding(const ms_matrix *matrix);

/* The bidomain's block system for one step size; vectors hold v and ue node by node. Adds to x the
 * solution for the residual r, which it overwrites. */
ms_status ms_bidomain_solve(ms_conduction *conduction, double dt, ms_krylov_goal goal, double *r,
                            double *x, ms_krylov_result *result);
/* Its preconditioner, ready for that step. */
ms_status ms_bidomain_multigrid(ms_conduction *conduction, double dt, ms_multigrid **multigrid);
/* The same for M + dt K, in a monodomain that is a block. */
ms_status ms_monodomain_multigrid(ms_conduction *conduction, double dt, ms_multigrid **multigrid);
/* The longest stable explicit step, in ms. */
double ms_monodomain_step_limit(const ms_conduction *conduction);

#endif
