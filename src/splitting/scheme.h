/* The record of a scheme, which puts the physics together in one time step. */
#ifndef MS_SPLITTING_SCHEME_H
#define MS_SPLITTING_SCHEME_H

#include "base/key_reader.h"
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

/* For a scheme that ends each step with ms_stage_mechanics. */
extern const ms_error_estimate ms_estimate_from_stretch;

/* Only the first three members are required. */
typedef struct {
  ms_scheme scheme;
  int order;
  /* From `time` to `time + dt`. After a failure the caller restores the state. */
  ms_status (*advance)(ms_stepper *stepper, double time, double dt);
  const ms_error_estimate *estimate; /* without one, its steps are even */

  /* Every step of time.ep_dt is one of all the physics, in implicit stages. So the tension's update
   * and the rules in time of the cells, the diffusion and the mechanics are the scheme's. */
  bool is_unsplit;
  /* Moreover one Newton iteration holds the cells and the potentials, and may fail in any case. */
  bool is_fully_implicit;

  const ms_parameter *parameters; /* which become keys of a case, in a section of its name */
  int parameter_count;
  const void *tableau; /* the coefficients that tell it from others with the same functions */
  /* Sets the problem's `scheme_settings`, once all of its physics are there. */
  ms_status (*read)(ms_pool *pool, const ms_key_reader *keys, ms_problem *problem);
  /* Sets the state's `scheme`, once all else in the state is declared. */
  ms_status (*declare)(const ms_problem *problem, ms_state *state);
  /* If no other scheme solves the equations that the case asks for: the keys and values, in turn
   * and up to a NULL, with which it gives a study its own reference. Otherwise NULL. */
  const char *const *(*reference_keys)(const ms_key_reader *keys);
} ms_splitting;

extern const ms_splitting ms_splitting_godunov;
/* Each member is the first field of an ms_splitting. */
ms_family ms_splittings;

#endif
