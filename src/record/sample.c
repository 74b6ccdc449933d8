#include "record/sample.h"

#include <string.h>

#include "base/text.h"
#include "cell/groups.h"
#include "record/columns.h"

double ms_probe_share(const ms_mesh *mesh, const ms_probe *probe, int stride, const double *nodal)
{
  return probe->fine.element < 0 ? 0 : ms_mesh_interpolate(mesh, &probe->fine, stride, nodal);
}

double ms_probe_value(const ms_simulation *simulation, const ms_probe *probe, const double *nodal)
{
  if (probe->in_bath || !nodal)
    return NAN;
  const ms_mesh *fine = ms_hierarchy_finest(simulation->problem.hierarchy);
  return ms_ranks_sum(simulation->problem.ranks, ms_probe_share(fine, probe, 1, nodal));
}

ms_vec3 ms_probe_position_share(const ms_simulation *simulation, const ms_probe *probe)
{
  const ms_mech *mech = simulation->problem.mech;
  ms_vec3 position = probe->position;
  if (probe->coarse.element < 0)
    return (ms_vec3){{0}};
  if (probe->in_bath || !mech)
    return position;
  const ms_mesh *image = &simulation->geometry->mesh, *unloaded = mech->equations.model.mesh;
  const ms_mesh_location *at = &probe->coarse;
  for (int d = 0; d < 3; d++)
    position.at[d] += ms_mesh_interpolate(image, at, 3, simulation->state.deformation.unknowns + d);
  return ms_vec3_add(position, 1,
                     ms_vec3_subtract(ms_mesh_position(unloaded, at->element, at->local),
                                      ms_mesh_position(image, at->element, at->local)));
}

/* Evaluates a variable of the model in each cell of one group. */
static ms_status observe(const ms_simulation *simulation, const ms_cell_group *group,
                         const ms_observable *variable, double *values)
{
  MS_SCRATCH(scratch);
  const ms_cells *cells = simulation->problem.cells;
  const ms_cells_state *state = &simulation->state.cells;
  const int count = group->model->code->state_count;
  double *states;
  MS_NEW(&scratch, states, count + variable->count);
  for (int i = 0; i < group->count; i++) {
    const int cell = ms_cell_group_member(group, i);
    const double inputs[MS_INPUT_COUNT] = {cells->current[cell],
                                           ms_cells_stretch(cells, state)[cell],
                                           ms_cells_stretch_rate(cells, state)[cell],
                                           state->calcium[cell],
                                           ms_cells_smoothing(cells, state)[cell],
                                           [MS_INPUT_PHASE] = state->phase[cell]};
    for (int s = 0; s < count; s++)
      states[s] = ms_cells_values(state, group->rows[s])[cell];
    values[cell] =
        ms_observable_value(variable, group->model->parameters, inputs, states, states + count);
  }
  return MS_OK;
}

/* The tension that the last solve balanced. The solve for t = 0 is passive. */
static ms_active accepted_tension(const void *context, int point, double stretch)
{
  const ms_simulation *simulation = context;
  const double time = *simulation->state.time;
  (void)stretch;
  if (simulation->problem.tension && time > 0)
    return (ms_active){simulation->state.tension.tension[point], 0};
  return (ms_active){ms_prescribed_tension(&simulation->problem, time), 0};
}

static ms_status recover_stress(ms_sampler *sampler)
{
  const ms_simulation *simulation = sampler->simulation;
  const ms_mech_loads loads = {.time = *simulation->state.time,
                               .active = {simulation, accepted_tension}};
  return ms_ranks_agree(simulation->problem.ranks,
                        ms_mech_recover_stress(&simulation->problem.mech->equations,
                                               &simulation->state.deformation, &loads,
                                               sampler->points));
}

static ms_status compute(const ms_sampler *sampler, ms_sampled_field *field)
{
  const ms_output_field *record = field->record;
  const ms_cells *cells = sampler->simulation->problem.cells;
  if (record->at_point)
    for (size_t p = 0; p < sampler->point_count; p++)
      record->at_point(&sampler->points[p], field->computed + p * record->shape);
  if (field->variable)
    for (int g = 0; g < cells->groups.count; g++)
      MS_TRY(observe(sampler->simulation, &cells->groups.items[g], &field->variable[g],
                     field->computed));
  return record->compute ? record->compute(sampler->simulation, field->computed) : MS_OK;
}

static size_t count_at(const ms_sampler *sampler, ms_field_place place)
{
  const ms_quadrature_space *quadrature = sampler->simulation->problem.quadrature;
  if (place == MS_FIELD_AT_CELLS && quadrature)
    return quadrature->count;
  return place == MS_FIELD_AT_POINTS ? sampler->point_count : sampler->node_count;
}

static void average_scalar(const ms_problem *problem, ms_field_place place, const double *values,
                           double *at_nodes)
{
  if (place == MS_FIELD_AT_CELLS || (problem->quadrature && problem->quadrature->are_points))
    ms_quadrature_space_average(problem->quadrature, values, at_nodes);
  else
    ms_transfer_to_nodes(&problem->transfer, values, at_nodes);
}

static ms_status average_to_nodes(const ms_sampler *sampler, ms_sampled_field *field)
{
  MS_SCRATCH(scratch);
  const ms_problem *problem = &sampler->simulation->problem;
  const ms_field_place place = field->record->place;
  const size_t width = field->record->shape, count = count_at(sampler, place);
  double *component, *at_nodes;
  if (width == 1) {
    average_scalar(problem, place, field->at_place, field->averaged);
    return MS_OK;
  }
  MS_NEW(&scratch, component, count);
  MS_NEW(&scratch, at_nodes, sampler->node_count);
  for (size_t c = 0; c < width; c++) {
    for (size_t i = 0; i < count; i++)
      component[i] = field->at_place[i * width + c];
    average_scalar(problem, place, component, at_nodes);
    for (size_t n = 0; n < sampler->node_count; n++)
      field->averaged[n * width + c] = at_nodes[n];
  }
  return MS_OK;
}

/* Without probes the columns hold only means, and those at the points are taken there. */
static bool is_needed_by_columns(const ms_sampler *sampler, const ms_sampled_field *field)
{
  if (sampler->simulation->probes.count > 0)
    return field->record->use != MS_FIELD_MAPPED;
  return field->record->use == MS_FIELD_TRACED &&
         (field->computed || field->record->place != MS_FIELD_AT_POINTS);
}

ms_status ms_sampler_refresh(ms_sampler *sampler, ms_refresh extent)
{
  bool has_stress = false;
  for (int f = 0; f < sampler->fields.count; f++) {
    ms_sampled_field *field = &sampler->fields.items[f];
    if (extent == MS_REFRESH_COLUMNS && !is_needed_by_columns(sampler, field))
      continue;
    if (field->record->at_point && !has_stress) {
      MS_TRY(recover_stress(sampler));
      has_stress = true;
    }
    MS_TRY(compute(sampler, field));
    if (field->averaged)
      MS_TRY(average_to_nodes(sampler, field));
  }
  return MS_OK;
}

/* A component's name has its axes before the unit, as in cauchy_stress_xy_kPa. */
static ms_status add_components(ms_pool *pool, const ms_sampled_field *field, ms_sampler *sampler)
{
  static const char *const vector[] = {"x", "y", "z"};
  static const char *const tensor[] = {"xx", "yy", "zz", "xy", "yz", "xz"};
  const ms_quantity *whole = &field->record->quantity;
  const int width = field->record->shape;
  const char *unit = strrchr(field->name, '_');
  if (!unit || !ms_text_equal(unit + 1, whole->unit))
    unit = field->name + strlen(field->name);
  for (int c = 0; c < width; c++) {
    ms_quantity own = *whole;
    if (field->variable)
      own.name = own.label = field->name;
    if (width > 1) {
      const char *axes = width == MS_VECTOR ? vector[c] : tensor[c];
      MS_TRY(ms_pool_print(pool, &own.name, "%.*s_%s%s", (int)(unit - field->name), field->name,
                           axes, unit));
      MS_TRY(ms_pool_print(pool, &own.label, "%s %s", whole->label, axes));
    }
    MS_APPEND(
        pool, sampler->components,
        (ms_component){own, field->at_nodes + c, width, field->record->use == MS_FIELD_ON_REQUEST});
  }
  return MS_OK;
}

static ms_status add_field(ms_pool *pool, const ms_output_field *record,
                           const ms_observable *variable, ms_sampler *sampler)
{
  const ms_simulation *simulation = sampler->simulation;
  ms_sampled_field field = {.record = record,
                            .name = variable ? variable->name : record->quantity.name,
                            .variable = variable};
  if (!record->stored)
    MS_NEW(pool, field.computed, count_at(sampler, record->place) * record->shape);
  if ((record->place == MS_FIELD_AT_POINTS && simulation->geometry) ||
      (record->place == MS_FIELD_AT_CELLS && simulation->problem.quadrature))
    MS_NEW(pool, field.averaged, sampler->node_count * record->shape);
  if (record->at_point && !sampler->points)
    MS_NEW(pool, sampler->points, sampler->point_count);
  field.at_place = record->stored ? record->stored(simulation) : field.computed;
  field.at_nodes = field.averaged ? field.averaged : field.at_place;
  if (record == &ms_field_displacement)
    sampler->displacement = field.at_nodes;
  MS_APPEND(pool, sampler->fields, field);
  return record->use == MS_FIELD_MAPPED ? MS_OK : add_components(pool, &field, sampler);
}

ms_status ms_sampler_create(ms_pool *pool, const ms_simulation *simulation, ms_sampler *sampler)
{
  const ms_problem *problem = &simulation->problem;
  ms_output_fields chosen = {0};
  MS_TRY(ms_output_fields_choose(pool, simulation, &chosen));
  *sampler = (ms_sampler){.simulation = simulation, .node_count = 1};
  if (simulation->geometry)
    sampler->node_count = (size_t)ms_hierarchy_finest(problem->hierarchy)->node_count;
  sampler->point_count = problem->mech ? (size_t)problem->mech->equations.body.point_count
                                       : count_at(sampler, MS_FIELD_AT_CELLS);
  for (int f = 0; f < chosen.count; f++) {
    if (chosen.items[f] != &ms_field_variable)
      MS_TRY(add_field(pool, chosen.items[f], NULL, sampler));
    else
      for (int v = 0; v < simulation->variables.count; v++)
        MS_TRY(add_field(pool, chosen.items[f], simulation->variables.items[v], sampler));
  }
  return ms_columns_name(pool, sampler);
}
