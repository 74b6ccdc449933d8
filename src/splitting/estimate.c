/* The error of a splitting's step, from how far the stretch ends from its extrapolation. */
#include "splitting/state.h"

/* One cell has no splitting but that of its tension from its stretch. */
static int order_of(const ms_problem *problem)
{
  const int update = problem->tension->settings.update->order, own = problem->splitting->order;
  const bool splits = problem->conduction || problem->circulation.model->has_valves;
  return splits && own < update ? own : update;
}

/* The root mean square over the tension's points. */
static double stretch_error(const ms_stepper *stepper, double dt, int *order)
{
  const ms_state *state = stepper->state;
  const ms_problem *problem = stepper->problem;
  const int count = problem->tension->settings.count;
  const double *old_rate = ms_state_saved(&state->table, state->tension.rate);
  const double *old_curvature = ms_state_saved(&state->table, state->tension.curvature);
  const double span = dt + *ms_state_saved(&state->table, state->tension.last_step);
  double sum = 0;
  *order = order_of(problem);
  for (int p = 0; p < count; p++) {
    const double miss =
        dt * (state->tension.rate[p] - old_rate[p] - (*order > 1 ? span * old_curvature[p] : 0));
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
