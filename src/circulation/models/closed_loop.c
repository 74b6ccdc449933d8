/* The closed loop of Regazzoni et al. 2022: four chambers, four valves and four vessels. A
 * ventricle may be a cavity of the mesh.
 *
 * A step is the theta method. It moves blood only from one part to the next, so the total is kept
 * to rounding; a cavity's law aims at the loop's volume, so Newton's error cannot add up. */
#include <gsl/gsl_linalg.h>
#include <stdio.h>
#include <string.h>

#include "circulation/circulation.h"

/* Side s, the left first, has the atrium 2s and the ventricle 2s + 1, and feeds the arteries 2s and
 * the veins 2s + 1. Valve i leads out of chamber i. The unknowns are the chambers' volumes, and
 * then the vessels' pressures and flows. */
enum { PARTS = 4, VOLUME = 0, PRESSURE = PARTS, FLOW = 2 * PARTS, SIZE = 3 * PARTS };
static const char *const chamber_names[PARTS] = {"la", "lv", "ra", "rv"};
static const char *const vessel_keys[PARTS] = {"systemic.arterial", "systemic.venous",
                                               "pulmonary.arterial", "pulmonary.venous"};
static const char *const vessel_columns[PARTS] = {"systemic_arterial", "systemic_venous",
                                                  "pulmonary_arterial", "pulmonary_venous"};

/* What one cavity's pressure may do, unseen, to the other's volume; mL. */
static const double negligible_volume = 1e-7;

typedef struct {
  double active, passive; /* elastances */
  double rest_volume, volume;
  double start, rise, fall;
} ms_chamber;

typedef struct {
  double resistance, compliance, inductance;
  double pressure, flow; /* at t = 0 */
} ms_vessel;

typedef struct {
  double cycle, open_resistance, closed_resistance;
  ms_chamber chambers[PARTS];
  ms_vessel vessels[PARTS];
  int cavities[MS_MAX_VENTRICLES]; /* by side: the mesh's cavity, or -1 */
} ms_loop;

typedef struct {
  double *unknowns, *chamber_pressures;
  /* Of the step under way. With its valves set it is linear, in the cavities' pressures too. */
  unsigned open, tried;              /* a bit for each valve; one for each setting of them all */
  double guesses[MS_MAX_VENTRICLES]; /* the cavities' pressures, by side */
  double solution[SIZE], slopes[MS_MAX_VENTRICLES][SIZE]; /* at those guesses, and by them */
} ms_loop_state;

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
  for (int c = 0; c < PARTS; c++) {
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
  for (int valve = 0; valve < PARTS; valve++)
    open |= (drop(x, pressures, valve) > 0 ? 1U : 0U) << valve;
  return open;
}

/* Each part's rate, times its compliance or its inductance. */
static void find_rates(const ms_loop *loop, const double *x, const double *pressures, unsigned open,
                       double *rates)
{
  double through[PARTS];
  for (int valve = 0; valve < PARTS; valve++)
    through[valve] = drop(x, pressures, valve) /
                     (open >> valve & 1 ? loop->open_resistance : loop->closed_resistance);
  for (int i = 0; i < PARTS; i++) {
    const bool is_second = i % 2;
    rates[VOLUME + i] = (is_second ? through[i - 1] : x[FLOW + 3 - i]) - through[i];
    rates[PRESSURE + i] = (is_second ? x[FLOW + i - 1] : through[i + 1]) - x[FLOW + i];
    rates[FLOW + i] = x[PRESSURE + i] - (is_second ? pressures[3 - i] : x[PRESSURE + i + 1]) -
                      loop->vessels[i].resistance * x[FLOW + i];
  }
}

static void find_residual(const ms_circulation_step *step, const double *x, const double *by_side,
                          double *residual)
{
  const ms_loop *loop = step->circulation->constants;
  const ms_loop_state *own = step->state->own;
  const double *old = own->unknowns, *old_pressures = own->chamber_pressures;
  double pressures[PARTS], before[SIZE], after[SIZE];
  find_pressures(loop, step->start + step->dt, x, by_side, pressures);
  find_rates(loop, old, old_pressures, open_valves(old, old_pressures), before);
  find_rates(loop, x, pressures, own->open, after);
  for (int i = 0; i < SIZE; i++) {
    const ms_vessel *vessel = &loop->vessels[i % PARTS];
    const double inertia = (const double[]){1, vessel->compliance, vessel->inductance}[i / PARTS];
    const double theta = inertia > 0 ? step->theta : 1;
    residual[i] =
        inertia * (x[i] - old[i]) - step->dt * (theta * after[i] + (1 - theta) * before[i]);
  }
}

/* The equations are linear, so differences give their matrix exactly. */
static void solve(const ms_circulation_step *step)
{
  ms_loop_state *own = step->state->own;
  double x[SIZE + MS_MAX_VENTRICLES], *by_side = x + SIZE, start[SIZE];
  double columns[SIZE + MS_MAX_VENTRICLES][SIZE];
  size_t order[SIZE];
  int sign;
  memcpy(x, own->unknowns, sizeof start);
  memcpy(by_side, own->guesses, sizeof own->guesses);
  find_residual(step, x, by_side, start);
  for (int j = 0; j < MS_COUNT(x); j++) {
    const double kept = x[j]++;
    find_residual(step, x, by_side, columns[j]);
    x[j] = kept;
    for (int i = 0; i < SIZE; i++)
      columns[j][i] = start[i] - columns[j][i];
  }
  gsl_matrix_view matrix = gsl_matrix_view_array(columns[0], SIZE, SIZE);
  gsl_permutation pivots = {SIZE, order};
  gsl_matrix_transpose(&matrix.matrix);
  gsl_linalg_LU_decomp(&matrix.matrix, &pivots, &sign);
  for (int k = 0; k <= MS_MAX_VENTRICLES; k++) {
    gsl_vector_view side = gsl_vector_view_array(k ? columns[SIZE + k - 1] : start, SIZE);
    gsl_linalg_LU_svx(&matrix.matrix, &pivots, &side.vector);
  }
  for (int i = 0; i < SIZE; i++) {
    own->solution[i] = x[i] + start[i];
    for (int s = 0; s < MS_MAX_VENTRICLES; s++)
      own->slopes[s][i] = -columns[SIZE + s][i];
  }
}

static ms_phase phase_of(unsigned open, int side, ms_phase last)
{
  if (open >> 2 * side & 3)
    return open >> 2 * side & 2 ? MS_PHASE_EJECTION : MS_PHASE_FILLING;
  if (last == MS_PHASE_EJECTION)
    return MS_PHASE_RELAXATION;
  return last == MS_PHASE_FILLING ? MS_PHASE_CONTRACTION : last;
}

static ms_status declare(const ms_circulation *circulation, ms_state_table *table,
                         ms_circulation_state *state)
{
  const ms_loop *loop = circulation->constants;
  ms_loop_state *own;
  MS_NEW(table->pool, own, 1);
  MS_TRY(ms_state_declare(table, "loop.values", "", SIZE, &own->unknowns));
  MS_TRY(ms_state_declare(table, "loop.chamber_pressures", "kPa", PARTS, &own->chamber_pressures));
  MS_TRY(ms_state_declare(table, "loop.phases", "", MS_MAX_VENTRICLES, &state->phases));
  for (int i = 0; i < PARTS; i++) {
    own->unknowns[VOLUME + i] = loop->chambers[i].volume;
    own->unknowns[PRESSURE + i] = loop->vessels[i].pressure;
    own->unknowns[FLOW + i] = loop->vessels[i].flow;
  }
  state->evolving[0] = own->unknowns;
  state->own = own;
  return MS_OK;
}

static void start_loop(const ms_circulation *circulation, const ms_circulation_state *state,
                       ms_cavities cavities)
{
  const ms_loop *loop = circulation->constants;
  ms_loop_state *own = state->own;
  double by_side[MS_MAX_VENTRICLES] = {0};
  for (int s = 0; s < MS_MAX_VENTRICLES; s++) {
    if (loop->cavities[s] < 0)
      continue;
    own->unknowns[VOLUME + 2 * s + 1] = cavities.volumes[loop->cavities[s]];
    by_side[s] = cavities.pressures[loop->cavities[s]];
  }
  find_pressures(loop, 0, own->unknowns, by_side, own->chamber_pressures);
}

static void begin(const ms_circulation_step *step)
{
  ms_loop_state *own = step->state->own;
  own->open = open_valves(own->unknowns, own->chamber_pressures);
  own->tried = 1U << own->open;
  for (int s = 0; s < MS_MAX_VENTRICLES; s++)
    own->guesses[s] = own->chamber_pressures[2 * s + 1];
  solve(step);
}

static ms_ventricle_law law(const ms_circulation_step *step, int cavity)
{
  const ms_loop *loop = step->circulation->constants;
  const ms_loop_state *own = step->state->own;
  const int side = loop->cavities[0] == cavity ? 0 : 1, volume = VOLUME + 2 * side + 1;
  const double slope = own->slopes[side][volume];
  return (ms_ventricle_law){1, -slope, own->solution[volume] - slope * own->guesses[side]};
}

/* Sets the valves as the solution asks, unless that was tried. Each cavity's law held the other's
 * pressure at its guess, so a large change in that calls for another solve too. */
static bool revise(ms_circulation_step *step, ms_cavities cavities)
{
  const ms_loop *loop = step->circulation->constants;
  ms_loop_state *own = step->state->own;
  double pressures[PARTS];
  bool has_moved_other = false;
  for (int s = 0; s < MS_MAX_VENTRICLES; s++) {
    const int cavity = loop->cavities[s];
    const double change = cavity < 0 ? 0 : cavities.pressures[cavity] - own->guesses[s];
    has_moved_other |= loop->cavities[1 - s] >= 0 &&
                       fabs(change * own->slopes[s][VOLUME + 3 - 2 * s]) > negligible_volume;
    own->guesses[s] += change;
    for (int i = 0; i < SIZE; i++)
      own->solution[i] += change * own->slopes[s][i];
  }
  find_pressures(loop, step->start + step->dt, own->solution, own->guesses, pressures);
  const unsigned wanted = open_valves(own->solution, pressures);
  if (own->tried >> wanted & 1)
    return has_moved_other;
  for (int valve = 0; valve < PARTS; valve++) {
    const double before = drop(own->unknowns, own->chamber_pressures, valve);
    const double now = drop(own->solution, pressures, valve);
    if (before * now < 0)
      step->first_event = fmin(step->first_event, before / (before - now));
  }
  own->open = wanted;
  own->tried |= 1U << wanted;
  solve(step);
  return true;
}

static void accept_step(const ms_circulation_step *step, ms_cavities cavities)
{
  ms_loop_state *own = step->state->own;
  (void)cavities;
  memcpy(own->unknowns, own->solution, sizeof own->solution);
  find_pressures(step->circulation->constants, step->start + step->dt, own->solution, own->guesses,
                 own->chamber_pressures);
  for (int s = 0; s < MS_MAX_VENTRICLES; s++)
    step->state->phases[s] = phase_of(own->open, s, (ms_phase)step->state->phases[s]);
}

static double blood(const ms_circulation *circulation, const ms_circulation_state *state,
                    const double *volumes)
{
  const ms_loop *loop = circulation->constants;
  const double *x = ((const ms_loop_state *)state->own)->unknowns;
  double total = 0;
  for (int i = 0; i < PARTS; i++)
    total += (cavity_of(loop, i) < 0 ? x[VOLUME + i] : volumes[cavity_of(loop, i)]) +
             loop->vessels[i].compliance * x[PRESSURE + i];
  return total;
}

static ms_ventricle_reading read_ventricle(const ms_circulation *circulation,
                                           const ms_circulation_state *state, int side)
{
  const ms_loop *loop = circulation->constants;
  const ms_loop_state *own = state->own;
  const int chamber = 2 * side + 1;
  return (ms_ventricle_reading){.name = chamber_names[chamber],
                                .cavity = loop->cavities[side],
                                .volume = own->unknowns[VOLUME + chamber],
                                .pressure = own->chamber_pressures[chamber],
                                .rest_volume = loop->chambers[chamber].rest_volume,
                                .phase = (ms_phase)state->phases[side]};
}

/* clang-format off */
static const ms_quantity column_rows[] = {
  {"ATRIUM_volume_mL", "mL", "", "The blood in la or ra"},
  {"ATRIUM_pressure_kPa", "kPa", "", "The pressure in la or ra"},
  {"VESSEL_pressure_kPa", "kPa", "", "The pressure in systemic_arterial, systemic_venous, pulmonary_arterial or pulmonary_venous"},
  {"VESSEL_flow_mL_per_ms", "mL/ms", "", "The flow out of that vessel"},
  {"blood_volume_mL", "mL", "", "All the blood, which the loop conserves"}, {0}};
/* clang-format on */

static void columns(const ms_circulation *circulation, const ms_circulation_state *state,
                    ms_cavities cavities, const ms_column_sink *sink)
{
  const ms_loop_state *own = state->own;
  for (int atrium = 0; atrium < PARTS; atrium += 2) {
    sink->put(sink->context, chamber_names[atrium], "volume_mL", own->unknowns[VOLUME + atrium]);
    sink->put(sink->context, chamber_names[atrium], "pressure_kPa", own->chamber_pressures[atrium]);
  }
  for (int i = 0; i < PARTS; i++) {
    sink->put(sink->context, vessel_columns[i], "pressure_kPa", own->unknowns[PRESSURE + i]);
    sink->put(sink->context, vessel_columns[i], "flow_mL_per_ms", own->unknowns[FLOW + i]);
  }
  sink->put(sink->context, "blood", "volume_mL", blood(circulation, state, cavities.volumes));
}

static ms_status check(const ms_circulation_state *state)
{
  const double *volumes = ((const ms_loop_state *)state->own)->unknowns + VOLUME;
  for (int c = 0; c < PARTS; c++)
    if (volumes[c] < 0)
      return ms_fail(MS_ERROR_NUMERICAL,
                     "the %s holds %.4g mL, which cannot be. The loop has too little blood for its "
                     "chambers' rest volumes, or time.dt is too long; check the volumes and "
                     "pressures that it starts with",
                     chamber_names[c], volumes[c]);
  return MS_OK;
}

static ms_status read_chamber(const ms_key_reader *keys, const char *name,
                              ms_circulation *circulation, ms_chamber *chamber)
{
  *chamber = (ms_chamber){.active = ms_circulation_number(keys, name, "active_elastance"),
                          .passive = ms_circulation_number(keys, name, "passive_elastance"),
                          .rest_volume = ms_circulation_number(keys, name, "rest_volume"),
                          .volume = ms_circulation_number(keys, name, "volume"),
                          .start = ms_circulation_number(keys, name, "contraction_start"),
                          .rise = ms_circulation_number(keys, name, "contraction_time"),
                          .fall = ms_circulation_number(keys, name, "relaxation_time")};
  const double stroke = fmin(chamber->rise, chamber->fall);
  if (chamber->active > 0 &&
      (circulation->shortest_stroke == 0 || stroke < circulation->shortest_stroke))
    circulation->shortest_stroke = stroke;
  if (chamber->rise + chamber->fall <= circulation->cycle)
    return MS_OK;
  return MS_REFUSE_KEY(keys, ms_circulation_key(name, "relaxation_time").text,
                       "contraction and relaxation take %g ms, and the cycle is %g ms",
                       chamber->rise + chamber->fall, circulation->cycle);
}

static ms_circulation_key_name vessel_key(int vessel, const char *field)
{
  ms_circulation_key_name key;
  snprintf(key.text, sizeof key.text, "circulation.%s_%s", vessel_keys[vessel], field);
  return key;
}

static ms_vessel read_vessel(const ms_key_reader *keys, int i)
{
  return (ms_vessel){.resistance = MS_READ_NUMBER(keys, vessel_key(i, "resistance").text),
                     .compliance = MS_READ_NUMBER(keys, vessel_key(i, "compliance").text),
                     .inductance = MS_READ_NUMBER(keys, vessel_key(i, "inductance").text),
                     .pressure = MS_READ_NUMBER(keys, vessel_key(i, "pressure").text),
                     .flow = MS_READ_NUMBER(keys, vessel_key(i, "flow").text)};
}

/* A vessel holds its compliance times its pressure. One may start a little below 0, but the others
 * must be able to fill it. */
static ms_status check_first_blood(const ms_key_reader *keys, const ms_circulation *circulation)
{
  const ms_loop *loop = circulation->constants;
  double total = 0, least = 0;
  int emptiest = 0;
  for (int i = 0; i < PARTS; i++) {
    const double held = loop->vessels[i].compliance * loop->vessels[i].pressure;
    const int cavity = cavity_of(loop, i);
    total += held + (cavity < 0 ? loop->chambers[i].volume
                                : circulation->ventricles[cavity].meshed_volume);
    emptiest = held < least ? i : emptiest;
    least = fmin(least, held);
  }
  if (total > 0)
    return MS_OK;
  return MS_REFUSE_KEY(
      keys, vessel_key(emptiest, "pressure").text,
      "these vessels would start with a volume of %.0f mL, and the whole loop with "
      "%.0f mL of blood; raise this pressure",
      least, total);
}

static ms_status read_constants(ms_pool *pool, const ms_key_reader *keys,
                                ms_circulation *circulation)
{
  ms_loop *loop;
  MS_NEW(pool, loop, 1);
  circulation->constants = loop;
  *loop = (ms_loop){.cycle = circulation->cycle,
                    .open_resistance = MS_READ_NUMBER(keys, "circulation.open_resistance"),
                    .closed_resistance = MS_READ_NUMBER(keys, "circulation.closed_resistance"),
                    .cavities = {-1, -1}};
  for (int v = 0; v < circulation->count; v++)
    loop->cavities[strcmp(circulation->ventricles[v].name, "rv") == 0] = v;
  for (int i = 0; i < PARTS; i++) {
    loop->vessels[i] = read_vessel(keys, i);
    if (cavity_of(loop, i) < 0)
      MS_TRY(read_chamber(keys, chamber_names[i], circulation, &loop->chambers[i]));
  }
  return check_first_blood(keys, circulation);
}

const ms_circulation_model ms_circulation_closed_loop = {
    .scheme = {"closed-loop",
               "Four chambers and both circuits; ventricles without a mesh are lumped",
               "Regazzoni et al. 2022, J Comput Phys 457:111083"},
    .has_valves = true,
    .has_cycle = true,
    .read = read_constants,
    .declare = declare,
    .start = start_loop,
    .begin = begin,
    .law = law,
    .revise = revise,
    .accept = accept_step,
    .columns = columns,
    .column_rows = column_rows,
    .ventricle = read_ventricle,
    .blood = blood,
    .check = check};
