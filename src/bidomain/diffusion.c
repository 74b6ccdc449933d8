/* The wave is carried by diffusion, on assembled finite elements. The tissue's model solves each
 * Euler step. */
#include "bidomain/diffusion.h"

#include "base/vector.h"
#include "bidomain/moving.h"

static ms_status find_shares(ms_pool *pool, ms_conduction *c)
{
  const size_t count = (size_t)c->mesh->node_count;
  MS_NEW(pool, c->shares, count);
  ms_vector_fill(count, 1, c->spare);
  ms_matrix_apply(&c->rest.mass, c->spare, c->shares);
  const double volume =
      ms_ranks_sum(ms_mesh_ranks(c->mesh), ms_vector_dot(count, c->spare, c->shares));
  ms_vector_combine(count, 0, c->spare, 1 / volume, c->shares);
  return MS_OK;
}

static ms_status create(ms_pool *pool, ms_conduction *c)
{
  ms_tissue_matrices *rest = &c->rest;
  MS_TRY(ms_mesh_matrix(pool, c->elements, &rest->mass));
  for (int e = 0; e < c->tissue_elements->element_count; e++)
    ms_mesh_add_mass(c->elements, e, c->settings.mass, &rest->mass);
  MS_TRY(ms_matrix_allow_runs(pool, &rest->mass));
  const ms_tissue_model *model = c->settings.model;
  const ms_space inside = model->has_extracellular ? MS_INTRACELLULAR : MS_MONODOMAIN;
  MS_TRY(ms_conduction_stiffness(pool, c, inside, &rest->stiffness[inside]));
  if (!model->has_extracellular || model->is_decoupled) /* only these multiply by it */
    MS_TRY(ms_matrix_allow_runs(pool, &rest->stiffness[inside]));
  if (model->has_extracellular) {
    MS_TRY(ms_conduction_stiffness(pool, c, MS_EXTRACELLULAR, &rest->stiffness[MS_EXTRACELLULAR]));
    ms_conduction_add_bath(c, &rest->stiffness[MS_EXTRACELLULAR]);
    MS_TRY(find_shares(pool, c));
  }
  c->now = *rest;
  MS_NEW(pool, c->first_rate, c->settings.stepping == MS_STEPPING_EXPLICIT ? c->count : 0);
  if (c->settings.form || c->settings.convects)
    MS_TRY(ms_moving_create(pool, c));
  return model->create(pool, c);
}

static ms_status declare(const ms_conduction *c, ms_state_table *table, ms_conduction_state *state)
{
  const ms_state_layout vectors = {MS_AT_CELLS, 3, 1};
  if (!c->moving)
    return MS_OK;
  MS_TRY(ms_state_declare_laid_out(table, vectors, "conduction.displacement", "mm", 3 * c->count,
                                   &state->displacement));
  MS_TRY(ms_state_declare_laid_out(table, vectors, "conduction.velocity", "mm/ms", 3 * c->count,
                                   &state->velocity));
  return ms_state_declare(table, "conduction.shape", "", 1, &state->shape);
}

static ms_status solve_stage(ms_conduction *c, ms_conduction_state *state, double *voltage,
                             const ms_conduction_stage *stage, long *iterations)
{
  MS_TRY(ms_moving_follow(c, state));
  return c->settings.model->step(c, state, voltage, stage, iterations);
}

/* The first order is Euler's method. The second is the L-stable SDIRK2, or Heun's method if
 * explicit; each is two equal Euler steps and a correction. The trapezoidal rule serves for both
 * orders: it is half a backward-Euler step, carried on at the same rate. */
static ms_status advance(ms_conduction *c, ms_conduction_state *state, double *voltage, int order,
                         double time, double dt, long *iterations)
{
  const ms_tissue_model *model = c->settings.model;
  const bool is_explicit = c->settings.stepping == MS_STEPPING_EXPLICIT;
  const double gamma = order == 1 || is_explicit ? 1 : 1 - M_SQRT1_2;
  ms_conduction_stage stage = {.from = time, .to = time + dt};
  MS_TRY(ms_moving_follow(c, state));
  ms_moving_convect(c, voltage, dt);
  if (c->settings.stepping == MS_STEPPING_TRAPEZOID) {
    stage.dt = stage.onward = dt / 2;
    stage.time = time + dt / 2;
    return model->step(c, state, voltage, &stage, iterations);
  }
  stage.dt = gamma * dt;
  stage.time = is_explicit ? time : time + gamma * dt;
  MS_TRY(model->step(c, state, voltage, &stage, iterations));
  if (order == 1)
    return MS_OK;
  stage.time = time + dt;
  if (!is_explicit) {
    ms_vector_combine(c->count, (1 - 2 * gamma) * dt, state->diffusion, 1, voltage);
    return model->step(c, state, voltage, &stage, iterations);
  }
  ms_vector_copy(c->count, state->diffusion, c->first_rate);
  MS_TRY(model->step(c, state, voltage, &stage, iterations));
  ms_vector_combine(c->count, 0.5, c->first_rate, 0.5, state->diffusion);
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
  return c->settings.model->resume ? c->settings.model->resume(c) : MS_OK;
}

const ms_propagation ms_propagation_diffusion = {.create = create,
                                                 .advance = advance,
                                                 .solve_stage = solve_stage,
                                                 .operations = operations,
                                                 .declare = declare,
                                                 .resume = resume};
