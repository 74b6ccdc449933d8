/* The coupling's error in tissue, from a sample of the points. Both its parts are of the stretch.
 *
 * The bias. The fast states x that the update gave are set against the exact solution of their
 * equations, with frozen rates, along the parabola through the last three stretches. The defect d
 * drives the linear equations of the errors ex and e, in which the fibre works against its own
 * passive stiffness K:
 *
 *     ex <- exp(A dt) ex + d + phi1(A dt) c (e - the last e),    dT/dx ex + (dT/dstretch + K) e = 0
 *
 * The swing. An oscillation of any period that a step can cause leaves the stretch far from the
 * parabola through its last three values. It counts by the active share of the stiffness, so that a
 * load on resting tissue may jump. */
#include "mech/uniaxial.h"
#include "run/checks/coupling.h"
#include "tension/propagator.h"

/* At most this share of the points is followed, which bounds the cost. */
enum { LEAST_STRIDE = 17, MOST_SAMPLES = 200 };
/* An error is a share of the stretch's range, held within these, since a wider one is an error. */
static const double least_range = 0.03, greatest_range = 0.25;
static const double least_reversal = 0.1; /* of that range, for an error to be called a swing */
static const double jump_step = 0.01;     /* ms; an adaptive step this short is crossing a jump */

/* What is kept of one point of the sample. */
typedef struct {
  double steps; /* for how long it has been followed */
  double first, stretch, rate, curvature, error;
  double fast[MS_MAX_FAST_STATES], fast_errors[MS_MAX_FAST_STATES];
} history;

struct ms_defect {
  int stride, count;
  history *histories;
  struct {
    double last_dt;
    double range;    /* the largest root mean square of the stretch's change from t = 0 */
    double reversal; /* likewise, of how far the stretch went back from one step to the next */
    ms_finding error;
  } record;
};

ms_status ms_defect_create(ms_simulation *simulation, ms_defect **result)
{
  const ms_problem *problem = &simulation->problem;
  const int points = problem->tension->settings.count;
  ms_state_table *table = &simulation->state.table;
  /* An active strain has no fast states. And the estimate cannot see steps within time.dt. */
  if (ms_tension_is_strain(problem->tension) ||
      (ms_problem_is_unsplit(problem) && problem->clock.tolerance == 0 &&
       ms_problem_substeps(problem, problem->clock.dt) > 1))
    return MS_OK;
  MS_NEW(simulation->pool, *result, 1);
  ms_defect *defect = *result;
  /* An odd stride visits each of an element's points in turn. */
  defect->stride = (int)fmax(LEAST_STRIDE, (double)points / MOST_SAMPLES) | 1;
  defect->count = (points + defect->stride - 1) / defect->stride;
  MS_NEW(simulation->pool, defect->histories, defect->count);
  typedef __typeof__(defect->record) record;
  static const ms_member of_record[] = {MS_MEMBER(record, last_dt),
                                        MS_MEMBER(record, range),
                                        MS_MEMBER(record, reversal),
                                        MS_FINDING_MEMBERS(record, error),
                                        {0}};
  static const ms_member of_history[] = {
      MS_MEMBER(history, steps), MS_MEMBER(history, first),       MS_MEMBER(history, stretch),
      MS_MEMBER(history, rate),  MS_MEMBER(history, curvature),   MS_MEMBER(history, error),
      MS_MEMBER(history, fast),  MS_MEMBER(history, fast_errors), {0}};
  MS_TRY(ms_state_remember_structs(table, "defect.record", of_record, sizeof(record), 1,
                                   &defect->record));
  if (ms_ranks_count(problem->ranks) > 1) /* each has its own sample, and resumes with a new one */
    return MS_OK;
  return ms_state_remember_structs(table, "defect.histories", of_history, sizeof(history),
                                   (size_t)defect->count, defect->histories);
}

/* The values at one point in one step. */
typedef struct {
  int point;
  double dt, stretch, change, curvature; /* the last is half the second derivative */
  double inputs[MS_INPUT_COUNT], y[MS_MAX_TENSION_STATES]; /* the model's, at the step's end */
} sample;

/* The fast states' errors if the stretch's stays as it was, and their slopes by that. */
static void carry_errors(const ms_tension *tension, const history *kept, const sample *s,
                         double *errors, double *slopes)
{
  const ms_model_tension *split = tension->split;
  const int m = split->fast_count;
  double terms[MS_MAX_FAST_STATES * (2 + MS_MAX_FAST_STATES)], *g = terms;
  split->fast_system(ms_tension_constants(tension, s->point), s->inputs, s->y, terms);
  ms_fast_system system = {.count = m, .c = terms + m, .dg_dx = terms + m + m, .dt = s->dt};
  const ms_propagator by_stretch = ms_propagator_of(&system);
  system.c = g;
  const ms_propagator by_rest = ms_propagator_of(&system);
  for (int i = 0; i < m; i++) {
    slopes[i] = by_stretch.phi1[i];
    errors[i] = s->dt * by_rest.phi1[i] + slopes[i] * s->change +
                s->curvature * s->dt * s->dt * (2 * by_stretch.phi2[i] - slopes[i]);
    for (int j = 0; j < m; j++) /* the equations are linear about the step's end */
      errors[i] +=
          by_stretch.exp[i][j] * (kept->fast[j] + kept->fast_errors[j] - s->y[split->fast[j]]);
  }
}

static double passive_stiffness(const ms_problem *problem, const sample *s)
{
  const ms_body *body = &problem->mech->equations.body;
  const int element = s->point / body->mesh->element->stiffness_rule.count;
  double slope;
  ms_uniaxial_stress(ms_body_material(body, element), &(ms_active_source){0}, s->stretch, &slope);
  return fmax(slope, 0);
}

/* Advances the bias, and returns the active share of the stiffness. */
static double advance_bias(const ms_problem *problem, history *kept, const sample *s)
{
  const ms_tension *tension = problem->tension;
  const int m = tension->split->fast_count;
  const double reference = ms_tension_reference(tension, s->point);
  double errors[MS_MAX_FAST_STATES], slopes[MS_MAX_FAST_STATES], terms[2 + MS_MAX_FAST_STATES];
  carry_errors(tension, kept, s, errors, slopes);
  tension->split->tension(ms_tension_constants(tension, s->point), s->inputs, s->y, terms);
  const double passive = passive_stiffness(problem, s), by_length = fmax(reference * terms[1], 0);
  double residual = (by_length + passive) * kept->error, by_speed = 0;
  for (int i = 0; i < m; i++) {
    residual += reference * terms[2 + i] * errors[i];
    by_speed += reference * terms[2 + i] * slopes[i];
  }
  const double active = fabs(by_speed) + by_length, change = -residual / (active + passive);
  if (!isfinite(change))
    return 0;
  kept->error += change;
  for (int i = 0; i < m; i++)
    kept->fast_errors[i] = errors[i] + slopes[i] * change;
  return active / (active + passive);
}

/* A zigzag of height 1 ends 8 from the parabola, and 4 from the line. The first step may be a jump,
 * so the third has only a line to go by. */
static double swing_height(double steps, double scale, double curvature, double last_curvature)
{
  if (steps < 3)
    return 0;
  return steps == 3 ? scale * curvature / 4 : scale * (curvature - last_curvature) / 8;
}

enum { COUNT, EXCURSION, BIAS, SWING, REVERSAL, SUMS };

static void inspect_point(const ms_simulation *simulation, ms_defect *defect, int point, double dt,
                          double *sums)
{
  const ms_problem *problem = &simulation->problem;
  history *kept = &defect->histories[point / defect->stride];
  const double steps = kept->steps++, span = dt + defect->record.last_dt;
  sample s = {.point = point, .dt = dt, .stretch = simulation->state.tension.stretch[point]};
  s.inputs[MS_INPUT_STRETCH] = s.stretch;
  s.inputs[MS_INPUT_PHASE] = simulation->state.tension.points.phase[point];
  ms_tension_gather(problem->tension, &simulation->state.tension, point, s.y);
  if (steps == 0) {
    kept->first = s.stretch;
  } else {
    s.change = s.stretch - kept->stretch;
    const bool crosses_jump = problem->clock.tolerance > 0 && fmin(dt, span - dt) < jump_step;
    if (steps > 1 && !crosses_jump)
      s.curvature = (s.change / dt - kept->rate) / span;
    const double active_share = advance_bias(problem, kept, &s);
    if (!crosses_jump)
      sums[SWING] +=
          pow(active_share * swing_height(steps, dt * span, s.curvature, kept->curvature), 2);
    sums[BIAS] += pow(kept->error, 2);
    if (s.change * kept->rate < 0)
      sums[REVERSAL] += pow(fmin(fabs(s.change), dt * fabs(kept->rate)), 2);
    kept->rate = s.change / dt;
    kept->curvature = s.curvature;
  }
  kept->stretch = s.stretch;
  for (int i = 0; i < problem->tension->split->fast_count; i++)
    kept->fast[i] = s.y[problem->tension->split->fast[i]];
  sums[EXCURSION] += pow(s.stretch - kept->first, 2);
  sums[COUNT]++;
}

void ms_defect_inspect(const ms_simulation *simulation, ms_step_span step, ms_defect *defect)
{
  const ms_problem *problem = &simulation->problem;
  double sums[SUMS] = {0};
  for (int point = 0; point < problem->tension->settings.count; point += defect->stride)
    inspect_point(simulation, defect, point, step.to - step.from, sums);
  ms_ranks_sum_each(problem->ranks, SUMS, sums);
  defect->record.last_dt = step.to - step.from;
  defect->record.range = fmax(defect->record.range, sqrt(sums[EXCURSION] / sums[COUNT]));
  defect->record.reversal = fmax(defect->record.reversal, sqrt(sums[REVERSAL] / sums[COUNT]));
  const double error = sqrt((sums[BIAS] + sums[SWING]) / sums[COUNT]);
  ms_finding_note(&defect->record.error, (ms_finding){.size = error, .time = step.to});
}

ms_coupling_error ms_defect_error(const ms_defect *defect)
{
  const double range = fmin(fmax(defect->record.range, least_range), greatest_range);
  return (ms_coupling_error){.size = defect->record.error.size / range,
                             .time = defect->record.error.time,
                             .swings = defect->record.reversal > least_reversal * range};
}
