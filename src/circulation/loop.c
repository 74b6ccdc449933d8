/* A step is the theta method. It moves blood only from one part to the next, so the total is kept
 * to rounding; a cavity's law aims at the loop's volume, so Newton's error cannot add up. */
#include "circulation/loop.h"

#include <gsl/gsl_linalg.h>
#include <math.h>
#include <string.h>

enum { VOLUME = 0, PRESSURE = MS_LOOP_PARTS, FLOW = 2 * MS_LOOP_PARTS };

/* What one cavity's pressure may do, unseen, to the other's volume; mL. */
static const double negligible_volume = 1e-7;

const char *ms_chamber_name(int chamber)
{
  return (const char *const[]){"la", "lv", "ra", "rv"}[chamber];
}

const char *ms_vessel_circuit(int vessel)
{
  return vessel < 2 ? "systemic" : "pulmonary";
}

const char *ms_vessel_kind(int vessel)
{
  return vessel % 2 ? "venous" : "arterial";
}

static int cavity_of(const ms_loop *loop, int chamber)
{
  return chamber % 2 ? loop->cavities[chamber / 2] : -1;
}

static double elastance(const ms_loop *loop, const ms_chamber *chamber, double time)
{
  const double since =
      time - chamber->start - loop->cycle * floor((time - chamber->start) / loop->cycle);
  const double activity = since < chamber->rise ? (1 - cos(M_PI * since / chamber->rise)) / 2
                          : since < chamber->rise + chamber->fall
                              ? (1 + cos(M_PI * (since - chamber->rise) / chamber->fall)) / 2
                              : 0;
  return chamber->passive + chamber->active * activity;
}

static void find_pressures(const ms_loop *loop, double time, const double *x, const double *by_side,
                           double *pressures)
{
  for (int c = 0; c < MS_LOOP_PARTS; c++) {
    const ms_chamber *chamber = &loop->chambers[c];
    pressures[c] = cavity_of(loop, c) >= 0
                       ? by_side[c / 2]
                       : elastance(loop, chamber, time) * (x[VOLUME + c] - chamber->rest_volume);
  }
}

static double drop(const double *x, const double *pressures, int valve)
{
  return pressures[valve] - (valve % 2 ? x[PRESSURE + valve - 1] : pressures[valve + 1]);
}

static unsigned open_valves(const double *x, const double *pressures)
{
  unsigned open = 0;
  for (int valve = 0; valve < MS_LOOP_PARTS; valve++)
    open |= (drop(x, pressures, valve) > 0 ? 1U : 0U) << valve;
  return open;
}

/* Each part's rate, times its compliance or its inductance. */
static void find_rates(const ms_loop *loop, const double *x, const double *pressures, unsigned open,
                       double *rates)
{
  double through[MS_LOOP_PARTS];
  for (int valve = 0; valve < MS_LOOP_PARTS; valve++)
    through[valve] = drop(x, pressures, valve) /
                     (open >> valve & 1 ? loop->open_resistance : loop->closed_resistance);
  for (int i = 0; i < MS_LOOP_PARTS; i++) {
    const bool is_second = i % 2;
    rates[VOLUME + i] = (is_second ? through[i - 1] : x[FLOW + 3 - i]) - through[i];
    rates[PRESSURE + i] = (is_second ? x[FLOW + i - 1] : through[i + 1]) - x[FLOW + i];
    rates[FLOW + i] = x[PRESSURE + i] - (is_second ? pressures[3 - i] : x[PRESSURE + i + 1]) -
                      loop->vessels[i].resistance * x[FLOW + i];
  }
}

static void find_residual(const ms_loop_step *step, const double *x, const double *by_side,
                          double *residual)
{
  const ms_loop *loop = step->loop;
  const double *old = step->state->volumes, *old_pressures = step->state->chamber_pressures;
  double pressures[MS_LOOP_PARTS], before[MS_LOOP_SIZE], after[MS_LOOP_SIZE];
  find_pressures(loop, step->time + step->dt, x, by_side, pressures);
  find_rates(loop, old, old_pressures, open_valves(old, old_pressures), before);
  find_rates(loop, x, pressures, step->open, after);
  for (int i = 0; i < MS_LOOP_SIZE; i++) {
    const ms_vessel *vessel = &loop->vessels[i % MS_LOOP_PARTS];
    const double inertia = i < PRESSURE ? 1 : i < FLOW ? vessel->compliance : vessel->inductance;
    const double theta = inertia > 0 ? step->theta : 1;
    residual[i] =
        inertia * (x[i] - old[i]) - step->dt * (theta * after[i] + (1 - theta) * before[i]);
  }
}

/* The equations are linear, so differences give their matrix exactly. */
static void solve(ms_loop_step *step)
{
  double x[MS_LOOP_SIZE + MS_MAX_VENTRICLES], *by_side = x + MS_LOOP_SIZE, start[MS_LOOP_SIZE];
  double columns[MS_LOOP_SIZE + MS_MAX_VENTRICLES][MS_LOOP_SIZE];
  size_t order[MS_LOOP_SIZE];
  int sign;
  memcpy(x, step->state->volumes, sizeof start);
  memcpy(by_side, step->guesses, sizeof step->guesses);
  find_residual(step, x, by_side, start);
  for (int j = 0; j < MS_COUNT(x); j++) {
    const double own = x[j]++;
    find_residual(step, x, by_side, columns[j]);
    x[j] = own;
    for (int i = 0; i < MS_LOOP_SIZE; i++)
      columns[j][i] = start[i] - columns[j][i];
  }
  gsl_matrix_view matrix = gsl_matrix_view_array(columns[0], MS_LOOP_SIZE, MS_LOOP_SIZE);
  gsl_permutation pivots = {MS_LOOP_SIZE, order};
  gsl_matrix_transpose(&matrix.matrix);
  gsl_linalg_LU_decomp(&matrix.matrix, &pivots, &sign);
  for (int k = 0; k <= MS_MAX_VENTRICLES; k++) {
    gsl_vector_view side =
        gsl_vector_view_array(k ? columns[MS_LOOP_SIZE + k - 1] : start, MS_LOOP_SIZE);
    gsl_linalg_LU_svx(&matrix.matrix, &pivots, &side.vector);
  }
  for (int i = 0; i < MS_LOOP_SIZE; i++) {
    step->base[i] = x[i] + start[i];
    for (int s = 0; s < MS_MAX_VENTRICLES; s++)
      step->slopes[s][i] = -columns[MS_LOOP_SIZE + s][i];
  }
}

static ms_phase phase_of(unsigned open, int side, ms_phase last)
{
  if (open >> 2 * side & 3)
    return open >> 2 * side & 2 ? MS_PHASE_EJECTION : MS_PHASE_FILLING;
  return last == MS_PHASE_EJECTION  ? MS_PHASE_RELAXATION
         : last == MS_PHASE_FILLING ? MS_PHASE_CONTRACTION
                                    : last;
}

ms_status ms_loop_declare(const ms_loop *loop, ms_state_table *table, ms_loop_state *state)
{
  MS_TRY(ms_state_declare(table, "loop.values", "", MS_LOOP_SIZE, &state->volumes));
  MS_TRY(ms_state_declare(table, "loop.chamber_pressures", "kPa", MS_LOOP_PARTS,
                          &state->chamber_pressures));
  MS_TRY(ms_state_declare(table, "loop.phases", "", MS_MAX_VENTRICLES, &state->phases));
  state->pressures = state->volumes + PRESSURE;
  state->flows = state->volumes + FLOW;
  for (int i = 0; i < MS_LOOP_PARTS; i++) {
    state->volumes[i] = loop->chambers[i].volume;
    state->pressures[i] = loop->vessels[i].pressure;
    state->flows[i] = loop->vessels[i].flow;
  }
  return MS_OK;
}

void ms_loop_start(const ms_loop *loop, const double *volumes, const double *pressures,
                   ms_loop_state *state)
{
  double by_side[MS_MAX_VENTRICLES] = {0};
  for (int s = 0; s < MS_MAX_VENTRICLES; s++) {
    if (loop->cavities[s] < 0)
      continue;
    state->volumes[2 * s + 1] = volumes[loop->cavities[s]];
    by_side[s] = pressures[loop->cavities[s]];
  }
  find_pressures(loop, 0, state->volumes, by_side, state->chamber_pressures);
}

ms_loop_step ms_loop_begin(const ms_loop *loop, const ms_loop_state *state, int order, double time,
                           double dt)
{
  ms_loop_step step = {.loop = loop,
                       .state = state,
                       .time = time,
                       .dt = dt,
                       .theta = 1.0 / order,
                       .first_event = 1,
                       .open = open_valves(state->volumes, state->chamber_pressures),
                       .guesses = {state->chamber_pressures[1], state->chamber_pressures[3]}};
  step.tried = 1U << step.open;
  solve(&step);
  return step;
}

ms_ventricle_law ms_loop_law(const ms_loop_step *step, int cavity)
{
  const int side = step->loop->cavities[0] == cavity ? 0 : 1, own = VOLUME + 2 * side + 1;
  const double slope = step->slopes[side][own];
  return (ms_ventricle_law){1, -slope, step->base[own] - slope * step->guesses[side]};
}

bool ms_loop_revise(ms_loop_step *step, const double *cavity_pressures)
{
  double pressures[MS_LOOP_PARTS];
  bool crossed = false;
  for (int s = 0; s < MS_MAX_VENTRICLES; s++) {
    const int cavity = step->loop->cavities[s];
    const double change = cavity < 0 ? 0 : cavity_pressures[cavity] - step->guesses[s];
    crossed |= step->loop->cavities[1 - s] >= 0 &&
               fabs(change * step->slopes[s][VOLUME + 3 - 2 * s]) > negligible_volume;
    step->guesses[s] += change;
    for (int i = 0; i < MS_LOOP_SIZE; i++)
      step->base[i] += change * step->slopes[s][i];
  }
  find_pressures(step->loop, step->time + step->dt, step->base, step->guesses, pressures);
  const unsigned wanted = open_valves(step->base, pressures);
  if (step->tried >> wanted & 1)
    return crossed;
  for (int valve = 0; valve < MS_LOOP_PARTS; valve++) {
    const double before = drop(step->state->volumes, step->state->chamber_pressures, valve);
    const double now = drop(step->base, pressures, valve);
    if (before * now < 0)
      step->first_event = fmin(step->first_event, before / (before - now));
  }
  step->open = wanted;
  step->tried |= 1U << wanted;
  solve(step);
  return true;
}

void ms_loop_accept(const ms_loop_step *step, ms_loop_state *state)
{
  memcpy(state->volumes, step->base, sizeof step->base);
  find_pressures(step->loop, step->time + step->dt, step->base, step->guesses,
                 state->chamber_pressures);
  for (int s = 0; s < MS_MAX_VENTRICLES; s++)
    state->phases[s] = phase_of(step->open, s, (ms_phase)state->phases[s]);
}

double ms_loop_blood(const ms_loop *loop, const ms_loop_state *state, const double *volumes)
{
  double total = 0;
  for (int i = 0; i < MS_LOOP_PARTS; i++)
    total += (cavity_of(loop, i) < 0 ? state->volumes[i] : volumes[cavity_of(loop, i)]) +
             loop->vessels[i].compliance * state->pressures[i];
  return total;
}
