#include "run/checks/courses.h"

static const double doubtful_share = 0.2; /* of the course's range */
enum { MOST_EVENTS = 1000 };              /* that are looked at in one step */

ms_status ms_courses_create(ms_simulation *simulation, ms_courses *courses)
{
  const ms_events *events = simulation->problem.events;
  MS_NEW(simulation->pool, courses->worst, events->courses.count);
  for (int c = 0; c < events->courses.count; c++)
    courses->worst[c].low = courses->worst[c].high =
        ms_course_at(&events->courses.items[c].function, 0, 0);
  static const ms_member members[] = {MS_MEMBER(ms_course_findings, low),
                                      MS_MEMBER(ms_course_findings, high),
                                      MS_FINDING_MEMBERS(ms_course_findings, missed),
                                      {0}};
  return ms_state_remember_structs(&simulation->state.table, "checks.courses", members,
                                   sizeof *courses->worst, (size_t)events->courses.count,
                                   courses->worst);
}

/* Compares the values on both sides of an event with those at the ends of the step around it. */
static void inspect_event(const ms_function *function, double event, double from, double to,
                          ms_course_findings *worst)
{
  const double first = ms_course_at(function, from, 0), last = ms_course_at(function, to, 0);
  const double before = ms_course_at(function, event, 0);
  const double after = ms_course_at(function, fmin(event + MS_TIME_RESOLUTION, to), 0);
  const double rise = fmax(before, after) - fmax(first, last),
               fall = fmin(first, last) - fmin(before, after);
  worst->low = fmin(worst->low, fmin(fmin(first, last), fmin(before, after)));
  worst->high = fmax(worst->high, fmax(fmax(first, last), fmax(before, after)));
  ms_finding_note(&worst->missed,
                  (ms_finding){.size = fmax(rise, fall), .time = event, .value = to - from});
}

static void inspect_course(const ms_problem *problem, ms_course *course, ms_step_span step,
                           ms_course_findings *worst)
{
  double event = ms_course_next_event(course, step.from, step.to);
  for (int i = 0; i < MOST_EVENTS && event < step.to; i++) {
    const double dt = step.to - step.from;
    const bool has_substeps =
        problem->cells && (course->acts_on_cells || ms_problem_is_unsplit(problem));
    const double h = has_substeps ? dt / (double)ms_problem_substeps(problem, dt) : dt;
    const double from = step.from + h * floor((event - step.from) / h);
    inspect_event(&course->function, event, from, from + h, worst);
    event = ms_course_next_event(course, event, step.to);
  }
}

void ms_courses_inspect(const ms_simulation *simulation, ms_step_span step, ms_courses *courses)
{
  const ms_problem *problem = &simulation->problem;
  for (int c = 0; step.to > step.from && c < problem->events->courses.count; c++)
    inspect_course(problem, &problem->events->courses.items[c], step, &courses->worst[c]);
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

void ms_courses_review(const ms_simulation *simulation, const ms_courses *courses)
{
  const ms_problem *problem = &simulation->problem;
  review_chambers(simulation);
  for (int c = 0; !simulation->exact.count && c < problem->events->courses.count; c++) {
    const ms_course *course = &problem->events->courses.items[c];
    const ms_course_findings *worst = &courses->worst[c];
    const double scale = fmax(worst->high - worst->low, 1e-9 * fabs(worst->high));
    if (worst->missed.size > doubtful_share * scale)
      ms_notify(simulation->observer,
                "%s has a pulse at t = %.6g ms that falls within one step of %.3g ms, so the run "
                "misses or distorts it. Shorten %s%s.",
                course->key, worst->missed.time, worst->missed.value,
                course->acts_on_cells || ms_problem_is_unsplit(problem) ? "time.ep_dt" : "time.dt",
                ms_problem_pulls(problem) && problem->splitting->estimate
                    ? ", or set time.tolerance, with which steps land on it"
                    : "");
  }
}
