/* The companion is a second copy of a single cell, which takes short, adaptive steps of the second
 * order. It runs only while the cell moves, and its distance from that is the run's error. */
#include "base/text.h"
#include "base/vector.h"
#include "run/checks/coupling.h"
#include "splitting/control.h"
#include "splitting/exchange.h"

static const double stretch_tolerance = 3e-5, cell_tolerance = 1e-5;
static const double first_step = 0.1, longest_step = 4; /* ms */
static const double given_calcium_step = 1;             /* ms, over which a given calcium is held */
/* A step that changes the stretch by less than the first, and the tension by less than that share
 * of its peak, has no error to speak of. */
static const double still_stretch = 1e-5, still_tension = 0.05;
/* The cells are compared every longest step, and where the run's trace has a kink of this share. */
static const double sharp_kink = 0.02;
static const double agreement = 1e-3; /* as a share; then the companion may rest */
/* Errors are shares of the largest tension and of the stretch's range, or at least of these. */
static const double least_tension = 0.1, least_strain = 1e-3, least_range = 0.01;

enum { TENSION, STRETCH, QUANTITIES };

typedef struct {
  double value, rate; /* in the run, after its last step */
  double low, high;   /* the range of the companion's values */
  ms_finding error;
} quantity;

struct ms_companion {
  ms_problem problem;
  ms_state state;
  ms_statistics statistics;
  ms_step_control control;
  double floors[QUANTITIES];
  quantity quantities[QUANTITIES];
  struct {
    double has_started, is_awake, has_swung, failure_time;
  } record;
};

static ms_status create_problem(const ms_simulation *simulation, ms_problem *problem)
{
  const ms_problem *own = &simulation->problem;
  ms_cells_settings cells = own->cells->settings;
  ms_tension_settings tension = own->tension->settings;
  cells.integrator = &ms_integrator_sdirk3;
  cells.tolerance = tension.tolerance = cell_tolerance;
  cells.step = 0;
  cells.uses_tables = cells.may_lend = false;
  tension.update = ms_tension_update_named("exp2");
  *problem = *own;
  problem->splitting = &ms_splitting_godunov;
  problem->newton = (ms_newton_settings){.reduction = 1e-6, .absolute = 1e-7, .iterations = 50};
  problem->clock = (ms_clock){.dt = first_step,
                              .ep_dt = given_calcium_step,
                              .tolerance = stretch_tolerance,
                              .longest_dt = longest_step};
  const bool has_stretch_currents =
      own->stretch_currents.nonselective > 0 || own->stretch_currents.potassium > 0;
  if (ms_problem_has_membrane(own))
    problem->clock.ep_dt = has_stretch_currents ? fmin(own->clock.ep_dt, first_step) : longest_step;
  MS_TRY(ms_cells_create(simulation->pool, &cells, &problem->cells));
  return ms_tension_create(simulation->pool, &tension, &problem->tension);
}

static ms_status remember(ms_simulation *simulation, ms_companion *c)
{
  ms_state_table *table = &simulation->state.table;
  for (int i = 0; i < c->state.table.entries.count; i++) {
    const ms_state_entry *entry = &c->state.table.entries.items[i];
    const char *name;
    MS_TRY(ms_pool_print(simulation->pool, &name, "companion.%s", entry->name));
    MS_TRY(ms_state_remember(table, name, entry->values, entry->count * sizeof(double)));
  }
  MS_TRY(ms_state_remember(table, "companion.wish", &c->control.proposed_dt,
                           sizeof c->control.proposed_dt));
  typedef __typeof__(c->record) record;
  static const ms_member of_quantity[] = {
      MS_MEMBER(quantity, value), MS_MEMBER(quantity, rate),           MS_MEMBER(quantity, low),
      MS_MEMBER(quantity, high),  MS_FINDING_MEMBERS(quantity, error), {0}};
  static const ms_member of_record[] = {MS_MEMBER(record, has_started),
                                        MS_MEMBER(record, is_awake),
                                        MS_MEMBER(record, has_swung),
                                        MS_MEMBER(record, failure_time),
                                        {0}};
  MS_TRY(ms_state_remember_structs(table, "companion.quantities", of_quantity, sizeof(quantity),
                                   QUANTITIES, c->quantities));
  return ms_state_remember_structs(table, "companion.record", of_record, sizeof(record), 1,
                                   &c->record);
}

ms_status ms_companion_create(ms_simulation *simulation, ms_companion **result)
{
  MS_NEW(simulation->pool, *result, 1);
  ms_companion *c = *result;
  MS_TRY(create_problem(simulation, &c->problem));
  MS_TRY(ms_state_create(simulation->pool, &c->problem, &c->state));
  c->floors[TENSION] = ms_tension_is_strain(c->problem.tension) ? least_strain : least_tension;
  c->floors[STRETCH] = least_range;
  c->record.failure_time = -1;
  return remember(simulation, c);
}

static double value_in(const ms_state *state, int which)
{
  return which == TENSION ? *state->tension.tension : *state->tension.stretch;
}

static double scale_of(const ms_companion *c, int which)
{
  const quantity *q = &c->quantities[which];
  return fmax(which == TENSION ? fmax(q->high, -q->low) : q->high - q->low, c->floors[which]);
}

static void widen(quantity *q, double value)
{
  q->low = fmin(q->low, value);
  q->high = fmax(q->high, value);
}

/* Takes the run's state from before its last step. The run's table has the companion's arrays in
 * the same order, with others between. */
static void wake(const ms_simulation *simulation, ms_companion *c)
{
  const ms_state_entry *source = simulation->state.table.entries.items;
  for (int i = 0; i < c->state.table.entries.count; i++, source++) {
    const ms_state_entry *entry = &c->state.table.entries.items[i];
    while (!ms_text_equal(source->name, entry->name))
      source++;
    ms_vector_copy(entry->count, source->saved, entry->values);
  }
  *c->state.tension.last_step = *c->state.tension.curvature = *c->state.tension.swings = 0;
  *c->state.cells.steps = *c->state.tension.points.steps = 0;
  ms_exchange_slow_states(&c->problem, &c->state, true);
  ms_tension_refresh(c->problem.tension, &c->state.tension);
  ms_exchange_feedback(&c->problem, &c->state);
  c->control.proposed_dt = 0;
  c->record.is_awake = 1;
}

static ms_status catch_up(ms_companion *c, double time)
{
  ms_stepper stepper = {.problem = &c->problem, .state = &c->state, .statistics = &c->statistics};
  c->control.end = time;
  c->control.forced_steps = 0;
  while (*c->state.time < time) {
    MS_TRY(ms_control_step(&c->control, &stepper));
    if (*c->state.tension.last_step > 0.01) /* in shorter ones it is crossing a jump */
      for (int which = 0; which < QUANTITIES; which++)
        widen(&c->quantities[which], value_in(&c->state, which));
  }
  return MS_OK;
}

typedef struct {
  bool moves, has_kink, swings;
} motion;

/* Notes the run's new values, and says whether they moved, had a kink, or reversed sharply. */
static motion follow_run(const ms_simulation *simulation, ms_step_span step, ms_companion *c)
{
  const double dt = step.to - step.from;
  motion m = {.moves = dt > given_calcium_step &&
                       ms_events_next(c->problem.events, step.from, step.to) < step.to};
  m.has_kink = m.moves;
  for (int which = 0; which < QUANTITIES; which++) {
    quantity *q = &c->quantities[which];
    const double value = value_in(&simulation->state, which), change = value - q->value;
    const double scale = scale_of(c, which), curvature = change - dt * q->rate;
    const double sharp = sharp_kink * scale;
    const double still =
        which == STRETCH ? still_stretch : still_tension * fmax(scale, 10 * c->floors[which]);
    m.moves |= !(fabs(change) <= still);
    m.has_kink |= fabs(curvature) > sharp;
    m.swings |= change * q->rate < 0 && fmin(fabs(change), dt * fabs(q->rate)) > sharp;
    q->value = value;
    q->rate = change / dt;
  }
  return m;
}

/* Notes the run's errors against the companion, and says whether the two agree. */
static bool compare(ms_companion *c, double time, bool swings)
{
  bool agrees = true;
  for (int which = 0; which < QUANTITIES; which++) {
    quantity *q = &c->quantities[which];
    const double miss = fabs(q->value - value_in(&c->state, which));
    widen(q, value_in(&c->state, which));
    ms_finding_note(&q->error, (ms_finding){.size = miss, .time = time});
    if (swings && miss > sharp_kink * scale_of(c, which))
      c->record.has_swung = 1;
    agrees &= miss < agreement * scale_of(c, which);
  }
  return agrees;
}

ms_status ms_companion_inspect(const ms_simulation *simulation, ms_step_span step, ms_companion *c)
{
  if (c->record.has_started == 0) {
    for (int which = 0; which < QUANTITIES; which++) {
      const double value = value_in(&simulation->state, which);
      c->quantities[which] = (quantity){.value = value, .low = value, .high = value};
    }
    c->record.has_started = 1;
    return MS_OK;
  }
  if (c->record.failure_time >= 0)
    return MS_OK;
  const motion m = follow_run(simulation, step, c);
  if (c->record.is_awake == 0 && !m.moves) {
    for (int which = 0; which < QUANTITIES; which++)
      widen(&c->quantities[which], c->quantities[which].value);
    return MS_OK;
  }
  if (c->record.is_awake == 0)
    wake(simulation, c);
  if (!m.has_kink && !step.is_last && step.to < *c->state.time + longest_step - MS_TIME_RESOLUTION)
    return MS_OK;
  const ms_status status = catch_up(c, step.to);
  if (status && ms_error_kind_of(status) == MS_ERROR_OTHER)
    return status;
  if (status)
    c->record.failure_time = *c->state.time;
  else if (compare(c, step.to, m.swings) && !m.moves)
    c->record.is_awake = 0;
  ms_error_free(status);
  return MS_OK;
}

ms_coupling_error ms_companion_error(const ms_companion *c)
{
  ms_coupling_error worst = {0};
  for (int which = 0; which < QUANTITIES; which++) {
    const ms_finding *error = &c->quantities[which].error;
    const double size = error->size / scale_of(c, which);
    if (size > worst.size)
      worst = (ms_coupling_error){size, error->time, which == TENSION, c->record.has_swung != 0};
  }
  return worst;
}

double ms_companion_peak_tension(const ms_companion *c)
{
  return c->record.failure_time >= 0 ? INFINITY : scale_of(c, TENSION);
}

double ms_companion_failure_time(const ms_companion *c)
{
  return c->record.failure_time;
}
