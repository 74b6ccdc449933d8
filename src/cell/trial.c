#include "cell/trial.h"

#include <math.h>

static const double tolerance = 1e-7, sample_interval = 2;
static const ms_stimulus stimulus = {.pulse = {.start = 2, .duration = 2, .amplitude = 25}};

typedef struct {
  ms_cells *cells;
  ms_cells_state state;
} lone_cell;

static ms_status start(ms_pool *pool, const ms_cell_model *model, const ms_integrator *integrator,
                       double step, const ms_stimulus *pulse, lone_cell *cell)
{
  const ms_cells_settings settings = {.model = model,
                                      .integrator = integrator,
                                      .tolerance = tolerance,
                                      .count = 1,
                                      .stimulus_count = 1,
                                      .stimuli = pulse,
                                      .step = step};
  MS_TRY(ms_cells_create(pool, &settings, &cell->cells));
  return ms_cells_declare(cell->cells, &(ms_state_table){.pool = pool}, &cell->state);
}

/* Samples would miss an overshoot, so in the upstroke each step of over 0.05 ms is looked at. */
static ms_status advance(lone_cell *cell, double time, double step, double *peak)
{
  const double upstroke_end = 20, shortest = 0.05; /* ms */
  const bool is_adaptive = !cell->cells->settings.integrator->fixed_order;
  long parts = 1;
  if (time < upstroke_end && (is_adaptive || step > shortest))
    parts = ms_time_parts(sample_interval, is_adaptive ? 4 * shortest : step);
  const double h = sample_interval / (double)parts;
  for (long i = 0; i < parts; i++) {
    MS_TRY(ms_cells_advance(cell->cells, &cell->state, time + (double)i * h, h));
    *peak = fmax(*peak, *ms_cells_voltage(cell->cells, &cell->state));
  }
  return MS_OK;
}

ms_status ms_trial_beat(const ms_cell_model *model, const ms_integrator *integrator, double step,
                        ms_trial *trial)
{
  MS_SCRATCH(scratch);
  const ms_model *code = model->code;
  lone_cell cell;
  MS_TRY(start(&scratch, model, integrator, step, &stimulus, &cell));
  trial->peak = -INFINITY;
  for (int s = 0; s < MS_TRIAL_SAMPLES; s++) {
    trial->voltage[s] = *ms_cells_values(&cell.state, code->voltage);
    trial->calcium[s] = code->calcium < 0 ? 1 : *ms_cells_values(&cell.state, code->calcium);
    MS_TRY(advance(&cell, s * sample_interval, step, &trial->peak));
  }
  return MS_OK;
}

double ms_trial_error(const ms_trial *trial, const ms_trial *reference)
{
  double miss = 0, area = 0, peak = 0, true_peak = 0;
  for (int s = 0; s < MS_TRIAL_SAMPLES; s++) {
    miss += fabs(trial->voltage[s] - reference->voltage[s]);
    area += fabs(reference->voltage[s] - reference->voltage[0]);
    peak = fmax(peak, trial->calcium[s]);
    true_peak = fmax(true_peak, reference->calcium[s]);
  }
  return fmax(miss / area, fabs(peak / true_peak - 1));
}

double ms_trial_overshoot(const ms_trial *trial, const ms_trial *reference)
{
  return (trial->peak - reference->peak) / (reference->peak - reference->voltage[0]);
}

ms_status ms_trial_upstroke(const ms_cell_model *model, double *duration)
{
  MS_SCRATCH(scratch);
  const double h = 0.05, longest = 60, least_height = 70; /* ms, ms, mV */
  lone_cell cell;
  MS_TRY(start(&scratch, model, &ms_integrator_sdirk3, 0, &stimulus, &cell));
  const double *voltage = ms_cells_values(&cell.state, model->code->voltage), rest = *voltage;
  double height = 0, steepest = 0, until;
  for (int i = 0; i * h < longest; i++) {
    const double before = *voltage;
    MS_TRY(ms_cells_advance(cell.cells, &cell.state, i * h, h));
    height = fmax(height, *voltage - rest);
    steepest =
        fmax(steepest, (*voltage - before) / h - ms_pulse_current(&stimulus.pulse, i * h, &until));
  }
  *duration = height > least_height ? height / steepest : NAN;
  return MS_OK;
}

ms_status ms_trial_peak(const ms_cell_model *model, const ms_pulse *pulse, double *peak)
{
  MS_SCRATCH(scratch);
  const double h = 0.5, latest = 50, excited = 20; /* ms, ms, mV */
  const ms_stimulus own = {.pulse = *pulse};
  lone_cell cell;
  MS_TRY(start(&scratch, model, &ms_integrator_sdirk3, 0, &own, &cell));
  const double *voltage = ms_cells_values(&cell.state, model->code->voltage);
  double highest = *voltage;
  for (int i = 0; i * h < fmin(pulse->duration, latest) + latest && highest < excited; i++) {
    MS_TRY(ms_cells_advance(cell.cells, &cell.state, i * h, h));
    highest = fmax(highest, *voltage);
  }
  *peak = highest;
  return MS_OK;
}
