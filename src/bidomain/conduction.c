#include "bidomain/conduction.h"

#include "base/vector.h"
#include "bidomain/modes.h"
#include "bidomain/moving.h"
#include "mesh/partition/partition.h"

const ms_scheme *ms_tissue_models(int index)
{
  static const ms_tissue_model *const all[] = {&ms_tissue_bidomain, &ms_tissue_monodomain};
  return index < MS_COUNT(all) ? &all[index]->scheme : NULL;
}

ms_mat3 ms_conduction_frame(const ms_conduction *c, int element)
{
  const ms_mesh *tissue = ms_hierarchy_finest(c->settings.hierarchy);
  return c->centres ? ms_fibres_frame(c->settings.fibres, tissue, c->centres[element].element,
                                      c->centres[element].local)
                    : ms_fibres_frame(c->settings.fibres, tissue, element,
                                      ms_element_centre(tissue->element));
}

ms_vec3 ms_conduction_diffusivity(const ms_conduction *c, int element, ms_space space)
{
  const int fine = c->centres ? c->centres[element].element : element;
  return c->settings.diffusivities[ms_zone_of(&c->settings.zones, fine)].of[space];
}

ms_status ms_conduction_stiffness(ms_pool *pool, const ms_conduction *c, ms_space space,
                                  ms_matrix *stiffness)
{
  MS_TRY(c->modes ? ms_mesh_matrix(pool, c->mesh, stiffness)
                  : ms_matrix_like(pool, &c->rest.mass, 1, stiffness));
  for (int e = 0; e < c->tissue_elements->element_count; e++) {
    const ms_mat3 frame = ms_conduction_frame(c, e);
    const ms_mat3 tensor = ms_mat3_sandwich(1, &frame, ms_conduction_diffusivity(c, e, space));
    ms_mesh_add_stiffness(c->elements, e, c->settings.mass, &tensor, stiffness);
  }
  return MS_OK;
}

void ms_conduction_add_bath(const ms_conduction *c, ms_matrix *stiffness)
{
  const double sigma = c->settings.bath;
  const ms_mat3 bath = {{{sigma, 0, 0}, {0, sigma, 0}, {0, 0, sigma}}};
  for (int e = ms_hierarchy_finest(c->settings.hierarchy)->element_count;
       e < c->mesh->element_count; e++)
    ms_mesh_add_stiffness(c->mesh, e, c->settings.mass, &bath, stiffness);
}

static ms_status assemble(ms_pool *pool, ms_conduction *c)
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
  return c->settings.form || c->settings.convects ? ms_moving_create(pool, c) : MS_OK;
}

ms_status ms_conduction_create(ms_pool *pool, const ms_conduction_settings *settings,
                               ms_conduction **result)
{
  const ms_mesh *tissue = ms_hierarchy_finest(settings->hierarchy);
  const ms_hierarchy *domain = settings->whole ? settings->whole : settings->hierarchy;
  MS_NEW(pool, *result, 1);
  ms_conduction *c = *result;
  *c = (ms_conduction){.settings = *settings,
                       .domain = domain,
                       .mesh = ms_hierarchy_finest(domain),
                       .tissue_elements = tissue,
                       .elements = ms_hierarchy_finest(domain),
                       .count = (size_t)tissue->node_count};
  MS_NEW(pool, c->nodes, c->count);
  MS_NEW(pool, c->first_rate, settings->stepping == MS_STEPPING_EXPLICIT ? c->count : 0);
  MS_NEW(pool, c->spare, c->mesh->node_count);
  for (size_t i = 0; i < (size_t)tissue->element_count * tissue->element->node_count; i++)
    c->nodes[tissue->elements[i]] = c->mesh->elements[i];
  if (settings->is_quadratic) {
    ms_mesh *quadratic;
    MS_NEW(pool, quadratic, 1);
    MS_TRY(ms_hierarchy_quadratic(pool, domain, quadratic, &c->centres));
    c->tissue_elements = c->elements = quadratic;
  }
  if (settings->uses_modes)
    return ms_modes_create(pool, c);
  MS_TRY(assemble(pool, c));
  return settings->model->create(pool, c);
}

void ms_conduction_integrate(const ms_conduction *c, const ms_function *source, double time,
                             double *loads)
{
  ms_vector_fill((size_t)c->mesh->node_count, 0, c->spare);
#pragma omp parallel for
  for (size_t n = 0; n < c->count; n++)
    c->spare[c->nodes[n]] = ms_function_at(source, c->mesh->nodes[c->nodes[n]], time);
  ms_matrix_apply(&c->now.mass, c->spare, loads);
}

void ms_conduction_widen(const ms_conduction *c, const double *values, double *wide)
{
  if (!c->settings.whole) {
    ms_vector_copy(c->count, values, wide);
    return;
  }
  ms_vector_fill((size_t)c->mesh->node_count, 0, wide);
  for (size_t i = 0; i < c->count; i++)
    wide[c->nodes[i]] = values[i];
}

double ms_conduction_rounding(const ms_matrix *matrix)
{
  const double volts = 100; /* mV */
  return 1e-14 * volts *
         sqrt(ms_ranks_sum(
             ms_halo_ranks(matrix->halo),
             ms_vector_dot(ms_matrix_value_count(matrix), matrix->values, matrix->values)));
}

/* The smoother alone must handle the mass matrix, whose condition number after Jacobi is 27 for
 * hexahedra and 5 for tetrahedra. */
static int smoother_degree(const ms_conduction *c)
{
  return c->settings.is_quadratic ||
                 (c->mesh->element == &ms_hexahedron && c->settings.mass == MS_MASS_CONSISTENT)
             ? 3
             : 2;
}

static ms_petsc_settings settings_for_petsc(const ms_conduction *c, bool floats)
{
  const ms_conduction_settings *settings = &c->settings;
  ms_petsc_settings petsc = settings->petsc;
  const bool is_small = settings->largest_direct == 0 ||
                        ms_mesh_total_nodes(&c->domain->meshes[0]) <= settings->largest_direct;
  petsc.kind = !settings->is_on_petsc                                  ? NULL
               : ms_preconditioner_is_petscs(settings->preconditioner) ? settings->preconditioner
               : is_small                                              ? &ms_coarse_factors
                                                                       : &ms_coarse_boomeramg;
  petsc.level_count = c->domain->level_count;
  petsc.prolongations = c->domain->prolongations;
  petsc.floats = floats;
  petsc.is_symmetric = true;
  return petsc;
}

ms_status ms_conduction_multigrid(ms_pool *pool, const ms_conduction *c, int block, bool floats,
                                  ms_matrix *operators, ms_multigrid **multigrid)
{
  const ms_preconditioner *kind = c->settings.preconditioner;
  const int count = c->domain->level_count,
            first = ms_preconditioner_is_petscs(kind) ? count - 1 : 0;
  const ms_mesh *coarsest = &c->domain->meshes[first];
  double **keys;
  MS_NEW(pool, keys, count);
  for (int l = first; l < count; l++) {
    ms_matrix pattern = c->rest.mass;
    if (l < count - 1)
      MS_TRY(ms_mesh_matrix(pool, &c->domain->meshes[l], &pattern));
    MS_TRY(ms_matrix_like(pool, &pattern, block, &operators[l]));
    MS_TRY(ms_matrix_allow_runs(pool, &operators[l]));
    MS_TRY(l > first ? ms_mesh_node_keys(pool, &c->domain->meshes[l], &keys[l]) : MS_OK);
  }
  /* With the keys and one ground, any number of ranks takes the same iterations. */
  const ms_multigrid_settings levels = {
      .level_count = count - first,
      .operators = operators + first,
      .prolongations = c->domain->prolongations,
      .smoother_degree = smoother_degree(c),
      .floating_component = floats && !(kind && kind->form == MS_PETSC_FIELDS) ? block - 1 : -1,
      .largest_direct = c->settings.largest_direct,
      .ground = ms_mesh_element_key(coarsest, 0) == 0 ? coarsest->elements[0] : -1,
      .keys = keys,
      .petsc = settings_for_petsc(c, floats)};
  return ms_multigrid_create(pool, &levels, multigrid);
}

ms_status ms_conduction_declare(const ms_conduction *c, ms_state_table *table,
                                ms_conduction_state *state)
{
  *state = (ms_conduction_state){0};
  if (c->settings.model->has_extracellular)
    MS_TRY(ms_state_declare_at(table, MS_AT_CELLS, "conduction.extracellular", "mV", c->count,
                               &state->extracellular));
  state->whole = state->extracellular;
  if (c->settings.whole)
    MS_TRY(ms_state_declare_at(table, MS_AT_WHOLE, "conduction.whole", "mV",
                               (size_t)c->mesh->node_count, &state->whole));
  if (c->moving) {
    const ms_state_layout vectors = {MS_AT_CELLS, 3, 1};
    MS_TRY(ms_state_declare_laid_out(table, vectors, "conduction.displacement", "mm", 3 * c->count,
                                     &state->displacement));
    MS_TRY(ms_state_declare_laid_out(table, vectors, "conduction.velocity", "mm/ms", 3 * c->count,
                                     &state->velocity));
    MS_TRY(ms_state_declare(table, "conduction.shape", "", 1, &state->shape));
  }
  return ms_state_declare_at(table, MS_AT_CELLS, "conduction.diffusion", "mV/ms", c->count,
                             &state->diffusion);
}

ms_status ms_conduction_remember(ms_conduction *c, ms_state_table *table)
{
  typedef __typeof__(c->steps) solver_steps;
  static const ms_member steps[] = {
      MS_MEMBER(solver_steps, system), MS_MEMBER(solver_steps, cycle), {0}};
  static const ms_member conditioning[] = {
      MS_MEMBER(ms_conditioning, estimate), MS_MEMBER(ms_conditioning, iterations), {0}};
  MS_TRY(
      ms_state_remember_structs(table, "conduction.steps", steps, sizeof c->steps, 1, &c->steps));
  return ms_state_remember_structs(table, "conduction.conditioning", conditioning,
                                   sizeof c->conditioning, 1, &c->conditioning);
}

ms_status ms_conduction_solve_stage(ms_conduction *c, ms_conduction_state *state, double *voltage,
                                    const ms_conduction_stage *stage, long *iterations)
{
  if (c->modes) {
    ms_modes_advance(c, state, voltage, MS_MODES_EULER, stage->dt);
    return MS_OK;
  }
  MS_TRY(ms_moving_follow(c, state));
  return c->settings.model->step(c, state, voltage, stage, iterations);
}

ms_status ms_conduction_advance(ms_conduction *c, ms_conduction_state *state, double *voltage,
                                int order, double time, double dt, long *iterations)
{
  const bool is_trapezoid = c->settings.stepping == MS_STEPPING_TRAPEZOID;
  if (c->modes) {
    ms_modes_advance(c, state, voltage,
                     is_trapezoid              ? MS_MODES_TRAPEZOID
                     : c->settings.is_spectral ? MS_MODES_EXACT
                     : order == 1              ? MS_MODES_EULER
                                               : MS_MODES_SDIRK2,
                     dt);
    return MS_OK;
  }
  MS_TRY(ms_moving_follow(c, state));
  ms_moving_convect(c, voltage, dt);
  if (is_trapezoid)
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

double ms_conduction_operations(const ms_conduction *c, long steps, long iterations)
{
  if (c->modes)
    return (double)steps * ms_modes_operations(c);
  return (double)steps * 2 * (double)ms_matrix_value_count(&c->rest.mass) +
         (iterations ? (double)iterations * c->settings.model->operations(c) : 0);
}

ms_status ms_conduction_settle(ms_conduction *c, ms_conduction_state *state, const double *voltage)
{
  MS_SCRATCH(scratch);
  const double instant = 1e-5 * fmin(c->settings.longest_step, 1);
  double *copy;
  long iterations = 0;
  if (!c->settings.model->has_extracellular)
    return MS_OK;
  MS_NEW(&scratch, copy, c->count);
  ms_vector_copy(c->count, voltage, copy);
  MS_TRY(ms_conduction_advance(c, state, copy, 1, 0, instant, &iterations));
  ms_vector_fill(c->count, 0, state->diffusion);
  return MS_OK;
}
