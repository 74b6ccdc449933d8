#include "splitting/schemes/monolithic/precondition.h"

#include "base/vector.h"

enum { MOST_ITERATIONS = 5 * MS_GMRES_ITERATIONS };

static const double tightest = 1e-6; /* the greatest reduction that a block is asked for */

ms_status ms_coupled_preconditioner_create(ms_pool *pool, ms_coupled *s,
                                           ms_coupled_preconditioner *p)
{
  const size_t size = ms_coupled_size(s, MS_BLOCK_POTENTIALS);
  *p = (ms_coupled_preconditioner){.system = s};
  MS_NEW(pool, p->weights, s->size);
  MS_NEW(pool, p->own_slopes, s->current_count);
  MS_NEW(pool, p->ionic, s->current_count);
  MS_NEW(pool, p->slopes, s->current_count);
  MS_NEW(pool, p->responses, ms_coupled_size(s, MS_BLOCK_CELLS));
  MS_NEW(pool, p->right, size);
  MS_NEW(pool, p->scaled, size);
  return ms_gmres_create(pool, size, &p->gmres);
}

void ms_coupled_preconditioner_update(const ms_coupled_preconditioner *p)
{
  const ms_coupled *s = p->system;
  const double *own = ms_coupled_current_change(s, &(ms_cell_arguments){.voltage = s->unpinned});
  ms_cell_tangent_factor(s->cells, s->stage.dt, s->held);
  if (own)
    ms_vector_copy(s->current_count, own, p->own_slopes);
  if (!own || s->settings->is_semi_implicit)
    return;
  for (int row = 0; row < s->problem->cells->row_count; row++)
    ms_vector_combine(s->cell_count, s->held[row] ? 0 : s->stage.dt,
                      ms_coupled_row(s, s->rates, row), 0, ms_coupled_row(s, p->responses, row));
  ms_cell_tangent_solve(s->cells, p->responses);
  ms_vector_copy(s->current_count,
                 ms_coupled_current_change(s, &(ms_cell_arguments){.states = p->responses}),
                 p->slopes);
  ms_vector_combine(s->current_count, 1, p->own_slopes, 1, p->slopes);
}

/* The potentials' block of the Jacobian; when condensed, its Schur complement by the cells'. */
static void apply_potentials(void *context, const double *x, double *y)
{
  const ms_coupled_preconditioner *p = context;
  const ms_coupled *s = p->system;
  const ms_conduction_terms terms = ms_coupled_split(s, x);
  const double *voltage = ms_coupled_at_currents(s, s->voltage);
  const double *slopes = s->settings->condenses ? p->slopes : p->own_slopes;
  for (size_t c = 0; c < s->current_count; c++)
    p->ionic[c] = (slopes[c] - s->damping[c]) * voltage[c];
  ms_vector_multiply(s->cell_count, s->sac_by_voltage, s->interpolated ? s->voltage : voltage,
                     s->sac);
  ms_coupled_balance(s, terms, p->ionic, y);
  ms_vector_multiply(ms_coupled_size(s, MS_BLOCK_POTENTIALS),
                     p->weights + s->start[MS_BLOCK_POTENTIALS], y, y);
}

static void precondition_potentials(void *context, const double *r, double *z)
{
  const ms_coupled_preconditioner *p = context;
  const ms_coupled *s = p->system;
  const double *weights = p->weights + s->start[MS_BLOCK_POTENTIALS];
  for (size_t i = 0; i < ms_coupled_size(s, MS_BLOCK_POTENTIALS); i++)
    p->scaled[i] = weights[i] > 0 ? r[i] / weights[i] : 0;
  if (s->problem->conduction)
    ms_conduction_block_precondition(&s->potentials, p->scaled, z);
  else
    *z = *p->scaled;
}

static void solve_potentials(ms_coupled_preconditioner *p, double tolerance, const double *r,
                             double *z)
{
  ms_coupled *s = p->system;
  const ms_conduction *conduction = s->problem->conduction;
  const size_t first = s->start[MS_BLOCK_POTENTIALS];
  const size_t size = ms_coupled_size(s, MS_BLOCK_POTENTIALS);
  ms_vector_fill(size, 0, z + first);
  ms_vector_fill(s->cell_count, 0, s->sac);
  ms_coupled_balance(s, ms_coupled_split(s, z + first),
                     ms_coupled_current_change(s, &(ms_cell_arguments){.states = z}), p->right);
  ms_vector_combine(size, 1, r + first, -1, p->right);
  ms_vector_multiply(size, p->weights + first, p->right, p->right);
  const double start = ms_machine_seconds();
  const ms_halo *halo = conduction ? conduction->mesh->halo : NULL;
  const ms_operator block = {p, apply_potentials, precondition_potentials, halo,
                             s->potentials.width};
  const ms_krylov_goal goal = {
      .reduction = tightest, .residual = tolerance, .iterations = MOST_ITERATIONS};
  const ms_krylov_result result = ms_gmres_solve(p->gmres, &block, goal, p->right, z + first);
  if (conduction) {
    p->statistics->cg_iterations += result.iterations;
    p->statistics->seconds[MS_STAGE_BIDOMAIN] += ms_machine_seconds() - start;
    s->failure = ms_error_first(s->failure, ms_multigrid_take_error(s->potentials.multigrid));
  }
  if (!result.converged && s->settings->is_semi_implicit && !s->failure)
    s->failure = ms_fail(MS_ERROR_NUMERICAL, "the potentials' block could not be solved");
  if (!s->settings->condenses)
    return;
  ms_coupled_split(s, z + first);
  const double *voltage = ms_coupled_at_cells(s, s->voltage);
#pragma omp parallel for if (first > MS_THREADED_LENGTH)
  for (int row = 0; row < s->problem->cells->row_count; row++)
    for (size_t c = 0; c < s->cell_count; c++)
      ms_coupled_row(s, z, row)[c] += ms_coupled_row(s, p->responses, row)[c] * voltage[c];
}

/* Solves the mechanics' block, whose right side is the system's `forces`. */
static void solve_motion(ms_coupled_preconditioner *p, double tolerance, double *z)
{
  ms_coupled *s = p->system;
  const ms_mech *mech = s->problem->mech;
  const size_t size = ms_coupled_size(s, MS_BLOCK_MOTION);
  ms_bordered_counts counts = {0};
  ms_vector_fill(size, 0, z);
  if (!mech) {
    if (size)
      *z = *s->forces / s->single_cell.by_stretch;
    return;
  }
  const double norm = p->weights[s->start[MS_BLOCK_MOTION]] *
                      ms_halo_norm(mech->equations.stiffness.halo, 1, size, s->forces);
  if (!(norm > tolerance) || ms_ranks_any(s->problem->ranks, s->failure != MS_OK))
    return;
  s->failure =
      ms_bordered_solve(mech->linear, fmax(tolerance / norm, tightest), s->forces, z, &counts);
  ms_supports_project(&mech->equations.supports, (ms_vec3 *)z);
  p->statistics->block_iterations += counts.iterations;
  p->statistics->newton.factorisations += counts.factorisations;
}

/* The mechanics' block holds the fast states' response to the stretch. Without that stiffness it
 * would be the tangent of a tension held fixed, which is far from the whole. */
void ms_coupled_precondition(ms_coupled_preconditioner *p, double tolerance, const double *r,
                             double *z)
{
  ms_coupled *s = p->system;
  const bool pulls = ms_problem_contracts(s->problem);
  const size_t unknowns = ms_coupled_size(s, MS_BLOCK_MOTION);
  double *fast = z + s->start[MS_BLOCK_FAST], *motion = z + s->start[MS_BLOCK_MOTION];
  const double start = ms_machine_seconds();
  ms_vector_copy(s->size, r, z);
  ms_cell_tangent_solve(s->cells, z);
  p->statistics->seconds[MS_STAGE_CELLS] += ms_machine_seconds() - start;
  if (ms_problem_has_membrane(s->problem))
    solve_potentials(p, tolerance, r, z);
  ms_vector_fill(unknowns, 0, s->forces);
  if (pulls) {
    ms_coupled_slow_change(s, z);
    ms_tension_tangent_solve(&s->fast, s->slow, fast, s->tension);
    ms_coupled_force_change(s);
  }
  ms_vector_combine(unknowns, 1, motion, -1, s->forces);
  solve_motion(p, tolerance, motion);
  if (pulls) {
    ms_coupled_stretch_change(s, motion);
    ms_tension_tangent_respond(&s->fast, s->stretch, fast);
  }
}
