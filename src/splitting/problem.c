#include "splitting/imex/imex.h"
#include "splitting/monolithic/monolithic.h"

double ms_problem_longest_ep_step(const ms_problem *problem)
{
  const ms_clock *clock = &problem->clock;
  if (clock->tolerance > 0 && problem->monolithic.order)
    return clock->longest_dt;
  return clock->tolerance > 0 ? fmin(clock->ep_dt, clock->longest_dt)
                              : clock->dt / (double)ms_time_parts(clock->dt, clock->ep_dt);
}

const ms_pulse *ms_problem_pulse(const ms_problem *problem, int index)
{
  const int stimuli = problem->cells ? problem->cells->settings.stimulus_count : 0,
            electrodes = problem->conduction ? problem->conduction->settings.electrode_count : 0;
  return problem->cells && index < stimuli ? &problem->cells->settings.stimuli[index].pulse
         : problem->conduction && index < stimuli + electrodes
             ? &problem->conduction->settings.electrodes[index - stimuli].pulse
             : NULL;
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

ms_ventricle_reading ms_state_ventricle(const ms_problem *problem, const ms_state *state, int index)
{
  const int chamber = 2 * index + 1;
  ms_ventricle_reading reading = {.cavity = index, .phase = MS_PHASE_FILLING};
  if (problem->loop)
    reading = (ms_ventricle_reading){
        ms_chamber_name(chamber), problem->loop->cavities[index], state->loop.volumes[chamber],
        state->loop.chamber_pressures[chamber], (ms_phase)state->loop.phases[index]};
  else if (problem->preload_steps)
    reading.phase = (ms_phase)state->circulation.phases[index];
  if (reading.cavity < 0)
    return reading;
  reading.name = problem->circulation.ventricles[reading.cavity].name;
  reading.volume = state->deformation.volumes[reading.cavity];
  reading.pressure = ms_mech_pressures(problem->mech, state->deformation.unknowns)[reading.cavity];
  return reading;
}

void ms_state_evolving(const ms_problem *problem, const ms_state *state, double **arrays)
{
  const bool pulls = ms_problem_pulls(problem),
             has_windkessels = problem->preload_steps && !problem->loop;
  double *const all[MS_EVOLVING_ARRAYS] = {problem->quadrature ? state->voltage : NULL,
                                           state->cells.states,
                                           pulls ? state->tension.points.states : NULL,
                                           pulls ? state->tension.stretch : NULL,
                                           state->deformation.unknowns,
                                           state->deformation.velocity.values,
                                           state->deformation.strain.values,
                                           has_windkessels ? state->circulation.volumes : NULL,
                                           has_windkessels ? state->circulation.arterial_pressures
                                                           : NULL,
                                           state->loop.volumes};
  for (int a = 0; a < MS_EVOLVING_ARRAYS; a++)
    arrays[a] = all[a];
}

static ms_status declare_voltage(const ms_problem *problem, ms_state *state)
{
  state->voltage = ms_cells_voltage(problem->cells, &state->cells);
  if (problem->quadrature) {
    const double *own = state->voltage;
    MS_TRY(ms_state_declare_at(&state->table, MS_AT_CELLS, "voltage", "mV", problem->maps.count,
                               &state->voltage));
    ms_quadrature_space_average(problem->quadrature, own, state->voltage);
  }
  return ms_activation_declare(&problem->maps, &state->table, state->voltage, &state->maps);
}

ms_status ms_state_create(ms_pool *pool, const ms_problem *problem, ms_state *state)
{
  *state = (ms_state){.table = {.pool = pool}};
  ms_state_table *table = &state->table;
  MS_TRY(ms_state_declare(table, "time", "ms", 1, &state->time));
  if (problem->cells)
    MS_TRY(ms_cells_declare(problem->cells, table, &state->cells));
  if (problem->cells && ms_problem_has_membrane(problem))
    MS_TRY(declare_voltage(problem, state));
  if (problem->loop)
    MS_TRY(ms_loop_declare(problem->loop, table, &state->loop));
  if (problem->conduction)
    MS_TRY(ms_conduction_declare(problem->conduction, table, &state->potentials));
  if (problem->tension)
    MS_TRY(ms_tension_declare(problem->tension, table, &state->tension));
  if (problem->mech)
    MS_TRY(ms_mech_declare(problem->mech, table, &state->deformation));
  MS_TRY(ms_circulation_declare(&problem->circulation, table, &state->circulation));
  if (problem->monolithic.order)
    return ms_monolithic_declare(problem, state);
  return problem->imex.tableau ? ms_imex_declare(problem, state) : MS_OK;
}
