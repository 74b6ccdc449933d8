#include "run/checks/coupling.h"

#include "base/text.h"

static const double doubtful_error = 0.05, gross_error = 0.2;
/* The strongest muscle gives 1,000 kPa, and a model that is stretched at once 100 times that. */
static const double impossible_tension = 1e6, usual_tension = 100; /* kPa */
/* Nor can the error be this many times the larger of the true tension and the usual one. */
static const double impossible_error = 10;

ms_status ms_coupling_create(ms_simulation *simulation, ms_coupling *coupling)
{
  const ms_problem *problem = &simulation->problem;
  if (!ms_problem_contracts(problem))
    return MS_OK;
  return problem->mech ? ms_defect_create(simulation, &coupling->defect)
                       : ms_companion_create(simulation, &coupling->companion);
}

ms_coupling_error ms_coupling_worst(const ms_coupling *coupling)
{
  if (coupling->companion)
    return ms_companion_error(coupling->companion);
  return coupling->defect ? ms_defect_error(coupling->defect) : (ms_coupling_error){.size = NAN};
}

static ms_phrase name_method(const ms_problem *problem)
{
  const bool is_unsplit = ms_problem_is_unsplit(problem);
  const ms_scheme *blamed =
      is_unsplit ? &problem->splitting->scheme : &problem->tension->settings.update->scheme;
  ms_phrase method = {""};
  ms_text_append(method.text, sizeof method.text, "the %s '%s'", is_unsplit ? "scheme" : "update",
                 blamed->name);
  return method;
}

static const char *remedy(const ms_problem *problem)
{
  if (problem->clock.tolerance > 0)
    return "Lower time.tolerance or time.max_dt";
  if (ms_problem_is_unsplit(problem))
    return "Shorten time.ep_dt";
  return "Shorten time.dt, set time.tolerance, or choose another tension.update";
}

ms_status ms_coupling_inspect(const ms_simulation *simulation, ms_step_span step,
                              ms_coupling *coupling)
{
  const ms_problem *problem = &simulation->problem;
  double bound = impossible_tension;
  if (!problem->tension)
    return MS_OK;
  if (coupling->defect)
    ms_defect_inspect(simulation, step, coupling->defect);
  if (coupling->companion)
    MS_TRY(ms_companion_inspect(simulation, step, coupling->companion));
  const double tension = ms_tension_largest(problem->tension, &simulation->state.tension);
  if (coupling->companion && tension > usual_tension) {
    const double true_peak = ms_companion_peak_tension(coupling->companion);
    bound = fmin(bound, (1 + impossible_error) * fmax(true_peak, usual_tension));
  }
  if (tension <= bound)
    return MS_OK;
  coupling->has_ended_run = true;
  if (!ms_problem_contracts(problem) || step.to == 0)
    return ms_fail(MS_ERROR_NUMERICAL,
                   "the tension is %.3g kPa, which no muscle gives; check the model's parameters "
                   "and their units",
                   tension);
  return ms_fail(
      MS_ERROR_NUMERICAL,
      "the tension's size has grown to %.3g kPa, so %s is unstable at this step size. %s", tension,
      name_method(problem).text, remedy(problem));
}

ms_status ms_coupling_explain(const ms_simulation *simulation, const ms_coupling *coupling,
                              ms_status failure)
{
  if (ms_error_cause_of(failure) != MS_CAUSE_CELLS ||
      !(ms_coupling_worst(coupling).size > gross_error))
    return failure;
  ms_error_free(failure);
  return ms_fail(MS_ERROR_NUMERICAL,
                 "in the step from t = %.10g ms: %s is unstable at this step size, and has driven "
                 "the cell equations to values that are not finite. %s",
                 *simulation->state.time, name_method(&simulation->problem).text,
                 remedy(&simulation->problem));
}

static const char *detail(const ms_problem *problem, ms_coupling_error error)
{
  const ms_protocol *protocol = &problem->protocol;
  if (problem->clock.tolerance == 0 && protocol->duration > 0 &&
      protocol->duration < problem->clock.dt && error.time > protocol->release_time)
    return ", and the release takes less than one, so the cell feels a slower one";
  return error.swings ? ", so that it swings or overshoots" : "";
}

void ms_coupling_review(const ms_simulation *simulation, const ms_coupling *coupling)
{
  const ms_problem *problem = &simulation->problem;
  const ms_coupling_error error = ms_coupling_worst(coupling);
  if (coupling->companion && ms_companion_failure_time(coupling->companion) >= 0)
    ms_notify(simulation->observer,
              "The step's error could not be measured from t = %.6g ms on, where even short steps "
              "find no solution. Check the result with 'myosplit converge'.",
              ms_companion_failure_time(coupling->companion));
  if (!(error.size > doubtful_error) || coupling->has_ended_run)
    return;
  ms_notify(simulation->observer,
            "At t = %.6g ms the %s is in error by %s%.0f %% of its %s. The steps are too long for "
            "%s%s. %s.",
            error.time, error.is_of_tension ? "tension" : "stretch",
            coupling->companion ? "" : "an estimated ", 100 * error.size,
            error.is_of_tension ? "peak" : "range", name_method(problem).text,
            detail(problem, error), remedy(problem));
}
