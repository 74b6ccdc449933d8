#include "splitting/exchange.h"

#include "base/text.h"

/* The cells' copy of one of the tension model's states. NULL where the membrane's own stands in. */
static double *cell_copy(const ms_problem *problem, const ms_state *state, int index)
{
  const ms_model *code = problem->cells->settings.model->code;
  const char *name = problem->tension->settings.model->code->states[index].name;
  for (int i = code->state_count - code->tension_state_count; i < code->state_count; i++)
    if (ms_text_equal(code->states[i].name, name))
      return ms_cells_values(&state->cells, i);
  return NULL;
}

static void to_points(const ms_problem *problem, ms_state *state, int index)
{
  const int occupancy = problem->cells->settings.model->code->occupancy;
  const double *copy = cell_copy(problem, state, index);
  ms_transfer_to_points(&problem->transfer, copy ? copy : ms_cells_values(&state->cells, occupancy),
                        ms_cells_values(&state->tension.points, index));
}

static bool is_listed(int index, int count, const int *list)
{
  for (int i = 0; i < count; i++)
    if (list[i] == index)
      return true;
  return false;
}

void ms_exchange_slow_states(const ms_problem *problem, ms_state *state, bool all)
{
  const ms_model_tension *split = problem->tension->split;

  for (int i = 0; i < problem->tension->settings.model->code->state_count; i++)
    if (all ? !is_listed(i, split->fast_count, split->fast)
            : is_listed(i, split->slow_count, split->slow))
      to_points(problem, state, i);
  if (all)
    ms_transfer_to_points(&problem->transfer, ms_cells_calcium(problem->cells, &state->cells),
                          state->tension.points.calcium);
}

void ms_exchange_share(const ms_problem *problem, ms_state *state)
{
  if (!problem->tension)
    return;
  ms_exchange_slow_states(problem, state, true);
  for (int i = 0; i < problem->tension->split->fast_count; i++)
    to_points(problem, state, problem->tension->split->fast[i]);
  ms_tension_refresh(problem->tension, &state->tension);
}

void ms_exchange_feedback(const ms_problem *problem, ms_state *state)
{
  if (!problem->tension || !ms_problem_deforms(problem))
    return;
  const ms_model_tension *split = problem->tension->split;
  const ms_cells_state *points = &state->tension.points;
  ms_tension_guide(problem->tension, problem->cells);
  ms_transfer_to_nodes(&problem->transfer, points->stretch, state->cells.stretch);
  ms_transfer_to_nodes(&problem->transfer, points->stretch_rate, state->cells.stretch_rate);
  if (problem->cells->stretch_moves)
    ms_transfer_to_nodes(&problem->transfer, points->stretch_bend, state->cells.stretch_bend);
  for (int i = 0; i < split->fast_count; i++)
    ms_transfer_to_nodes(&problem->transfer, ms_cells_values(points, split->fast[i]),
                         cell_copy(problem, state, split->fast[i]));
}
