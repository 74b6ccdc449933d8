/* Finite elasticity, with or without inertia. A step is: predict, solve (again, if the loads
 * change), accept. Only accepting changes the state. */
#ifndef MS_MECH_MECH_H
#define MS_MECH_MECH_H

#include "base/state.h"
#include "mech/equations.h"
#include "mech/newton.h"
#include "mech/rates.h"

typedef struct {
  double *unknowns;                        /* as in equations.h */
  double *rate, *curvature;                /* the unknowns' first and second divided differences */
  double *last_step;                       /* one value; 0 before the first step */
  double *stretch;                         /* at each point */
  double *volumes;                         /* of the cavities, mL */
  ms_differences velocity, strain;         /* empty without inertia, and without viscosity */
  double *prestresses, *spring_extensions; /* at the points and the nodes; or NULL */
} ms_mech_state;

typedef struct {
  ms_mech_equations equations;
  ms_newton_settings newton;
  ms_bordered *linear;
  double *trial, *residual, *direction, *candidate, *correction;
  double last_residual; /* kPa: at which the last solve ended */
} ms_mech;

ms_status ms_mech_create(ms_pool *pool, const ms_mech_model *model,
                         const ms_newton_settings *newton, ms_mech **result);
ms_status ms_mech_declare(const ms_mech *mech, ms_state_table *table, ms_mech_state *state);

/* Extrapolates the unknowns over `dt` ms into the trial, and sets the step's backward differences.
 */
void ms_mech_predict(ms_mech *mech, const ms_mech_state *state, double dt);
/* Moves what the boundaries hold in the trial to where it is at `time`. */
void ms_mech_hold(const ms_mech *mech, double time);
/* How many times its tolerance that cavity's law is off, at the last evaluation; 0 without one. */
double ms_mech_cavity_miss(const ms_mech *mech, const ms_mech_loads *loads, int cavity);
/* Newton's method from the trial. On success the equations hold the solution's stretches and
 * volumes, and a failure says where. Unless `stricter` is NULL, each of its tolerances replaces a
 * looser one of the settings, for this solve alone. */
ms_status ms_mech_solve(ms_mech *mech, const ms_mech_state *state, const ms_mech_loads *loads,
                        const ms_newton_tolerance *stricter, ms_newton_counts *counts);
/* An element that passes through itself along two axes has a positive J again. So after a solve,
 * an edge that has turned by over 120 degrees from the state's is an error. */
ms_status ms_mech_check_continuity(const ms_mech *mech, const ms_mech_state *state);
void ms_mech_accept(const ms_mech *mech, ms_mech_state *state, double dt);
/* Later predictions ignore the motion so far. */
void ms_mech_forget_motion(const ms_mech *mech, ms_mech_state *state);

/* The arithmetic of the counted element products, factors and iterations; not the material's. */
double ms_mech_operations(const ms_mech *mech, const ms_newton_counts *counts);

static inline const double *ms_mech_pressures(const ms_mech *mech, const double *unknowns)
{
  return unknowns + mech->equations.core_size;
}

#endif
