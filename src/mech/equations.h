/* The equations that Newton solves. The unknowns are the displacements (mm), then the elements'
 * pressures if they are continuous, then a pressure (kPa) for each cavity, then a force against
 * each free rigid motion. */
#ifndef MS_MECH_EQUATIONS_H
#define MS_MECH_EQUATIONS_H

#include "linalg/bordered.h"
#include "mech/body.h"
#include "mech/supports.h"
#include "mesh/cavity.h"

enum { MS_MAX_CAVITIES = 2 };

typedef struct {
  const ms_mesh *mesh;
  const ms_fibres *fibres;
  const ms_material *material; /* one for each zone of elements */
  ms_zones zones;
  ms_pressure_space pressure;
  int boundary_count, cavity_count;
  const ms_boundary *boundaries;
  const ms_cavity *cavities;
  double density;      /* kPa ms^2/mm^2, which is g/mL */
  int time_order;      /* of the backward differences */
  bool starts_at_rest; /* some solves are static, so only springs and supports hold the body */
  bool is_prestressed;
  const double *depths;      /* through the wall, at the nodes; or NULL */
  ms_function body_force[3]; /* kPa/mm, of the unloaded volume */
} ms_mech_model;

/* One cavity's equation between its volume (mL) and its pressure (kPa), in any unit. */
typedef struct {
  double residual, by_volume, by_pressure;
} ms_cavity_equation;

/* The law of cavities whose pressures are given; the context is the array of pressures. */
ms_cavity_equation ms_cavity_at_pressure(const void *context, int cavity, double volume,
                                         double pressure);
bool ms_mech_is_viscous(const ms_mech_model *model);

typedef struct {
  double time; /* up to 0, the solve is static and only the cavities are loaded */
  ms_active_source active;
  double strictness; /* unless 0, a factor on the tolerance */
  const void *cavity_context;
  ms_cavity_equation (*cavity_law)(const void *context, int cavity, double volume, double pressure);
  double cavity_tolerance; /* unless 0, each cavity's law must hold to this, in its own unit */
  ms_mat3 *stresses;       /* this and the slopes are optional outputs, as in ms_body_request */
  ms_point_slopes *slopes;
} ms_mech_loads;

typedef struct {
  ms_mech_model model;
  ms_body body;
  ms_supports supports;
  size_t displacement_count, core_size, size; /* the core ends where the cavities start */
  double length;                              /* of a typical element */
  double force_scale; /* the norm of a residual that amounts to 1 kPa everywhere */
  double unloaded_volumes[MS_MAX_CAVITIES];
  ms_matrix mass; /* per unit density, if there is any */

  /* The backward differences of the step under way, as in rates.h. Without inertia there is no lag
   * of the acceleration, and without viscosity none of the strain rate. */
  double rate_factor;
  double *velocity_lag, *acceleration_lag;
  ms_mat3 *strain_lags;

  /* The state's prestress in the tissue and in the springs; NULL without one. */
  const ms_point_prestress *prestresses;
  const ms_vec3 *spring_extensions;

  /* Results of the last evaluation. */
  ms_vec3 *positions;
  double *velocity, *stretch;
  ms_mat3 *strains; /* with viscosity */
  double volumes[MS_MAX_CAVITIES];
  ms_saddle stiffness;
  ms_vec3 *areas[MS_MAX_CAVITIES], *volume_slopes[MS_MAX_CAVITIES];
  ms_bordered_matrix tangent;
  double *acceleration, *mass_times_acceleration; /* with inertia */
  ms_vec3 *body_forces;                           /* at the nodes; NULL if there are none */
  double body_force_time;
} ms_mech_equations;

/* What the model points to must outlive the equations, which must not be moved afterwards. */
ms_status ms_mech_equations_create(ms_pool *pool, const ms_mech_model *model,
                                   ms_mech_equations *equations);
enum { MS_NO_ELEMENT = -1, MS_ELEMENT_OF_ANOTHER_RANK = -2 };

/* The residual at the unknowns. Returns MS_NO_ELEMENT, or else where the stress does not exist. */
int ms_mech_equations_evaluate(ms_mech_equations *equations, const ms_mech_loads *loads,
                               const double *unknowns, bool with_tangent, double *residual);
/* How the residual changes with the points' tensions, given the slopes that an evaluation left. */
void ms_mech_tension_forces(const ms_mech_equations *equations, const ms_point_slopes *slopes,
                            const double *tension, double *forces);

#endif
