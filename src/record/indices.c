#include "record/indices.h"

#include "record/columns.h"
#include "record/summary.h"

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
  const int first = ms_table_column(indices->traces, ms_wall_rows->name);
  ms_wall_figures now;
  for (int f = 0; f < MS_WALL_FIGURES; f++)
    now.figures[f] = row[first + f];
  return now;
}

/* Restates figures that are measured from t = 0 as from the moment `then`. */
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
  if (indices->simulation->state.log && is_first)
    MS_TRY(take_potential(indices, row));
  else if (indices->simulation->state.log)
    MS_TRY(follow_potential(indices));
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

/* clang-format off */
enum { EDV, ESV, STROKE_VOLUME, EJECTION_FRACTION, PEAK_PRESSURE, STROKE_WORK, EJECTION_START, CONTRACTION, EJECTION, RELAXATION,
       UNLOADED_VOLUME, BEATS, PHASES };

static const ms_quantity rows[] = {
  [EDV] = {"edv_mL", "mL", "End-diastolic volume", "The volume before ejection"},
  [ESV] = {"esv_mL", "mL", "End-systolic volume", "The volume after ejection"},
  [STROKE_VOLUME] = {"stroke_volume_mL", "mL", "Stroke volume", "The end-diastolic less the end-systolic volume"},
  [EJECTION_FRACTION] = {"ejection_fraction", "fraction", "Ejection fraction", "The stroke volume over the end-diastolic volume, from 0 to 1"},
  [PEAK_PRESSURE] = {"peak_pressure_kPa", "kPa", "Peak pressure", "The highest pressure"},
  [STROKE_WORK] = {"stroke_work_mJ", "mJ", "Stroke work", "The pressure's work during ejection"},
  [EJECTION_START] = {"ejection_start_ms", "ms", "", "When the outflow valve opened"},
  [CONTRACTION] = {"contraction_ms", "ms", "Isovolumic contraction", "How long the isovolumic contraction took"},
  [EJECTION] = {"ejection_ms", "ms", "Ejection", "How long the ejection took"},
  [RELAXATION] = {"relaxation_ms", "ms", "Isovolumic relaxation", "How long the isovolumic relaxation took"},
  [UNLOADED_VOLUME] = {"unloaded_volume_mL", "mL", "Unloaded volume", "The volume of the mechanics' reference shape, or a lumped chamber's at rest"},
  [BEATS] = {"beats", "", "", "A list with the indices of every beat"},
  [PHASES] = {"phases", "", "", "A list with each phase and its start_ms"}, {0}};
/* clang-format on */

static bool is_ejecting(const ms_beat *beat)
{
  return !isnan(beat->ejection_start) && !beat->finished;
}

static void add_beat(const ms_ventricle_history *history, const ms_beat *beat, json_t *object)
{
  const ms_beat_times times = ms_history_times(history, beat);
  const double end_systolic = is_ejecting(beat) ? NAN : beat->end_systolic_volume;
  const double stroke = beat->end_diastolic_volume - end_systolic;
  ms_index_put(object, &rows[EDV], beat->end_diastolic_volume);
  ms_index_put(object, &rows[ESV], end_systolic);
  ms_index_put(object, &rows[STROKE_VOLUME], stroke);
  ms_index_put(object, &rows[EJECTION_FRACTION], stroke / beat->end_diastolic_volume);
  ms_index_put(object, &rows[PEAK_PRESSURE], beat->peak_pressure);
  ms_index_put(object, &rows[STROKE_WORK], is_ejecting(beat) ? NAN : beat->stroke_work);
  ms_index_put(object, &rows[EJECTION_START], beat->ejection_start);
  ms_index_put(object, &rows[CONTRACTION], times.ejection - times.contraction);
  ms_index_put(object, &rows[EJECTION], times.relaxation - times.ejection);
  ms_index_put(object, &rows[RELAXATION], times.filling - times.relaxation);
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
  ms_index_put(cavity, &rows[UNLOADED_VOLUME], unloaded);
  json_t *beats = ms_json_put_array(cavity, rows[BEATS].name);
  json_t *phases = ms_json_put_array(cavity, rows[PHASES].name);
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
    ms_index_put(object, &ms_wall_rows[f], wall ? wall->figures[f] : NAN);
}

static void add_cavities(const ms_recorder *recorder, json_t *summary)
{
  const ms_problem *problem = &recorder->simulation->problem;
  json_t *cavities = ms_json_put_object(summary, "cavities");
  if (!recorder->started)
    return;
  for (int v = 0; v < ms_circulation_ventricle_count(&problem->circulation); v++) {
    const ms_ventricle_reading ventricle =
        ms_state_ventricle(problem, &recorder->simulation->state, v);
    add_cavity(&recorder->indices.histories[v], ventricle.rest_volume,
               ms_json_put_object(cavities, ventricle.name));
  }
}

static void add_wall_motion(const ms_recorder *recorder, json_t *summary)
{
  const ms_indices *indices = &recorder->indices;
  if (!recorder->simulation->wall)
    return;
  const bool has_valves = recorder->simulation->problem.circulation.model->has_valves;
  const ms_wall_figures *last = has_valves ? NULL : &indices->wall.peak;
  json_t *object = ms_json_put_object(summary, "wall_motion"), *beats = json_array();
  for (int b = 0; b < indices->systoles.count; b++) {
    const bool is_over = indices->histories[0].beats.items[b].finished;
    add_figures(is_over ? &indices->systoles.items[b] : NULL, ms_json_append_object(beats));
    last = is_over ? &indices->systoles.items[b] : last;
  }
  add_figures(last, object);
  add_figures(&indices->wall.peak, ms_json_put_object(object, "peak"));
  json_object_set_new(object, "beats", beats);
}

const ms_index_group ms_indices_cavities = {
    "cavities.VENTRICLE", "Each of lv and rv has these, of its last beat whose ejection ended.",
    rows, add_cavities};
const ms_index_group ms_indices_wall_motion = {
    "wall_motion",
    "These are at the end of the left ventricle's last whole ejection, against the end of its "
    "diastole; without valves they are the peaks. `peak` has each column's value that is farthest "
    "from 0, and `beats` lists every beat's.",
    ms_wall_rows, add_wall_motion};
