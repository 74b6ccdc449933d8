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

/* A bidomain conducts in the first two spaces, and a monodomain in the last. */
typedef enum { MS_INTRACELLULAR, MS_EXTRACELLULAR, MS_MONODOMAIN, MS_SPACES } ms_space;

/* Conductivities over chi Cm, in mm^2/ms, along the fibre, the sheet and the normal. */
typedef struct {
  ms_vec3 of[MS_SPACES];
} ms_diffusivities;

struct ms_conduction_settings {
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
  bool is_block;                    /* conduction is a block of a larger system; see block.h */
  bool convects;                    /* the voltage is carried along by the tissue's velocity */
  bool is_spectral;                 /* cosine modes decay exactly as they do in the continuum */
  bool is_on_petsc;
  double tolerance;                        /* mV */
  double longest_step;                     /* ms; it guides the choice of a preconditioner */
  ms_function sources[2];                  /* mV/ms, in the equations for v and for ue */
  const ms_preconditioner *preconditioner; /* NULL chooses between the V-cycle and Jacobi */
  ms_petsc_settings petsc;                 /* the caller sets its section, options and observer */

  /* The rest is the bidomain's. Electrodes and grounds are at nodes of the whole. */
  const ms_hierarchy *whole; /* the tissue and its bath; NULL without one */
  double bath;               /* the bath's diffusivity */
  int largest_direct;        /* see multigrid.h; a monodomain has it too */
  int electrode_count;
  const ms_electrode *electrodes;
  ms_schedule *schedule; /* of their pulses; NULL without electrodes */
  const bool *grounded;  /* NULL gives ue a zero mean over the tissue instead */
};

struct ms_conduction_state {
  double *diffusion;     /* mV/ms: the last step's effect on v, which starts the next solve */
  double *extracellular; /* mV, in the tissue; NULL for a monodomain */
  double *whole;         /* the same in the tissue and its bath */
  /* These are NULL unless conduction follows the motion. The displacement, in mm, and the velocity,
   * in mm/ms, are at the nodes. `shape` is a serial number that changes when they do. */
  double *displacement, *velocity, *shape;
};

/* The tissue's matrices, on the nodes of the whole. The extracellular space has the bath too. */
typedef struct {
  ms_matrix mass, stiffness[MS_SPACES];
} ms_tissue_matrices;

struct ms_conduction {
  ms_conduction_settings settings;
  const ms_hierarchy *domain; /* the whole, or else the tissue */
  const ms_mesh *mesh;        /* its finest level */
  /* The elements that are assembled, without and with the bath. They may be quadratic ones. */
  const ms_mesh *tissue_elements, *elements;
  ms_mesh_location *centres; /* where quadratic elements' centres lie in the finest level */
  size_t count;              /* of the tissue's nodes */
  int *nodes;                /* their numbers in `mesh` */
  double *shares; /* a bidomain's: each node's share of the tissue's volume, as a partial vector */

  /* The rest is work space, and what the solvers keep from step to step. */
  ms_tissue_matrices rest, now; /* undeformed and deformed; a V-cycle is always made of `rest` */
  ms_moving *moving;            /* NULL if those are the same, and nothing is convected */
  double shape;                 /* the serial number of the shape that `now` is for */
  long assemblies;              /* how often `now` has been assembled */
  double *spare;                /* a value for each node of `mesh` */
  double *first_rate;           /* of Heun's method */
  struct {
    double system, cycle;
  } steps; /* the step sizes that the solver's matrix and its V-cycle are for; 0 at first */
  ms_conditioning conditioning;
  ms_modes *modes; /* the work space of cosine modes, which assemble no matrix */
  void *solver;    /* the model's own */
};

/* A choice of tissue.model. The functions are those that diffusion needs of it. */
struct ms_tissue_model {
  ms_scheme scheme;
  const ms_propagation *propagation;
  bool has_extracellular;
  bool is_decoupled; /* v is solved for with the last ue */
  ms_status (*create)(ms_pool *pool, ms_conduction *conduction);
  /* After a checkpoint, rebuilds the solver's matrices for `steps`. NULL if the next step does. */
  ms_status (*resume)(ms_conduction *conduction);
  ms_status (*step)(ms_conduction *conduction, ms_conduction_state *state, double *voltage,
                    const ms_conduction_stage *stage, long *iterations);
  /* For a block of a larger system: the V-cycle, made ready for a step of `dt`. */
  ms_status (*multigrid)(ms_conduction *conduction, double dt, ms_multigrid **multigrid);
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

/* The stiffness matrix of one space of the undeformed tissue, without its bath. */
ms_status ms_conduction_stiffness(ms_pool *pool, const ms_conduction *c, ms_space space,
                                  ms_matrix *stiffness);
/* For each electrode, weights on the nodes' voltages that sum to the potential there, in an endless
 * medium of the given diffusivity (Gima and Rudy 2002, Circ Res 90:889). */
ms_status ms_conduction_leads(ms_pool *pool, const ms_conduction *conduction, double medium,
                              int count, const ms_vec3 *positions, double **weights);

void ms_conduction_add_bath(const ms_conduction *conduction, ms_matrix *stiffness);
/* The fibres' frame and the diffusivities of one of the `tissue_elements`. */
ms_mat3 ms_conduction_frame(const ms_conduction *conduction, int element);
ms_vec3 ms_conduction_diffusivity(const ms_conduction *conduction, int element, ms_space space);
/* Copies values from the tissue's nodes to those of the whole, with zeros in the bath. */
void ms_conduction_widen(const ms_conduction *conduction, const double *values, double *wide);

/* The longest stable explicit step, in ms. */
double ms_monodomain_step_limit(const ms_conduction *conduction);

#endif
