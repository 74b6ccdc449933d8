/* Implicit-explicit Runge-Kutta steps of the whole system. The ionic current and the convection are
 * explicit. A stage of all else is a backward-Euler step from a base that the earlier stages give,
 * so the splitting schemes' solvers serve it. */
#ifndef MS_SPLITTING_SCHEMES_IMEX_IMEX_H
#define MS_SPLITTING_SCHEMES_IMEX_IMEX_H

#include "splitting/stages.h"

enum { MS_MOST_STAGES = 5 };

/* A pair of Butcher tableaux, whose first stage is the step's start. */
typedef struct ms_tableau {
  int count;
  double explicit[MS_MOST_STAGES][MS_MOST_STAGES], implicit[MS_MOST_STAGES][MS_MOST_STAGES];
  /* A scheme that needs the first stage's implicit slope takes it from the end of the step before.
   * So a run's first step is taken with this other pair. */
  const struct ms_tableau *starter;
} ms_tableau;

typedef struct {
  int sweeps; /* in each stage; 0 goes on to the tolerance */
  double tolerance;
} ms_imex_settings;

/* The members of a scheme's record. */
ms_status ms_imex_read(ms_pool *pool, const ms_key_reader *keys, ms_problem *problem);
ms_status ms_imex_declare(const ms_problem *problem, ms_state *state);
ms_status ms_imex_advance(ms_stepper *stepper, double time, double dt);

/* One of the state's arrays that have a derivative in time. */
typedef struct {
  double *values, *start, *base;  /* now, at the step's start, and as a stage's base */
  double *slopes[MS_MOST_STAGES]; /* the implicit part of the derivative, by stage */
  size_t count;
} ms_imex_array;

typedef struct {
  MS_LIST(ms_imex_array) arrays;
  const double *tension_bases;
  double *voltage_base;
  double *explicit_slopes[MS_MOST_STAGES];            /* of the voltage */
  double *ionic_rates, *jumps;                        /* at the cells */
  double *has_slopes;                                 /* one value of the state */
  double *last_voltage, *last_stretch, *last_tension; /* before a sweep */
} ms_imex;

static inline ms_imex *ms_imex_of(const ms_state *state)
{
  return state->scheme;
}

/* Solves one stage by nonlinear Gauss-Seidel over the fields, and leaves the cells' ionic rates. A
 * stage of no length only finds those. */
ms_status ms_imex_solve_stage(ms_stepper *stepper, const ms_conduction_stage *stage);

#endif
