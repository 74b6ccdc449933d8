#include "splitting/problem.h"

long ms_clock_parts(double span, double longest)
{
  return (long)fmax(1, ceil(span / longest * (1 - 1e-9)));
}

long ms_problem_substeps(const ms_problem *problem, double dt)
{
  return problem->cells ? ms_clock_parts(dt, problem->clock.ep_dt) : 0;
}

ms_status ms_state_create(ms_pool *pool, const ms_problem *problem, ms_state *state)
{
  *state = (ms_state){.table = {.pool = pool}};
  ms_state_table *table = &state->table;
  MS_TRY(ms_state_declare(table, "time", "ms", 1, &state->time));
  if (problem->cells) {
    MS_TRY(ms_cells_declare(problem->cells, table, &state->cells));
    MS_TRY(ms_activation_declare(&problem->maps, table, ms_state_voltage(problem, state),
                                 &state->maps));
  }
  if (problem->bidomain)
    MS_TRY(ms_bidomain_declare(problem->bidomain, table, &state->potentials));
  if (problem->tension)
    MS_TRY(ms_tension_declare(problem->tension, table, &state->tension));
  if (problem->mech)
    MS_TRY(ms_mech_declare(problem->mech, table, &state->deformation));
  return ms_circulation_declare(&problem->circulation, table, &state->circulation);
}
