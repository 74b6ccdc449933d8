/* Events: the times at which a prescribed function has a jump, a kink or an extremum. */
#ifndef MS_SPLITTING_EVENTS_H
#define MS_SPLITTING_EVENTS_H

#include "base/function.h"
#include "base/pool.h"

/* A time course, given as a formula or a table. */
typedef struct {
  const char *key;
  ms_function function;
  bool acts_on_cells; /* so it is read in each step of time.ep_dt */
  /* Work space. The last search found no event after `from` and before `until`. */
  double from, until;
  bool has_event; /* at `until` */
} ms_course;

typedef struct {
  MS_LIST(ms_course) courses;
  MS_LIST(double) times; /* of the events that keys give directly, such as the end of a ramp */
} ms_events;

/* The course's first event after `time`, or INFINITY if it has none up to `horizon`. The time of a
 * jump is the last one before it. */
double ms_course_next_event(ms_course *course, double time, double horizon);
/* The same over all courses and times. */
double ms_events_next(ms_events *events, double time, double horizon);

#endif
