#include "run/checks/bounds.h"

#include "base/text.h"
#include "cell/groups.h"
#include "setup/cells.h"

typedef struct {
  double low, high;
} range;

/* The usual voltages hold every reversal potential, and the possible ones a breakdown. */
static const range usual_voltage = {-150, 140}, possible_voltage = {-1000, 1000}; /* mV */
/* An integrator may undershoot zero by a little. Outside a cell there are 2,000 uM. */
static const range usual_calcium = {-1e-3, 100}, possible_calcium = {-1e-3, 1e5}; /* uM */
static const double undershoot = 0.01; /* of any other concentration's usual size */
static const range usual_jacobian = {0.5, 2};
static const range usual_stretch = {0.5, 2}; /* of a fibre that has a tension model */
/* A stimulus or a corner may take a smaller share of the tissue out of the usual range. */
static const double least_share = 0.02;
/* In tissue the voltage and the calcium are only looked at this often, and the rest more rarely. */
static const double short_interval = 2, long_interval = 20; /* ms */

/* The values of one field that lie outside a range. */
typedef struct {
  range usual;
  double outside, total; /* volumes, or counts */
  double excess, value;  /* of the one that is farthest out */
  int index;
} tally;

static void count_value(tally *t, int index, double value, double weight)
{
  if (value >= t->usual.low && value <= t->usual.high)
    return;
  const double excess = isnan(value) ? INFINITY : fmax(t->usual.low - value, value - t->usual.high);
  t->outside += weight;
  if (excess > t->excess) {
    t->excess = excess;
    t->value = value;
    t->index = index;
  }
}

static tally count_values(range usual, int count, const double *values, const double *shares)
{
  tally t = {.usual = usual, .total = shares ? NAN : (double)count};
  for (int i = 0; i < count; i++)
    if (!(values[i] >= usual.low && values[i] <= usual.high))
      count_value(&t, i, values[i], shares ? shares[i] : 1);
  return t;
}

/* Joins the tallies of all ranks. `place` is that of this rank's farthest value. */
static ms_finding conclude(ms_ranks *ranks, const tally *t, ms_vec3 place, double time)
{
  if (t->outside == 0 && !ranks)
    return (ms_finding){0};
  ms_finding found = {.time = time, .value = t->value, .place = place};
  double sums[2] = {t->outside, t->total};
  ms_ranks_sum_each(ranks, 2, sums);
  if (sums[0] > 0)
    ms_ranks_take_best(ranks, t->excess, sizeof found, &found);
  found.size = isnan(sums[1]) ? sums[0] : sums[0] / sums[1];
  return found;
}

static ms_phrase where(const ms_simulation *simulation, ms_vec3 x)
{
  ms_phrase place = {""};
  if (simulation->geometry)
    ms_text_append(place.text, sizeof place.text, " at (%.4g, %.4g, %.4g) mm", x.at[0], x.at[1],
                   x.at[2]);
  return place;
}

static bool is_impossible(const ms_finding *found, range possible)
{
  return found->size > 0 && !(found->value >= possible.low && found->value <= possible.high);
}

static const char *voltage_remedy(const ms_problem *problem)
{
  if (problem->cells->settings.integrator->fixed_order)
    return "The cells' steps are too long, or a stimulus is too strong or too wide; shorten "
           "time.ep_dt, or lower the amplitude";
  return "A stimulus may be too strong, or cover so much that its charge cannot spread; lower its "
         "amplitude, duration or size";
}

static ms_status inspect_voltage(const ms_simulation *simulation, double time, ms_bounds *bounds)
{
  const ms_problem *problem = &simulation->problem;
  const ms_membrane_log *log = simulation->state.log;
  tally t = count_values(usual_voltage, (int)problem->maps.count, simulation->state.voltage,
                         simulation->node_shares);
  for (int i = 0; log && i < log->count; i++) /* one cell is seen in each step of its membrane */
    count_value(&t, 0, log->samples[i].voltage, 1);
  ms_vec3 place = {0};
  if (problem->hierarchy && t.excess > 0)
    place = ms_hierarchy_finest(problem->hierarchy)->nodes[t.index];
  const ms_finding found = conclude(problem->ranks, &t, place, time);
  if (is_impossible(&found, possible_voltage))
    return ms_fail(MS_ERROR_NUMERICAL, "the voltage is %.4g mV%s, which no membrane holds. %s",
                   found.value, where(simulation, found.place).text, voltage_remedy(problem));
  if (found.size >= least_share && fabs(found.value) > fabs(bounds->worst.voltage.value))
    bounds->worst.voltage = found;
  return MS_OK;
}

static ms_status inspect_calcium(const ms_simulation *simulation, double time, ms_bounds *bounds)
{
  const ms_problem *problem = &simulation->problem;
  const double *calcium = ms_cells_calcium(problem->cells, &simulation->state.cells);
  if (!calcium)
    return MS_OK;
  const tally t = count_values(usual_calcium, problem->cells->settings.count, calcium, NULL);
  const ms_vec3 place = t.excess > 0 ? ms_problem_cell_position(problem, t.index) : (ms_vec3){{0}};
  const ms_finding found = conclude(problem->ranks, &t, place, time);
  if (is_impossible(&found, possible_calcium))
    return ms_fail(MS_ERROR_NUMERICAL,
                   "the calcium is %.4g uM%s, which cannot be. Check the model's parameters, "
                   "initial values and units, and shorten time.ep_dt",
                   found.value, where(simulation, found.place).text);
  if (found.size >= least_share && found.value > bounds->worst.calcium.value)
    bounds->worst.calcium = found;
  return MS_OK;
}

static ms_status inspect_concentrations(const ms_simulation *simulation, const ms_bounds *bounds)
{
  for (int c = 0; c < bounds->concentrations.count; c++) {
    const ms_cell_group *group = bounds->concentrations.items[c].group;
    const int index = bounds->concentrations.items[c].state;
    const ms_model_state *state = &group->model->code->states[index];
    const double *values = ms_cells_values(&simulation->state.cells, group->rows[index]);
    for (int i = 0; i < group->count; i++) {
      const int cell = ms_cell_group_member(group, i);
      if (!(values[cell] < -undershoot * state->nominal))
        continue;
      const ms_vec3 place = ms_problem_cell_position(&simulation->problem, cell);
      return ms_fail(MS_ERROR_NUMERICAL,
                     "the concentration %s is %.4g%s, which cannot be. Check the model's "
                     "parameters and initial values, and shorten time.ep_dt",
                     state->name, values[cell], where(simulation, place).text);
    }
  }
  return MS_OK;
}

static ms_status inspect_chambers(const ms_simulation *simulation)
{
  const ms_state *state = &simulation->state;
  const ms_circulation *circulation = &simulation->problem.circulation;
  for (int c = 0; c < circulation->count; c++)
    if (state->deformation.volumes[c] < 0)
      return ms_fail(MS_ERROR_NUMERICAL,
                     "the %s holds %.4g mL, so its walls have passed through each other. Lower the "
                     "tension, or raise the pressure that it works against",
                     circulation->ventricles[c].name, state->deformation.volumes[c]);
  return circulation->model->check ? circulation->model->check(&state->circulation) : MS_OK;
}

/* Newton's method has kept J positive at every point. */
static void inspect_jacobian(const ms_simulation *simulation, double time, ms_bounds *bounds)
{
  const ms_body *body = &simulation->problem.mech->equations.body;
  const int points = body->mesh->element->stiffness_rule.count;
  tally t = {.usual = usual_jacobian};
  for (int element = 0; element < body->mesh->element_count; element++) {
    double volume = 0;
    for (int q = 0; q < points; q++)
      volume += body->volumes[element * points + q];
    const double deformed =
        ms_body_element_volume(body, element, simulation->state.deformation.unknowns);
    count_value(&t, element, deformed / volume, volume);
    t.total += volume;
  }
  const ms_vec3 place = t.excess > 0 ? ms_mesh_element_centre(body->mesh, t.index) : (ms_vec3){{0}};
  ms_finding_note(&bounds->worst.jacobian, conclude(simulation->problem.ranks, &t, place, time));
}

static void inspect_stretch(const ms_simulation *simulation, double time, ms_bounds *bounds)
{
  const ms_problem *problem = &simulation->problem;
  const tally t = count_values(usual_stretch, problem->tension->settings.count,
                               simulation->state.tension.stretch, NULL);
  ms_vec3 place = {0};
  if (problem->mechanics->position && t.excess > 0)
    place = problem->mechanics->position(problem, t.index);
  ms_finding_note(&bounds->worst.stretch, conclude(problem->ranks, &t, place, time));
}

static bool is_due(const ms_simulation *simulation, ms_step_span step, double interval)
{
  return !simulation->geometry || step.to == 0 || step.is_last ||
         ms_time_passes_multiple(step.from, step.to, interval);
}

static ms_status list_concentrations(const ms_simulation *simulation, const ms_cell_group *group,
                                     ms_bounds *bounds)
{
  const ms_model *code = group->model->code;
  for (int state = 0; state < code->state_count; state++) {
    ms_state_range allowed;
    MS_TRY(ms_setup_state_range(simulation, group->model, state, &allowed));
    if (allowed.least == 0 && isinf(allowed.greatest) && state != code->calcium &&
        group->model->initial[state] >= 0)
      MS_APPEND(simulation->pool, bounds->concentrations, (ms_concentration){group, state});
  }
  return MS_OK;
}

ms_status ms_bounds_create(ms_simulation *simulation, ms_bounds *bounds)
{
  const ms_cells *cells = simulation->problem.cells;
  for (int g = 0; cells && g < cells->groups.count; g++)
    MS_TRY(list_concentrations(simulation, &cells->groups.items[g], bounds));
  typedef __typeof__(bounds->worst) worst;
  static const ms_member members[] = {MS_FINDING_MEMBERS(worst, voltage),
                                      MS_FINDING_MEMBERS(worst, calcium),
                                      MS_FINDING_MEMBERS(worst, jacobian),
                                      MS_FINDING_MEMBERS(worst, stretch),
                                      {0}};
  return ms_state_remember_structs(&simulation->state.table, "checks.bounds", members,
                                   sizeof(worst), 1, &bounds->worst);
}

ms_status ms_bounds_inspect(const ms_simulation *simulation, ms_step_span step, ms_bounds *bounds)
{
  const ms_problem *problem = &simulation->problem;
  if (simulation->exact.count) /* a manufactured solution need not be a possible one */
    return MS_OK;
  if (problem->cells && is_due(simulation, step, short_interval)) {
    if (ms_problem_has_membrane(problem))
      MS_TRY(inspect_voltage(simulation, step.to, bounds));
    MS_TRY(inspect_calcium(simulation, step.to, bounds));
  }
  /* Without cells, the time may only count the steps of a load. */
  if (!problem->cells || is_due(simulation, step, long_interval)) {
    MS_TRY(ms_ranks_agree(problem->ranks, inspect_concentrations(simulation, bounds)));
    if (ms_problem_contracts(problem))
      inspect_stretch(simulation, step.to, bounds);
    if (problem->mech)
      inspect_jacobian(simulation, step.to, bounds);
  }
  return inspect_chambers(simulation);
}

void ms_bounds_review(const ms_simulation *simulation, const ms_bounds *bounds)
{
  const ms_finding *voltage = &bounds->worst.voltage, *calcium = &bounds->worst.calcium;
  const ms_finding *jacobian = &bounds->worst.jacobian, *stretch = &bounds->worst.stretch;
  if (voltage->size > 0)
    ms_notify(
        simulation->observer,
        "By t = %.6g ms the voltage had reached %+.0f mV%s, far beyond an action potential's. %s.",
        voltage->time, voltage->value, where(simulation, voltage->place).text,
        voltage_remedy(&simulation->problem));
  if (calcium->size > 0)
    ms_notify(simulation->observer,
              "At t = %.6g ms the calcium reached %.4g uM%s, where a beat has about 1 uM. Check "
              "its unit, and the model's parameters.",
              calcium->time, calcium->value, where(simulation, calcium->place).text);
  if (stretch->size >= least_share)
    ms_notify(simulation->observer,
              "At t = %.6g ms the fibre's stretch was %.3g%s, which no sarcomere spans. A stretch "
              "is the length over the slack length; check it, and the units of the loads and of "
              "the material.",
              stretch->time, stretch->value, where(simulation, stretch->place).text);
  if (jacobian->size >= least_share)
    ms_notify(simulation->observer,
              "At t = %.6g ms, %.3g %% of the tissue had under half or over twice its volume, and "
              "J was %.3g%s. Muscle keeps its volume; raise material.bulk_modulus, or check the "
              "loads' units.",
              jacobian->time, 100 * jacobian->size, jacobian->value,
              where(simulation, jacobian->place).text);
}
