#include "splitting/exchange.h"

#include "base/text.h"
#include "bidomain/moving.h"

int ms_exchange_row(const ms_problem *problem, int index)
{
  const ms_model *code = problem->cells->settings.model->code;
  const char *name = problem->tension->settings.model->code->states[index].name;
  for (int i = code->state_count - code->tension_state_count; i < code->state_count; i++)
    if (ms_text_equal(code->states[i].name, name))
      return i;
  return code->occupancy;
}

/* Values of cells at quadrature points pass through the nodes, unless the tension is there too. */
void ms_exchange_from_cells(const ms_problem *problem, const double *at_cells, double *at_points)
{
  const ms_quadrature_space *quadrature = problem->transfer.same_count ? NULL : problem->quadrature;
  if (quadrature)
    ms_quadrature_space_average(quadrature, at_cells, quadrature->at_nodes);
  ms_transfer_to_points(&problem->transfer, quadrature ? quadrature->at_nodes : at_cells,
                        at_points);
}

void ms_exchange_to_cells(const ms_problem *problem, const double *at_points, double *at_cells)
{
  const ms_quadrature_space *quadrature = problem->transfer.same_count ? NULL : problem->quadrature;
  ms_transfer_to_nodes(&problem->transfer, at_points, quadrature ? quadrature->at_nodes : at_cells);
  if (quadrature)
    ms_matrix_apply(&quadrature->spread, quadrature->at_nodes, at_cells);
}

static void to_points(const ms_problem *problem, ms_state *state, int index)
{
  ms_exchange_from_cells(problem, ms_cells_values(&state->cells, ms_exchange_row(problem, index)),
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
    ms_exchange_from_cells(problem, ms_cells_calcium(problem->cells, &state->cells),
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

int ms_exchange_fed_count(const ms_problem *problem)
{
  if (!ms_problem_contracts(problem) || problem->cells->settings.ignores_stretch)
    return 0;
  return problem->tension->split->fast_count;
}

unsigned ms_exchange_fed_states(const ms_problem *problem)
{
  unsigned bits = 0;
  for (int i = 0; i < ms_exchange_fed_count(problem); i++) {
    const ms_model *code = problem->cells->settings.model->code;
    const int own = ms_exchange_row(problem, problem->tension->split->fast[i]) -
                    (code->state_count - code->tension_state_count);
    if (own >= 0) /* otherwise it is the membrane's own state */
      bits |= 1U << own;
  }
  return bits;
}

void ms_exchange_feedback(const ms_problem *problem, ms_state *state)
{
  const ms_cells_state *points = &state->tension.points;
  if (!problem->tension && problem->cells && problem->mech)
    ms_exchange_to_cells(problem, state->deformation.stretch, state->cells.stretch);
  if (!ms_problem_contracts(problem))
    return;
  state->cells.path = problem->tension->settings.update->path;
  ms_exchange_to_cells(problem, points->stretch, state->cells.stretch);
  ms_exchange_to_cells(problem, points->stretch_rate, state->cells.stretch_rate);
  if (state->cells.path == MS_PATH_EXTRAPOLATED)
    ms_exchange_to_cells(problem, points->stretch_curvature, state->cells.stretch_curvature);
  for (int i = 0; i < ms_exchange_fed_count(problem); i++) {
    const int fast = problem->tension->split->fast[i];
    ms_exchange_to_cells(problem, ms_cells_values(points, fast),
                         ms_cells_values(&state->cells, ms_exchange_row(problem, fast)));
  }
  if (problem->smoothing) {
    const int row = ms_exchange_row(problem, problem->tension->split->strain);
    ms_smoothing_apply(problem->smoothing, ms_cells_values(&state->cells, row),
                       state->cells.smoothing);
  }
}

void ms_exchange_phase(const ms_problem *problem, ms_state *state)
{
  if (!problem->tension || problem->tension->split->phase < 0 ||
      !problem->circulation.model->has_valves)
    return;
  const ms_phase phase = ms_state_ventricle(problem, state, 0).phase;
  ms_cells_set_phase(&state->cells, phase);
  ms_cells_set_phase(&state->tension.points, phase);
}

ms_status ms_exchange_to_fine_nodes(const ms_problem *problem, const ms_vec3 *vectors, double *fine)
{
  if (problem->overlay)
    return ms_overlay_interpolate(problem->overlay, problem->embedding, problem->image, vectors,
                                  fine);
  return ms_hierarchy_prolong(problem->hierarchy, 3, (const double *)vectors, fine);
}

ms_status ms_exchange_displacement(const ms_problem *problem, const double *unknowns,
                                   double *displacement)
{
  MS_SCRATCH(scratch);
  const ms_vec3 *unloaded = problem->mech->equations.model.mesh->nodes;
  const ms_vec3 *own = (const ms_vec3 *)unknowns;
  ms_vec3 *coarse;
  MS_NEW(&scratch, coarse, problem->image->node_count);
  for (int n = 0; n < problem->image->node_count; n++)
    coarse[n] = ms_vec3_add(own[n], 1, ms_vec3_subtract(unloaded[n], problem->image->nodes[n]));
  return ms_exchange_to_fine_nodes(problem, coarse, displacement);
}

ms_status ms_exchange_motion(const ms_problem *problem, ms_state *state)
{
  if (!problem->conduction || !problem->conduction->moving)
    return MS_OK;
  ms_moving_note(problem->conduction, &state->potentials);
  MS_TRY(ms_exchange_displacement(problem, state->deformation.unknowns,
                                  state->potentials.displacement));
  return ms_exchange_to_fine_nodes(problem, (const ms_vec3 *)state->deformation.rate,
                                   state->potentials.velocity);
}
