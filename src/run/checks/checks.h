/* The checks that a run makes on itself. What cannot be true is an error, and ends the run. What is
 * doubtful becomes a notice at the end, at its worst. No check changes the state. */
#ifndef MS_RUN_CHECKS_CHECKS_H
#define MS_RUN_CHECKS_CHECKS_H

#include "run/checks/balances.h"
#include "run/checks/bounds.h"
#include "run/checks/coupling.h"
#include "run/checks/courses.h"

typedef struct {
  ms_simulation *simulation;
  ms_bounds bounds;
  ms_balances balances;
  ms_coupling coupling;
  ms_course_findings *courses; /* one for each of the problem's courses */
  double seconds;              /* that the checks have taken, since the run began or resumed */
} ms_checks;

/* Lists what the checks remember in the state's table, so `checks` must not move afterwards. */
ms_status ms_checks_create(ms_simulation *simulation, ms_checks *checks);
/* To be called at t = 0 and after each step, with the time at which that began. */
ms_status ms_checks_inspect(ms_checks *checks, double from);
/* Takes over the error of a failed step, and names its cause if the checks know one. */
ms_status ms_checks_explain(const ms_checks *checks, ms_status failure);
/* Gives the notices. */
void ms_checks_review(const ms_checks *checks);

#endif
