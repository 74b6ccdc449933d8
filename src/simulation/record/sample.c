#include "simulation/record/sample.h"

#include "base/vector.h"

enum { MOST_TOTALS = 5 + 2 * MS_MAX_VENTRICLES };

double ms_probe_value(const ms_simulation *simulation, const ms_probe *probe, const double *nodal)
{
  return probe->in_bath ? NAN
                        : ms_mesh_interpolate(ms_hierarchy_finest(simulation->problem.hierarchy),
                                              &probe->fine, 1, nodal);
}

ms_vec3 ms_probe_position(const ms_simulation *simulation, const ms_probe *probe)
{
  const double *displacement = probe->in_bath ? NULL : simulation->state.deformation.unknowns;
  ms_vec3 position = probe->position;
  for (int d = 0; displacement && d < 3; d++)
    position.at[d] += ms_mesh_interpolate(&simulation->problem.hierarchy->base, &probe->coarse, 3,
                                          displacement + d);
  return position;
}

static const double *calcium(const ms_simulation *simulation)
{
  const ms_cells *cells = simulation->problem.cells;
  const int index = cells ? cells->settings.model->code->calcium : -1;
  return index < 0 ? NULL : ms_cells_values(&simulation->state.cells, index);
}

static const double *stretch_at_points(const ms_simulation *simulation)
{
  return simulation->problem.mech ? simulation->state.deformation.stretch
                                  : simulation->state.tension.stretch;
}

int ms_sampler_fields(const ms_sampler *sampler, ms_nodal_field *fields)
{
  const ms_simulation *simulation = sampler->simulation;
  const ms_problem *problem = &simulation->problem;
  const ms_state *state = &simulation->state;
  int count = 0;
  if (problem->cells)
    fields[count++] = (ms_nodal_field){"v_mV", ms_state_voltage(problem, state)};
  if (state->potentials.extracellular)
    fields[count++] = (ms_nodal_field){"ue_mV", state->potentials.extracellular};
  if (calcium(simulation))
    fields[count++] = (ms_nodal_field){"cai_uM", calcium(simulation)};
  if (stretch_at_points(simulation)) {
    ms_transfer_to_nodes(&problem->transfer, stretch_at_points(simulation), sampler->stretch);
    fields[count++] = (ms_nodal_field){"lambda", sampler->stretch};
  }
  if (problem->tension) {
    ms_transfer_to_nodes(&problem->transfer, state->tension.tension, sampler->tension);
    fields[count++] = (ms_nodal_field){"tension_kPa", sampler->tension};
  }
  return count;
}

typedef struct {
  const char *owner, *name;
  double value;
} total;

static int find_totals(const ms_simulation *simulation, total *totals)
{
  const ms_problem *problem = &simulation->problem;
  const ms_state *state = &simulation->state;
  const size_t nodes = problem->cells ? (size_t)problem->cells->settings.count : 0;
  const size_t points = problem->mech ? (size_t)problem->mech->equations.body.point_count : nodes;
  int count = 0;
  totals[count++] = (total){"", "t_ms", *state->time};
  if (problem->cells)
    totals[count++] =
        (total){"", "v_mV",
                ms_vector_dot(nodes, simulation->node_shares, ms_state_voltage(problem, state))};
  if (calcium(simulation))
    totals[count++] =
        (total){"", "cai_uM", ms_vector_dot(nodes, simulation->node_shares, calcium(simulation))};
  if (stretch_at_points(simulation))
    totals[count++] =
        (total){"", "lambda",
                ms_vector_dot(points, simulation->point_shares, stretch_at_points(simulation))};
  if (problem->tension)
    totals[count++] = (total){
        "", "tension_kPa", ms_vector_dot(points, simulation->point_shares, state->tension.tension)};
  else if (problem->prescribed_tension != 0)
    totals[count++] = (total){"", "tension_kPa", ms_prescribed_tension(problem, *state->time)};
  for (int v = 0; problem->mech && v < problem->circulation.count; v++) {
    const char *name = problem->circulation.ventricles[v].name;
    totals[count++] = (total){name, "_volume_mL", state->deformation.volumes[v]};
    totals[count++] = (total){name, "_pressure_kPa",
                              ms_mech_pressures(problem->mech, state->deformation.unknowns)[v]};
  }
  return count;
}

static ms_status add_column(ms_pool *pool, ms_sampler *sampler, const char *owner,
                            const char *separator, const char *name)
{
  const char *column;
  MS_TRY(ms_pool_print(pool, &column, "%s%s%s", owner, separator, name));
  MS_APPEND(pool, sampler->columns, column);
  return MS_OK;
}

ms_status ms_sampler_create(ms_pool *pool, const ms_simulation *simulation, ms_sampler *sampler)
{
  static const char *const coordinates[] = {"x_mm", "y_mm", "z_mm"};
  const int nodes =
      simulation->geometry ? ms_hierarchy_finest(simulation->problem.hierarchy)->node_count : 1;
  *sampler = (ms_sampler){.simulation = simulation};
  MS_NEW(pool, sampler->stretch, nodes);
  MS_NEW(pool, sampler->tension, nodes);
  total totals[MOST_TOTALS];
  ms_nodal_field fields[MS_MAX_NODAL_FIELDS];
  const int total_count = find_totals(simulation, totals),
            field_count = ms_sampler_fields(sampler, fields);
  for (int i = 0; i < total_count; i++)
    MS_TRY(add_column(pool, sampler, totals[i].owner, "", totals[i].name));
  for (int p = 0; p < simulation->probes.count; p++) {
    if (simulation->probes.items[p].in_bath) {
      MS_TRY(add_column(pool, sampler, simulation->probes.items[p].name, ".", "ue_mV"));
      continue;
    }
    for (int f = 0; f < field_count; f++)
      MS_TRY(add_column(pool, sampler, simulation->probes.items[p].name, ".", fields[f].name));
    for (int d = 0; simulation->problem.mech && d < 3; d++)
      MS_TRY(add_column(pool, sampler, simulation->probes.items[p].name, ".", coordinates[d]));
  }
  return MS_OK;
}

void ms_sampler_row(const ms_sampler *sampler, double *row)
{
  const ms_simulation *simulation = sampler->simulation;
  total totals[MOST_TOTALS];
  ms_nodal_field fields[MS_MAX_NODAL_FIELDS];
  const int total_count = find_totals(simulation, totals),
            field_count = simulation->probes.count ? ms_sampler_fields(sampler, fields) : 0;
  for (int i = 0; i < total_count; i++)
    *row++ = totals[i].value;
  for (int p = 0; p < simulation->probes.count; p++) {
    const ms_probe *probe = &simulation->probes.items[p];
    if (probe->in_bath) {
      *row++ = ms_mesh_interpolate(simulation->problem.conduction->mesh, &probe->fine, 1,
                                   simulation->state.potentials.whole);
      continue;
    }
    for (int f = 0; f < field_count; f++)
      *row++ = ms_probe_value(simulation, probe, fields[f].values);
    for (int d = 0; simulation->problem.mech && d < 3; d++)
      *row++ = ms_probe_position(simulation, probe).at[d];
  }
}
