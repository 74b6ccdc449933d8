#include "run/checks/checks.h"

ms_status ms_checks_create(ms_simulation *simulation, ms_checks *checks)
{
  *checks = (ms_checks){.simulation = simulation};
  MS_TRY(ms_bounds_create(simulation, &checks->bounds));
  MS_TRY(ms_balances_create(simulation, &checks->balances));
  MS_TRY(ms_coupling_create(simulation, &checks->coupling));
  return ms_courses_create(simulation, &checks->courses);
}

static ms_status inspect(ms_checks *checks, ms_step_span step)
{
  const ms_simulation *simulation = checks->simulation;
  ms_courses_inspect(simulation, step, checks->courses);
  MS_TRY(ms_coupling_inspect(simulation, step, &checks->coupling));
  MS_TRY(ms_bounds_inspect(simulation, step, &checks->bounds));
  ms_balances_inspect(simulation, step, &checks->balances);
  return MS_OK;
}

ms_status ms_checks_inspect(ms_checks *checks, double from)
{
  const ms_problem *problem = &checks->simulation->problem;
  const double time = *checks->simulation->state.time, start = ms_machine_seconds();
  ms_status status = inspect(checks, (ms_step_span){from, time, time >= problem->clock.end});
  checks->seconds += ms_machine_seconds() - start;
  if (!status && !problem->ranks)
    return MS_OK;
  status = ms_ranks_agree(problem->ranks, status);
  if (time == from)
    return ms_error_prefix(status, "at t = %.10g ms", time);
  return ms_error_prefix(status, "in the step of %g ms from t = %.10g ms", time - from, from);
}

ms_status ms_checks_explain(const ms_checks *checks, ms_status failure)
{
  return ms_coupling_explain(checks->simulation, &checks->coupling, failure);
}

void ms_checks_review(const ms_checks *checks)
{
  ms_bounds_review(checks->simulation, &checks->bounds);
  ms_balances_review(checks->simulation, &checks->balances);
  ms_coupling_review(checks->simulation, &checks->coupling);
  ms_courses_review(checks->simulation, checks->courses);
}
