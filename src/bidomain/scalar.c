#include "bidomain/scalar.h"

#include "base/vector.h"

enum { MOST_ITERATIONS = 2000 };

ms_status ms_scalar_create(ms_pool *pool, const ms_conduction *c, ms_scalar *s)
{
  MS_NEW(pool, s->inverse_diagonal, c->mesh->node_count);
  MS_NEW(pool, s->r, c->mesh->node_count);
  MS_TRY(ms_matrix_like(pool, &c->rest.mass, 1, &s->system));
  MS_TRY(c->settings.form ? MS_OK : ms_matrix_allow_runs(pool, &s->system));
  MS_TRY(ms_cg_create(pool, (size_t)c->mesh->node_count, &s->cg));
  return s->has_cycle ? ms_conduction_multigrid(pool, c, 1, s->floats, s->operators, &s->multigrid)
                      : MS_OK;
}

void ms_scalar_invert_diagonal(const ms_matrix *matrix, double *inverse)
{
  ms_matrix_diagonal(matrix, inverse);
  for (int n = 0; n < matrix->rows; n++)
    inverse[n] = inverse[n] != 0 ? 1 / inverse[n] : 0;
}

double ms_scalar_stiffness(const ms_conduction *c, ms_space space, double *work)
{
  ms_matrix_diagonal(&c->rest.stiffness[space], work);
  ms_scalar_invert_diagonal(&c->rest.mass, c->spare);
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

void ms_scalar_set(ms_scalar *s, const ms_matrix *a, double factor, const ms_matrix *b)
{
  fill(s->held, a, factor, b, &s->system);
  ms_matrix_find_runs(&s->system);
  ms_scalar_invert_diagonal(&s->system, s->inverse_diagonal);
}

ms_status ms_scalar_set_cycle(const ms_conduction *c, ms_scalar *s, const ms_matrix *a,
                              double factor, const ms_matrix *b)
{
  fill(s->held, a, factor, b, &s->operators[c->domain->level_count - 1]);
  return ms_multigrid_update(s->multigrid);
}

static void apply(void *context, const double *x, double *y)
{
  ms_matrix_apply_whole(&((const ms_scalar *)context)->system, x, y);
}

static void precondition(void *context, const double *r, double *z)
{
  const ms_scalar *s = context;
  if (s->multigrid)
    ms_multigrid_cycle(s->multigrid, r, z);
  else
    ms_vector_multiply((size_t)s->system.rows, s->inverse_diagonal, r, z);
  ms_vector_clear_marked((size_t)s->system.rows, s->held, z);
}

ms_status ms_scalar_solve(ms_conduction *c, ms_scalar *s, double tolerance, double *x,
                          long *iterations)
{
  /* Of two solves, the one with the V-cycle is the one whose condition matters. */
  const bool is_main = s->has_cycle || !c->settings.model->has_extracellular;
  const ms_krylov_goal goal = {.residual = s->rounding,
                               .update = tolerance,
                               .iterations = MOST_ITERATIONS,
                               .conditioning = is_main ? &c->conditioning : NULL};
  ms_halo_sum(c->mesh->halo, 1, s->r);
  ms_vector_clear_marked((size_t)s->system.rows, s->held, s->r);
  const ms_krylov_result result =
      ms_cg_solve(s->cg, &(ms_operator){s, apply, precondition, c->mesh->halo, 1}, goal, s->r, x);
  MS_TRY(ms_multigrid_take_error(s->multigrid));
  ms_halo_align(c->mesh->halo, 1, x);
  *iterations += result.iterations;
  return result.converged
             ? MS_OK
             : ms_fail(MS_ERROR_NUMERICAL, "the %s solve did not converge in %d iterations",
                       s->name, result.iterations);
}

double ms_scalar_operations(const ms_scalar *s)
{
  return 2 * (double)ms_matrix_value_count(&s->system) +
         (s->multigrid ? ms_multigrid_cycle_operations(s->multigrid) : 0);
}
