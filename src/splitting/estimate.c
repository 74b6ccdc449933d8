/* The error of a splitting's step, from how far the stretch ends from its extrapolation. */
#include "splitting/stages.h"

/* The lower of the update's and the scheme's orders. In one cell only the update counts. */
static int order_of(const ms_problem *problem)
{
  const int update = problem->tension->settings.update->order, own = problem->splitting->order;
  const bool splits = problem->conduction || problem->circulation.model->has_valves;
  return splits && own < update ? own : update;
}

/* The stretch less its extrapolation, along a line for the first order and along a parabola for the
 * second, as a root mean square over the tension's points. */
static double stretch_error(const ms_stepper *stepper, double dt, int *order)
{
  const ms_state *state = stepper->state;
  const ms_problem *problem = stepper->problem;
  const int count = problem->tension->settings.count;
  const double *old_rate = ms_state_entry_of(&state->table, state->tension.rate)->saved;
  const double *old_curvature = ms_state_entry_of(&state->table, state->tension.curvature)->saved;
  const double span = dt + *ms_state_entry_of(&state->table, state->tension.last_step)->saved;
  double sum = 0;
  *order = order_of(problem);
  for (int p = 0; p < count; p++) {
    const double expected = *order > 1 ? span * old_curvature[p] : 0;
    const double miss = dt * (state->tension.rate[p] - old_rate[p] - expected);
    sum += miss * miss;
  }
  return sqrt(ms_ranks_sum(problem->ranks, sum) / ms_ranks_sum(problem->ranks, count));
}

/* An extrapolation cannot be trusted far beyond the step that it stands on. */
static double longest_step(const ms_problem *problem, const ms_state *state)
{
  (void)problem;
  return *state->tension.last_step > 0 ? 4 * *state->tension.last_step : INFINITY;
}

const ms_error_estimate ms_estimate_from_stretch = {stretch_error, longest_step};
