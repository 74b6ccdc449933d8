/* The record of a scheme, which puts the physics together in one time step. */
#ifndef MS_SPLITTING_SCHEME_H
#define MS_SPLITTING_SCHEME_H

#include "base/key_reader.h"
#include "base/parameter.h"
#include "base/pool.h"
#include "base/scheme.h"

typedef struct ms_problem ms_problem;
typedef struct ms_state ms_state;
typedef struct ms_stepper ms_stepper;

/* What time.tolerance needs of a scheme. */
typedef struct {
  /* The error of the step of `dt` just taken, as a stretch. It shrinks as dt^(order + 1). */
  double (*error)(const ms_stepper *stepper, double dt, int *order);
  /* The longest step that may follow from this state; ms. */
  double (*longest_step)(const ms_problem *problem, const ms_state *state);
} ms_error_estimate;

/* Only the first three members are required. */
typedef struct {
  ms_scheme scheme;
  int order;
  /* From `time` to `time + dt`. After a failure the caller restores the state. */
  ms_status (*advance)(ms_stepper *stepper, double time, double dt);
  const ms_error_estimate *estimate; /* without one, the scheme takes only even steps */

  /* Every step of time.ep_dt is one of all the physics, in implicit stages. So the tension's update
   * and the rules in time of the cells, the diffusion and the mechanics are the scheme's. */
  bool is_unsplit;
  /* Moreover the cells and the potentials are in one Newton iteration, which may always fail. */
  bool is_fully_implicit;

  const ms_parameter *parameters; /* which become keys of a case, in a section of its name */
  int parameter_count;
  const void *tableau; /* the coefficients, where several schemes share their functions */
  /* Sets the problem's `scheme_settings`, once all of its physics are there. */
  ms_status (*read)(ms_pool *pool, const ms_key_reader *keys, ms_problem *problem);
  /* Sets the state's `scheme`, once all else in the state is declared. */
  ms_status (*declare)(const ms_problem *problem, ms_state *state);
  /* NULL unless only this scheme solves the case's equations. Then these are the keys and values,
   * in turn and up to a NULL, with which it gives a study its reference. */
  const char *const *(*reference_keys)(const ms_key_reader *keys);
} ms_splitting;

extern const ms_splitting ms_splitting_godunov;
/* Each member is the first field of an ms_splitting. */
ms_family ms_splittings;

#endif
