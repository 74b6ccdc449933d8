#include "splitting/problem.h"

double ms_problem_longest_ep_step(const ms_problem *problem)
{
  const ms_clock *clock = &problem->clock;
  if (clock->tolerance == 0)
    return clock->dt / (double)ms_time_parts(clock->dt, clock->ep_dt);
  return ms_problem_is_unsplit(problem) ? clock->longest_dt : fmin(clock->ep_dt, clock->longest_dt);
}

const ms_pulse *ms_problem_pulse(const ms_problem *problem, int index)
{
  const int stimuli = problem->cells ? problem->cells->settings.stimulus_count : 0;
  if (problem->cells && index < stimuli)
    return &problem->cells->settings.stimuli[index].pulse;
  if (problem->conduction && index < stimuli + problem->conduction->settings.electrode_count)
    return &problem->conduction->settings.electrodes[index - stimuli].pulse;
  return NULL;
}

static ms_schedule *schedule_of_stimuli(const ms_problem *problem)
{
  return problem->cells ? problem->cells->schedule : NULL;
}

static ms_schedule *schedule_of_electrodes(const ms_problem *problem)
{
  return problem->conduction ? problem->conduction->settings.schedule : NULL;
}

double ms_problem_next_edge(const ms_problem *problem, double time)
{
  return fmin(ms_schedule_next_edge(schedule_of_stimuli(problem), time),
              ms_schedule_next_edge(schedule_of_electrodes(problem), time));
}

bool ms_problem_is_stimulated(const ms_problem *problem, double time)
{
  return ms_schedule_flowing(schedule_of_stimuli(problem), time, time).count > 0 ||
         ms_schedule_flowing(schedule_of_electrodes(problem), time, time).count > 0;
}

/* `first` is the number, among all the problem's pulses, of the schedule's first. */
static bool any_switches(const ms_problem *problem, ms_schedule *schedule, int first, double before,
                         double time, double after)
{
  const ms_flowing flowing = ms_schedule_flowing(schedule, before, after);
  for (int i = 0; i < flowing.count; i++) {
    const ms_pulse *pulse = ms_problem_pulse(problem, first + flowing.indices[i]);
    const double jump = ms_pulse_mean(pulse, before, time) - ms_pulse_mean(pulse, time, after);
    if (fabs(jump) > 1e-6 * fabs(pulse->amplitude))
      return true;
  }
  return false;
}

bool ms_problem_meets_edge(const ms_problem *problem, double before, double time, double after)
{
  const int stimuli = problem->cells ? problem->cells->settings.stimulus_count : 0;
  return any_switches(problem, schedule_of_stimuli(problem), 0, before, time, after) ||
         any_switches(problem, schedule_of_electrodes(problem), stimuli, before, time, after);
}

long ms_problem_substeps(const ms_problem *problem, double dt)
{
  return problem->cells ? ms_time_parts(dt, problem->clock.ep_dt) : 0;
}
