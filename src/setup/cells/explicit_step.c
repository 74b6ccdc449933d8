/* The step of a cell integrator that cannot choose its own, judged by trial beats of one cell. */
#include "cell/trial.h"
#include "setup/cells.h"

/* Errors of a trial beat: allowed to a step that is chosen, or advised; and of an unstable one. */
static const double chosen_error = 0.003, fair_error = 0.02, gross_error = 0.2;
static const double fair_overshoot = 0.08, gross_overshoot = 0.15; /* of the beat's height */
static const double quiet_ratio = 10; /* of a quiet cell's longest step to another's */
static const double steps[] = {0.5,   0.2,   0.1,   0.05, 0.02, 0.01,
                               0.005, 0.002, 0.001, 5e-4, 2e-4, 1e-4};

typedef struct {
  const ms_cells_settings *cells;
  const ms_cell_model *model;
  ms_trial reference;
  double allowed_overshoot;
} trial_setup;

/* Turns a numerical failure into `*failed`. */
static ms_status tolerate(ms_status status, bool *failed)
{
  *failed = status != MS_OK;
  if (status && ms_error_kind_of(status) != MS_ERROR_NUMERICAL)
    return status;
  ms_error_free(status);
  return MS_OK;
}

static ms_status error_at(const trial_setup *j, double step, double *error)
{
  ms_trial trial;
  bool failed;
  MS_TRY(tolerate(ms_trial_beat(j->model, j->cells->integrator, step, &trial), &failed));
  *error = failed ? INFINITY : ms_trial_error(&trial, &j->reference);
  /* A brief overshoot hardly moves the mean, so past its limit it counts as a gross error. */
  if (!failed && ms_trial_overshoot(&trial, &j->reference) > j->allowed_overshoot)
    *error = fmax(*error, 2 * gross_error);
  return MS_OK;
}

/* The longest round step up to `longest` that is accurate enough, or else the shortest tried. */
static ms_status find_step(const trial_setup *j, double longest, double allowed, double *step,
                           double *error)
{
  *step = longest;
  MS_TRY(error_at(j, *step, error));
  for (int i = 0; i < MS_COUNT(steps) && *error > allowed; i++) {
    *step = fmin(*step, steps[i]);
    if (*step < longest)
      MS_TRY(error_at(j, *step, error));
  }
  return MS_OK;
}

static ms_status choose_step(ms_simulation *simulation, const trial_setup *j, double longest)
{
  double step, error;
  MS_TRY(find_step(j, longest, chosen_error, &step, &error));
  if (step == longest && error <= chosen_error)
    return MS_OK;
  ms_notify(simulation->observer,
            "%s takes steps of %g ms instead of %g, which puts a trial beat of %s within %.2g %%. "
            "To choose for yourself, set cell.step or time.ep_dt.",
            j->cells->integrator->scheme.name, step, longest, j->model->code->scheme.name,
            100 * error);
  simulation->problem.cells->settings.step = step;
  return ms_case_resolve(simulation->settings, "cell.step", step);
}

static ms_status review_step(const ms_simulation *simulation, const trial_setup *j, double given)
{
  double step, error;
  MS_TRY(error_at(j, given, &error));
  if (error <= gross_error)
    return MS_OK;
  const char *fault = isinf(error) ? "blows up" : "comes out grossly wrong";
  trial_setup strict = *j;
  strict.allowed_overshoot = fair_overshoot;
  MS_TRY(find_step(&strict, given, fair_error, &step, &error));
  if (error <= fair_error)
    ms_notify(simulation->observer,
              "Steps of %g ms are past the stability limit of %s: a trial beat of %s %s. "
              "cell.step or time.ep_dt = %g ms would do.",
              given, j->cells->integrator->scheme.name, j->model->code->scheme.name, fault, step);
  else
    ms_notify(simulation->observer,
              "This model is too stiff for %s at any step down to %g ms. cell.integrator = sdirk3 "
              "would do.",
              j->cells->integrator->scheme.name, step);
  return MS_OK;
}

ms_status ms_setup_explicit_step(ms_simulation *simulation)
{
  ms_cells *cells = simulation->problem.cells;
  if (!cells->settings.integrator->fixed_order || simulation->problem.splitting->is_fully_implicit)
    return MS_OK;
  ms_case *settings = simulation->settings;
  const bool is_staged = ms_problem_is_unsplit(&simulation->problem);
  const bool has_own = !is_staged && ms_case_given(settings, "cell.step");
  const double own = has_own ? ms_case_number(settings, "cell.step") : NAN;
  if (own < 1e-6)
    return ms_case_fail(settings, "cell.step", "the shortest is 1e-6 ms; check the unit");
  const bool is_given = own > 0 || is_staged || ms_case_given(settings, "time.ep_dt");
  double step = fmin(own, ms_problem_longest_ep_step(&simulation->problem));
  cells->settings.step = own > 0 ? own : 0;
  for (int g = 0; g < cells->groups.count; g++) {
    trial_setup j = {.cells = &cells->settings,
                     .model = cells->groups.items[g].model,
                     .allowed_overshoot = gross_overshoot};
    bool failed;
    MS_TRY(tolerate(ms_trial_beat(j.model, &ms_integrator_sdirk3, 1, &j.reference), &failed));
    if (failed)
      return MS_OK; /* the model itself is at fault, and the run will say where */
    if (is_given)
      MS_TRY(review_step(simulation, &j, step));
    else
      MS_TRY(choose_step(simulation, &j, step));
    if (cells->settings.step > 0)
      step = fmin(cells->settings.step, step);
  }
  cells->settings.quiet_step = quiet_ratio * step;
  return MS_OK;
}
