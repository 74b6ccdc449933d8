#include "bidomain/solver.h"

#include "base/vector.h"

enum { MOST_ITERATIONS = 2000 }; /* for one potential; an iteration for both costs twice as much */

static void apply_system(void *context, const double *x, double *y)
{
  ms_matrix_apply_whole(&((const ms_potential_solver *)context)->system, x, y);
}

ms_status ms_potential_create(ms_pool *pool, const ms_conduction *c, ms_potential_solver *s)
{
  s->size = (size_t)s->width * c->mesh->node_count;
  MS_NEW(pool, s->r, s->size);
  if (!s->apply) {
    s->apply = apply_system;
    MS_NEW(pool, s->inverse_diagonal, s->size);
    MS_TRY(ms_matrix_like(pool, &c->rest.mass, 1, &s->system));
    if (!c->settings.form) /* rows of deformed tissue do not repeat */
      MS_TRY(ms_matrix_allow_runs(pool, &s->system));
  }
  if (s->has_cycle)
    MS_TRY(ms_conduction_multigrid(pool, c, s->width, s->floats, s->operators, &s->multigrid));
  return ms_cg_create(pool, s->size, &s->cg);
}

void ms_invert_diagonal(const ms_matrix *matrix, double *inverse)
{
  ms_matrix_diagonal(matrix, inverse);
  for (int n = 0; n < matrix->rows; n++)
    inverse[n] = inverse[n] != 0 ? 1 / inverse[n] : 0;
}

double ms_diffusion_number(const ms_conduction *c, ms_space space, double *work)
{
  ms_matrix_diagonal(&c->rest.stiffness[space], work);
  ms_invert_diagonal(&c->rest.mass, c->spare);
  return c->settings.longest_step *
         ms_halo_dot(c->mesh->halo, 1, (size_t)c->mesh->node_count, work, c->spare) /
         ms_mesh_total_nodes(ms_hierarchy_finest(c->settings.hierarchy));
}

static void fill(const bool *held, const ms_matrix *a, double factor, const ms_matrix *b,
                 const ms_matrix *sum)
{
  ms_vector_copy(ms_matrix_value_count(sum), a->values, sum->values);
  ms_vector_combine(ms_matrix_value_count(sum), factor, b->values, 1, sum->values);
  for (int row = 0; held && row < sum->rows; row++)
    for (int n = sum->start[row]; n < sum->start[row + 1]; n++)
      if (sum->column[n] != row && (held[row] || held[sum->column[n]]))
        sum->values[n] = 0;
}

void ms_potential_set(ms_potential_solver *s, const ms_matrix *a, double factor, const ms_matrix *b)
{
  fill(s->held, a, factor, b, &s->system);
  ms_matrix_find_runs(&s->system);
  ms_invert_diagonal(&s->system, s->inverse_diagonal);
}

bool ms_potential_use_step(ms_conduction *c, ms_potential_solver *s, ms_space space, double dt)
{
  if (!ms_steps_are_same(dt, c->steps.system))
    c->steps.system = dt;
  else if (s->assemblies == c->assemblies)
    return false;
  s->assemblies = c->assemblies;
  ms_potential_set(s, &c->now.mass, c->steps.system, &c->now.stiffness[space]);
  return true;
}

ms_status ms_potential_set_cycle(const ms_conduction *c, ms_potential_solver *s, const ms_matrix *a,
                                 double factor, const ms_matrix *b)
{
  fill(s->held, a, factor, b, &s->operators[c->domain->level_count - 1]);
  return ms_multigrid_update(s->multigrid);
}

static void precondition(void *context, const double *r, double *z)
{
  const ms_potential_solver *s = context;
  if (s->multigrid)
    ms_multigrid_cycle(s->multigrid, r, z);
  else
    ms_vector_multiply(s->size, s->inverse_diagonal, r, z);
  ms_vector_clear_marked(s->size, s->held, z);
}

ms_status ms_potential_solve(ms_conduction *c, ms_potential_solver *s, ms_krylov_goal goal,
                             double *x, long *iterations)
{
  const ms_operator system = {s, s->apply, precondition, c->mesh->halo, s->width};
  goal.residual = s->rounding;
  goal.iterations = MOST_ITERATIONS / s->width;
  /* Of two solves, the one with the V-cycle is the one whose condition matters. */
  if (s->has_cycle || !c->settings.model->has_extracellular)
    goal.conditioning = &c->conditioning;
  ms_halo_sum(c->mesh->halo, s->width, s->r);
  ms_vector_clear_marked(s->size, s->held, s->r);
  const ms_krylov_result result = ms_cg_solve(s->cg, &system, goal, s->r, x);
  MS_TRY(ms_multigrid_take_error(s->multigrid));
  ms_halo_copy_owned(c->mesh->halo, s->width, x);
  *iterations += result.iterations;
  if (result.converged)
    return MS_OK;
  return ms_fail(MS_ERROR_NUMERICAL, "the %s solve did not converge in %d iterations", s->name,
                 result.iterations);
}

double ms_potential_operations(const ms_potential_solver *s)
{
  return 2 * (double)ms_matrix_value_count(&s->system) +
         (s->multigrid ? ms_multigrid_cycle_operations(s->multigrid) : 0);
}
