/* The largest amplification factor of one step, linearised about states along a run.
 *
 * What is perturbed is the loop that an update closes: the stretch, its history and the fast
 * states, alike at every point. The membrane is left out, since its upstroke amplifies by nature.
 */
#include <gsl/gsl_eigen.h>

#include "base/interrupt.h"
#include "base/vector.h"
#include "splitting/control.h"
#include "splitting/exchange.h"
#include "splitting/start.h"
#include "study/runs.h"

enum { SAMPLES = 40, MOST_VARIABLES = 3 + MS_MAX_FAST_STATES };

static const double perturbation = 1e-5; /* in stretch */
/* The true motion has a mode of slow creep, whose factor is near one and can pass it a little. */
static const double most_true_growth = 0.02; /* per ms */

typedef struct {
  ms_simulation *simulation;
  ms_problem stable; /* the same problem with the update `grl`, for the same state */
  ms_stepper stepper;
  ms_statistics statistics;
  double dt;
  int count;
  double *values[MOST_VARIABLES], perturbations[MOST_VARIABLES];
} probe;

static void choose_variables(probe *p)
{
  const ms_tension *tension = p->simulation->problem.tension;
  const ms_tension_state *state = &p->simulation->state.tension;
  double *const history[] = {state->stretch, state->rate, state->curvature};
  for (p->count = 0; p->count < MS_COUNT(history); p->count++) {
    p->values[p->count] = history[p->count];
    p->perturbations[p->count] = perturbation / pow(p->dt, p->count);
  }
  for (int i = 0; i < tension->split->fast_count; i++, p->count++) {
    p->values[p->count] = ms_cells_values(&state->points, tension->split->fast[i]);
    p->perturbations[p->count] =
        1e-3 * tension->settings.model->code->states[tension->split->fast[i]].nominal;
  }
}

/* One side of a central difference: a step from the saved state, with one variable perturbed. Adds
 * half of each variable's mean over the tissue, in its own perturbations, to `column`. */
static ms_status step_perturbed(probe *p, int variable, double sign, double *column)
{
  const ms_problem *problem = &p->simulation->problem;
  ms_state *state = &p->simulation->state;
  const int points = problem->tension->settings.count;
  for (int point = 0; point < points; point++)
    p->values[variable][point] += sign * p->perturbations[variable];
  *state->tension.last_step = p->dt;
  ms_tension_refresh(problem->tension, &state->tension);
  ms_exchange_feedback(problem, state);
  const ms_status status = problem->splitting->advance(&p->stepper, *state->time, p->dt);
  for (int i = 0; i < p->count; i++)
    column[i] += sign / 2 *
                 ms_vector_dot((size_t)points, p->simulation->point_shares, p->values[i]) /
                 p->perturbations[i];
  ms_state_restore(&state->table);
  return status;
}

static ms_status spectral_radius(int count, double *matrix, double *radius)
{
  double values[2 * MOST_VARIABLES];
  gsl_matrix_view view = gsl_matrix_view_array(matrix, (size_t)count, (size_t)count);
  gsl_vector_complex_view spectrum = gsl_vector_complex_view_array(values, (size_t)count);
  gsl_eigen_nonsymm_workspace *work = gsl_eigen_nonsymm_alloc((size_t)count);
  if (!work)
    return ms_fail_memory();
  gsl_eigen_nonsymm_params(0, 1, work);
  const int failed = gsl_eigen_nonsymm(&view.matrix, &spectrum.vector, work);
  gsl_eigen_nonsymm_free(work);
  *radius = 0;
  for (int i = 0; !failed && i < count; i++)
    *radius = fmax(*radius, hypot(values[2 * i], values[2 * i + 1]));
  return failed ? ms_fail(MS_ERROR_NUMERICAL, "its eigenvalues could not be found") : MS_OK;
}

/* The spectral radius of the step's Jacobian. */
static ms_status amplification(probe *p, double *factor)
{
  double transpose[MOST_VARIABLES * MOST_VARIABLES] = {0};
  ms_state_save(&p->simulation->state.table);
  for (int j = 0; j < p->count; j++)
    for (int sign = -1; sign <= 1; sign += 2)
      MS_TRY(step_perturbed(p, j, sign, &transpose[j * p->count]));
  return spectral_radius(p->count, transpose, factor);
}

static ms_status create_stable_problem(ms_pool *pool, probe *p)
{
  p->stable = p->simulation->problem;
  ms_tension_settings settings = p->stable.tension->settings;
  settings.update = ms_tension_update_named("grl");
  return ms_tension_create(pool, &settings, &p->stable.tension);
}

/* The states to linearise about come from the stable problem, at the case's own step. */
static ms_status advance_to(probe *p, double until)
{
  ms_state *state = &p->simulation->state;
  const long steps = ms_time_parts(until - *state->time, p->stable.clock.dt);
  const double dt = (until - *state->time) / (double)steps;
  ms_stepper stepper = p->stepper;
  stepper.problem = &p->stable;
  ms_tension_refresh(p->stable.tension, &state->tension);
  ms_exchange_feedback(&p->stable, state);
  for (long i = 0; i < steps; i++)
    MS_TRY(ms_control_advance(&stepper, dt));
  ms_exchange_slow_states(&p->stable, state, true);
  return MS_OK;
}

static ms_status sample_run(probe *p, ms_study_run *run, const ms_observer *observer,
                            double *largest, double *when)
{
  static const char *const names[] = {"t_ms", "amplification"};
  run->traces = (ms_table){.pool = &run->pool, .column_count = 2, .names = names};
  for (int i = 1; i <= SAMPLES; i++) {
    const double time = p->simulation->problem.clock.end * i / SAMPLES;
    double factor = 0;
    if (!observer->progress(observer->context, time, 0, ""))
      return ms_fail_interrupted();
    MS_TRY(advance_to(p, time));
    const ms_status status = amplification(p, &factor);
    /* Once a step is known to be unstable, one that cannot even be taken adds nothing. */
    if (status && ms_error_kind_of(status) == MS_ERROR_NUMERICAL &&
        *largest > exp(most_true_growth * p->dt)) {
      ms_error_free(status);
      continue;
    }
    MS_TRY(ms_error_prefix(status, "a step from t = %g ms", time));
    MS_TRY(ms_table_add(&run->traces, (const double[]){time, factor}));
    if (factor > *largest)
      *when = time;
    *largest = fmax(*largest, factor);
  }
  return MS_OK;
}

static ms_status probe_run(const ms_study *study, ms_study_run *run, const ms_observer *observer)
{
  MS_SCRATCH(scratch);
  const double start = ms_machine_seconds();
  double largest = 0, when = 0;
  const ms_observer own = {.notice = ms_notices_add, .context = &run->notices};
  probe p = {.dt = run->rung};
  MS_TRY(ms_simulation_create(&scratch, run->settings, NULL, &p.simulation));
  MS_TRY(ms_simulation_unload(p.simulation));
  p.stepper = (ms_stepper){.problem = &p.simulation->problem,
                           .state = &p.simulation->state,
                           .statistics = &p.statistics,
                           .observer = &own,
                           .prepacing = study->prepacing};
  MS_TRY(create_stable_problem(&scratch, &p));
  choose_variables(&p);
  MS_TRY(ms_splitting_start(&p.stepper));
  MS_TRY(sample_run(&p, run, observer, &largest, &when));
  run->status = largest > exp(most_true_growth * p.dt) ? "unstable" : "stable";
  run->summary = json_pack("{s:f,s:f,s:f}", "wall_s", ms_machine_seconds() - start, "amplification",
                           largest, "at_ms", when);
  return MS_OK;
}

/* A run keeps nothing until its end, so a signal may stop it anywhere. */
static ms_status execute(ms_study *study, ms_study_run *run, const ms_observer *observer)
{
  ms_interrupt_allow(true);
  const ms_status status = probe_run(study, run, observer);
  ms_interrupt_allow(false);
  return status;
}

static void finish_row(const ms_study *study, const ms_study_run *run, const json_t *previous,
                       json_t *row)
{
  (void)study, (void)previous;
  ms_json_put(row, "dt", run->rung);
  ms_study_copy_number(run, "amplification", row);
  ms_study_copy_number(run, "at_ms", row);
}

/* Differences of steps need the steps solved far more exactly than the perturbation. */
static ms_status add_run(ms_study *study, int combination, double dt)
{
  ms_study_run *run;
  MS_TRY(ms_study_add_run(study, combination, dt, NULL, &run));
  if (!ms_case_has(run->settings, "tension.model") ||
      !ms_case_scheme(run->settings, "mechanics.law"))
    return ms_fail(MS_ERROR_INPUT,
                   "%s: stability is that of the loop between tension and stretch, so it needs a "
                   "tension.model and a mechanics.law",
                   run->settings->source);
  if (((const ms_splitting *)ms_case_scheme(run->settings, "splitting.scheme"))->is_unsplit)
    return ms_case_fail(run->settings, "splitting.scheme",
                        "stability is that of a tension.update, and this scheme uses none");
  MS_TRY(ms_case_assign(run->settings, "cell.integrator", "sdirk3", MS_PLACE_STUDY, NULL));
  MS_TRY(ms_study_set_number(run, "cell.tolerance", 1e-8));
  MS_TRY(ms_study_set_number(run, "mechanics.tolerance", 1e-10));
  MS_TRY(ms_study_set_number(run, "mechanics.max_iterations", 50));
  return ms_study_set_number(run, "mechanics.absolute_tolerance", 1e-10);
}

ms_status ms_study_stability(const ms_study_request *request)
{
  ms_study study;
  MS_TRY(ms_study_create(request, "stability", &study));
  study.execute = execute;
  study.finish_row = finish_row;
  for (int k = 0; k < ms_study_combinations(&study); k++)
    for (int i = 0; i < request->ladder.count; i++)
      MS_TRY(add_run(&study, k, request->ladder.items[i]));
  MS_TRY(ms_study_execute(&study));
  return ms_study_finish(&study);
}
