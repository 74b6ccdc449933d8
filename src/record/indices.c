#include "record/indices.h"

static ms_status follow_ventricles(ms_indices *indices, bool is_first)
{
  const ms_problem *problem = &indices->simulation->problem;
  const ms_state *state = &indices->simulation->state;
  for (int v = 0; v < ms_circulation_ventricle_count(&problem->circulation); v++) {
    const ms_ventricle_reading now = ms_state_ventricle(problem, state, v);
    ms_ventricle_history *history = &indices->histories[v];
    if (is_first) {
      *history = ms_history_start(now.volume, now.pressure);
      continue;
    }
    history->is_timed = problem->circulation.model->names_phases;
    MS_TRY(ms_history_record(indices->pool, history, *state->time, now.phase, now.volume,
                             now.pressure));
  }
  return MS_OK;
}

/* Every row starts with the time, and a membrane's voltage and calcium follow it. */
static ms_status take_potential(ms_indices *indices, const double *row)
{
  const ms_problem *problem = &indices->simulation->problem;
  const bool has_calcium = problem->cells->settings.model->code->calcium >= 0;
  return ms_potentials_take(indices->pool, problem,
                            (ms_membrane_sample){row[0], row[1], has_calcium ? row[2] : NAN},
                            &indices->potentials);
}

static ms_status follow_potential(ms_indices *indices)
{
  ms_membrane_log *log = indices->simulation->state.log;
  for (int i = 0; i < log->count; i++)
    MS_TRY(ms_potentials_take(indices->pool, &indices->simulation->problem, log->samples[i],
                              &indices->potentials));
  log->count = 0;
  return MS_OK;
}

static ms_wall_figures read_wall(const ms_indices *indices, const double *row)
{
  const int first = ms_table_column(indices->traces, ms_wall_figure_name(0));
  ms_wall_figures now;
  for (int f = 0; f < MS_WALL_FIGURES; f++)
    now.figures[f] = row[first + f];
  return now;
}

static ms_wall_figures against(const ms_wall_figures *now, const ms_wall_figures *then)
{
  const double *a = now->figures, *b = then->figures;
  return (ms_wall_figures){
      {[MS_WALL_THICKENING] = (1 + a[MS_WALL_THICKENING]) / (1 + b[MS_WALL_THICKENING]) - 1,
       [MS_WALL_SHORTENING] = 1 - (1 - a[MS_WALL_SHORTENING]) / (1 - b[MS_WALL_SHORTENING]),
       [MS_WALL_TWIST] = a[MS_WALL_TWIST] - b[MS_WALL_TWIST]}};
}

/* `beat` is the number of the left ventricle's beat if it is ejecting, or else -1. */
static ms_status take_wall(ms_indices *indices, const double *row, bool is_diastole, int beat)
{
  const ms_wall_figures now = read_wall(indices, row);
  double *peaks = indices->wall.peak.figures;
  for (int f = 0; f < MS_WALL_FIGURES; f++)
    if (fabs(now.figures[f]) > fabs(peaks[f]))
      peaks[f] = now.figures[f];
  if (is_diastole)
    indices->wall.diastole = now;
  while (indices->systoles.count <= beat)
    MS_APPEND(indices->pool, indices->systoles, (ms_wall_figures){{NAN, NAN, NAN}});
  if (beat >= 0)
    indices->systoles.items[beat] = against(&now, &indices->wall.diastole);
  return MS_OK;
}

ms_status ms_indices_take(ms_indices *indices, const double *row, bool is_first)
{
  const ms_ventricle_history *left = &indices->histories[0];
  MS_TRY(follow_ventricles(indices, is_first));
  if (indices->simulation->state.log)
    MS_TRY(is_first ? take_potential(indices, row) : follow_potential(indices));
  if (!indices->simulation->wall)
    return MS_OK;
  const bool ejects = ms_history_phase(left) == MS_PHASE_EJECTION;
  return take_wall(indices, row, ms_history_is_diastole(left), ejects ? left->beats.count - 1 : -1);
}

ms_status ms_indices_rebuild(ms_indices *indices)
{
  const ms_table *traces = indices->traces;
  const ms_ventricle_history *left = &indices->histories[0];
  for (int r = 0, change = -1, beat = -1; r < ms_table_rows(traces); r++) {
    const double *row = traces->values.items + (size_t)r * traces->column_count;
    while (change + 1 < left->phases.count && left->phases.items[change + 1].start < row[0])
      change++;
    while (beat + 1 < left->beats.count && left->beats.items[beat + 1].ejection_start < row[0])
      beat++;
    const ms_phase phase = change < 0 ? MS_PHASE_FILLING : left->phases.items[change].phase;
    if (indices->simulation->state.log)
      MS_TRY(take_potential(indices, row));
    if (indices->simulation->wall)
      MS_TRY(take_wall(indices, row, phase == MS_PHASE_FILLING,
                       phase == MS_PHASE_EJECTION ? beat : -1));
  }
  return MS_OK;
}

static bool is_ejecting(const ms_beat *beat)
{
  return !isnan(beat->ejection_start) && !beat->finished;
}

static void add_beat(const ms_ventricle_history *history, const ms_beat *beat, json_t *object)
{
  const ms_beat_times times = ms_history_times(history, beat);
  const double end_systolic = is_ejecting(beat) ? NAN : beat->end_systolic_volume;
  const double stroke = beat->end_diastolic_volume - end_systolic;
  ms_json_put(object, "edv_mL", beat->end_diastolic_volume);
  ms_json_put(object, "esv_mL", end_systolic);
  ms_json_put(object, "stroke_volume_mL", stroke);
  ms_json_put(object, "ejection_fraction", stroke / beat->end_diastolic_volume);
  ms_json_put(object, "peak_pressure_kPa", beat->peak_pressure);
  ms_json_put(object, "stroke_work_mJ", is_ejecting(beat) ? NAN : beat->stroke_work);
  ms_json_put(object, "ejection_start_ms", beat->ejection_start);
  ms_json_put(object, "contraction_ms", times.ejection - times.contraction);
  ms_json_put(object, "ejection_ms", times.relaxation - times.ejection);
  ms_json_put(object, "relaxation_ms", times.filling - times.relaxation);
}

static void add_phase(ms_phase_change change, json_t *phases)
{
  json_array_append_new(phases, json_pack("{s:s,s:f}", "phase", ms_phase_name(change.phase),
                                          "start_ms", change.start));
}

static void add_cavity(const ms_ventricle_history *history, double unloaded, json_t *cavity)
{
  const ms_beat last = ms_history_last_beat(history);
  add_beat(history, &last, cavity);
  ms_json_put(cavity, "unloaded_volume_mL", unloaded);
  json_t *beats = ms_json_put_array(cavity, "beats"), *phases = ms_json_put_array(cavity, "phases");
  for (int b = 0; b < history->beats.count; b++)
    add_beat(history, &history->beats.items[b], ms_json_append_object(beats));
  for (int p = 0; p < history->phases.count; p++)
    add_phase(history->phases.items[p], phases);
  if (history->phases.count == 0 && history->time > 0)
    add_phase((ms_phase_change){MS_PHASE_FILLING, 0}, phases);
}

static void add_figures(const ms_wall_figures *wall, json_t *object)
{
  for (int f = 0; f < MS_WALL_FIGURES; f++)
    ms_json_put(object, ms_wall_figure_name(f), wall ? wall->figures[f] : NAN);
}

/* Without valves there is no end-systole, and the peaks stand for it. */
static void add_wall_motion(const ms_indices *indices, json_t *object)
{
  const ms_problem *problem = &indices->simulation->problem;
  const ms_ventricle_history *left = &indices->histories[0];
  const ms_wall_figures *last = problem->circulation.model->has_valves ? NULL : &indices->wall.peak;
  json_t *beats = json_array();
  for (int b = 0; b < indices->systoles.count; b++) {
    const bool is_over = left->beats.items[b].finished;
    add_figures(is_over ? &indices->systoles.items[b] : NULL, ms_json_append_object(beats));
    last = is_over ? &indices->systoles.items[b] : last;
  }
  add_figures(last, object);
  add_figures(&indices->wall.peak, ms_json_put_object(object, "peak"));
  json_object_set_new(object, "beats", beats);
}

void ms_indices_summarise(const ms_indices *indices, bool has_started, json_t *summary)
{
  const ms_simulation *simulation = indices->simulation;
  const ms_problem *problem = &simulation->problem;
  if (indices->potentials.samples.count > 0)
    ms_potentials_summarise(&indices->potentials, ms_json_put_object(summary, "action_potential"));
  json_t *cavities = ms_json_put_object(summary, "cavities");
  for (int v = 0; has_started && v < ms_circulation_ventricle_count(&problem->circulation); v++) {
    const ms_ventricle_reading ventricle = ms_state_ventricle(problem, &simulation->state, v);
    add_cavity(&indices->histories[v], ventricle.rest_volume,
               ms_json_put_object(cavities, ventricle.name));
  }
  if (simulation->wall)
    add_wall_motion(indices, ms_json_put_object(summary, "wall_motion"));
}
