/* The fast states' backward-Euler equations, x - base - h x' = 0, and the tension, for a solver
 * that has those states among its unknowns. The accepted stretch is the base of the stretch. A
 * vector has a row over the points for each fast state, or for each slow one that is read. */
#ifndef MS_TENSION_TANGENT_H
#define MS_TENSION_TANGENT_H

#include "tension/tension.h"

typedef struct {
  const ms_tension *tension;
  ms_tension_state *state;
  double h;
  int width;
  double *terms; /* the model's `tangent` at each point */
} ms_tension_tangent;

ms_status ms_tension_tangent_create(ms_pool *pool, const ms_tension *tension,
                                    ms_tension_state *state, ms_tension_tangent *tangent);
/* The tension at the points' states as they stand, which a commit then keeps. The slope includes
 * how the fast states would respond to the stretch. Safe to call from many threads. */
ms_tension_value ms_tension_tangent_evaluate(const ms_tension_tangent *tangent, int point,
                                             double stretch);
/* `bases` is laid out as the points' states. */
void ms_tension_tangent_residual(const ms_tension_tangent *tangent, const double *bases,
                                 double *residual);
/* The change of that residual; and that of the tension, less what its slope accounts for. */
void ms_tension_tangent_apply(const ms_tension_tangent *tangent, const double *fast,
                              const double *slow, const double *stretch, double *residual,
                              double *tension);
/* At a fixed stretch, turns a change of the residual into those of the fast states and tension. */
void ms_tension_tangent_solve(const ms_tension_tangent *tangent, const double *slow, double *fast,
                              double *tension);
/* Adds the fast states' response to a change of the stretch. */
void ms_tension_tangent_respond(const ms_tension_tangent *tangent, const double *stretch,
                                double *fast);

#endif
