#include "splitting/state.h"

#include "base/text.h"

static ms_status declare_voltage(const ms_problem *problem, ms_state *state)
{
  state->voltage = ms_cells_voltage(problem->cells, &state->cells);
  if (problem->quadrature) {
    const double *own = state->voltage;
    MS_TRY(ms_state_declare_at(&state->table, MS_AT_CELLS, "voltage", "mV", problem->maps.count,
                               &state->voltage));
    ms_quadrature_space_average(problem->quadrature, own, state->voltage);
  }
  return ms_activation_declare(&problem->maps, &state->table, state->voltage, &state->maps);
}

/* The tension's points are cells too, so their cells' arrays are told apart as "tension/NAME". */
static ms_status declare_tension(const ms_problem *problem, ms_state *state)
{
  ms_state_table *table = &state->table;
  const int first = table->entries.count;
  MS_TRY(ms_tension_declare(problem->tension, table, &state->tension));
  if (ms_problem_deforms(problem)) /* a checkpoint does not hold the path */
    state->cells.path = problem->tension->settings.update->path;
  for (int i = first; i < table->entries.count; i++) {
    const char **name = &table->entries.items[i].name;
    if (!ms_text_starts_with(*name, "tension."))
      MS_TRY(ms_pool_print(table->pool, name, "tension/%s", *name));
  }
  return MS_OK;
}

ms_status ms_state_create(ms_pool *pool, const ms_problem *problem, ms_state *state)
{
  *state = (ms_state){.table = {.pool = pool}};
  ms_state_table *table = &state->table;
  MS_TRY(ms_state_declare(table, "time", "ms", 1, &state->time));
  if (problem->cells)
    MS_TRY(ms_cells_declare(problem->cells, table, &state->cells));
  if (problem->cells && ms_problem_has_membrane(problem))
    MS_TRY(declare_voltage(problem, state));
  if (problem->conduction)
    MS_TRY(ms_conduction_declare(problem->conduction, table, &state->potentials));
  if (problem->tension)
    MS_TRY(declare_tension(problem, state));
  if (problem->mechanics->declare)
    MS_TRY(problem->mechanics->declare(problem, state));
  if (problem->circulation.model->declare)
    MS_TRY(problem->circulation.model->declare(&problem->circulation, table, &state->circulation));
  return problem->splitting->declare ? problem->splitting->declare(problem, state) : MS_OK;
}

ms_evolving ms_state_evolving(const ms_problem *problem, const ms_state *state)
{
  const bool pulls = ms_problem_contracts(problem);
  double *const all[] = {problem->quadrature ? state->voltage : NULL,
                         state->cells.states,
                         pulls ? state->tension.points.states : NULL,
                         pulls ? state->tension.stretch : NULL,
                         state->deformation.unknowns,
                         state->deformation.velocity.values,
                         state->deformation.strain.values,
                         state->circulation.evolving[0],
                         state->circulation.evolving[1]};
  ms_evolving evolving = {0};
  for (int a = 0; a < MS_COUNT(all); a++)
    if (all[a])
      evolving.arrays[evolving.count++] = all[a];
  return evolving;
}

void ms_state_forget_last_step(const ms_problem *problem, ms_state *state)
{
  if (problem->mech)
    *state->deformation.last_step = 0;
  if (problem->tension)
    *state->tension.last_step = 0;
}

ms_cavities ms_state_cavities(const ms_problem *problem, const ms_state *state)
{
  if (problem->circulation.count == 0)
    return (ms_cavities){0};
  return (ms_cavities){state->deformation.volumes,
                       ms_mech_pressures(problem->mech, state->deformation.unknowns)};
}

ms_ventricle_reading ms_state_ventricle(const ms_problem *problem, const ms_state *state, int index)
{
  const ms_circulation *circulation = &problem->circulation;
  ms_ventricle_reading reading = {.cavity = index, .phase = MS_PHASE_FILLING};
  if (circulation->model->ventricle)
    reading = circulation->model->ventricle(circulation, &state->circulation, index);
  else if (state->circulation.phases)
    reading.phase = (ms_phase)state->circulation.phases[index];
  if (reading.cavity < 0)
    return reading;
  reading.name = circulation->ventricles[reading.cavity].name;
  reading.volume = state->deformation.volumes[reading.cavity];
  reading.pressure = ms_mech_pressures(problem->mech, state->deformation.unknowns)[reading.cavity];
  reading.rest_volume = problem->mech->equations.unloaded_volumes[reading.cavity];
  return reading;
}
