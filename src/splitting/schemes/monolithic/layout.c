/* The coupled system's vectors: the place of each unknown, its weight, and its update. */
#include "base/vector.h"
#include "splitting/exchange.h"
#include "splitting/schemes/monolithic/system.h"

static const double voltage_scale = 100, stress_scale = 10; /* mV, kPa */
static const double large_change = 0.25; /* as a share of a state's size plus its nominal size */

static ms_status create_cells(ms_pool *pool, ms_coupled *s)
{
  const ms_problem *problem = s->problem;
  const ms_cells *cells = problem->cells, *svi_cells = s->settings->interpolated;
  double **const vectors[] = {&s->seen_voltage, &s->unpinned,       &s->at_cells,
                              &s->sac,          &s->inputs[0],      &s->inputs[1],
                              &s->inputs[2],    &s->sac_by_voltage, &s->sac_by_stretch};
  s->start[MS_BLOCK_CELLS + 1] = s->state->cells.stride * cells->row_count;
  for (int i = 0; i < MS_COUNT(vectors); i++)
    MS_NEW(pool, *vectors[i], s->cell_count);
  MS_NEW(pool, s->table, s->start[MS_BLOCK_CELLS + 1]);
  MS_NEW(pool, s->rates, s->start[MS_BLOCK_CELLS + 1]);
  MS_NEW(pool, s->held, cells->row_count);
  if (ms_problem_has_membrane(problem))
    s->held[cells->settings.model->code->voltage] = true;
  for (int i = 0; i < ms_exchange_fed_count(problem); i++)
    s->held[ms_exchange_row(problem, problem->tension->split->fast[i])] = true;
  const size_t count = s->current_count =
      svi_cells ? (size_t)svi_cells->settings.count : s->cell_count;
  MS_NEW(pool, s->damping, count);
  if (svi_cells) {
    MS_NEW(pool, s->svi_voltage, count);
    MS_NEW(pool, s->svi_table, count * cells->row_count);
    MS_NEW(pool, s->svi_rates, count * cells->row_count);
    MS_NEW(pool, s->svi_inputs, count * MS_INPUT_COUNT);
    MS_TRY(ms_cell_tangent_create(pool, svi_cells, count, &s->interpolated));
  }
  return ms_cell_tangent_create(pool, cells, s->state->cells.stride, &s->cells);
}

static ms_status create_potentials(ms_pool *pool, ms_coupled *s)
{
  ms_conduction *conduction = s->problem->conduction;
  const size_t nodes = s->problem->maps.count;
  MS_NEW(pool, s->voltage, nodes);
  MS_NEW(pool, s->rate, nodes);
  MS_NEW(pool, s->loads_at_nodes, nodes);
  s->start[MS_BLOCK_POTENTIALS + 1] = s->start[MS_BLOCK_POTENTIALS] + nodes;
  if (!conduction)
    return MS_OK;
  MS_TRY(ms_conduction_block_create(pool, conduction, &s->potentials));
  s->start[MS_BLOCK_POTENTIALS + 1] = s->start[MS_BLOCK_POTENTIALS] + s->potentials.size;
  MS_NEW(pool, s->extracellular, conduction->mesh->node_count);
  if (conduction->settings.form) {
    MS_NEW(pool, s->displacement, nodes);
    MS_NEW(pool, s->net_rate, nodes);
  }
  if (conduction->settings.convects)
    MS_NEW(pool, s->convection, nodes);
  return MS_OK;
}

static ms_status create_motion(ms_pool *pool, ms_coupled *s)
{
  const ms_problem *problem = s->problem;
  const size_t points = problem->mech ? (size_t)problem->mech->equations.body.point_count : 1;
  const bool is_free_cell = problem->material && problem->protocol.kind == MS_PROTOCOL_FREE;
  const size_t unknowns = problem->mech ? problem->mech->equations.size : is_free_cell;
  s->start[MS_BLOCK_FAST + 1] = s->start[MS_BLOCK_FAST];
  if (ms_problem_contracts(problem)) {
    s->point_count = points;
    s->start[MS_BLOCK_FAST + 1] += points * problem->tension->split->fast_count;
    MS_NEW(pool, s->slow, points * problem->tension->split->slow_count);
    MS_TRY(ms_tension_tangent_create(pool, problem->tension, &s->state->tension, &s->fast));
  }
  s->size = s->start[MS_BLOCK_MOTION + 1] = s->start[MS_BLOCK_MOTION] + unknowns;
  MS_NEW(pool, s->slopes, points);
  MS_NEW(pool, s->stretch, points);
  MS_NEW(pool, s->tension, points);
  MS_NEW(pool, s->forces, unknowns);
  return MS_OK;
}

/* Lists a block's copies of other ranks' unknowns, or only counts them if `all` has no room. */
static void add_copies(const ms_halo *part, int width, size_t offset, ms_halo *all)
{
  const int count = part ? part->copy_count * width : 0;
  for (int i = 0; all->copies && i < count; i++)
    all->copies[all->copy_count + i] = (int)offset + part->copies[i / width] * width + i % width;
  all->copy_count += count;
}

static void list_copies(const ms_coupled *s, ms_halo *all)
{
  const ms_problem *problem = s->problem;
  all->copy_count = 0;
  for (int row = 0; row < problem->cells->row_count; row++)
    add_copies(problem->cells->settings.halo, 1, row * s->state->cells.stride, all);
  if (problem->conduction)
    add_copies(problem->conduction->mesh->halo, s->potentials.width, s->start[MS_BLOCK_POTENTIALS],
               all);
  if (problem->mech)
    add_copies(problem->mech->equations.stiffness.halo, 1, s->start[MS_BLOCK_MOTION], all);
}

ms_status ms_coupled_create(ms_pool *pool, const ms_problem *problem, ms_state *state,
                            ms_coupled *s)
{
  ms_halo *halo;
  *s = (ms_coupled){.problem = problem,
                    .settings = problem->scheme_settings,
                    .state = state,
                    .cell_count = (size_t)problem->cells->settings.count};
  MS_TRY(create_cells(pool, s));
  MS_TRY(create_potentials(pool, s));
  MS_TRY(create_motion(pool, s));
  if (!problem->ranks)
    return MS_OK;
  MS_NEW(pool, halo, 1);
  halo->ranks = problem->ranks;
  halo->count = (int)s->size - (problem->mech ? problem->mech->equations.tangent.count : 0);
  list_copies(s, halo);
  MS_NEW(pool, halo->copies, halo->copy_count);
  list_copies(s, halo);
  s->halo = halo;
  return MS_OK;
}

static void weigh_fast_states(const ms_coupled *s, double *weights)
{
  const ms_tension *tension = s->problem->tension;
  const double root = sqrt(ms_ranks_sum(s->problem->ranks, (double)s->point_count));
  for (int i = 0; i < tension->split->fast_count; i++) {
    const int index = tension->split->fast[i];
    const double *values = ms_cells_values(&s->state->tension.points, index),
                 nominal = tension->settings.model->code->states[index].nominal;
    for (size_t p = 0; p < s->point_count; p++)
      weights[i * s->point_count + p] = 1 / (root * (fabs(values[p]) + nominal));
  }
}

void ms_coupled_weights(const ms_coupled *s, double *weights)
{
  const ms_problem *problem = s->problem;
  const double cells = sqrt(problem->cells->settings.total);
  double *potentials = weights + s->start[MS_BLOCK_POTENTIALS];
  ms_vector_fill(ms_coupled_size(s, MS_BLOCK_CELLS), 0, weights);
  ms_cell_tangent_scales(s->cells, s->state->cells.states, s->stage.dt, weights);
  for (int row = 0; row < problem->cells->row_count; row++) {
    double *w = ms_coupled_row(s, weights, row);
    for (size_t c = 0; c < s->cell_count; c++)
      w[c] = w[c] > 0 && !s->held[row] ? 1 / (cells * w[c]) : 0;
  }
  const double nodes =
      problem->conduction ? sqrt(ms_mesh_total_nodes(problem->conduction->mesh)) : 1;
  for (size_t i = 0; i < ms_coupled_size(s, MS_BLOCK_POTENTIALS); i++) {
    const double volume = problem->conduction ? s->potentials.volumes[i] : 1;
    potentials[i] = volume > 0 ? s->stage.dt / (voltage_scale * nodes * volume) : 0;
  }
  if (ms_problem_contracts(problem))
    weigh_fast_states(s, weights + s->start[MS_BLOCK_FAST]);
  ms_vector_fill(ms_coupled_size(s, MS_BLOCK_MOTION),
                 1 / (stress_scale * (problem->mech ? problem->mech->equations.force_scale : 1)),
                 weights + s->start[MS_BLOCK_MOTION]);
}

static bool group_jumped(const ms_coupled *s, const ms_cell_group *group, const double *before)
{
  for (int k = 0; k < group->model->code->state_count; k++) {
    const size_t row = group->rows[k] * s->state->cells.stride;
    const double nominal = group->model->code->states[k].nominal;
    if (s->held[group->rows[k]])
      continue;
    for (int i = 0; i < group->count; i++) {
      const size_t at = row + (group->cells ? group->cells[i] : i);
      if (!(fabs(s->state->cells.states[at] - before[at]) <=
            large_change * (fabs(before[at]) + nominal)))
        return true;
    }
  }
  return false;
}

bool ms_coupled_cells_jumped(const ms_coupled *s, const double *before)
{
  const ms_cells *cells = s->problem->cells;
  bool found = false;
  for (int g = 0; !found && g < cells->groups.count; g++)
    found = group_jumped(s, &cells->groups.items[g], before);
  return ms_ranks_any(s->problem->ranks, found);
}

void ms_coupled_move(ms_coupled *s, double factor, const double *change)
{
  const ms_problem *problem = s->problem;
  ms_state *state = s->state;
  ms_vector_combine(ms_coupled_size(s, MS_BLOCK_CELLS), factor, change, 1, state->cells.states);
  ms_coupled_split(s, change + s->start[MS_BLOCK_POTENTIALS]);
  ms_vector_combine(problem->maps.count, factor, s->voltage, 1, state->voltage);
  if (s->potentials.width > 1)
    ms_vector_combine(s->potentials.size / 2, factor, s->extracellular, 1, state->potentials.whole);
  const int fast_count = ms_problem_contracts(problem) ? problem->tension->split->fast_count : 0;
  for (int i = 0; i < fast_count; i++)
    ms_vector_combine(s->point_count, factor, change + s->start[MS_BLOCK_FAST] + i * s->point_count,
                      1, ms_cells_values(&state->tension.points, problem->tension->split->fast[i]));
  ms_vector_combine(ms_coupled_size(s, MS_BLOCK_MOTION), factor, change + s->start[MS_BLOCK_MOTION],
                    1, problem->mech ? problem->mech->trial : state->deformation.stretch);
  if (problem->conduction)
    ms_halo_copy_owned(problem->conduction->tissue_elements->halo, 1, state->voltage);
  if (problem->mech)
    ms_halo_copy_owned(problem->mech->equations.stiffness.halo, 1, problem->mech->trial);
}
