#include "run/checks/courses.h"

static const double doubtful_share = 0.2; /* of the course's range */
enum { MOST_EVENTS = 1000 };              /* that are looked at in one step */

ms_status ms_courses_create(ms_simulation *simulation, ms_course_findings **worst)
{
  const ms_events *events = simulation->problem.events;
  MS_NEW(simulation->pool, *worst, events->courses.count);
  for (int c = 0; c < events->courses.count; c++)
    (*worst)[c].low = (*worst)[c].high = ms_course_at(&events->courses.items[c].function, 0, 0);
  static const ms_member members[] = {MS_MEMBER(ms_course_findings, low),
                                      MS_MEMBER(ms_course_findings, high),
                                      MS_FINDING_MEMBERS(ms_course_findings, missed),
                                      {0}};
  return ms_state_remember_structs(&simulation->state.table, "checks.courses", members,
                                   sizeof **worst, (size_t)events->courses.count, *worst);
}

/* Compares the values on both sides of an event with those at the ends of the step around it. */
static void inspect_event(const ms_function *function, double event, double from, double to,
                          ms_course_findings *worst)
{
  const double first = ms_course_at(function, from, 0), last = ms_course_at(function, to, 0);
  const double before = ms_course_at(function, event, 0);
  const double after = ms_course_at(function, fmin(event + MS_TIME_RESOLUTION, to), 0);
  const double rise = fmax(before, after) - fmax(first, last);
  const double fall = fmin(first, last) - fmin(before, after);
  worst->low = fmin(worst->low, fmin(fmin(first, last), fmin(before, after)));
  worst->high = fmax(worst->high, fmax(fmax(first, last), fmax(before, after)));
  ms_finding_note(&worst->missed,
                  (ms_finding){.size = fmax(rise, fall), .time = event, .value = to - from});
}

/* Whether the course is read in each electrophysiology step, and not only in each of time.dt. */
static bool is_read_in_substeps(const ms_problem *problem, const ms_course *course)
{
  return course->acts_on_cells || ms_problem_is_unsplit(problem);
}

static void inspect_course(const ms_problem *problem, ms_course *course, ms_step_span step,
                           ms_course_findings *worst)
{
  double event = ms_course_next_event(course, step.from, step.to);
  for (int i = 0; i < MOST_EVENTS && event < step.to; i++) {
    const double dt = step.to - step.from;
    const bool has_substeps = problem->cells && is_read_in_substeps(problem, course);
    const double h = has_substeps ? dt / (double)ms_problem_substeps(problem, dt) : dt;
    const double from = step.from + h * floor((event - step.from) / h);
    inspect_event(&course->function, event, from, from + h, worst);
    event = ms_course_next_event(course, event, step.to);
  }
}

void ms_courses_inspect(const ms_simulation *simulation, ms_step_span step,
                        ms_course_findings *worst)
{
  const ms_problem *problem = &simulation->problem;
  if (step.to <= step.from)
    return;
  for (int c = 0; c < problem->events->courses.count; c++)
    inspect_course(problem, &problem->events->courses.items[c], step, &worst[c]);
}

/* With four steps to its rise or its fall, a lumped chamber's stroke volume is within about 3 %. */
static void review_chambers(const ms_simulation *simulation)
{
  const ms_problem *problem = &simulation->problem;
  const ms_clock *clock = &problem->clock;
  const double shortest = problem->circulation.shortest_stroke;
  double step = clock->tolerance > 0 ? clock->longest_dt : clock->dt;
  if (problem->cells && ms_problem_is_unsplit(problem))
    step = ms_problem_longest_ep_step(problem);
  if (shortest > 0 && 4 * step > shortest)
    ms_notify(simulation->observer,
              "A chamber of the loop contracts or relaxes in %g ms, which steps of %g ms cannot "
              "follow, so its volumes are in error. Shorten %s to %.3g ms or less.",
              shortest, step, clock->tolerance > 0 ? "time.max_dt" : "time.dt", shortest / 4);
}

void ms_courses_review(const ms_simulation *simulation, const ms_course_findings *worst)
{
  const ms_problem *problem = &simulation->problem;
  const bool can_adapt = ms_problem_contracts(problem) && problem->splitting->estimate;
  review_chambers(simulation);
  if (simulation->exact.count) /* a manufactured solution's sources have no pulses */
    return;
  for (int c = 0; c < problem->events->courses.count; c++) {
    const ms_course *course = &problem->events->courses.items[c];
    const ms_finding *missed = &worst[c].missed;
    const double scale = fmax(worst[c].high - worst[c].low, 1e-9 * fabs(worst[c].high));
    if (missed->size > doubtful_share * scale)
      ms_notify(simulation->observer,
                "%s has a pulse at t = %.6g ms that falls within one step of %.3g ms, so the run "
                "misses or distorts it. Shorten %s%s.",
                course->key, missed->time, missed->value,
                is_read_in_substeps(problem, course) ? "time.ep_dt" : "time.dt",
                can_adapt ? ", or set time.tolerance, with which steps land on it" : "");
  }
}
