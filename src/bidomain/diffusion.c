/* The wave is carried by diffusion, on assembled finite elements. The tissue's model solves each
 * Euler step. */
#include "base/vector.h"
#include "bidomain/moving.h"

static ms_status create(ms_pool *pool, ms_conduction *c)
{
  ms_tissue_matrices *rest = &c->rest;
  MS_TRY(ms_mesh_matrix(pool, c->elements, &rest->mass));
  for (int e = 0; e < c->tissue_elements->element_count; e++)
    ms_mesh_add_mass(c->elements, e, c->settings.mass, &rest->mass);
  MS_TRY(ms_matrix_allow_runs(pool, &rest->mass));
  for (ms_space space = 0; space < MS_SPACES; space++) {
    if ((space == MS_MONODOMAIN) == c->settings.model->has_extracellular)
      continue;
    MS_TRY(ms_conduction_stiffness(pool, c, space, &rest->stiffness[space]));
    if (space == MS_EXTRACELLULAR)
      ms_conduction_add_bath(c, &rest->stiffness[space]);
    else if (c->settings.model != &ms_tissue_bidomain) /* which never multiplies by it */
      MS_TRY(ms_matrix_allow_runs(pool, &rest->stiffness[space]));
  }
  c->now = *rest;
  MS_NEW(pool, c->first_rate, c->settings.stepping == MS_STEPPING_EXPLICIT ? c->count : 0);
  if (c->settings.form || c->settings.convects)
    MS_TRY(ms_moving_create(pool, c));
  return c->settings.model->create(pool, c);
}

static ms_status declare(const ms_conduction *c, ms_state_table *table, ms_conduction_state *state)
{
  if (c->moving) {
    const ms_state_layout vectors = {MS_AT_CELLS, 3, 1};
    MS_TRY(ms_state_declare_laid_out(table, vectors, "conduction.displacement", "mm", 3 * c->count,
                                     &state->displacement));
    MS_TRY(ms_state_declare_laid_out(table, vectors, "conduction.velocity", "mm/ms", 3 * c->count,
                                     &state->velocity));
    MS_TRY(ms_state_declare(table, "conduction.shape", "", 1, &state->shape));
  }
  return MS_OK;
}

static ms_status solve_stage(ms_conduction *c, ms_conduction_state *state, double *voltage,
                             const ms_conduction_stage *stage, long *iterations)
{
  MS_TRY(ms_moving_follow(c, state));
  return c->settings.model->step(c, state, voltage, stage, iterations);
}

/* The first order is Euler's method; the second is the L-stable SDIRK2, or Heun's if explicit. The
 * trapezoid serves for both. */
static ms_status advance(ms_conduction *c, ms_conduction_state *state, double *voltage, int order,
                         double time, double dt, long *iterations)
{
  MS_TRY(ms_moving_follow(c, state));
  ms_moving_convect(c, voltage, dt);
  if (c->settings.stepping == MS_STEPPING_TRAPEZOID)
    return c->settings.model->step(
        c, state, voltage, &(ms_conduction_stage){dt / 2, time + dt / 2, time, time + dt, dt / 2},
        iterations);
  /* Both methods of the second order are two equal Euler steps, with a correction. */
  const bool is_explicit = c->settings.stepping == MS_STEPPING_EXPLICIT;
  const double gamma = order == 1 || is_explicit ? 1 : 1 - M_SQRT1_2;
  ms_conduction_stage stage = {gamma * dt, is_explicit ? time : time + gamma * dt, time, time + dt,
                               0};
  MS_TRY(c->settings.model->step(c, state, voltage, &stage, iterations));
  if (order == 1)
    return MS_OK;
  stage.time = time + dt;
  if (!is_explicit) {
    ms_vector_combine(c->count, (1 - 2 * gamma) * dt, state->diffusion, 1, voltage);
    return c->settings.model->step(c, state, voltage, &stage, iterations);
  }
  double *first = c->first_rate;
  ms_vector_copy(c->count, state->diffusion, first);
  MS_TRY(c->settings.model->step(c, state, voltage, &stage, iterations));
  ms_vector_combine(c->count, 0.5, first, 0.5, state->diffusion);
  ms_vector_combine(c->count, -dt, state->diffusion, 1, voltage);
  return MS_OK;
}

static double operations(const ms_conduction *c, long steps, long iterations)
{
  return (double)steps * 2 * (double)ms_matrix_value_count(&c->rest.mass) +
         (iterations ? (double)iterations * c->settings.model->operations(c) : 0);
}

static ms_status resume(ms_conduction *c)
{
  return c->settings.model->resume(c);
}

const ms_propagation ms_propagation_diffusion = {.create = create,
                                                 .advance = advance,
                                                 .solve_stage = solve_stage,
                                                 .operations = operations,
                                                 .declare = declare,
                                                 .resume = resume};
