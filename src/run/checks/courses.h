/* Whether even steps pass over a pulse of a formula or a table, or a chamber's beat. */
#ifndef MS_RUN_CHECKS_COURSES_H
#define MS_RUN_CHECKS_COURSES_H

#include "run/checks/finding.h"
#include "setup/simulation.h"

typedef struct {
  double low, high;  /* of the course's values at its events, and at the steps around those */
  ms_finding missed; /* how far it went beyond what those steps saw */
} ms_course_findings;

/* `worst` has one for each of the problem's courses. */
ms_status ms_courses_create(ms_simulation *simulation, ms_course_findings **worst);
void ms_courses_inspect(const ms_simulation *simulation, ms_step_span step,
                        ms_course_findings *worst);
void ms_courses_review(const ms_simulation *simulation, const ms_course_findings *worst);

#endif
