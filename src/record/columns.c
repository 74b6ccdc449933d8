#include "record/columns.h"

#include "base/vector.h"

struct ms_trace_row {
  ms_sampler *sampler;
  double *next;  /* where the next value goes; NULL while the columns are being named */
  ms_pool *pool; /* for the names */
  ms_status status;
  bool is_requested; /* the columns now being put come from output.fields */
};

static ms_status name_column(ms_trace_row *row, const char *owner, const char *separator,
                             const char *name)
{
  const char *column;
  MS_TRY(ms_pool_print(row->pool, &column, "%s%s%s", owner, separator, name));
  MS_APPEND(row->pool, row->sampler->columns, column);
  if (!row->is_requested)
    MS_APPEND(row->pool, row->sampler->usual_columns, column);
  return MS_OK;
}

/* Puts this rank's share of a value, which is the sum over the ranks. */
static void put_share(ms_trace_row *row, const char *owner, const char *separator, const char *name,
                      double share)
{
  if (row->next)
    *row->next++ = share;
  else if (!row->status)
    row->status = name_column(row, owner, separator, name);
}

/* Puts a value that every rank knows, as OWNER_NAME, or as NAME if the owner is empty. */
static void put(void *context, const char *owner, const char *name, double value)
{
  ms_trace_row *row = context;
  put_share(row, owner, *owner ? "_" : "", name,
            ms_ranks_is_root(row->sampler->simulation->problem.ranks) ? value : 0);
}

/* clang-format off */
static const ms_quantity
  time_rows[] = {{"t_ms", "ms", "Time", "The time"}, {0}},
  field_rows[] = {{"FIELD", "", "", "A field's value in a single cell, or its mean over the tissue's unloaded volume"},
                  {"tension_kPa", "kPa", "Active tension", "With tension.prescribed, that tension in its course"}, {0}},
  ventricle_rows[] = {{"volume_mL", "mL", "Volume", "The blood in lv or rv"},
                      {"pressure_kPa", "kPa", "Pressure", "The pressure of that blood"}, {0}},
  filament_rows[] = {{"filaments", "count", "Filaments", "With output.filament_interval, how many the last search found"}, {0}},
  variable_rows[] = {{"COMPONENT.VARIABLE", "", "", "Each of output.variables, as for a field"}, {0}},
  lead_rows[] = {{"ecg_mV", "mV", "Pseudo-ECG", "The potential of each [ecg.LEAD], less that of its references"}, {0}},
  probe_rows[] = {{"x_mm", "mm", "x", "With mechanics, where probe.PROBE.position has moved to"},
                  {"y_mm", "mm", "y", "The same along y"},
                  {"z_mm", "mm", "z", "The same along z"},
                  {"FIELD", "", "", "A field's value at that point of the tissue; in a bath, ue_mV alone"}, {0}};

const ms_quantity ms_wall_rows[MS_WALL_FIGURES + 1] = {
  [MS_WALL_THICKENING] = {"wall_thickening", "fraction", "Wall thickening", "With output.wall_motion, the rise of the wall's volume over its mean area"},
  [MS_WALL_SHORTENING] = {"long_axis_shortening", "fraction", "Long-axis shortening", "The fall of the distance from the base to the apex"},
  [MS_WALL_TWIST] = {"twist_deg", "deg", "Twist", "The turn at a quarter of the height against that at 0.85, anticlockwise as seen from the apex"}};
/* clang-format on */

static void put_time(ms_trace_row *row, const ms_simulation *simulation)
{
  put(row, "", time_rows->name, *simulation->state.time);
}

static void put_means(ms_trace_row *row, bool of_variables)
{
  const ms_sampler *sampler = row->sampler;
  const ms_simulation *simulation = sampler->simulation;
  for (int f = 0; f < sampler->fields.count; f++) {
    const ms_sampled_field *field = &sampler->fields.items[f];
    if (field->record->use != MS_FIELD_TRACED || (field->variable != NULL) != of_variables)
      continue;
    put_share(row, "", "", field->name,
              field->record->place == MS_FIELD_AT_POINTS
                  ? ms_vector_dot(sampler->point_count, simulation->point_shares, field->at_place)
                  : ms_vector_dot(sampler->node_count, simulation->node_shares, field->at_nodes));
  }
}

static void put_fields(ms_trace_row *row, const ms_simulation *simulation)
{
  put_means(row, false);
  if (simulation->problem.prescribed_tension != 0)
    put(row, "", "tension_kPa",
        ms_prescribed_tension(&simulation->problem, *simulation->state.time));
}

static void put_circulation(ms_trace_row *row, const ms_simulation *simulation)
{
  const ms_circulation *circulation = &simulation->problem.circulation;
  const ms_state *state = &simulation->state;
  for (int v = 0; v < ms_circulation_ventricle_count(circulation); v++) {
    const ms_ventricle_reading ventricle = ms_state_ventricle(&simulation->problem, state, v);
    put(row, ventricle.name, ventricle_rows[0].name, ventricle.volume);
    put(row, ventricle.name, ventricle_rows[1].name, ventricle.pressure);
  }
  if (circulation->model->columns)
    circulation->model->columns(circulation, &state->circulation,
                                ms_state_cavities(&simulation->problem, state),
                                &(ms_column_sink){row, put});
}

static void put_wall(ms_trace_row *row, const ms_simulation *simulation)
{
  double figures[MS_WALL_FIGURES] = {0};
  if (!simulation->wall)
    return;
  if (row->next)
    ms_wall_measure(simulation->wall, simulation->problem.mech->equations.model.mesh->nodes,
                    (const ms_vec3 *)simulation->state.deformation.unknowns,
                    *simulation->state.time == 0, figures);
  for (int f = 0; f < MS_WALL_FIGURES; f++)
    put(row, "", ms_wall_rows[f].name, figures[f]);
}

static void put_filaments(ms_trace_row *row, const ms_simulation *simulation)
{
  if (simulation->filaments.interval > 0)
    put(row, "", filament_rows->name, *simulation->filaments.count);
}

static void put_variables(ms_trace_row *row, const ms_simulation *simulation)
{
  if (simulation->variables.count > 0)
    put_means(row, true);
}

static void put_leads(ms_trace_row *row, const ms_simulation *simulation)
{
  const ms_leads *leads = &simulation->leads;
  for (int i = 0; i < leads->count; i++)
    put_share(
        row, leads->names[i], ".", lead_rows->name,
        ms_vector_dot(row->sampler->node_count, leads->weights[i], simulation->state.voltage));
}

static void put_components(ms_trace_row *row, const ms_probe *probe)
{
  const ms_mesh *fine = ms_hierarchy_finest(row->sampler->simulation->problem.hierarchy);
  for (int c = 0; c < row->sampler->components.count; c++) {
    const ms_component *component = &row->sampler->components.items[c];
    if (component->is_requested == row->is_requested)
      put_share(row, probe->name, ".", component->quantity.name,
                ms_probe_share(fine, probe, component->stride, component->values));
  }
}

static void put_probes(ms_trace_row *row, const ms_simulation *simulation)
{
  for (int p = 0; p < simulation->probes.count; p++) {
    const ms_probe *probe = &simulation->probes.items[p];
    if (probe->in_bath) {
      put_share(row, probe->name, ".", "ue_mV",
                ms_probe_share(simulation->problem.conduction->mesh, probe, 1,
                               simulation->state.potentials.whole));
      continue;
    }
    put_components(row, probe);
    const ms_vec3 position = ms_probe_position_share(simulation, probe);
    if (simulation->problem.mech)
      for (int d = 0; d < 3; d++)
        put_share(row, probe->name, ".", probe_rows[d].name, position.at[d]);
    row->is_requested = true;
    put_components(row, probe);
    row->is_requested = false;
  }
}

const ms_column_group *ms_column_group_at(int index)
{
  static const ms_column_group all[] = {{"", time_rows, put_time},
                                        {"", field_rows, put_fields},
                                        {"VENTRICLE_", ventricle_rows, put_circulation},
                                        {"", ms_wall_rows, put_wall},
                                        {"", filament_rows, put_filaments},
                                        {"", variable_rows, put_variables},
                                        {"LEAD.", lead_rows, put_leads},
                                        {"PROBE.", probe_rows, put_probes}};
  return index < MS_COUNT(all) ? &all[index] : NULL;
}

static ms_status put_all(ms_trace_row *row)
{
  for (int g = 0; ms_column_group_at(g); g++)
    ms_column_group_at(g)->put(row, row->sampler->simulation);
  return row->status;
}

ms_status ms_columns_name(ms_pool *pool, ms_sampler *sampler)
{
  return put_all(&(ms_trace_row){.sampler = sampler, .pool = pool});
}

ms_status ms_columns_fill(ms_sampler *sampler, double *values)
{
  MS_TRY(ms_sampler_refresh(sampler, MS_REFRESH_COLUMNS));
  MS_TRY(put_all(&(ms_trace_row){.sampler = sampler, .next = values}));
  ms_ranks_sum_each(sampler->simulation->problem.ranks, (size_t)sampler->columns.count, values);
  return MS_OK;
}
