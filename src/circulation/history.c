#include "circulation/history.h"

#include <math.h>

ms_ventricle_history ms_history_start(double volume, double pressure)
{
  return (ms_ventricle_history){.volume = volume,
                                .pressure = pressure,
                                .largest_volume = volume,
                                .peak_pressure = pressure,
                                .refilled = true};
}

ms_status ms_history_record(ms_pool *pool, ms_ventricle_history *history, double time,
                            ms_phase phase, double volume, double pressure)
{
  if (history->phases.count == 0 || history->phases.items[history->phases.count - 1].phase != phase)
    MS_APPEND(pool, history->phases, (ms_phase_change){phase, history->time});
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

ms_beat ms_history_last_beat(const ms_ventricle_history *history)
{
  const int count = history->beats.count;
  if (count == 0)
    return (ms_beat){
        NAN, history->largest_volume, history->largest_volume, history->peak_pressure, 0, false};
  return history->beats
      .items[count > 1 && !history->beats.items[count - 1].finished ? count - 2 : count - 1];
}
