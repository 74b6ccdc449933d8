/* The mechanics is evaluated before the cells, since the stretch is their input. */
#include "splitting/schemes/monolithic/system.h"

#include "base/vector.h"
#include "bidomain/moving.h"
#include "mech/uniaxial.h"
#include "splitting/exchange.h"

static double *voltage_row(const ms_coupled *s, double *table)
{
  return ms_coupled_row(s, table, s->problem->cells->settings.model->code->voltage);
}

ms_status ms_coupled_begin(ms_coupled *s)
{
  s->fast.h = s->stage.dt;
  s->has_convection = false;
  ms_vector_fill(s->cell_count, 1, s->unpinned);
  ms_vector_fill(s->current_count, 0, s->damping);
  ms_cells_stimulate(s->problem->cells, s->stage.from, s->stage.to);
  return s->problem->conduction ? ms_conduction_block_begin(&s->potentials, s->stage.dt) : MS_OK;
}

const double *ms_coupled_at_cells(const ms_coupled *s, const double *at_nodes)
{
  if (!s->problem->quadrature)
    return at_nodes;
  ms_matrix_apply(&s->problem->quadrature->spread, at_nodes, s->at_cells);
  return s->at_cells;
}

const double *ms_coupled_at_currents(const ms_coupled *s, const double *at_nodes)
{
  if (!s->interpolated)
    return ms_coupled_at_cells(s, at_nodes);
  ms_matrix_apply(&s->settings->quadrature.spread, at_nodes, s->svi_voltage);
  return s->svi_voltage;
}

void ms_coupled_balance(const ms_coupled *s, ms_conduction_terms terms, const double *ionic,
                        double *residual)
{
  const ms_problem *problem = s->problem;
  if (s->interpolated)
    ms_matrix_apply(&s->settings->quadrature.gather, ionic, s->loads_at_nodes);
  else
    ms_vector_combine(s->cell_count, 1, ionic, 1, s->sac);
  if (problem->quadrature)
    ms_matrix_apply(&problem->quadrature->gather, s->sac, s->loads_at_nodes);
  else
    ms_vector_combine(problem->maps.count, -1, s->sac, 1, s->rate);
  terms.loads = s->interpolated || problem->quadrature ? s->loads_at_nodes : NULL;
  if (problem->conduction)
    ms_conduction_block_balance(&s->potentials, &terms, residual);
  else
    *residual = *s->rate;
}

ms_conduction_terms ms_coupled_split(const ms_coupled *s, const double *change)
{
  if (s->problem->conduction)
    ms_conduction_block_split(&s->potentials, change, s->voltage, s->extracellular);
  else
    ms_vector_copy(s->problem->maps.count, change, s->voltage);
  for (size_t n = 0; n < s->problem->maps.count; n++)
    s->rate[n] = s->voltage[n] / s->stage.dt;
  return (ms_conduction_terms){
      .voltage = s->voltage, .rate = s->rate, .extracellular = s->extracellular};
}

void ms_coupled_slow_change(const ms_coupled *s, const double *cells)
{
  const ms_model_tension *split = s->problem->tension->split;
  for (int j = 0; j < split->slow_count; j++)
    ms_exchange_from_cells(
        s->problem, cells + ms_exchange_row(s->problem, split->slow[j]) * s->state->cells.stride,
        s->slow + j * s->point_count);
}

void ms_coupled_stretch_change(const ms_coupled *s, const double *motion)
{
  if (s->problem->mech)
    ms_body_stretch_change(&s->problem->mech->equations.body, s->slopes, (const ms_vec3 *)motion,
                           s->stretch);
  else
    *s->stretch = ms_coupled_size(s, MS_BLOCK_MOTION) ? *motion : 0;
}

void ms_coupled_force_change(const ms_coupled *s)
{
  if (s->problem->mech)
    ms_mech_tension_forces(&s->problem->mech->equations, s->slopes, s->tension, s->forces);
  else if (ms_coupled_size(s, MS_BLOCK_MOTION))
    *s->forces = s->single_cell.by_tension * *s->tension;
}

/* Interpolates nodal values, if there are any, into one row of a table at the quadrature points. */
static const double *interpolate_row(const ms_coupled *s, const double *nodal, double *table,
                                     int row)
{
  if (!nodal)
    return NULL;
  double *values = table + row * s->current_count;
  ms_matrix_apply(&s->settings->quadrature.spread, nodal, values);
  return values;
}

/* The ionic currents, or their change, once `rates` holds those of the nodes' own cells. */
static double *currents_of(const ms_coupled *s, const ms_cell_arguments *nodal, bool is_change)
{
  if (!s->interpolated)
    return voltage_row(s, s->rates);
  const int voltage = s->problem->cells->settings.model->code->voltage;
  ms_cell_arguments at = {.states = nodal->states ? s->svi_table : NULL,
                          .voltage = interpolate_row(s, nodal->voltage, s->svi_table, voltage)};
  for (int row = 0; row < s->problem->cells->row_count; row++)
    if (nodal->states && row != voltage)
      interpolate_row(s, nodal->states + row * s->state->cells.stride, s->svi_table, row);
  for (int i = 0; i < MS_INPUT_COUNT; i++)
    if (i == MS_INPUT_STIMULUS || s->problem->tension)
      at.inputs[i] = interpolate_row(s, nodal->inputs[i], s->svi_inputs, i);
  if (is_change)
    ms_cell_tangent_apply(s->interpolated, &at, s->svi_rates);
  else
    ms_cell_tangent_evaluate(s->interpolated, &at, s->svi_rates);
  return s->svi_rates + voltage * s->current_count;
}

double *ms_coupled_current_change(const ms_coupled *s, const ms_cell_arguments *change)
{
  ms_cell_tangent_apply(s->cells, change, s->rates);
  return ms_problem_has_membrane(s->problem) ? currents_of(s, change, true) : NULL;
}

/* y - base - h f, with f in the work space's `rates`; without bases, the change of that. */
static void cell_residual(const ms_coupled *s, const double *values, const double *bases,
                          double *residual)
{
  const size_t stride = s->state->cells.stride;
#pragma omp parallel for if (s->start[MS_BLOCK_POTENTIALS] > MS_THREADED_LENGTH)
  for (int row = 0; row < s->problem->cells->row_count; row++)
    for (size_t i = row * stride; i < (row + 1) * stride; i++)
      residual[i] =
          s->held[row] ? 0 : values[i] - (bases ? bases[i] : 0) - s->stage.dt * s->rates[i];
}

static ms_active implicit_tension(const void *context, int point, double stretch)
{
  const ms_tension_value tension = ms_tension_tangent_evaluate(context, point, stretch);
  return (ms_active){tension.value, tension.slope};
}

/* One cell's stress and its derivatives. That by the stretch is linear in the tension's slope, so
 * raising that slope by 1 gives the derivative by the tension. */
static void evaluate_single_cell(ms_coupled *s, double *residual)
{
  ms_active active = implicit_tension(&s->fast, 0, *s->state->deformation.stretch);
  const ms_active_source source = {&active, ms_constant_tension};
  if (!ms_coupled_size(s, MS_BLOCK_MOTION))
    return;
  *residual = ms_uniaxial_stress(s->problem->material, &source, *s->state->deformation.stretch,
                                 &s->single_cell.by_stretch);
  active.slope += 1;
  ms_uniaxial_stress(s->problem->material, &source, *s->state->deformation.stretch,
                     &s->single_cell.by_tension);
  s->single_cell.by_tension -= s->single_cell.by_stretch;
}

static ms_status evaluate_body(ms_coupled *s, double *residual)
{
  const ms_problem *problem = s->problem;
  ms_mech_equations *equations = &problem->mech->equations;
  ms_mech_loads loads = s->loads;
  loads.slopes = s->slopes;
  if (problem->tension)
    loads.active = (ms_active_source){&s->fast, implicit_tension};
  const int bad =
      ms_mech_equations_evaluate(equations, &loads, problem->mech->trial, true, residual);
  if (bad != MS_NO_ELEMENT) {
    ms_vec3 x = bad < 0 ? (ms_vec3){{0}} : ms_mesh_element_centre(equations->model.mesh, bad);
    ms_ranks_take_best(problem->ranks, bad >= 0, sizeof x, &x);
    return ms_fail(MS_ERROR_NUMERICAL,
                   "an element is inside out or its stress is not finite at (%.4g, %.4g, %.4g) mm",
                   x.at[0], x.at[1], x.at[2]);
  }
  ms_vector_copy((size_t)equations->body.point_count, equations->stretch,
                 s->state->deformation.stretch);
  return MS_OK;
}

static ms_status evaluate_motion(ms_coupled *s, double *residual)
{
  const ms_problem *problem = s->problem;
  ms_state *state = s->state;
  if (ms_problem_contracts(problem))
    ms_exchange_slow_states(problem, state, false);
  if (problem->mech)
    MS_TRY(evaluate_body(s, residual + s->start[MS_BLOCK_MOTION]));
  else if (ms_problem_contracts(problem))
    evaluate_single_cell(s, residual + s->start[MS_BLOCK_MOTION]);
  if (ms_problem_contracts(problem))
    ms_tension_tangent_residual(&s->fast, s->point_bases, residual + s->start[MS_BLOCK_FAST]);
  if (s->guessed_rates)
    ms_vector_copy(s->point_count, s->guessed_rates, state->tension.points.stretch_rate);
  ms_exchange_feedback(problem, state);
  return MS_OK;
}

/* The convection is explicit: it is that of the step's first guess. */
static ms_status follow_motion(ms_coupled *s)
{
  const ms_problem *problem = s->problem;
  ms_conduction_state *potentials = &s->state->potentials;
  if (!problem->conduction || !problem->conduction->moving)
    return MS_OK;
  ms_moving_note(problem->conduction, potentials);
  MS_TRY(ms_exchange_displacement(problem, problem->mech->trial, potentials->displacement));
  MS_TRY(ms_moving_follow(problem->conduction, potentials));
  if (s->convection && !s->has_convection) {
    ms_vector_fill(problem->maps.count, 0, s->convection);
    ms_moving_add_convection(problem->conduction, s->state->voltage, 1, s->convection);
  }
  s->has_convection = true;
  return MS_OK;
}

/* Fills in the cells' residual and the stretch-activated currents, and returns the ionic ones. */
static const double *evaluate_cells(ms_coupled *s, double *residual)
{
  const ms_problem *problem = s->problem;
  const ms_cells *cells = problem->cells;
  const ms_cells_state *own = &s->state->cells;
  const bool has_membrane = ms_problem_has_membrane(problem);
  const double *voltage = has_membrane ? ms_coupled_at_cells(s, s->state->voltage) : NULL;
  for (size_t c = 0; has_membrane && c < s->cell_count; c++)
    if (s->unpinned[c] != 0)
      s->seen_voltage[c] = voltage[c];
  const ms_cell_arguments at = {
      .states = own->states,
      .voltage = s->seen_voltage,
      .inputs = {[MS_INPUT_STIMULUS] = cells->current,
                 [MS_INPUT_STRETCH] = ms_cells_stretch(cells, own),
                 [MS_INPUT_STRETCH_RATE] = ms_cells_stretch_rate(cells, own),
                 [MS_INPUT_CALCIUM] = own->calcium,
                 [MS_INPUT_SMOOTHING] = own->smoothing,
                 [MS_INPUT_PHASE] = own->phase}};
  ms_cell_tangent_evaluate(s->cells, &at, s->rates);
  cell_residual(s, own->states, s->cell_bases, residual);
  if (!has_membrane)
    return NULL;
  if (problem->quadrature)
    ms_vector_copy(s->cell_count, voltage, ms_cells_voltage(cells, own));
  ms_vector_fill(s->cell_count, 0, s->sac);
  ms_stretch_currents_add(&problem->stretch_currents, s->cell_count, own->stretch, voltage, s->sac);
  ms_stretch_currents_linearise(&problem->stretch_currents, s->cell_count, own->stretch, voltage,
                                s->sac_by_voltage, s->sac_by_stretch);
  return currents_of(s, &at, false);
}

ms_status ms_coupled_evaluate(ms_coupled *s, ms_statistics *statistics, double *residual)
{
  const ms_problem *problem = s->problem;
  ms_state *state = s->state;
  MS_TRY(evaluate_motion(s, residual));
  double start = ms_machine_seconds();
  const double *ionic = evaluate_cells(s, residual);
  const ms_conduction_terms terms = {.voltage = state->voltage,
                                     .rate = s->rate,
                                     .extracellular = state->potentials.whole,
                                     .stage = &s->stage};
  statistics->seconds[MS_STAGE_CELLS] += ms_machine_seconds() - start;
  if (!ms_problem_has_membrane(problem))
    return MS_OK;
  start = ms_machine_seconds();
  MS_TRY(follow_motion(s));
  for (size_t n = 0; n < problem->maps.count; n++)
    s->rate[n] = (state->voltage[n] - s->voltage_base[n]) / s->stage.dt -
                 (s->convection ? s->convection[n] : 0);
  ms_coupled_balance(s, terms, ionic, residual + s->start[MS_BLOCK_POTENTIALS]);
  if (s->displacement) /* the Jacobian will ask for the rate that this leaves */
    ms_vector_copy(problem->maps.count, s->rate, s->net_rate);
  s->has_sensitivity = false;
  statistics->seconds[MS_STAGE_BIDOMAIN] += ms_machine_seconds() - start;
  return MS_OK;
}

static void apply_motion(const ms_coupled *s, const double *change, double *result)
{
  const ms_problem *problem = s->problem;
  const double *motion = change + s->start[MS_BLOCK_MOTION];
  double *forces = result + s->start[MS_BLOCK_MOTION];
  ms_coupled_stretch_change(s, motion);
  if (problem->mech)
    ms_bordered_apply(&problem->mech->equations.tangent, motion, forces);
  else if (ms_coupled_size(s, MS_BLOCK_MOTION))
    *forces = s->single_cell.by_stretch * *motion;
  if (!ms_problem_contracts(problem))
    return;
  ms_coupled_slow_change(s, change);
  ms_tension_tangent_apply(&s->fast, change + s->start[MS_BLOCK_FAST], s->slow, s->stretch,
                           result + s->start[MS_BLOCK_FAST], s->tension);
  ms_coupled_force_change(s);
  ms_vector_combine(ms_coupled_size(s, MS_BLOCK_MOTION), 1, s->forces, 1, forces);
}

/* The change of the cells' arguments: ms_exchange_feedback, linearised. The change of the stretch
 * is left in `inputs[0]` even if the cells ignore it, for the stretch-activated currents. */
static ms_cell_arguments feed_back(const ms_coupled *s, const double *change)
{
  const ms_problem *problem = s->problem;
  ms_cell_arguments fed = {.states = s->table};
  ms_vector_copy(ms_coupled_size(s, MS_BLOCK_CELLS), change, s->table);
  if (!ms_problem_deforms(problem))
    return fed;
  ms_exchange_to_cells(problem, s->stretch, s->inputs[0]);
  if (!problem->cells->settings.ignores_stretch) {
    for (size_t c = 0; c < s->cell_count; c++)
      s->inputs[1][c] = s->inputs[0][c] / s->stage.dt;
    fed.inputs[MS_INPUT_STRETCH] = s->inputs[0];
    fed.inputs[MS_INPUT_STRETCH_RATE] = s->inputs[1];
  }
  for (int i = 0; i < ms_exchange_fed_count(problem); i++)
    ms_exchange_to_cells(
        problem, change + s->start[MS_BLOCK_FAST] + i * s->point_count,
        ms_coupled_row(s, s->table, ms_exchange_row(problem, problem->tension->split->fast[i])));
  if (problem->smoothing) {
    const int row = ms_exchange_row(problem, problem->tension->split->strain);
    ms_smoothing_apply(problem->smoothing, ms_coupled_row(s, s->table, row), s->inputs[2]);
    fed.inputs[MS_INPUT_SMOOTHING] = s->inputs[2];
  }
  return fed;
}

/* The change of the fine nodes' displacement, or NULL if the conductivities do not follow it. */
static const ms_vec3 *displacement_change(ms_coupled *s, const double *motion)
{
  if (!s->displacement)
    return NULL;
  if (!s->has_sensitivity)
    ms_sensitivity_find(s->potentials.sensitivity, &s->state->potentials, s->state->voltage,
                        s->net_rate);
  s->has_sensitivity = true;
  s->failure =
      ms_error_first(s->failure, ms_exchange_to_fine_nodes(s->problem, (const ms_vec3 *)motion,
                                                           (double *)s->displacement));
  return s->displacement;
}

void ms_coupled_apply(ms_coupled *s, const double *change, double *result)
{
  const bool has_membrane = ms_problem_has_membrane(s->problem);
  apply_motion(s, change, result);
  ms_cell_arguments fed = feed_back(s, change);
  ms_conduction_terms terms = ms_coupled_split(s, change + s->start[MS_BLOCK_POTENTIALS]);
  const double *voltage = ms_coupled_at_cells(s, s->voltage);
  if (has_membrane) {
    fed.voltage = voltage_row(s, s->table);
    ms_vector_multiply(s->cell_count, s->unpinned, voltage, voltage_row(s, s->table));
  }
  double *ionic = ms_coupled_current_change(s, &fed);
  cell_residual(s, change, NULL, result);
  if (!has_membrane)
    return;
  terms.displacement = displacement_change(s, change + s->start[MS_BLOCK_MOTION]);
  for (size_t c = 0; c < s->cell_count; c++)
    s->sac[c] = s->sac_by_voltage[c] * voltage[c] + s->sac_by_stretch[c] * s->inputs[0][c];
  if (s->interpolated)
    voltage = ms_coupled_at_currents(s, s->voltage);
  for (size_t c = 0; c < s->current_count; c++)
    ionic[c] -= s->damping[c] * voltage[c];
  ms_coupled_balance(s, terms, ionic, result + s->start[MS_BLOCK_POTENTIALS]);
}
