/* Implicit-explicit Runge-Kutta steps of the whole system. The ionic current and the convection are
 * explicit. A stage of all else is a backward-Euler step from a base that the earlier stages give,
 * so the splitting schemes' solvers serve it. */
#ifndef MS_SPLITTING_IMEX_IMEX_H
#define MS_SPLITTING_IMEX_IMEX_H

#include "splitting/splitting.h"

enum { MS_MOST_STAGES = 5 };

/* The first stage is the step's start. */
struct ms_tableau {
  int count;
  double explicit[MS_MOST_STAGES][MS_MOST_STAGES], implicit[MS_MOST_STAGES][MS_MOST_STAGES];
  /* If the first stage's implicit slope is needed, it is the last of the step before, and this
   * takes a run's first step. */
  const ms_tableau *starter;
};

/* To be called when the rest of the state has been declared. */
ms_status ms_imex_declare(const ms_problem *problem, ms_state *state);
/* In equal steps of at most time.ep_dt. */
ms_status ms_imex_advance(ms_stepper *stepper, double time, double dt);

/* Between the steps and the sweeps. */

typedef struct {
  double *values, *start, *base;
  double *slopes[MS_MOST_STAGES]; /* the implicit ones */
  size_t count;
} ms_imex_array;

struct ms_imex {
  MS_LIST(ms_imex_array) arrays; /* all that have a derivative in time */
  const double *tension_bases;
  double *voltage_base;
  double *explicit_slopes[MS_MOST_STAGES]; /* of the voltage */
  double *ionic_rates, *jumps;             /* at the cells */
  double *has_slopes;                      /* one value of the state */
  double *last_voltage, *last_stretch, *last_tension;
};

/* Solves one stage by nonlinear Gauss-Seidel over the fields, and leaves the cells' ionic rates. A
 * stage of no length only finds those. */
ms_status ms_imex_solve_stage(ms_stepper *stepper, const ms_conduction_stage *stage);

#endif
