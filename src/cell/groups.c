/* Cells of different zones have different models, but share one table of states. The first zone's
 * model has its own rows; any other puts its roles in the same rows, and the rest where it can. */
#include "cell/groups.h"

/* The row of the first zone's state that has the same role, or -1 if this state has none. */
static int role_row(const ms_model *first, const ms_model *code, int state)
{
  const int from_end = code->state_count - state;
  if (state == code->voltage)
    return first->voltage;
  if (state == code->calcium)
    return first->calcium;
  if (state == code->occupancy)
    return first->occupancy;
  return from_end <= code->tension_state_count ? first->state_count - from_end : -1;
}

static ms_status assign_rows(ms_pool *pool, const ms_model *first, ms_cell_group *group,
                             int *row_count)
{
  const ms_model *code = group->model->code;
  int spare = 0;
  MS_NEW(pool, group->rows, code->state_count);
  for (int s = 0; s < code->state_count; s++) {
    group->rows[s] = role_row(first, code, s);
    while (group->rows[s] < 0) {
      group->rows[s] =
          spare >= first->state_count || role_row(first, first, spare) < 0 ? spare : -1;
      spare++;
    }
    *row_count = group->rows[s] < *row_count ? *row_count : group->rows[s] + 1;
  }
  return MS_OK;
}

static ms_status list_members(ms_pool *pool, const ms_cells_settings *settings,
                              ms_cell_group *group)
{
  for (int c = 0; c < settings->count; c++)
    group->count += ms_cells_model_at(settings, c) == group->model;
  if (group->count == settings->count && group->model == settings->model)
    return MS_OK;
  MS_NEW(pool, group->cells, group->count);
  for (int c = 0, i = 0; c < settings->count; c++)
    if (ms_cells_model_at(settings, c) == group->model)
      group->cells[i++] = c;
  return MS_OK;
}

static ms_status create_tables(ms_pool *pool, const ms_integrator *integrator, ms_cell_group *group)
{
  MS_NEW(pool, group->tables, integrator->table_count * MS_TABLES_KEPT);
  for (int i = 0; i < integrator->table_count * MS_TABLES_KEPT; i++)
    MS_TRY(ms_voltage_table_create(pool, group->model->code,
                                   integrator->tables[i / MS_TABLES_KEPT].kind, &group->tables[i]));
  return MS_OK;
}

ms_status ms_cells_form_groups(ms_pool *pool, ms_cells *cells)
{
  const ms_cells_settings *settings = &cells->settings;
  cells->row_count = settings->model->code->state_count;
  for (int z = 0; z == 0 || z < settings->zones.count; z++) {
    ms_cell_group group = {.model = settings->zones.of ? settings->models[z] : settings->model};
    bool known = false;
    for (int g = 0; g < cells->groups.count; g++)
      known |= cells->groups.items[g].model == group.model;
    if (known)
      continue;
    MS_TRY(list_members(pool, settings, &group));
    group.total = ms_ranks_sum(settings->ranks,
                               ms_halo_count_owned(settings->halo, group.count, group.cells));
    if (group.total == 0)
      continue;
    MS_TRY(assign_rows(pool, settings->model->code, &group, &cells->row_count));
    MS_NEW(pool, group.work, cells->thread_count);
    for (int i = 0; i < cells->thread_count; i++)
      MS_TRY(settings->integrator->create(pool, group.model, settings->tolerance, &group.work[i]));
    if (group.cells || settings->quiet_change > 0)
      MS_NEW(pool, group.packed,
             (size_t)cells->thread_count * MS_PACKED_STRIDE *
                 (group.model->code->state_count + MS_PACKED_EXTRAS));
    if (settings->uses_tables && group.model->code->voltage >= 0)
      MS_TRY(create_tables(pool, settings->integrator, &group));
    MS_APPEND(pool, cells->groups, group);
  }
  return MS_OK;
}

static void pack(const double *from, const int *cells, int count, double *to)
{
#pragma GCC unroll 4
  for (int i = 0; i < count; i++)
    to[i] = from[cells[i]];
}

static void unpack(const double *from, const int *cells, int count, double *to)
{
#pragma GCC unroll 4
  for (int i = 0; i < count; i++)
    to[cells[i]] = from[i];
}

/* The rows that follow the states in a packed range. The inputs come first. */
enum { STEPS_ROW = MS_INPUT_COUNT, CURVATURE_ROW, VOLTAGE_RATE_ROW, JUMP_ROW };

static double *extra_row(const ms_cell_group *group, const ms_cell_range *packed, int row)
{
  return packed->states + (group->model->code->state_count + row) * packed->stride;
}

/* Moves the stretch back along its parabola, to the time at which sleeping cells stopped. */
static void rewind_path(const ms_cell_group *group, const ms_cell_range *packed, double lag)
{
  double *stretch = extra_row(group, packed, MS_INPUT_STRETCH),
         *rate = extra_row(group, packed, MS_INPUT_STRETCH_RATE);
  for (int i = 0; i < packed->last; i++) {
    stretch[i] -= lag * (rate[i] - lag * packed->stretch_curvature[i]);
    rate[i] -= 2 * lag * packed->stretch_curvature[i];
  }
}

ms_cell_range ms_cell_group_lay_out(const ms_cell_group *group, const ms_integrator *integrator,
                                    const ms_cell_range *range, int count, size_t stride,
                                    double *room)
{
  const ms_model *code = group->model->code;
  ms_cell_range packed = *range;
  packed.first = 0;
  packed.last = count;
  packed.stride = stride;
  packed.states = room;
  /* A method of fixed order takes only the stimulus for a membrane alone. */
  for (int i = 0; i < MS_INPUT_COUNT; i++)
    if (i == MS_INPUT_STIMULUS || code->tension_name || !integrator->fixed_order)
      packed.inputs[i] = extra_row(group, &packed, i);
  packed.steps = integrator->fixed_order ? NULL : extra_row(group, &packed, STEPS_ROW);
  packed.stretch_curvature =
      range->stretch_curvature ? extra_row(group, &packed, CURVATURE_ROW) : NULL;
  packed.voltage_rates = range->voltage_rates ? extra_row(group, &packed, VOLTAGE_RATE_ROW) : NULL;
  packed.jumps = range->voltage_rates ? extra_row(group, &packed, JUMP_ROW) : NULL;
  return packed;
}

void ms_cell_group_pack(const ms_cell_group *group, const ms_cell_range *range, ms_cell_list list,
                        const ms_cell_range *packed)
{
  const int *cells = list.cells, count = list.count, states = group->model->code->state_count;
  /* Each row is a short run in another page, which the processor does not foresee. */
  for (int i = 0, line = -1; i < count; line = cells[i++] / MS_WIDEST_BATCH)
    if (cells[i] / MS_WIDEST_BATCH != line)
      for (int s = 0; s < states; s++)
        __builtin_prefetch(range->states + group->rows[s] * range->stride + cells[i], 1);
  for (int s = 0; s < states; s++)
    pack(range->states + group->rows[s] * range->stride, cells, count,
         packed->states + s * packed->stride);
  for (int i = 0; i < MS_INPUT_COUNT; i++)
    if (packed->inputs[i] != range->inputs[i])
      pack(range->inputs[i], cells, count, extra_row(group, packed, i));
  if (packed->steps)
    pack(range->steps, cells, count, packed->steps);
  if (packed->stretch_curvature)
    pack(range->stretch_curvature, cells, count, extra_row(group, packed, CURVATURE_ROW));
  if (packed->stretch_curvature && list.lag > 0)
    rewind_path(group, packed, list.lag);
}

void ms_cell_group_unpack(const ms_cell_group *group, const ms_cell_range *packed, const int *cells,
                          const ms_cell_range *range)
{
  const int count = packed->last;
  for (int s = 0; s < group->model->code->state_count; s++)
    unpack(packed->states + s * packed->stride, cells, count,
           range->states + group->rows[s] * range->stride);
  if (packed->voltage_rates) {
    unpack(packed->voltage_rates, cells, count, range->voltage_rates);
    unpack(packed->jumps, cells, count, range->jumps);
  }
  if (packed->steps)
    unpack(packed->steps, cells, count, range->steps);
}

int ms_cell_group_advance(const ms_cell_group *group, const ms_integrator *integrator,
                          ms_cell_range range, ms_cell_list list, long *step_count)
{
  const int thread = ms_machine_thread_index(), states = group->model->code->state_count;
  const bool rewinds = list.lag > 0 && range.stretch_curvature;
  if (list.count == 0)
    return -1;
  range.first = list.cells[0];
  range.last = list.cells[list.count - 1] + 1;
  if (!group->cells && range.last - range.first == list.count && !rewinds)
    return integrator->advance(group->work[thread], &range, step_count);
  const ms_cell_range packed = ms_cell_group_lay_out(
      group, integrator, &range, list.count, MS_PACKED_STRIDE,
      group->packed + (size_t)thread * MS_PACKED_STRIDE * (states + MS_PACKED_EXTRAS));
  ms_cell_group_pack(group, &range, list, &packed);
  const int failed = integrator->advance(group->work[thread], &packed, step_count);
  ms_cell_group_unpack(group, &packed, list.cells, &range);
  return failed < 0 ? -1 : list.cells[failed];
}

void ms_cell_group_fill(const ms_cell_group *group, const double *values, ms_cells_state *state)
{
  for (int s = 0; s < group->model->code->state_count; s++)
    for (int i = 0; i < group->count; i++)
      ms_cells_values(state, group->rows[s])[ms_cell_group_member(group, i)] = values[s];
}

ms_status ms_cell_group_find_tables(ms_cell_group *group, const ms_integrator *integrator,
                                    ms_cell_range *range)
{
  if (!group->tables)
    return MS_OK;
  for (int use = 0; use < integrator->table_count; use++) {
    const ms_table_use *wanted = &integrator->tables[use];
    const double step = ms_time_rounded(wanted->step * range->duration / (double)range->parts);
    ms_voltage_table *own = group->tables + use * MS_TABLES_KEPT, *table = own;
    while (table < own + MS_TABLES_KEPT && table->step != step)
      table++;
    if (table == own + MS_TABLES_KEPT) {
      table = own + group->tables_made[use]++ % MS_TABLES_KEPT;
      MS_TRY(ms_voltage_table_fill(group->model, wanted->kind, step, table));
    }
    range->tables[use] = table;
  }
  return MS_OK;
}
