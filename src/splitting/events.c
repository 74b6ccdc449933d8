/* A course is sampled on a grid that starts at t = 0, so that what is found never depends on where
 * a search began. A switch between two samples is then found by bisection. */
#include "splitting/events.h"

#include <float.h>

#include "base/times.h"

static const double spacing = 0.25, lookahead = 50; /* ms */
/* An extremum with a smaller second difference, relative to its value, is too wide to miss. */
static const double least_curvature = 1e-6;

static bool has_extremum(const double *values)
{
  const double before = values[1] - values[0], after = values[2] - values[1];
  return before != 0 && before * after <= 0 &&
         fabs(after - before) > least_curvature * fabs(values[1]);
}

/* The result is a few roundings early, so that a step that aims at it cannot pass it. */
static double bisect(const ms_function *function, uint64_t piece, double before, double after)
{
  for (double middle; (middle = (before + after) / 2) > before && middle < after;) {
    if (function->piece(function->context, middle) == piece)
      before = middle;
    else
      after = middle;
  }
  return before * (1 - 4 * DBL_EPSILON);
}

static double first_event(const ms_function *function, double start, double end)
{
  const uint64_t piece = function->piece(function->context, start);
  const long first = (long)floor(start / spacing) + 1;
  double values[3] = {NAN, NAN, ms_course_at(function, (double)(first - 1) * spacing, 0)};
  for (long sample = first; (double)(sample - 1) * spacing <= end; sample++) {
    const double time = (double)sample * spacing;
    values[0] = values[1];
    values[1] = values[2];
    values[2] = ms_course_at(function, time, 0);
    if (has_extremum(values))
      return time - spacing;
    if (function->piece(function->context, time) != piece)
      return bisect(function, piece, fmax(time - spacing, start), time);
  }
  return INFINITY;
}

double ms_course_next_event(ms_course *course, double time, double horizon)
{
  const double start = time * (1 + 16 * DBL_EPSILON) + MS_TIME_RESOLUTION;
  const bool is_known = start >= course->from && start < course->until &&
                        (course->has_event || horizon <= course->until);
  if (!is_known) {
    const double event = first_event(&course->function, start, horizon + lookahead);
    course->from = start;
    course->has_event = isfinite(event);
    course->until = course->has_event ? event : horizon + lookahead;
  }
  return course->has_event && course->until <= horizon ? course->until : INFINITY;
}

double ms_events_next(ms_events *events, double time, double horizon)
{
  double next = INFINITY;
  for (int c = 0; c < events->courses.count; c++)
    next = fmin(next, ms_course_next_event(&events->courses.items[c], time, horizon));
  for (int i = 0; i < events->times.count; i++) {
    const double event = events->times.items[i];
    if (event > time + MS_TIME_RESOLUTION && event <= horizon)
      next = fmin(next, event);
  }
  return next;
}
