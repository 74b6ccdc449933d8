/* Calcium from a table or a formula, in place of a membrane's. */
#include <gsl/gsl_interp.h>

#include "base/io/columns.h"
#include "setup/cells.h"

static const double most_calcium = 1000, least_calcium = 2e-3; /* uM, for a table's peak */
/* A row is a corner if it is this share of the peak from the line between its neighbours. */
static const double least_corner = 1e-3;

typedef struct {
  int count;
  const double *times, *values;
  int *corners; /* how many rows up to each one are corners */
  ms_function formula;
  double period;
} calcium;

/* Straight lines between a table's rows, and level beyond its ends. */
static double calcium_at(const void *context, ms_vec3 position, double time)
{
  const calcium *c = context;
  if (c->period > 0)
    time = fmax(time - c->period * floor((time + MS_TIME_RESOLUTION) / c->period), 0);
  if (c->count == 0)
    return ms_function_at(&c->formula, position, time);
  if (time <= c->times[0] || time >= c->times[c->count - 1])
    return c->values[time <= c->times[0] ? 0 : c->count - 1];
  const size_t i = gsl_interp_bsearch(c->times, time, 0, (size_t)c->count - 1);
  return c->values[i] +
         (c->values[i + 1] - c->values[i]) * (time - c->times[i]) / (c->times[i + 1] - c->times[i]);
}

/* A number for the smooth piece that holds this time, which changes at each corner and beat. */
static uint64_t piece_at(const void *context, double time)
{
  const calcium *c = context;
  const double beats = c->period > 0 ? floor(time / c->period) : 0;
  const uint64_t beat = (uint64_t)beats << 32;
  time -= beats * c->period;
  if (c->count == 0)
    return beat + (c->formula.piece ? c->formula.piece(c->formula.context, time) : 0);
  if (time <= c->times[0])
    return beat;
  return beat + (uint64_t)c->corners[gsl_interp_bsearch(c->times, time, 0, (size_t)c->count)];
}

static ms_status count_corners(ms_pool *pool, double peak, calcium *c)
{
  const double *t = c->times, *values = c->values;
  MS_NEW(pool, c->corners, c->count);
  for (int row = 0, count = 0; row < c->count; row++) {
    bool is_corner = row == 0 || row == c->count - 1;
    if (!is_corner) {
      const double share = (t[row] - t[row - 1]) / (t[row + 1] - t[row - 1]);
      const double line = values[row - 1] + share * (values[row + 1] - values[row - 1]);
      is_corner = fabs(values[row] - line) > least_corner * peak;
    }
    count += is_corner;
    c->corners[row] = count;
  }
  return MS_OK;
}

/* Gives notice if the table's times do not fit the run's. */
static void note_span(const ms_simulation *simulation, const calcium *c, double peak)
{
  const double first = c->times[0], last = c->times[c->count - 1];
  const double end = fmin(simulation->problem.clock.end, c->period > 0 ? c->period : INFINITY);
  const bool ends_raised = c->values[c->count - 1] - c->values[0] > 0.2 * peak &&
                           c->values[c->count - 1] != c->values[c->count - 2];
  if (last < 10 && simulation->problem.clock.end > 20 * last)
    ms_notify(simulation->observer,
              "The calcium's table ends at %g ms. If its times are in seconds, say so in the "
              "header: 'time (s)'.",
              last);
  else if (first >= end)
    ms_notify(simulation->observer,
              "The calcium's table starts at %g ms, and only its times up to %g ms are read, so "
              "the calcium never changes. Count its times from 0.",
              first, end);
  else if (c->period > 0 && last > c->period + MS_TIME_RESOLUTION)
    ms_notify(simulation->observer,
              "The calcium's table goes on to %g ms, and calcium.period cuts it at %g ms.", last,
              c->period);
  else if (last < end && ends_raised)
    ms_notify(simulation->observer,
              "The calcium's table ends at %g ms, before the calcium is back at rest, so it stays "
              "at %g uM from then on.",
              last, c->values[c->count - 1]);
}

static ms_status read_table(const ms_simulation *simulation, const char *path, calcium *c)
{
  ms_column columns[] = {{"time t", "ms", NULL},
                         {"calcium cai ca ca_i ca2+ [ca] [ca]i [ca2+] [ca2+]i", "uM", NULL}};
  ms_columns table = {
      .count = 2, .required = 2, .columns = columns, .observer = simulation->observer};
  double peak = 0;
  MS_TRY(ms_columns_read(simulation->pool, path, &table));
  c->count = table.row_count;
  c->times = columns[0].values;
  c->values = columns[1].values;
  for (int row = 0; row < c->count; row++) {
    if (c->values[row] < 0 || (row > 0 && c->times[row] <= c->times[row - 1]))
      return ms_fail(MS_ERROR_INPUT, "%s:%d: %s", path, table.lines[row],
                     c->values[row] < 0 ? "calcium cannot be negative" : "the times must rise");
    peak = fmax(peak, c->values[row]);
  }
  if (peak > most_calcium || (peak > 0 && peak < least_calcium))
    return ms_fail(
        MS_ERROR_INPUT,
        "%s: the calcium would peak at %g uM; give its unit in the header, as in 'calcium (%s)'",
        path, peak, peak > 1 ? "nM" : "mM");
  if (c->count > 1)
    note_span(simulation, c, peak);
  return count_corners(simulation->pool, peak, c);
}

ms_status ms_setup_calcium(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  const char *key = ms_case_given(settings, "calcium.table") ? "calcium.table" : "calcium.course";
  calcium *c;
  if (ms_case_has(settings, "cell.model")) {
    if (ms_case_given(settings, key) && ms_case_has(settings, "tension.model"))
      return ms_case_fail(settings, key,
                          "cell.model gives the calcium too; set that to none, or remove this key");
    return MS_OK;
  }
  if (!ms_case_given(settings, key))
    return ms_case_fail(settings, "tension.model",
                        "a tension model takes its calcium from cell.model, which is none, or from "
                        "calcium.table or calcium.course");
  MS_NEW(simulation->pool, c, 1);
  c->period = ms_case_number(settings, "calcium.period");
  simulation->problem.calcium = (ms_function){c, calcium_at, piece_at};
  if (ms_case_text(settings, "calcium.table"))
    return ms_case_blame(settings, key, read_table(simulation, ms_case_text(settings, key), c));
  return ms_setup_formula(simulation, key, MS_FORMULA_COURSE, &c->formula);
}
