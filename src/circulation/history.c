#include "circulation/history.h"

#include <math.h>

/* A contraction has begun once the pressure has gained 0.5 mmHg, at over 10 mmHg/s. */
static const double least_rise = 0.067, least_slope = 1.3e-3; /* kPa, kPa/ms */

ms_ventricle_history ms_history_start(double volume, double pressure)
{
  return (ms_ventricle_history){.volume = volume,
                                .pressure = pressure,
                                .largest_volume = volume,
                                .peak_pressure = pressure,
                                .refilled = true};
}

ms_phase ms_history_phase(const ms_ventricle_history *history)
{
  const int count = history->phases.count;
  return count > 0 ? history->phases.items[count - 1].phase : MS_PHASE_FILLING;
}

bool ms_history_is_diastole(const ms_ventricle_history *history)
{
  return ms_history_phase(history) == MS_PHASE_FILLING &&
         (history->onset.is_awaited == 0 || history->onset.time == history->time);
}

/* Whether the pressure has now risen far enough for a contraction. */
static bool follow_onset(ms_ventricle_history *history, double time, double pressure)
{
  if (history->onset.is_awaited == 0) {
    history->onset.is_awaited = 1;
    history->onset.time = history->time;
    history->onset.pressure = history->pressure;
  }
  if (pressure - history->pressure < least_slope * (time - history->time)) {
    history->onset.time = time;
    history->onset.pressure = pressure;
  }
  return pressure > history->onset.pressure + least_rise;
}

static ms_status follow_phase(ms_pool *pool, ms_ventricle_history *history, double time,
                              ms_phase phase, double pressure)
{
  const bool is_filled = !history->is_timed && ms_history_phase(history) == MS_PHASE_FILLING;
  if (is_filled && phase == MS_PHASE_CONTRACTION && !follow_onset(history, time, pressure))
    return MS_OK;
  if (is_filled && history->onset.is_awaited != 0) {
    /* A run that starts with its valves shut lists its phases from the first contraction on. */
    if (phase == MS_PHASE_FILLING && history->phases.count == 0) {
      history->onset.time = time;
      history->onset.pressure = pressure;
      return MS_OK;
    }
    if (phase != MS_PHASE_FILLING)
      MS_APPEND(pool, history->phases,
                (ms_phase_change){MS_PHASE_CONTRACTION, history->onset.time});
    history->onset.is_awaited = 0;
  }
  if (history->phases.count == 0 || ms_history_phase(history) != phase)
    MS_APPEND(pool, history->phases, (ms_phase_change){phase, history->time});
  return MS_OK;
}

ms_status ms_history_record(ms_pool *pool, ms_ventricle_history *history, double time,
                            ms_phase phase, double volume, double pressure)
{
  MS_TRY(follow_phase(pool, history, time, phase, pressure));
  if (phase == MS_PHASE_EJECTION && history->refilled)
    MS_APPEND(pool, history->beats,
              (ms_beat){.ejection_start = history->time, .end_diastolic_volume = history->volume});
  if (phase == MS_PHASE_EJECTION || phase == MS_PHASE_FILLING)
    history->refilled = phase == MS_PHASE_FILLING;
  ms_beat *beat = history->beats.count ? &history->beats.items[history->beats.count - 1] : NULL;
  if (beat)
    beat->finished = phase != MS_PHASE_EJECTION;
  if (beat && phase == MS_PHASE_EJECTION) {
    beat->end_systolic_volume = volume;
    beat->peak_pressure = fmax(beat->peak_pressure, pressure);
    beat->stroke_work += (history->volume - volume) * (history->pressure + pressure) / 2;
  }
  history->time = time;
  history->volume = volume;
  history->pressure = pressure;
  history->largest_volume = fmax(history->largest_volume, volume);
  history->peak_pressure = fmax(history->peak_pressure, pressure);
  return MS_OK;
}

/* The last change of phase that is no later than `time`. */
static int find_change(const ms_ventricle_history *history, double time)
{
  int low = 0, high = history->phases.count;
  while (high - low > 1) {
    const int middle = (low + high) / 2;
    if (history->phases.items[middle].start <= time)
      low = middle;
    else
      high = middle;
  }
  return low;
}

/* An outflow valve may open again. The ejection then ends when it last shuts. */
ms_beat_times ms_history_times(const ms_ventricle_history *history, const ms_beat *beat)
{
  const ms_phase_change *changes = history->phases.items;
  ms_beat_times times = {NAN, beat->ejection_start, NAN, NAN};
  if (isnan(beat->ejection_start))
    return times;
  const int first = find_change(history, beat->ejection_start);
  if (first > 0)
    times.contraction =
        changes[changes[first - 1].phase == MS_PHASE_FILLING ? first : first - 1].start;
  for (int c = first + 1; c < history->phases.count; c++) {
    if (changes[c].phase == MS_PHASE_EJECTION)
      times.relaxation = NAN;
    else if (isnan(times.relaxation))
      times.relaxation = changes[c].start;
    if (changes[c].phase == MS_PHASE_FILLING) {
      times.filling = changes[c].start;
      break;
    }
  }
  return times;
}

ms_beat ms_history_last_beat(const ms_ventricle_history *history)
{
  const int count = history->beats.count;
  if (count == 0)
    return (ms_beat){
        NAN, history->largest_volume, history->largest_volume, history->peak_pressure, 0, false};
  return history->beats
      .items[count > 1 && !history->beats.items[count - 1].finished ? count - 2 : count - 1];
}
