/* When a stimulus or an electrode acts: a train with extra pulses, or the rows of a table. */
#include <stdlib.h>
#include <string.h>

#include "base/io/columns.h"
#include "base/text.h"
#include "setup/stimuli/region.h"

enum { TIME, DURATION, STRENGTH, X, Y, Z, COLUMNS };

/* Looks for decimal commas: "300,5" is hardly two intervals, and "300,50" may be. */
static ms_status check_commas(const ms_region *r, const char *key)
{
  ms_case *settings = r->simulation->settings;
  const ms_case_entry *entry = ms_case_given(settings, key);
  const int count = ms_case_list_length(settings, key);
  const int with_decimals = entry ? ms_key_count_with_decimal_commas(entry->text) : 0;
  if (with_decimals == 0 || with_decimals == count)
    return MS_OK;
  for (const char *c = entry->text; (c = strchr(c, ',')); c++)
    if (strspn(c + 1, "0123456789") == 1 || c[1] == '0')
      return ms_case_fail_commas(settings, key);
  ms_notify(r->simulation->observer,
            "%s = %s is read as %d intervals. If a comma marks decimals, use a point.", key,
            entry->text, count);
  return MS_OK;
}

static ms_status add_extras(ms_region *r, ms_pulse pulse)
{
  ms_case *settings = r->simulation->settings;
  const ms_key_name key = ms_region_key(r, "extra");
  double gaps[MS_MAX_KEY_NUMBERS];
  MS_TRY(check_commas(r, key.text));
  ms_case_numbers(settings, key.text, MS_MAX_KEY_NUMBERS, gaps);
  if (!isnan(gaps[0]) && pulse.period > 0 && pulse.count == 0)
    return ms_case_fail(settings, key.text, "the train never ends; give it a count");
  pulse.start += pulse.period * (pulse.count - 1);
  pulse.period = pulse.count = 0;
  for (int i = 0; i < MS_MAX_KEY_NUMBERS && !isnan(gaps[i]); i++) {
    if (gaps[i] <= pulse.duration)
      return ms_case_fail(
          settings, key.text,
          "each interval must be longer than the pulse's %g ms; a bare number is in ms",
          pulse.duration);
    pulse.start += gaps[i];
    MS_APPEND(r->simulation->pool, r->pulses, pulse);
  }
  return MS_OK;
}

static ms_status read_train(ms_region *r, const char *strength, ms_pulse pulse)
{
  MS_TRY(ms_region_require(r, strength, &pulse.amplitude));
  pulse.period = ms_region_number(r, "period");
  pulse.count = ms_case_integer(r->simulation->settings, ms_region_key(r, "count").text);
  if ((pulse.period > 0 || pulse.count > 1) && pulse.period <= pulse.duration)
    return MS_REGION_FAIL(
        r, "period", "the period must be longer than the pulse's %g ms; a bare number is in ms",
        pulse.duration);
  MS_APPEND(r->simulation->pool, r->pulses, pulse);
  return add_extras(r, pulse);
}

typedef struct {
  double start, end;
  int line;
} row_span;

static int compare_spans(const void *first, const void *second)
{
  const row_span *a = first, *b = second;
  if (a->start == b->start)
    return a->line - b->line;
  return a->start < b->start ? -1 : 1;
}

static ms_status check_overlaps(const ms_region *r, const char *path, const int *lines)
{
  MS_SCRATCH(scratch);
  row_span *spans;
  MS_NEW(&scratch, spans, r->pulses.count);
  for (int i = 0; i < r->pulses.count; i++) {
    const ms_pulse *pulse = &r->pulses.items[i];
    spans[i] = (row_span){pulse->start, pulse->start + pulse->duration, lines[i]};
  }
  qsort(spans, (size_t)r->pulses.count, sizeof *spans, compare_spans);
  for (int i = 1; i < r->pulses.count; i++)
    if (spans[i].start < spans[i - 1].end - MS_TIME_RESOLUTION)
      return ms_fail(MS_ERROR_INPUT,
                     "%s:%d: this pulse overlaps that of line %d; if the times are not in ms, "
                     "say so in the header, as in 'time (s)'",
                     path, spans[i].line, spans[i - 1].line);
  return MS_OK;
}

static ms_status check_rows(const ms_region *r, const char *path, const int *lines)
{
  for (int i = 0; i < r->pulses.count; i++) {
    const ms_pulse *pulse = &r->pulses.items[i];
    if (pulse->start < 0 || pulse->duration < 100 * MS_TIME_RESOLUTION ||
        (pulse->period > 0 && pulse->period <= pulse->duration))
      return ms_fail(
          MS_ERROR_INPUT,
          "%s:%d: a pulse starts at 0 ms or later, lasts a while, and ends within its period", path,
          lines[i]);
  }
  return r->sites ? MS_OK : check_overlaps(r, path, lines);
}

/* Gives notice of a column that overrules a key, or is missing. */
static void note_columns(const ms_region *r, const char *path, const ms_column *columns)
{
  const ms_key_name duration = ms_region_key(r, "duration");
  if (columns[DURATION].values && ms_case_given(r->simulation->settings, duration.text))
    ms_notify(r->simulation->observer, "%s has durations, which overrule %s.", path, duration.text);
  for (int d = 0; r->sites && d < r->hierarchy->base.element->dimension; d++)
    if (!columns[X + d].values)
      ms_notify(r->simulation->observer, "%s has no column %s, so each site has %s = 0.", path,
                columns[X + d].names, columns[X + d].names);
}

/* A period repeats the whole table. */
static void note_repeats(const ms_region *r)
{
  const ms_pulse *pulses = r->pulses.items;
  double first = INFINITY, last = 0;
  for (int i = 0; i < r->pulses.count; i++) {
    first = fmin(first, pulses[i].start);
    last = fmax(last, pulses[i].start);
  }
  if (pulses->period > 0 && pulses->count != 1 && last - first >= pulses->period &&
      first + pulses->period < r->simulation->problem.clock.end)
    ms_notify(r->simulation->observer,
              "The table of the %s '%s' spans %g ms, and %s repeats it every %g ms, so the repeats "
              "fall among its pulses. A period of 0 gives the table once.",
              r->section, r->name, last - first, ms_region_key(r, "period").text, pulses->period);
}

static ms_status read_table(ms_region *r, const char *path, const char *strength, ms_pulse pulse)
{
  MS_SCRATCH(scratch);
  const bool is_stimulus = ms_text_equal(strength, "amplitude");
  ms_column columns[COLUMNS] = {
      {"time t times start start_time onset activation activation_time lat", "ms", NULL},
      {"duration", "ms", NULL},
      {strength, is_stimulus ? "A/F" : "uA", NULL},
      {"x", "mm", NULL},
      {"y", "mm", NULL},
      {"z", "mm", NULL}};
  ms_columns table = {
      .count = COLUMNS, .required = 1, .columns = columns, .observer = r->simulation->observer};
  MS_TRY(ms_columns_read(&scratch, path, &table));
  if (!columns[STRENGTH].values)
    MS_TRY(ms_region_require(r, strength, &pulse.amplitude));
  if (columns[X].values || columns[Y].values || columns[Z].values) {
    if (!is_stimulus || !r->hierarchy)
      return ms_fail(MS_ERROR_INPUT, "%s: only a stimulus in tissue takes x, y and z", path);
    MS_NEW(r->simulation->pool, r->sites, table.row_count);
  }
  pulse.period = ms_region_number(r, "period");
  if (pulse.period > 0)
    pulse.count = ms_case_integer(r->simulation->settings, ms_region_key(r, "count").text);
  for (int row = 0; row < table.row_count; row++) {
    ms_pulse own = pulse;
    own.start += columns[TIME].values[row];
    if (columns[DURATION].values)
      own.duration = columns[DURATION].values[row];
    if (columns[STRENGTH].values)
      own.amplitude = columns[STRENGTH].values[row];
    for (int d = 0; r->sites && d < 3; d++)
      r->sites[row].at[d] = columns[X + d].values ? columns[X + d].values[row] : 0;
    MS_APPEND(r->simulation->pool, r->pulses, own);
  }
  MS_TRY(check_rows(r, path, table.lines));
  note_columns(r, path, columns);
  note_repeats(r);
  return MS_OK;
}

/* A splitting scheme stops its cells at a stimulus's edges. Elsewhere a step of fixed length takes
 * a pulse's mean, which keeps its charge but not its strength. */
static void note_short_pulses(const ms_region *r)
{
  const ms_problem *problem = &r->simulation->problem;
  const bool lands =
      problem->splitting->estimate && ms_case_given(r->simulation->settings, "time.tolerance");
  const double step =
      problem->clock.dt / (double)ms_time_parts(problem->clock.dt, problem->clock.ep_dt);
  double shortest = INFINITY;
  if (lands || (ms_text_equal(r->section, "stimulus") && !ms_problem_is_unsplit(problem)))
    return;
  for (int i = 0; i < r->pulses.count; i++)
    shortest = fmin(shortest, r->pulses.items[i].duration);
  if (shortest < step - MS_TIME_RESOLUTION)
    ms_notify(r->simulation->observer,
              "The %s '%s' lasts %g ms, and its charge is spread over a step of %g ms, so the "
              "cells feel a weaker and longer pulse. time.ep_dt = %g ms would resolve it.",
              r->section, r->name, shortest, step, shortest);
}

ms_status ms_region_pulses(ms_region *r, const char *strength)
{
  ms_case *settings = r->simulation->settings;
  const ms_key_name key = ms_region_key(r, "table");
  const char *path = ms_case_text(settings, key.text);
  ms_pulse pulse = {.start = ms_region_number(r, "start"),
                    .duration = ms_region_number(r, "duration")};
  int late = 0;
  if (pulse.duration < 100 * MS_TIME_RESOLUTION)
    return MS_REGION_FAIL(r, "duration", "a pulse must last at least %g ms",
                          100 * MS_TIME_RESOLUTION);
  if (path)
    MS_TRY(ms_case_blame(settings, key.text, read_table(r, path, strength, pulse)));
  else
    MS_TRY(read_train(r, strength, pulse));
  for (int i = 0; i < r->pulses.count; i++)
    late += r->pulses.items[i].start >= r->simulation->problem.clock.end;
  if (late == r->pulses.count)
    ms_notify(r->simulation->observer, "The %s '%s' starts after time.end.", r->section, r->name);
  else if (late > 0)
    ms_notify(r->simulation->observer, "Of the pulses of the %s '%s', %d come after time.end.",
              r->section, r->name, late);
  note_short_pulses(r);
  return MS_OK;
}
