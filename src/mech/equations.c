#include "mech/equations.h"

#include "base/vector.h"
#include "mech/pressure.h"

static const double millilitre = 1000; /* mm^3 */
/* In the residual's norm, an error of a cavity's whole volume counts as this many kPa. */
static const double cavity_stiffness = 10;

static ms_status create_border(ms_pool *pool, ms_mech_equations *e)
{
  const ms_mesh *mesh = e->model.mesh;
  ms_bordered_matrix *tangent = &e->tangent;
  *tangent =
      (ms_bordered_matrix){.matrix = &e->stiffness, .singular = e->supports.motion_count > 0};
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

ms_status ms_mech_equations_create(ms_pool *pool, const ms_mech_model *model, ms_mech_equations *e)
{
  const ms_mesh *mesh = model->mesh;
  ms_matrix pattern;
  *e = (ms_mech_equations){.model = *model, .displacement_count = 3 * (size_t)mesh->node_count};
  MS_TRY(ms_mesh_matrix(pool, mesh, &pattern));
  MS_TRY(ms_matrix_like(pool, &pattern, 3, &e->stiffness));
  MS_TRY(ms_body_create(pool, mesh, model->fibres, model->material, &pattern, &e->body));
  MS_TRY(ms_supports_create(pool, mesh, model->boundary_count, model->boundaries, &e->supports));
  MS_NEW(pool, e->positions, mesh->node_count);
  MS_NEW(pool, e->stretch, e->body.point_count);
  MS_TRY(create_border(pool, e));
  e->size = e->displacement_count + e->tangent.count;
  e->length = cbrt(ms_mesh_measure(mesh).volume / mesh->node_count);
  e->force_scale = e->length * e->length * sqrt(mesh->node_count);
  return MS_OK;
}

static void add_pressure(ms_mech_equations *e, const ms_surface *surface, double pressure,
                         bool with_tangent, double *residual)
{
  if (pressure == 0)
    return;
  ms_pressure_add_forces(surface, e->positions, pressure, (ms_vec3 *)residual);
  if (with_tangent)
    ms_pressure_add_stiffness(surface, e->positions, pressure, &e->stiffness);
}

static double boundary_pressure(const ms_boundary *boundary, double time)
{
  return time <= 0                ? 0
         : time >= boundary->ramp ? boundary->pressure
                                  : boundary->pressure * time / boundary->ramp;
}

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
      (fabs(law.by_volume) * e->unloaded_volumes[c] / cavity_stiffness + fabs(law.by_pressure));
  residual[n + c] = weight * law.residual;
  if (!with_tangent)
    return;
  ms_vector_combine(n, 0, slopes, weight * law.by_volume / millilitre, slopes);
  e->tangent.diagonal[c] = weight * law.by_pressure;
  ms_vector_fill(n, 0, (double *)e->areas[c]);
  ms_pressure_add_forces(&cavity->wall, e->positions, 1, e->areas[c]);
  ms_supports_project(&e->supports, e->areas[c]);
  ms_supports_project(&e->supports, e->volume_slopes[c]);
}

int ms_mech_equations_evaluate(ms_mech_equations *e, const ms_mech_loads *loads,
                               const double *unknowns, bool with_tangent, double *residual)
{
  const size_t n = e->displacement_count;
  const ms_mech_model *model = &e->model;
  ms_vector_fill(e->size, 0, residual);
  if (with_tangent)
    ms_vector_fill(ms_matrix_value_count(&e->stiffness), 0, e->stiffness.values);
  const ms_body_request request = {(const ms_vec3 *)unknowns, &loads->active, (ms_vec3 *)residual,
                                   e->stretch, with_tangent ? &e->stiffness : NULL};
  const int failed = ms_body_assemble(&e->body, &request);
  if (failed >= 0)
    return failed;
  ms_vector_copy(n, (const double *)model->mesh->nodes, (double *)e->positions);
  ms_vector_combine(n, 1, unknowns, 1, (double *)e->positions);
  for (int b = 0; b < model->boundary_count; b++)
    add_pressure(e, &model->boundaries[b].surface,
                 boundary_pressure(&model->boundaries[b], loads->time), with_tangent, residual);
  for (int c = 0; c < model->cavity_count; c++)
    add_cavity(e, loads, c, unknowns[n + c], with_tangent, residual);
  for (int k = model->cavity_count; k < e->tangent.count; k++) {
    ms_vector_combine(n, unknowns[n + k], e->tangent.columns[k], 1, residual);
    residual[n + k] = ms_vector_dot(n, e->tangent.rows[k], unknowns);
  }
  ms_supports_project(&e->supports, (ms_vec3 *)residual);
  if (with_tangent)
    ms_supports_constrain(&e->supports, cavity_stiffness * e->length, &e->stiffness);
  return -1;
}
