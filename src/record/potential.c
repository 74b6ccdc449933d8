#include "record/potential.h"

#include <string.h>

#include "record/summary.h"

static const double shortest_beat = 50; /* ms; a pulse sooner than this is part of the same one */
/* Until the voltage has lost this share of its height, a new rise is an afterdepolarisation. */
static const double recovery = 0.7;
static const double level_change = 1e-3; /* mV; of samples that differ by less, two are kept */

static double voltage_at(const ms_potentials *p, int index)
{
  return p->samples.items[index].voltage;
}

/* When the voltage first passes `level` in the given direction, between two samples. */
static double crossing(const ms_potentials *p, int first, int last, double level, double direction)
{
  for (int i = first; i < last; i++) {
    const ms_membrane_sample *start = &p->samples.items[i], *end = start + 1;
    const double before = start->voltage - level, after = end->voltage - level;
    if (direction * before < 0 && direction * after >= 0)
      return start->time + (end->time - start->time) * before / (before - after);
  }
  return NAN;
}

/* The beat under way, up to sample `last`. */
static ms_potential_beat measure(const ms_potentials *p, int last)
{
  ms_potential_beat beat = {
      voltage_at(p, 0), voltage_at(p, p->now.peak), NAN, NAN, NAN, p->now.is_stimulated,
      p->now.has_fired};
  for (int i = 0; i <= last; i++)
    beat.peak_calcium = fmax(beat.peak_calcium, p->samples.items[i].calcium);
  if (!p->now.has_fired)
    return beat;
  /* A run may start part of the way up. */
  if (!p->now.is_stimulated && p->samples.items[0].time == 0)
    beat.rest = fmin(beat.rest, voltage_at(p, p->now.lowest));
  const double height = beat.peak - beat.rest;
  beat.upstroke = crossing(p, 0, p->now.peak, beat.rest + height / 2, 1);
  beat.repolarisation = crossing(p, p->now.peak, last, beat.rest + height / 10, -1);
  return beat;
}

/* The beat before the one under way. A stimulus that does not capture lets it run to its end. */
static ms_potential_beat last_beat(const ms_potentials *p, int last)
{
  ms_potential_beat beat = p->beats.items[p->beats.count - 1];
  if (beat.has_fired != 0 && isnan(beat.repolarisation) && !p->now.has_fired)
    beat.repolarisation = crossing(p, 0, last, beat.rest + (beat.peak - beat.rest) / 10, -1);
  return beat;
}

/* Starts a beat at sample `first`. The samples before it were one if they fired or had a stimulus.
 */
static ms_status start_beat(ms_pool *pool, ms_potentials *p, int first, bool is_stimulated)
{
  if (p->beats.count > 0)
    p->beats.items[p->beats.count - 1] = last_beat(p, first);
  if (p->now.has_fired || p->now.is_stimulated)
    MS_APPEND(pool, p->beats, measure(p, first));
  p->samples.count -= first;
  memmove(p->samples.items, p->samples.items + first,
          (size_t)p->samples.count * sizeof *p->samples.items);
  p->now.peak = p->now.lowest = 0;
  p->now.is_stimulated = is_stimulated;
  p->now.has_fired = false;
  return MS_OK;
}

static bool has_recovered(const ms_potentials *p)
{
  const double peak = voltage_at(p, p->now.peak);
  return p->now.has_fired &&
         peak - voltage_at(p, p->now.lowest) >= recovery * (peak - voltage_at(p, 0));
}

static bool has_current(const ms_problem *problem, double from, double to)
{
  const ms_flowing flowing =
      ms_schedule_flowing(problem->cells->schedule, from, to - MS_TIME_RESOLUTION);
  for (int i = 0; i < flowing.count; i++)
    if (problem->cells->settings.stimuli[flowing.indices[i]].pulse.amplitude != 0)
      return true;
  return false;
}

static bool may_take_stimulus(const ms_potentials *p, double time)
{
  if (p->now.has_fired)
    return has_recovered(p);
  return !p->now.is_stimulated || time > p->samples.items[0].time + shortest_beat;
}

static ms_status find_start(ms_pool *pool, const ms_problem *problem, ms_membrane_sample sample,
                            ms_potentials *p)
{
  const int last = p->samples.count - 1;
  const ms_membrane_sample before = p->samples.items[last];
  const double threshold = problem->maps.upward;
  const bool had_current = p->now.had_current;
  p->now.had_current = has_current(problem, before.time, sample.time);
  if (p->now.had_current && !had_current && may_take_stimulus(p, before.time))
    MS_TRY(start_beat(pool, p, last, true));
  const bool rises = before.voltage < threshold && sample.voltage >= threshold;
  if (rises && (p->now.has_fired ? has_recovered(p) : !p->now.is_stimulated))
    MS_TRY(start_beat(pool, p, p->now.lowest, false));
  p->now.has_fired |= rises || (p->now.is_stimulated && sample.voltage >= threshold);
  return MS_OK;
}

/* Of a run of level samples only the ends are kept, so a cell at rest takes no memory. */
static ms_status add_sample(ms_pool *pool, ms_membrane_sample sample, ms_potentials *p)
{
  const int count = p->samples.count;
  if (count > 2 && fabs(sample.voltage - voltage_at(p, count - 2)) < level_change &&
      fabs(sample.voltage - voltage_at(p, count - 1)) < level_change) {
    ms_membrane_sample *kept = &p->samples.items[count - 2];
    kept->calcium = fmax(kept->calcium, kept[1].calcium);
    p->samples.count--;
  }
  MS_APPEND(pool, p->samples, sample);
  return MS_OK;
}

ms_status ms_potentials_take(ms_pool *pool, const ms_problem *problem, ms_membrane_sample sample,
                             ms_potentials *p)
{
  if (p->samples.count > 0)
    MS_TRY(find_start(pool, problem, sample, p));
  MS_TRY(add_sample(pool, sample, p));
  const int last = p->samples.count - 1;
  if (sample.voltage > voltage_at(p, p->now.peak)) {
    p->now.peak = last;
    p->now.lowest = p->now.has_fired ? last : p->now.lowest;
  } else if (sample.voltage <= voltage_at(p, p->now.lowest)) {
    p->now.lowest = last;
  }
  return MS_OK;
}

enum { REST, PEAK, APD90, PEAK_CALCIUM, UPSTROKE, CYCLE, FAILED_STIMULI, BEATS };

/* clang-format off */
static const ms_quantity rows[] = {
  [REST] = {"rest_mV", "mV", "Rest", "The voltage at the start of the beat"},
  [PEAK] = {"peak_mV", "mV", "Peak", "The highest voltage"},
  [APD90] = {"apd90_ms", "ms", "APD90", "The time from the upstroke's midpoint to 90 % repolarisation"},
  [PEAK_CALCIUM] = {"peak_cai_uM", "uM", "Peak calcium", "The highest calcium"},
  [UPSTROKE] = {"upstroke_ms", "ms", "Upstroke", "When the voltage passes half of its height"},
  [CYCLE] = {"cycle_ms", "ms", "Last cycle length", "The time between the run's last two upstrokes"},
  [FAILED_STIMULI] = {"failed_stimuli", "count", "Failed stimuli", "How many stimuli started a beat that did not fire"},
  [BEATS] = {"beats", "", "", "A list with the indices of every action potential"}, {0}};
/* clang-format on */

static void add_indices(const ms_potential_beat *beat, json_t *object)
{
  ms_index_put(object, &rows[REST], beat->rest);
  ms_index_put(object, &rows[PEAK], beat->peak);
  ms_index_put(object, &rows[APD90], beat->repolarisation - beat->upstroke);
  ms_index_put(object, &rows[PEAK_CALCIUM], beat->peak_calcium);
  ms_index_put(object, &rows[UPSTROKE], beat->upstroke);
}

static int beat_count(const ms_potentials *p)
{
  return p->beats.count + (p->now.has_fired || p->now.is_stimulated);
}

static ms_potential_beat beat_at(const ms_potentials *p, int index)
{
  if (index == p->beats.count)
    return measure(p, p->samples.count - 1);
  return index == p->beats.count - 1 ? last_beat(p, p->samples.count - 1) : p->beats.items[index];
}

/* Which beat stands for the run: one that fired comes first, and then one with a stimulus. */
static double precedence(const ms_potential_beat *beat)
{
  return 2 * beat->has_fired + beat->is_stimulated;
}

static void summarise(const ms_recorder *recorder, json_t *summary)
{
  const ms_potentials *p = &recorder->indices.potentials;
  if (p->samples.count == 0)
    return;
  json_t *object = ms_json_put_object(summary, "action_potential");
  ms_potential_beat shown = beat_at(p, 0);
  json_t *beats = json_array();
  double upstroke = NAN, cycle = NAN;
  int failures = 0;
  for (int b = 0; b < beat_count(p); b++) {
    const ms_potential_beat beat = beat_at(p, b);
    if (precedence(&beat) > precedence(&shown))
      shown = beat;
    if (beat.has_fired != 0)
      add_indices(&beat, ms_json_append_object(beats));
    else
      failures++;
    if (!isnan(beat.upstroke)) {
      cycle = beat.upstroke - upstroke;
      upstroke = beat.upstroke;
    }
  }
  add_indices(&shown, object);
  ms_index_put(object, &rows[CYCLE], cycle);
  ms_index_put(object, &rows[FAILED_STIMULI], failures);
  json_object_set_new(object, rows[BEATS].name, beats);
}

const ms_index_group ms_indices_action_potential = {
    "action_potential",
    "A single cell has these, from each step of time.ep_dt. They are of its first stimulated "
    "action potential, or else of its first one.",
    rows, summarise};
