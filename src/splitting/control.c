#include "splitting/control.h"

#include "splitting/exchange.h"
#include "splitting/monolithic/monolithic.h"

static const double most_growth = 2, most_shrinkage = 0.2, safety = 0.85;
/* The stretch may truly jump, as when a load is released. So a few steps of the least length, in
 * ms, may pass whatever their error. */
static const double least_step = 1e-3;
enum { MOST_FORCED_STEPS = 20, MOST_SWINGS = 3 };

/* Times are products, not sums, so that they do not drift. */
static ms_status even_step(ms_step_control *control, ms_stepper *stepper)
{
  const ms_clock *clock = &stepper->problem->clock;
  const long steps = 1 + (long)floor(*stepper->state->time / clock->dt + 1e-6);
  const double next =
      steps >= ms_time_parts(clock->end, clock->dt) ? clock->end : (double)steps * clock->dt;
  MS_TRY(ms_splitting_step(control->splitting, stepper, next - *stepper->state->time));
  *stepper->state->time = next;
  return MS_OK;
}

/* The end, an output time, the edge of a pulse, or an event that is under two steps away. */
static double next_landing(const ms_step_control *control, const ms_problem *problem, double time,
                           double step)
{
  double landing = fmin(problem->clock.end, ms_problem_next_edge(problem, time));
  landing = fmin(landing, ms_events_next(problem->events, time, fmin(time + 2 * step, landing)));
  for (int i = 0; i < MS_COUNT(control->output_intervals); i++) {
    const double interval = control->output_intervals[i];
    if (interval > 0)
      landing = fmin(landing, interval * (floor((time + MS_TIME_RESOLUTION) / interval) + 1));
  }
  return landing > problem->clock.end - MS_TIME_RESOLUTION ? problem->clock.end : landing;
}

static int order_of(const ms_step_control *control, const ms_problem *problem)
{
  if (problem->monolithic.order)
    return 1; /* that of its estimate */
  const int update = problem->tension ? problem->tension->settings.update->order : 2;
  const bool splits = problem->conduction || problem->preload_steps;
  return splits && control->splitting->order < update ? control->splitting->order : update;
}

/* How far the stretch ended from its extrapolation of the method's order, as a root mean square. */
static double stretch_error(const ms_stepper *stepper, int order, double dt)
{
  const ms_state *state = stepper->state;
  const ms_problem *problem = stepper->problem;
  if (state->monolithic)
    return ms_monolithic_error(problem, state);
  const int count = problem->tension->settings.count;
  const double *old_rate = ms_state_saved(&state->table, state->tension.rate);
  const double *old_curvature = ms_state_saved(&state->table, state->tension.curvature);
  const double span = dt + *ms_state_saved(&state->table, state->tension.last_step);
  double sum = 0;
  for (int p = 0; p < count; p++) {
    const double miss =
        dt * (state->tension.rate[p] - old_rate[p] - (order > 1 ? span * old_curvature[p] : 0));
    sum += miss * miss;
  }
  return sqrt(ms_ranks_sum(problem->ranks, sum) / ms_ranks_sum(problem->ranks, count));
}

/* Tries one step. `*retry` becomes the shorter step to try instead, or 0 if this one stands. */
static ms_status attempt(ms_step_control *control, ms_stepper *stepper, double dt, double *retry)
{
  const ms_clock *clock = &stepper->problem->clock;
  const double time = *stepper->state->time;
  const int order = order_of(control, stepper->problem);
  stepper->worth_cutting = false;
  stepper->valve_fraction = 1;
  ms_exchange_phase(stepper->problem, stepper->state);
  const ms_status status =
      ms_ranks_agree(stepper->problem->ranks, control->splitting->advance(stepper, time, dt));
  if (status && (!stepper->worth_cutting || dt <= least_step))
    return ms_error_prefix(status, "in the step of %g ms from t = %.10g ms", dt, time);
  if (status) {
    ms_notify(stepper->observer, "in the step of %g ms from t = %.10g ms: %s. Halving the step.",
              dt, time, ms_error_message(status));
    ms_error_free(status);
    ms_ranks_recover(stepper->problem->ranks);
    stepper->statistics->cut_steps++;
    *retry = control->wish = dt / 2;
    return MS_OK;
  }
  /* Aim just short of a valve's event; the step after that then switches the valve at its start. */
  const double to_valve = stepper->valve_fraction * dt;
  if (stepper->valve_fraction < 1 && stepper->valve_fraction > 0.1 &&
      to_valve > fmax(0.02 * control->wish, least_step)) {
    *retry = 0.97 * to_valve;
    return MS_OK;
  }
  const double error = stretch_error(stepper, order, dt) / clock->tolerance;
  const double best = dt * fmax(safety * pow(error, -1.0 / (order + 1)), most_shrinkage);
  control->wish =
      fmin(fmax(fmin(best, fmax(most_growth * dt, control->wish)), least_step), clock->longest_dt);
  /* A step can be past the update's limit of stability and still meet a loose tolerance. */
  if (ms_tension_most_swings(stepper->problem->tension, &stepper->state->tension) > MOST_SWINGS)
    control->wish = fmax(fmin(control->wish, dt / 2), least_step);
  const bool can_shrink = dt > 1.01 * least_step;
  *retry = error > 1 && can_shrink ? control->wish : 0;
  control->forced_steps = error <= 1 ? 0 : control->forced_steps + !can_shrink;
  if (control->forced_steps > MOST_FORCED_STEPS)
    return ms_fail(MS_ERROR_NUMERICAL,
                   "at t = %.10g ms: no step down to %g ms meets time.tolerance; the stretch "
                   "jumps, or the update is unstable",
                   time, least_step);
  return MS_OK;
}

/* The extrapolation distrusts a sudden leap. A monolithic step must also resolve the upstroke that
 * a stimulus is about to start. */
static double longest_after_last(const ms_problem *problem, const ms_state *state)
{
  const double last = state->monolithic ? *state->monolithic->last_step : *state->tension.last_step;
  double longest = last > 0 ? (state->monolithic ? 2 : 4) * last : INFINITY;
  if (state->monolithic && ms_problem_is_stimulated(problem, *state->time))
    longest = fmin(longest, problem->clock.ep_dt);
  return longest;
}

static ms_status adaptive_step(ms_step_control *control, ms_stepper *stepper)
{
  ms_state *state = stepper->state;
  const double time = *state->time;
  control->wish = control->wish > 0
                      ? control->wish
                      : fmin(stepper->problem->clock.dt, stepper->problem->clock.longest_dt);
  /* Even steps up to the landing leave no sliver. */
  const double longest = fmin(control->wish, longest_after_last(stepper->problem, state));
  const double landing = next_landing(control, stepper->problem, time, longest);
  const long parts = ms_time_parts(landing - time, longest);
  double dt = (landing - time) / (double)parts, retry = 0;
  ms_state_save(&state->table);
  for (bool lands = parts == 1;; lands = false, dt = retry) {
    const ms_status status = attempt(control, stepper, dt, &retry);
    if (!status && retry == 0) {
      *state->time = lands ? landing : time + dt;
      stepper->statistics->steps++;
      return MS_OK;
    }
    ms_state_restore(&state->table);
    MS_TRY(status);
    stepper->statistics->rejected_steps++;
  }
}

ms_status ms_control_step(ms_step_control *control, ms_stepper *stepper)
{
  return stepper->problem->clock.tolerance > 0 ? adaptive_step(control, stepper)
                                               : even_step(control, stepper);
}
