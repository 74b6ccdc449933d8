#include "splitting/control.h"

#include "splitting/exchange.h"
#include "splitting/stages.h"

/* The bounds on the ratio of an adaptive step to the last, and the usual factor of safety. */
static const double most_growth = 2, most_shrinkage = 0.2, safety = 0.85;
/* The stretch may truly jump, as when a load is released. So a few steps of the least length, in
 * ms, may pass whatever their error. */
static const double least_step = 1e-3;
enum { MOST_FORCED_STEPS = 20, MOST_SWINGS = 3 };

/* A step in time, or in the fraction of the preload. */
typedef struct {
  double from, length;
  bool is_preload;
  int cuts;                 /* the halvings that have led to this length */
  ms_step_control *control; /* NULL unless the step is adaptive */
} trial_step;

/* Only Newton's failure is mended by a shorter step. Without that method, a copy of the state would
 * cost as much as the diffusion, and serve only the last file of a failed run. */
static bool can_undo(const ms_problem *problem)
{
  return !problem->conduction || ms_problem_uses_newton(problem);
}

void ms_control_undo(const ms_stepper *stepper, double from)
{
  *stepper->state->time = from;
  stepper->state->is_spoilt = !can_undo(stepper->problem);
  if (can_undo(stepper->problem))
    ms_state_restore(&stepper->state->table);
}

/* If a solved step's error is e tolerances, the next is shorter by the factor e^(1 / (order + 1)).
 * `*retry` becomes the length to try in its place, or stays 0 if it is accepted. */
static ms_status judge(const ms_stepper *stepper, const trial_step *step, double *retry)
{
  const ms_problem *problem = stepper->problem;
  ms_step_control *control = step->control;
  const double dt = step->length;
  /* Aim just short of a valve's event; the step after that then switches the valve at its start. */
  const double to_valve = stepper->valve_fraction * dt;
  if (stepper->valve_fraction < 1 && stepper->valve_fraction > 0.1 &&
      to_valve > fmax(0.02 * control->proposed_dt, least_step)) {
    *retry = 0.97 * to_valve;
    return MS_OK;
  }
  int order;
  const double error =
      problem->splitting->estimate->error(stepper, dt, &order) / problem->clock.tolerance;
  const double best = dt * fmax(safety * pow(error, -1.0 / (order + 1)), most_shrinkage);
  const double reachable = fmin(best, fmax(most_growth * dt, control->proposed_dt));
  control->proposed_dt = fmin(fmax(reachable, least_step), problem->clock.longest_dt);
  /* A step can be past the update's limit of stability and still meet a loose tolerance. */
  if (ms_tension_most_swings(problem->tension, &stepper->state->tension) > MOST_SWINGS)
    control->proposed_dt = fmax(fmin(control->proposed_dt, dt / 2), least_step);
  const bool can_shrink = dt > 1.01 * least_step;
  *retry = error > 1 && can_shrink ? control->proposed_dt : 0;
  if (error <= 1)
    control->forced_steps = 0;
  else if (!can_shrink)
    control->forced_steps++;
  if (control->forced_steps > MOST_FORCED_STEPS)
    return ms_fail(MS_ERROR_NUMERICAL,
                   "at t = %.10g ms: no step down to %g ms meets time.tolerance; the stretch "
                   "jumps, or the update is unstable",
                   step->from, least_step);
  return MS_OK;
}

/* For a step that failed: returns the failure, or else sets `*retry` to half the step. */
static ms_status halve(const ms_stepper *stepper, trial_step *step, ms_status failure,
                       double *retry)
{
  if (step->is_preload)
    failure =
        ms_error_prefix(failure, "in filling the ventricles from %.4g to %.4g %% of their pressure",
                        100 * step->from, 100 * (step->from + step->length));
  else
    failure = ms_error_prefix(failure, "in the step of %g ms from t = %.10g ms", step->length,
                              step->from);
  const bool can_shrink =
      step->control ? step->length > least_step : step->cuts < stepper->problem->clock.most_cuts;
  if (!stepper->worth_cutting || !can_shrink)
    return failure;
  ms_notify(stepper->observer, "%s. Halving the step.", ms_error_message(failure));
  ms_error_free(failure);
  ms_ranks_recover(stepper->problem->ranks);
  stepper->statistics->cut_steps++;
  step->cuts++;
  *retry = step->length / 2;
  if (step->control)
    step->control->proposed_dt = *retry;
  return MS_OK;
}

static ms_status attempt(ms_stepper *stepper, trial_step *step, double *retry)
{
  const ms_problem *problem = stepper->problem;
  stepper->worth_cutting = false;
  stepper->valve_fraction = 1;
  ms_exchange_phase(problem, stepper->state);
  ms_status status;
  if (step->is_preload)
    status = ms_stage_preload(stepper, step->from, step->length);
  else
    status = problem->splitting->advance(stepper, step->from, step->length);
  status = ms_ranks_agree(problem->ranks, status);
  if (status)
    return halve(stepper, step, status, retry);
  return step->control ? judge(stepper, step, retry) : MS_OK;
}

/* The one loop that retries: it undoes and shortens the step until that is accepted. */
static ms_status take(ms_stepper *stepper, trial_step *step)
{
  const double time = *stepper->state->time;
  if (can_undo(stepper->problem))
    ms_state_save(&stepper->state->table);
  for (;;) {
    double retry = 0;
    const ms_status status = attempt(stepper, step, &retry);
    if (!status && retry == 0)
      break;
    ms_control_undo(stepper, time);
    MS_TRY(status);
    stepper->statistics->rejected_steps += step->control != NULL;
    step->length = retry;
  }
  if (!step->is_preload) {
    *stepper->state->time = step->from + step->length;
    stepper->statistics->steps++;
  }
  return MS_OK;
}

/* Covers the whole interval. Each halving leaves a second half to be taken, the shortest first. */
static ms_status take_all(ms_stepper *stepper, const trial_step *whole)
{
  trial_step half = *whole;
  MS_TRY(take(stepper, &half));
  for (; half.cuts > whole->cuts; half.cuts--, half.length *= 2) {
    half.from = whole->from + half.length;
    MS_TRY(take_all(stepper, &half));
  }
  return MS_OK;
}

ms_status ms_control_advance(ms_stepper *stepper, double dt)
{
  return take_all(stepper, &(trial_step){.from = *stepper->state->time, .length = dt});
}

ms_status ms_control_preload(ms_stepper *stepper, double from, double increment)
{
  return take_all(stepper, &(trial_step){.from = from, .length = increment, .is_preload = true});
}

/* Times are products, not sums, so that they do not drift. */
static ms_status even_step(const ms_step_control *control, ms_stepper *stepper)
{
  const double dt = stepper->problem->clock.dt;
  const long steps = 1 + (long)floor(*stepper->state->time / dt + 1e-6);
  const double next = steps >= ms_time_parts(control->end, dt) ? control->end : (double)steps * dt;
  MS_TRY(ms_control_advance(stepper, next - *stepper->state->time));
  *stepper->state->time = next;
  return MS_OK;
}

/* The first of the end, an output time, a pulse's edge, and an event under two steps away. */
static double next_landing(const ms_step_control *control, const ms_problem *problem, double time,
                           double step)
{
  double landing = fmin(control->end, ms_problem_next_edge(problem, time));
  landing = fmin(landing, ms_events_next(problem->events, time, fmin(time + 2 * step, landing)));
  for (int i = 0; i < MS_COUNT(control->output_intervals); i++) {
    const double interval = control->output_intervals[i];
    if (interval > 0)
      landing = fmin(landing, interval * (floor((time + MS_TIME_RESOLUTION) / interval) + 1));
  }
  return landing > control->end - MS_TIME_RESOLUTION ? control->end : landing;
}

static ms_status adaptive_step(ms_step_control *control, ms_stepper *stepper)
{
  const ms_problem *problem = stepper->problem;
  const double time = *stepper->state->time;
  if (control->proposed_dt == 0)
    control->proposed_dt = fmin(problem->clock.dt, problem->clock.longest_dt);
  const double longest = fmin(control->proposed_dt,
                              problem->splitting->estimate->longest_step(problem, stepper->state));
  const double landing = next_landing(control, problem, time, longest);
  /* Equal steps up to the landing leave no tiny last one. */
  trial_step step = {.from = time,
                     .length = (landing - time) / (double)ms_time_parts(landing - time, longest),
                     .control = control};
  MS_TRY(take(stepper, &step));
  if (step.length == landing - time)
    *stepper->state->time = landing;
  return MS_OK;
}

ms_status ms_control_step(ms_step_control *control, ms_stepper *stepper)
{
  return stepper->problem->clock.tolerance > 0 ? adaptive_step(control, stepper)
                                               : even_step(control, stepper);
}
