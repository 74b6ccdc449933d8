#include "mech/equations.h"

#include "base/vector.h"
#include "mech/pressure.h"
#include "mesh/assemble.h"

static const double millilitre = 1000; /* mm^3 */
/* In the residual's norm, an error of a cavity's or an element's whole volume counts as this many
 * kPa. */
static const double volume_stiffness = 10;

/* The tangent's dense border has a row and a column for each cavity and each free rigid motion. */
static ms_status create_border(ms_pool *pool, ms_mech_equations *e)
{
  const ms_mesh *mesh = e->model.mesh;
  ms_bordered_matrix *tangent = &e->tangent;
  *tangent = (ms_bordered_matrix){.core = &e->stiffness, .singular = e->supports.motion_count > 0};
  for (int c = 0; c < e->model.cavity_count; c++) {
    MS_NEW(pool, e->areas[c], mesh->node_count);
    MS_NEW(pool, e->volume_slopes[c], mesh->node_count);
    e->volumes[c] = e->unloaded_volumes[c] =
        ms_cavity_volume(&e->model.cavities[c], mesh->nodes, NULL) / millilitre;
    tangent->columns[tangent->count] = (const double *)e->areas[c];
    tangent->rows[tangent->count++] = (const double *)e->volume_slopes[c];
  }
  for (int m = 0; m < e->supports.motion_count; m++, tangent->count++)
    tangent->columns[tangent->count] = tangent->rows[tangent->count] =
        (const double *)e->supports.motions[m];
  return MS_OK;
}

ms_cavity_equation ms_cavity_at_pressure(const void *context, int cavity, double volume,
                                         double pressure)
{
  (void)volume;
  return (ms_cavity_equation){pressure - ((const double *)context)[cavity], 0, 1};
}

bool ms_mech_is_viscous(const ms_mech_model *model)
{
  for (int z = 1; z < model->zones.count; z++)
    if (model->material[z].viscosity > 0)
      return true;
  return model->material->viscosity > 0;
}

static ms_status create_rates(ms_pool *pool, const ms_matrix *pattern, ms_mech_equations *e)
{
  const size_t n = e->displacement_count;
  MS_NEW(pool, e->velocity, n);
  MS_NEW(pool, e->velocity_lag, n);
  if (ms_mech_is_viscous(&e->model)) {
    MS_NEW(pool, e->strains, e->body.point_count);
    MS_NEW(pool, e->strain_lags, e->body.point_count);
  }
  if (e->model.density == 0)
    return MS_OK;
  MS_NEW(pool, e->acceleration_lag, n);
  MS_NEW(pool, e->acceleration, n);
  MS_NEW(pool, e->mass_times_acceleration, n);
  e->mass = *pattern;
  for (int element = 0; element < e->model.mesh->element_count; element++)
    ms_mesh_add_mass(e->model.mesh, element, MS_MASS_CONSISTENT, &e->mass);
  return MS_OK;
}

ms_status ms_mech_equations_create(ms_pool *pool, const ms_mech_model *model, ms_mech_equations *e)
{
  const ms_mesh *mesh = model->mesh;
  ms_hold hold = model->density > 0 ? MS_HOLD_INERTIAL : MS_HOLD_DAMPED;
  if (model->starts_at_rest)
    hold = MS_HOLD_STATIC;
  ms_matrix pattern;
  *e = (ms_mech_equations){.model = *model, .displacement_count = 3 * (size_t)mesh->node_count};
  e->length = cbrt(ms_ranks_sum(ms_mesh_ranks(mesh), ms_mesh_measure(mesh).volume) /
                   ms_mesh_total_nodes(mesh));
  e->force_scale = e->length * e->length * sqrt(ms_mesh_total_nodes(mesh));
  e->body = (ms_body){.mesh = mesh,
                      .material = model->material,
                      .zones = model->zones,
                      .pressure = model->pressure,
                      .pressure_scale = volume_stiffness / e->length,
                      .node_depths = model->depths};
  MS_TRY(ms_mesh_matrix(pool, mesh, &pattern));
  MS_TRY(ms_saddle_create(pool, &pattern,
                          model->pressure == MS_PRESSURE_LINEAR ? mesh->corner_count : 0,
                          &e->stiffness));
  MS_TRY(ms_body_prepare(pool, model->fibres, &pattern, &e->body));
  MS_TRY(
      ms_supports_create(pool, mesh, model->boundary_count, model->boundaries, hold, &e->supports));
  MS_NEW(pool, e->positions, mesh->node_count);
  MS_NEW(pool, e->stretch, e->body.point_count);
  if (model->body_force[0].evaluate || model->body_force[1].evaluate ||
      model->body_force[2].evaluate)
    MS_NEW(pool, e->body_forces, mesh->node_count);
  MS_TRY(create_rates(pool, &pattern, e));
  MS_TRY(create_border(pool, e));
  e->core_size = ms_saddle_size(&e->stiffness);
  e->size = e->core_size + e->tangent.count;
  return MS_OK;
}

static void add_pressure(ms_mech_equations *e, const ms_surface *surface, double pressure,
                         bool with_tangent, double *residual)
{
  if (pressure == 0)
    return;
  ms_pressure_add_forces(surface, e->positions, pressure, (ms_vec3 *)residual);
  if (with_tangent)
    ms_pressure_add_stiffness(surface, e->positions, pressure, &e->stiffness.matrix);
}

static void add_boundaries(ms_mech_equations *e, double time, const double *unknowns,
                           bool with_tangent, double *residual)
{
  const ms_boundary_motion motion = {e->model.mesh->nodes,          (const ms_vec3 *)unknowns,
                                     (const ms_vec3 *)e->velocity,  time,
                                     time > 0 ? e->rate_factor : 0, e->spring_extensions};
  for (int b = 0; b < e->model.boundary_count; b++) {
    const ms_boundary *boundary = &e->model.boundaries[b];
    add_pressure(e, &boundary->surface, boundary->pressure * ms_boundary_factor(boundary, time),
                 with_tangent, residual);
    ms_boundary_add(boundary, &motion, (ms_vec3 *)residual,
                    with_tangent ? &e->stiffness.matrix : NULL);
  }
}

/* Adds density M a, where the acceleration a is the backward difference of the velocity. */
static void add_inertia(ms_mech_equations *e, bool with_tangent, double *residual)
{
  const size_t n = e->displacement_count;
  ms_vector_copy(n, e->acceleration_lag, e->acceleration);
  ms_vector_combine(n, e->rate_factor, e->velocity, -1, e->acceleration);
  ms_matrix_apply_each(&e->mass, 3, e->acceleration, e->mass_times_acceleration);
  ms_vector_combine(n, e->model.density, e->mass_times_acceleration, 1, residual);
  if (!with_tangent)
    return;
  for (int entry = 0; entry < e->mass.start[e->mass.rows]; entry++)
    for (int i = 0; i < 9; i += 4)
      ms_matrix_block(&e->stiffness.matrix, entry)[i] +=
          e->model.density * e->rate_factor * e->rate_factor * e->mass.values[entry];
}

/* Integrates the body force at the equations' `body_force_time` against each shape function. */
static bool add_body_force(const ms_body *body, const void *equations, int element)
{
  const ms_mech_equations *e = equations;
  const ms_mesh *mesh = body->mesh;
  const ms_quadrature *rule = &mesh->element->mass_rule;
  const int *nodes = ms_mesh_element(mesh, element);
  ms_vec3 x[MS_MAX_NODES], force;
  ms_mesh_element_nodes(mesh, element, x);
  for (int q = 0; q < rule->count; q++) {
    ms_shape shape;
    const double volume =
        rule->points[q].weight * ms_element_map(mesh->element, x, rule->points[q].local, &shape);
    const ms_vec3 position = ms_element_interpolate(mesh->element, x, rule->points[q].local);
    for (int d = 0; d < 3; d++)
      force.at[d] = ms_function_at(&e->model.body_force[d], position, e->body_force_time);
    for (int a = 0; a < mesh->element->node_count; a++)
      e->body_forces[nodes[a]] =
          ms_vec3_add(e->body_forces[nodes[a]], volume * shape.value[a], force);
  }
  return true;
}

static void subtract_body_force(ms_mech_equations *e, double time, double *residual)
{
  if (e->body_force_time != time) {
    e->body_force_time = time;
    ms_vector_fill(e->displacement_count, 0, (double *)e->body_forces);
    ms_body_visit(&e->body, add_body_force, e);
  }
  ms_vector_combine(e->displacement_count, -1, (const double *)e->body_forces, 1, residual);
}

/* Adds the cavity's pressure on its wall, and its own equation, which is scaled to a force. With
 * the tangent, their derivatives are the border's column and row. */
static void add_cavity(ms_mech_equations *e, const ms_mech_loads *loads, int c, double pressure,
                       bool with_tangent, double *residual)
{
  const size_t n = e->displacement_count;
  const ms_cavity *cavity = &e->model.cavities[c];
  double *slopes = (double *)e->volume_slopes[c];
  add_pressure(e, &cavity->wall, pressure, with_tangent, residual);
  if (with_tangent)
    ms_vector_fill(n, 0, slopes);
  e->volumes[c] =
      ms_cavity_volume(cavity, e->positions, with_tangent ? e->volume_slopes[c] : NULL) /
      millilitre;
  const ms_cavity_equation law =
      loads->cavity_law(loads->cavity_context, c, e->volumes[c], pressure);
  const double weight =
      e->force_scale /
      (fabs(law.by_volume) * e->unloaded_volumes[c] / volume_stiffness + fabs(law.by_pressure));
  residual[e->core_size + c] = weight * law.residual;
  if (!with_tangent)
    return;
  ms_vector_combine(n, 0, slopes, weight * law.by_volume / millilitre, slopes);
  e->tangent.diagonal[c] = weight * law.by_pressure;
  ms_vector_fill(n, 0, (double *)e->areas[c]);
  ms_pressure_add_forces(&cavity->wall, e->positions, 1, e->areas[c]);
  ms_halo_sum(e->model.mesh->halo, 3, (double *)e->areas[c]);
  ms_halo_sum(e->model.mesh->halo, 3, slopes);
  ms_supports_project(&e->supports, e->areas[c]);
  ms_supports_project(&e->supports, e->volume_slopes[c]);
}

int ms_mech_equations_evaluate(ms_mech_equations *e, const ms_mech_loads *loads,
                               const double *unknowns, bool with_tangent, double *residual)
{
  const size_t n = e->displacement_count, core = e->core_size;
  const ms_mech_model *model = &e->model;
  const bool running = loads->time > 0;
  ms_vector_fill(e->size, 0, residual);
  if (with_tangent)
    ms_saddle_clear(&e->stiffness);
  const ms_body_request request = {.unknowns = unknowns,
                                   .active = &loads->active,
                                   .rate_factor = e->rate_factor,
                                   .strain_lags = running ? e->strain_lags : NULL,
                                   .prestresses = e->prestresses,
                                   .residual = residual,
                                   .stretch = e->stretch,
                                   .tangent = with_tangent ? &e->stiffness : NULL,
                                   .strains = e->strains,
                                   .stresses = loads->stresses,
                                   .slopes = with_tangent ? loads->slopes : NULL};
  const int failed = ms_body_assemble(&e->body, &request);
  if (ms_ranks_any(ms_mesh_ranks(model->mesh), failed >= 0))
    return failed >= 0 ? failed : MS_ELEMENT_OF_ANOTHER_RANK;

  ms_vector_copy(n, (const double *)model->mesh->nodes, (double *)e->positions);
  ms_vector_combine(n, 1, unknowns, 1, (double *)e->positions);
  ms_vector_copy(n, e->velocity_lag, e->velocity);
  ms_vector_combine(n, running ? e->rate_factor : 0, unknowns, running ? -1 : 0, e->velocity);
  add_boundaries(e, loads->time, unknowns, with_tangent, residual);
  if (running && model->density > 0)
    add_inertia(e, with_tangent, residual);
  if (running && e->body_forces)
    subtract_body_force(e, loads->time, residual);
  for (int c = 0; c < model->cavity_count; c++)
    add_cavity(e, loads, c, unknowns[core + c], with_tangent, residual);
  ms_halo_sum(e->stiffness.halo, 1, residual);
  for (int k = model->cavity_count; k < e->tangent.count; k++) {
    ms_vector_combine(n, unknowns[core + k], e->tangent.columns[k], 1, residual);
    residual[core + k] = ms_halo_dot(model->mesh->halo, 3, n, e->tangent.rows[k], unknowns);
  }
  ms_supports_project(&e->supports, (ms_vec3 *)residual);
  if (with_tangent)
    ms_supports_constrain(&e->supports, volume_stiffness * e->length, &e->stiffness);
  return MS_NO_ELEMENT;
}

void ms_mech_tension_forces(const ms_mech_equations *e, const ms_point_slopes *slopes,
                            const double *tension, double *forces)
{
  ms_vector_fill(e->size, 0, forces);
  ms_body_add_tension_forces(&e->body, slopes, tension, (ms_vec3 *)forces);
  ms_halo_sum(e->model.mesh->halo, 3, forces);
  ms_supports_project(&e->supports, (ms_vec3 *)forces);
}
