#include "record/sample.h"

#include "base/text.h"
#include "base/vector.h"
#include "cell/groups.h"
#include "splitting/exchange.h"

enum { USUAL_FIELDS = 8 };

static double share_of_value(const ms_mesh *mesh, const ms_probe *probe, const double *nodal)
{
  return probe->fine.element < 0 ? 0 : ms_mesh_interpolate(mesh, &probe->fine, 1, nodal);
}

double ms_probe_value(const ms_simulation *simulation, const ms_probe *probe, const double *nodal)
{
  return probe->in_bath
             ? NAN
             : ms_ranks_sum(simulation->problem.ranks,
                            share_of_value(ms_hierarchy_finest(simulation->problem.hierarchy),
                                           probe, nodal));
}

static ms_vec3 share_of_position(const ms_simulation *simulation, const ms_probe *probe)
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

ms_vec3 ms_probe_position(const ms_simulation *simulation, const ms_probe *probe)
{
  ms_vec3 position = share_of_position(simulation, probe);
  ms_ranks_sum_each(simulation->problem.ranks, 3, position.at);
  return position;
}

static double *calcium(const ms_simulation *simulation)
{
  return simulation->problem.cells
             ? ms_cells_calcium(simulation->problem.cells, &simulation->state.cells)
             : NULL;
}

static const double *stretch_at_points(const ms_simulation *simulation)
{
  return simulation->problem.mech ? simulation->state.deformation.stretch
                                  : simulation->state.tension.stretch;
}

static void observe(const ms_sampler *sampler, const ms_cell_group *group,
                    const ms_observable *variable, double *values)
{
  const ms_cells *cells = sampler->simulation->problem.cells;
  const ms_cells_state *state = &sampler->simulation->state.cells;
  const int count = group->model->code->state_count;
  for (int i = 0; i < group->count; i++) {
    const int cell = ms_cell_group_member(group, i);
    const double inputs[MS_INPUT_COUNT] = {
        cells->current[cell], ms_cells_stretch(cells, state)[cell],
        ms_cells_stretch_rate(cells, state)[cell], state->calcium[cell],
        ms_cells_smoothing(cells, state)[cell]};
    for (int s = 0; s < count; s++)
      sampler->work[s] = ms_cells_values(state, group->rows[s])[cell];
    values[cell] = ms_observable_value(variable, group->model->parameters, inputs, sampler->work,
                                       sampler->work + count);
  }
}

static void refresh_variables(const ms_sampler *sampler)
{
  const ms_simulation *simulation = sampler->simulation;
  const ms_cells *cells = simulation->problem.cells;
  const ms_quadrature_space *quadrature = simulation->problem.quadrature;
  for (int v = 0; v < simulation->variables.count; v++) {
    for (int g = 0; g < cells->groups.count; g++)
      observe(sampler, &cells->groups.items[g], &simulation->variables.items[v][g],
              quadrature ? quadrature->at_cells : sampler->variables[v]);
    if (quadrature)
      ms_quadrature_space_average(quadrature, quadrature->at_cells, sampler->variables[v]);
  }
  if (quadrature && calcium(simulation))
    ms_quadrature_space_average(quadrature, calcium(simulation), sampler->calcium);
}

static void to_nodes(const ms_problem *problem, const double *at_points, double *at_nodes)
{
  if (problem->quadrature && problem->quadrature->are_points)
    ms_quadrature_space_average(problem->quadrature, at_points, at_nodes);
  else
    ms_transfer_to_nodes(&problem->transfer, at_points, at_nodes);
}

static void refresh_transfers(const ms_sampler *sampler)
{
  const ms_simulation *simulation = sampler->simulation;
  const ms_problem *problem = &simulation->problem;
  if (stretch_at_points(simulation))
    to_nodes(problem, stretch_at_points(simulation), sampler->stretch);
  if (problem->tension)
    to_nodes(problem, simulation->state.tension.tension, sampler->tension);
}

ms_status ms_sampler_refresh(const ms_sampler *sampler)
{
  const ms_simulation *simulation = sampler->simulation;
  if (simulation->geometry)
    refresh_transfers(sampler);
  refresh_variables(sampler);
  return sampler->displacement ? ms_exchange_displacement(&simulation->problem,
                                                          simulation->state.deformation.unknowns,
                                                          sampler->displacement)
                               : MS_OK;
}

/* One walk over the columns both names them and fills a row, so the two cannot part. */
typedef struct {
  const ms_sampler *sampler;
  double *row;
  ms_pool *pool; /* these two are for naming */
  ms_sampler *named;
  ms_status status;
} walk;

static ms_status name_column(const walk *w, const char *owner, const char *separator,
                             const char *name)
{
  const char *column;
  MS_TRY(ms_pool_print(w->pool, &column, "%s%s%s", owner, separator, name));
  MS_APPEND(w->pool, w->named->columns, column);
  return MS_OK;
}

/* Of a value to which every rank adds. */
static void put_share(walk *w, const char *owner, const char *separator, const char *name,
                      double value)
{
  if (!w->named)
    *w->row++ = value;
  else if (!w->status)
    w->status = name_column(w, owner, separator, name);
}

static void put(walk *w, const char *owner, const char *separator, const char *name, double value)
{
  put_share(w, owner, separator, name,
            ms_ranks_is_root(w->sampler->simulation->problem.ranks) ? value : 0);
}

static void put_means(walk *w)
{
  const ms_simulation *simulation = w->sampler->simulation;
  const ms_problem *problem = &simulation->problem;
  const ms_state *state = &simulation->state;
  const size_t nodes = w->sampler->node_count,
               points = problem->mech         ? (size_t)problem->mech->equations.body.point_count
                        : problem->quadrature ? problem->quadrature->count
                                              : nodes;
  put(w, "", "", "t_ms", *state->time);
  if (problem->cells && ms_problem_has_membrane(problem))
    put_share(w, "", "", "v_mV", ms_vector_dot(nodes, simulation->node_shares, state->voltage));
  if (calcium(simulation))
    put_share(w, "", "", "cai_uM",
              ms_vector_dot(nodes, simulation->node_shares, w->sampler->calcium));
  if (stretch_at_points(simulation))
    put_share(w, "", "", "lambda",
              ms_vector_dot(points, simulation->point_shares, stretch_at_points(simulation)));
  if (problem->tension)
    put_share(w, "", "", ms_simulation_activation_name(simulation),
              ms_vector_dot(points, simulation->point_shares, state->tension.tension));
  else if (problem->prescribed_tension != 0)
    put(w, "", "", "tension_kPa", ms_prescribed_tension(problem, *state->time));
}

static void put_owned(void *context, const char *owner, const char *name, double value)
{
  put(context, owner, "_", name, value);
}

static void put_circulation(walk *w)
{
  const ms_problem *problem = &w->sampler->simulation->problem;
  const ms_state *state = &w->sampler->simulation->state;
  for (int v = 0; v < ms_circulation_ventricle_count(&problem->circulation); v++) {
    const ms_ventricle_reading ventricle = ms_state_ventricle(problem, state, v);
    put(w, ventricle.name, "_", "volume_mL", ventricle.volume);
    put(w, ventricle.name, "_", "pressure_kPa", ventricle.pressure);
  }
  if (problem->circulation.model->columns)
    problem->circulation.model->columns(&problem->circulation, &state->circulation,
                                        ms_state_cavities(problem, state),
                                        &(ms_column_sink){w, put_owned});
}

static void put_wall(walk *w)
{
  const ms_simulation *simulation = w->sampler->simulation;
  double figures[MS_WALL_FIGURES] = {0};
  if (!w->named)
    ms_wall_measure(simulation->wall, simulation->problem.mech->equations.model.mesh->nodes,
                    (const ms_vec3 *)simulation->state.deformation.unknowns,
                    *simulation->state.time == 0, figures);
  for (int f = 0; f < MS_WALL_FIGURES; f++)
    put(w, "", "", ms_wall_figure_name(f), figures[f]);
}

static void put_probe(walk *w, const ms_probe *probe)
{
  static const char *const coordinates[] = {"x_mm", "y_mm", "z_mm"};
  const ms_simulation *simulation = w->sampler->simulation;
  if (probe->in_bath) {
    put_share(w, probe->name, ".", "ue_mV",
              share_of_value(simulation->problem.conduction->mesh, probe,
                             simulation->state.potentials.whole));
    return;
  }
  for (int f = 0; f < w->sampler->probed_count; f++)
    put_share(w, probe->name, ".", w->sampler->fields[f].name,
              share_of_value(ms_hierarchy_finest(simulation->problem.hierarchy), probe,
                             w->sampler->fields[f].values));
  const ms_vec3 position = share_of_position(simulation, probe);
  for (int d = 0; simulation->problem.mech && d < 3; d++)
    put_share(w, probe->name, ".", coordinates[d], position.at[d]);
}

static void put_all(walk *w)
{
  const ms_simulation *simulation = w->sampler->simulation;
  const ms_problem *problem = &simulation->problem;
  put_means(w);
  put_circulation(w);
  if (simulation->wall)
    put_wall(w);
  if (simulation->filaments.interval > 0)
    put(w, "", "", "filaments", *simulation->filaments.count);
  for (int v = 0; v < simulation->variables.count; v++)
    put_share(
        w, "", "", simulation->variables.items[v]->name,
        ms_vector_dot(w->sampler->node_count, simulation->node_shares, w->sampler->variables[v]));
  for (int i = 0; problem->cells && i < simulation->leads.count; i++)
    put_share(w, simulation->leads.names[i], ".", "ecg_mV",
              ms_vector_dot(problem->conduction->count, simulation->leads.weights[i],
                            simulation->state.voltage));
  for (int p = 0; p < simulation->probes.count; p++)
    put_probe(w, &simulation->probes.items[p]);
}

static void add_field(ms_sampler *sampler, const char *name, const double *values)
{
  if (values)
    sampler->fields[sampler->field_count++] = (ms_field){name, 1, false, values};
}

ms_status ms_sampler_create(ms_pool *pool, const ms_simulation *simulation, ms_sampler *sampler)
{
  const ms_problem *problem = &simulation->problem;
  const int nodes = simulation->geometry ? ms_hierarchy_finest(problem->hierarchy)->node_count : 1;
  int longest = 0;
  *sampler = (ms_sampler){
      .simulation = simulation, .node_count = (size_t)nodes, .calcium = calcium(simulation)};
  if (sampler->calcium && problem->quadrature)
    MS_NEW(pool, sampler->calcium, nodes);
  MS_NEW(pool, sampler->stretch, nodes);
  MS_NEW(pool, sampler->tension, nodes);
  if (!simulation->geometry) { /* one cell is its own node */
    sampler->stretch = simulation->state.tension.stretch;
    sampler->tension = simulation->state.tension.tension;
  }
  MS_NEW(pool, sampler->variables, simulation->variables.count);
  MS_NEW(pool, sampler->fields, USUAL_FIELDS + simulation->variables.count);
  add_field(sampler, "v_mV", simulation->state.voltage);
  add_field(sampler, "ue_mV", simulation->state.potentials.extracellular);
  add_field(sampler, "cai_uM", sampler->calcium);
  add_field(sampler, "lambda", stretch_at_points(simulation) ? sampler->stretch : NULL);
  add_field(sampler, ms_simulation_activation_name(simulation),
            problem->tension ? sampler->tension : NULL);
  for (int v = 0; problem->cells && v < simulation->variables.count; v++) {
    MS_NEW(pool, sampler->variables[v], nodes);
    add_field(sampler, simulation->variables.items[v]->name, sampler->variables[v]);
    for (int g = 0; g < problem->cells->groups.count; g++)
      longest =
          (int)fmax(longest, problem->cells->row_count + simulation->variables.items[v][g].count);
  }
  MS_NEW(pool, sampler->work, longest);
  sampler->probed_count = sampler->field_count;
  if (ms_problem_has_membrane(problem)) {
    add_field(sampler, "activation_ms", simulation->state.maps.activation);
    add_field(sampler, "repolarisation_ms", simulation->state.maps.repolarisation);
  }
  if (problem->mech) {
    MS_NEW(pool, sampler->displacement, 3 * (size_t)nodes);
    sampler->fields[sampler->field_count++] =
        (ms_field){"displacement_mm", 3, false, sampler->displacement};
  }
  walk w = {.sampler = sampler, .pool = pool, .named = sampler};
  put_all(&w);
  return w.status;
}

void ms_sampler_row(const ms_sampler *sampler, double *row)
{
  if (sampler->simulation->probes.count)
    refresh_transfers(sampler);
  refresh_variables(sampler);
  put_all(&(walk){.sampler = sampler, .row = row});
  ms_ranks_sum_each(sampler->simulation->problem.ranks, (size_t)sampler->columns.count, row);
}
