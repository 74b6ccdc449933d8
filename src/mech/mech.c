#include "mech/mech.h"

#include "base/vector.h"

enum { MOST_BACKTRACKS = 8 };

/* The bounds of the forcing term, the reduction that is asked of a linear solve. */
static const double tightest_forcing = 1e-4, loosest_forcing = 0.1;
static const double strictest = 1e-6;     /* kPa: a residual that rounding always allows */
static const double sharpest_turn = -0.5; /* the cosine of an edge's largest turn in a step */

ms_status ms_mech_create(ms_pool *pool, const ms_mech_model *model,
                         const ms_newton_settings *newton, ms_mech **result)
{
  MS_NEW(pool, *result, 1);
  ms_mech *mech = *result;
  mech->newton = *newton;
  MS_TRY(ms_mech_equations_create(pool, model, &mech->equations));
  MS_NEW(pool, mech->trial, mech->equations.size);
  MS_NEW(pool, mech->residual, mech->equations.size);
  MS_NEW(pool, mech->direction, mech->equations.size);
  MS_NEW(pool, mech->candidate, mech->equations.size);
  MS_NEW(pool, mech->correction, mech->equations.size);
  mech->newton.petsc.positions = model->mesh->nodes;
  if (!newton->preconditioner)
    mech->newton.preconditioner = &ms_tangent_direct;
  return ms_bordered_create(pool, &mech->equations.tangent, mech->newton.preconditioner,
                            &mech->newton.petsc, &mech->linear);
}

ms_status ms_mech_declare(const ms_mech *mech, ms_state_table *table, ms_mech_state *state)
{
  const ms_mech_equations *equations = &mech->equations;
  MS_TRY(ms_state_declare_at(table, MS_AT_UNKNOWNS, "mechanics.unknowns", "", equations->size,
                             &state->unknowns));
  MS_TRY(ms_state_declare_at(table, MS_AT_UNKNOWNS, "mechanics.rate", "1/ms", equations->size,
                             &state->rate));
  MS_TRY(ms_state_declare_at(table, MS_AT_UNKNOWNS, "mechanics.bend", "1/ms^2", equations->size,
                             &state->curvature));
  MS_TRY(ms_state_declare(table, "mechanics.last_step", "ms", 1, &state->last_step));
  MS_TRY(ms_state_declare_at(table, MS_AT_POINTS, "mechanics.stretch", "",
                             (size_t)equations->body.point_count, &state->stretch));
  MS_TRY(ms_state_declare(table, "mechanics.volumes", "mL", MS_MAX_CAVITIES, &state->volumes));
  ms_vector_fill((size_t)equations->body.point_count, 1, state->stretch);
  ms_vector_copy(MS_MAX_CAVITIES, equations->unloaded_volumes, state->volumes);
  state->prestresses = state->spring_extensions = NULL;
  if (equations->model.is_prestressed) {
    MS_TRY(ms_state_declare_laid_out(
        table, (ms_state_layout){MS_AT_POINTS, MS_PRESTRESS_WIDTH, 1}, "mechanics.prestress", "kPa",
        MS_PRESTRESS_WIDTH * (size_t)equations->body.point_count, &state->prestresses));
    MS_TRY(ms_state_declare_laid_out(table, (ms_state_layout){MS_AT_BODY, 3, 1},
                                     "mechanics.spring_extension", "mm",
                                     equations->displacement_count, &state->spring_extensions));
  }
  ms_differences *velocity = &state->velocity, *strain = &state->strain;
  *velocity = *strain = (ms_differences){0};
  if (equations->acceleration_lag) {
    const ms_state_layout vectors = {MS_AT_BODY, 3, 1};
    const size_t count = velocity->count = equations->displacement_count;
    MS_TRY(ms_state_declare_laid_out(table, vectors, "mechanics.velocity", "mm/ms", count,
                                     &velocity->values));
    MS_TRY(ms_state_declare_laid_out(table, vectors, "mechanics.acceleration", "mm/ms^2", count,
                                     &velocity->slopes));
  }
  if (equations->strains) {
    const ms_state_layout tensors = {MS_AT_POINTS, 9, 1};
    const size_t count = strain->count = 9 * (size_t)equations->body.point_count;
    MS_TRY(
        ms_state_declare_laid_out(table, tensors, "mechanics.strain", "", count, &strain->values));
    MS_TRY(ms_state_declare_laid_out(table, tensors, "mechanics.strain_rate", "1/ms", count,
                                     &strain->slopes));
    MS_TRY(ms_state_declare_laid_out(table, tensors, "mechanics.strain_curvature", "1/ms^2", count,
                                     &strain->curvatures));
  }
  return MS_OK;
}

void ms_mech_predict(ms_mech *mech, const ms_mech_state *state, double dt)
{
  ms_mech_equations *e = &mech->equations;
  const ms_difference_rule rule = ms_difference_rule_of(e->model.time_order, dt, *state->last_step);
  ms_vector_copy(e->size, state->unknowns, mech->trial);
  ms_vector_combine(e->size, dt, state->rate, 1, mech->trial);
  ms_vector_combine(e->size, dt * (dt + *state->last_step), state->curvature, 1, mech->trial);
  ms_halo_copy_owned(e->stiffness.halo, 1, mech->trial);
  e->rate_factor = rule.factor;
  e->prestresses = (const ms_point_prestress *)state->prestresses;
  e->spring_extensions = (const ms_vec3 *)state->spring_extensions;
  ms_differences_lag(&(ms_differences){e->displacement_count, state->unknowns, state->rate, NULL},
                     &rule, e->velocity_lag);
  ms_differences_lag(&state->velocity, &rule, e->acceleration_lag);
  ms_differences_lag(&state->strain, &rule, (double *)e->strain_lags);
}

void ms_mech_accept(const ms_mech *mech, ms_mech_state *state, double dt)
{
  const ms_mech_equations *equations = &mech->equations;
  const ms_differences unknowns = {equations->size, state->unknowns, state->rate, state->curvature};
  ms_differences_advance(&unknowns, mech->trial, dt, *state->last_step);
  ms_differences_advance(&state->velocity, equations->velocity, dt, *state->last_step);
  ms_differences_advance(&state->strain, (const double *)equations->strains, dt, *state->last_step);
  *state->last_step = dt;
  ms_vector_copy((size_t)equations->body.point_count, equations->stretch, state->stretch);
  ms_vector_copy(MS_MAX_CAVITIES, equations->volumes, state->volumes);
}

void ms_mech_forget_motion(const ms_mech *mech, ms_mech_state *state)
{
  ms_vector_fill(mech->equations.size, 0, state->rate);
  ms_vector_fill(mech->equations.size, 0, state->curvature);
  *state->last_step = 0;
}

double ms_mech_operations(const ms_mech *mech, const ms_newton_counts *counts)
{
  const ms_solver_cost linear = ms_bordered_cost(mech->linear);
  const double nodes = mech->equations.model.mesh->element->node_count;
  /* At a point: F and the forces, twice in an iteration; then A G, and G^T times that. */
  const double point = 2 * (18 + 21) * nodes + 27 * 5 * nodes + 54 * nodes * nodes;
  return (double)counts->iterations * mech->equations.body.point_count * point +
         (double)counts->factorisations * linear.setup +
         (double)counts->krylov_iterations * linear.solve;
}

typedef struct {
  ms_mech *mech;
  const ms_mech_loads *loads;
  ms_newton_counts *counts;
  double norm;     /* of the residual at the trial, in kPa */
  double ceiling;  /* a step may raise the residual up to this */
  int bad_element; /* as the last evaluation of the equations returned it */
} newton;

static double norm_of(const ms_mech *mech, size_t count, const double *x)
{
  return ms_halo_norm(mech->equations.stiffness.halo, 1, count, x);
}

/* Evaluates the equations, and returns the residual's norm in kPa; infinite if they fail. */
static double residual_norm(newton *n, const double *unknowns, bool with_tangent)
{
  ms_mech_equations *equations = &n->mech->equations;
  n->bad_element =
      ms_mech_equations_evaluate(equations, n->loads, unknowns, with_tangent, n->mech->residual);
  const double norm = norm_of(n->mech, equations->size, n->mech->residual) / equations->force_scale;
  return n->bad_element == MS_NO_ELEMENT && !isnan(norm) ? norm : INFINITY;
}

static ms_status fail_with_place(const newton *n, const char *reason)
{
  const ms_mesh *mesh = n->mech->equations.model.mesh;
  const ms_vec3 *forces = (const ms_vec3 *)n->mech->residual;
  int worst = 0;
  for (int node = 0; node < mesh->node_count; node++)
    if (ms_vec3_norm(forces[node]) > ms_vec3_norm(forces[worst]))
      worst = node;
  ms_vec3 x =
      n->bad_element >= 0 ? ms_mesh_element_centre(mesh, n->bad_element) : mesh->nodes[worst];
  ms_ranks_take_best(ms_mesh_ranks(mesh),
                     n->bad_element == MS_NO_ELEMENT ? ms_vec3_norm(forces[worst])
                                                     : n->bad_element >= 0,
                     sizeof x, &x);
  return ms_fail(MS_ERROR_NUMERICAL, "Newton's method %s; %s at (%.4g, %.4g, %.4g) mm", reason,
                 n->bad_element != MS_NO_ELEMENT
                     ? "an element is inside out or its stress is not finite"
                     : "the residual is largest",
                 x.at[0], x.at[1], x.at[2]);
}

/* A slender body that turns strains itself a little. The residual soars, yet the displacement that
 * mends it is small: Deuflhard's natural test of progress. */
static bool is_nearer(const newton *n, double length)
{
  const ms_mech *mech = n->mech;
  const size_t count = mech->equations.displacement_count;
  ms_bordered_estimate(mech->linear, mech->residual, mech->correction);
  return norm_of(mech, count, mech->correction) <
         (1 - length / 2) * norm_of(mech, count, mech->direction);
}

/* A full step in nearly incompressible tissue often raises the residual once, through the volume,
 * on its way to converging. So a step only has to beat the residual before the last one too. */
static ms_status search_line(newton *n)
{
  ms_mech *mech = n->mech;
  const size_t size = mech->equations.size;
  for (int cut = 0; cut <= MOST_BACKTRACKS; cut++) {
    const double length = ldexp(1, -cut);
    ms_vector_copy(size, mech->trial, mech->candidate);
    ms_vector_combine(size, -length, mech->direction, 1, mech->candidate);
    const double norm = residual_norm(n, mech->candidate, false);
    if (norm < (1 - 1e-4 * length) * fmax(n->norm, n->ceiling) ||
        (isfinite(norm) && is_nearer(n, length))) {
      ms_vector_copy(size, mech->candidate, mech->trial);
      n->ceiling = n->norm;
      n->norm = norm;
      return MS_OK;
    }
    n->counts->backtracks++;
  }
  return fail_with_place(n, "found no step that lowers the residual");
}

/* An inexact Newton step: K d = r is solved only as far as reaching the target needs. */
static ms_status iterate(newton *n, double target)
{
  ms_mech *mech = n->mech;
  ms_bordered_counts linear;
  residual_norm(n, mech->trial, true);
  if (!mech->newton.reuse_factors)
    ms_bordered_forget(mech->linear);
  const double needed = target / n->norm;
  const double forcing = mech->newton.exact_solves
                             ? fmax(1e-3 * needed, 1e-9)
                             : fmin(fmax(0.5 * needed, tightest_forcing), loosest_forcing);
  const ms_status status =
      ms_bordered_solve(mech->linear, forcing, mech->residual, mech->direction, &linear);
  n->counts->iterations++;
  n->counts->krylov_iterations += linear.iterations;
  n->counts->factorisations += linear.factorisations;
  if (status && ms_error_kind_of(status) == MS_ERROR_NUMERICAL) {
    ms_error_free(status);
    return fail_with_place(n, mech->newton.preconditioner->failure);
  }
  MS_TRY(status);
  ms_supports_project(&mech->equations.supports, (ms_vec3 *)mech->direction);
  return search_line(n);
}

void ms_mech_hold(const ms_mech *mech, double time)
{
  const ms_mech_model *model = &mech->equations.model;
  for (int b = 0; b < model->boundary_count; b++)
    ms_supports_displace(model->mesh, &model->boundaries[b], time, (ms_vec3 *)mech->trial);
}

double ms_mech_cavity_miss(const ms_mech *mech, const ms_mech_loads *loads, int cavity)
{
  if (loads->cavity_tolerance == 0)
    return 0;
  const ms_cavity_equation law =
      loads->cavity_law(loads->cavity_context, cavity, mech->equations.volumes[cavity],
                        ms_mech_pressures(mech, mech->trial)[cavity]);
  return fabs(law.residual) / loads->cavity_tolerance;
}

/* The target, lowered to what a cavity's law needs if that is still too far off. */
static double needed_norm(const newton *n, double target)
{
  const ms_mech_equations *e = &n->mech->equations;
  for (int c = 0; c < e->model.cavity_count; c++) {
    const double miss = ms_mech_cavity_miss(n->mech, n->loads, c);
    if (miss > 1)
      target = fmin(target, fabs(n->mech->residual[e->core_size + c]) / e->force_scale / miss);
  }
  return target;
}

static bool has_turned_over(const ms_mech *mech, const ms_mech_state *state, int element,
                            int edge_count, int (*edges)[2])
{
  const ms_mesh *mesh = mech->equations.model.mesh;
  const ms_vec3 *displacements = (const ms_vec3 *)state->unknowns, *now = mech->equations.positions;
  const int *nodes = ms_mesh_element(mesh, element);
  for (int edge = 0; edge < edge_count; edge++) {
    const int a = nodes[edges[edge][0]], b = nodes[edges[edge][1]];
    const ms_vec3 before = ms_vec3_add(ms_vec3_subtract(mesh->nodes[b], mesh->nodes[a]), 1,
                                       ms_vec3_subtract(displacements[b], displacements[a]));
    const ms_vec3 after = ms_vec3_subtract(now[b], now[a]);
    const double along = ms_vec3_dot(before, after);
    if (along < 0 && along < sharpest_turn * ms_vec3_norm(before) * ms_vec3_norm(after))
      return true;
  }
  return false;
}

ms_status ms_mech_check_continuity(const ms_mech *mech, const ms_mech_state *state)
{
  const ms_mesh *mesh = mech->equations.model.mesh;
  int edges[MS_MAX_EDGES][2];
  const int edge_count = ms_element_edges(mesh->element, edges);
  for (int element = 0; element < mesh->element_count; element++) {
    if (!has_turned_over(mech, state, element, edge_count, edges))
      continue;
    const ms_vec3 x = ms_mesh_element_centre(mesh, element);
    return ms_fail(MS_ERROR_NUMERICAL,
                   "Newton's method leapt to a shape in which the element at (%.4g, %.4g, %.4g) mm "
                   "has turned over",
                   x.at[0], x.at[1], x.at[2]);
  }
  return MS_OK;
}

/* The norm of the residual at which a solve stops, from that at its start. */
static double target_norm(const newton *n, const ms_newton_tolerance *stricter)
{
  double reduction = n->mech->newton.reduction, absolute = n->mech->newton.absolute;
  if (stricter) {
    reduction = fmin(reduction, stricter->reduction);
    absolute = fmin(absolute, stricter->absolute);
  }
  const double usual = ms_newton_target(n->norm, reduction, absolute),
               strictness = n->loads->strictness;
  return strictness > 0 ? fmin(usual, fmax(strictness * usual, strictest)) : usual;
}

/* Starts from the prediction. After a jump in the loads that can be far off, or no valid shape, and
 * then the last accepted shape may be the better start. */
static void choose_start(newton *n, const ms_mech_state *state)
{
  ms_mech *mech = n->mech;
  const size_t size = mech->equations.size;
  ms_mech_hold(mech, n->loads->time);
  const double predicted = n->norm = residual_norm(n, mech->trial, false);
  if (predicted <= ms_newton_largest_start)
    return;
  ms_vector_copy(size, mech->trial, mech->candidate);
  ms_vector_copy(size, state->unknowns, mech->trial);
  ms_mech_hold(mech, n->loads->time);
  n->norm = residual_norm(n, mech->trial, false);
  if (n->norm <= predicted)
    return;
  ms_vector_copy(size, mech->candidate, mech->trial);
  n->norm = residual_norm(n, mech->trial, false);
}

ms_status ms_mech_solve(ms_mech *mech, const ms_mech_state *state, const ms_mech_loads *loads,
                        const ms_newton_tolerance *stricter, ms_newton_counts *counts)
{
  newton n = {.mech = mech, .loads = loads, .counts = counts};
  choose_start(&n, state);
  if (isinf(n.norm))
    return fail_with_place(&n, "cannot start");
  n.ceiling = 10 * n.norm;
  counts->history.count = 0;
  ms_newton_note(counts, n.norm);
  const double target = target_norm(&n, stricter);
  for (int iteration = 0; n.norm > needed_norm(&n, target); iteration++) {
    if (iteration == mech->newton.iterations)
      return fail_with_place(&n, "did not converge within mechanics.max_iterations");
    MS_TRY(iterate(&n, needed_norm(&n, target)));
    ms_newton_note(counts, n.norm);
  }
  mech->last_residual = n.norm;
  return MS_OK;
}
