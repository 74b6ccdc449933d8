/* One stage of an IMEX scheme: the potentials, the cells, and then the tension with the mechanics,
 * each with the others as they stand (Arens et al. 2018, algorithm 1). */
#include "base/vector.h"
#include "splitting/exchange.h"
#include "splitting/schemes/imex/imex.h"

enum { MOST_SWEEPS = 100 };

/* The changes of voltage and tension that count as much as a change of 1 in the stretch. */
static const double voltage_scale = 100, tension_scale = 100; /* mV, kPa */

/* The fast states keep their last estimate, and no solver may remember an earlier step. */
static void return_to_bases(const ms_stepper *stepper)
{
  ms_state *state = stepper->state;
  for (int a = 0; a < ms_imex_of(state)->arrays.count; a++) {
    const ms_imex_array *array = &ms_imex_of(state)->arrays.items[a];
    if (array->base != ms_imex_of(state)->tension_bases)
      ms_vector_copy(array->count, array->base, array->values);
  }
  ms_state_forget_last_step(stepper->problem, state);
}

static ms_status solve_cells(ms_stepper *stepper, const ms_conduction_stage *stage)
{
  const ms_imex *imex = ms_imex_of(stepper->state);
  return ms_stage_implicit_cells(stepper, stage, imex->ionic_rates, imex->jumps);
}

static ms_status sweep(ms_stepper *stepper, const ms_conduction_stage *stage, bool is_first)
{
  const ms_problem *problem = stepper->problem;
  ms_state *state = stepper->state;
  const double *tension_bases = ms_imex_of(state)->tension_bases;
  double start = ms_machine_seconds();
  return_to_bases(stepper);
  ms_stepper_add_time(stepper, MS_STAGE_CELLS, start);
  start = ms_machine_seconds();
  if (is_first && ms_problem_contracts(problem))
    ms_tension_guess_stage(problem->tension, &state->tension, tension_bases, stage->dt);
  ms_exchange_feedback(problem, state);
  ms_stepper_add_time(stepper, MS_STAGE_MECHANICS, start);
  MS_TRY(ms_stage_implicit_diffusion(stepper, stage));
  MS_TRY(solve_cells(stepper, stage));
  if (ms_problem_contracts(problem)) {
    start = ms_machine_seconds();
    ms_exchange_slow_states(problem, state, false);
    ms_tension_begin_stage(problem->tension, &state->tension, tension_bases, stage->dt);
    ms_stepper_add_time(stepper, MS_STAGE_MECHANICS, start);
  }
  stepper->statistics->sweeps++;
  if (!ms_problem_has_mechanics_stage(problem))
    return MS_OK;
  return ms_stage_deform(stepper, problem->mechanics->solve, 1, stage->time - stage->dt, stage->dt);
}

/* The largest difference from `last`, which then takes the values. */
static double largest_change(size_t count, const double *values, double *last)
{
  double change = 0;
#pragma omp parallel for reduction(max : change) if (count > MS_THREADED_LENGTH)
  for (size_t i = 0; i < count; i++) {
    change = fmax(change, fabs(values[i] - last[i]));
    last[i] = values[i];
  }
  return change;
}

/* The largest scaled change of a voltage, a stretch or a tension since the last call. */
static double measure_change(const ms_stepper *stepper)
{
  const ms_problem *problem = stepper->problem;
  const ms_state *state = stepper->state;
  const size_t points =
      ms_problem_contracts(problem) ? (size_t)problem->tension->settings.count : 0;
  const ms_imex *imex = ms_imex_of(state);
  const double voltage = largest_change(problem->maps.count, state->voltage, imex->last_voltage);
  const double stretch = largest_change(points, state->tension.stretch, imex->last_stretch);
  const double tension = largest_change(points, state->tension.tension, imex->last_tension);
  return ms_ranks_greatest(problem->ranks,
                           fmax(stretch, fmax(voltage / voltage_scale, tension / tension_scale)));
}

/* Whether a field acts back on an earlier one of the sweep. If none does, one sweep is exact. */
static bool has_feedback(const ms_problem *problem)
{
  const ms_conduction *conduction = problem->conduction;
  return ms_problem_contracts(problem) ||
         (conduction && (conduction->moving || conduction->settings.model->is_decoupled));
}

ms_status ms_imex_solve_stage(ms_stepper *stepper, const ms_conduction_stage *stage)
{
  const ms_problem *problem = stepper->problem;
  const ms_imex_settings *settings = problem->scheme_settings;
  if (stage->dt == 0)
    return ms_problem_has_membrane(problem) ? solve_cells(stepper, stage) : MS_OK;
  const int given = has_feedback(problem) ? settings->sweeps : 1;
  for (int i = 0; i < given; i++)
    MS_TRY(sweep(stepper, stage, i == 0));
  if (given)
    return MS_OK;
  measure_change(stepper);
  for (int i = 0; i < MOST_SWEEPS; i++) {
    MS_TRY(sweep(stepper, stage, i == 0));
    if (measure_change(stepper) <= settings->tolerance)
      return MS_OK;
  }
  stepper->worth_cutting = problem->mech || !problem->conduction;
  return ms_fail(MS_ERROR_NUMERICAL,
                 "%d sweeps over the fields did not meet splitting.tolerance; shorten time.ep_dt, "
                 "or set splitting.sweeps",
                 MOST_SWEEPS);
}
