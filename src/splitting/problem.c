#include "splitting/problem.h"

const ms_mechanics ms_mechanics_none = {0};

double ms_problem_longest_ep_step(const ms_problem *problem)
{
  const ms_clock *clock = &problem->clock;
  if (clock->tolerance > 0 && ms_problem_is_unsplit(problem))
    return clock->longest_dt;
  return clock->tolerance > 0 ? fmin(clock->ep_dt, clock->longest_dt)
                              : clock->dt / (double)ms_time_parts(clock->dt, clock->ep_dt);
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

static bool switches(const ms_pulse *pulse, double before, double time, double after)
{
  return fabs(ms_pulse_mean(pulse, before, time) - ms_pulse_mean(pulse, time, after)) >
         1e-6 * fabs(pulse->amplitude);
}

bool ms_problem_meets_edge(const ms_problem *problem, double before, double time, double after)
{
  const ms_flowing stimuli = ms_schedule_flowing(schedule_of_stimuli(problem), before, after);
  const ms_flowing electrodes = ms_schedule_flowing(schedule_of_electrodes(problem), before, after);
  for (int i = 0; i < stimuli.count; i++)
    if (switches(&problem->cells->settings.stimuli[stimuli.indices[i]].pulse, before, time, after))
      return true;
  for (int i = 0; i < electrodes.count; i++)
    if (switches(&problem->conduction->settings.electrodes[electrodes.indices[i]].pulse, before,
                 time, after))
      return true;
  return false;
}

long ms_problem_substeps(const ms_problem *problem, double dt)
{
  return problem->cells ? ms_time_parts(dt, problem->clock.ep_dt) : 0;
}
