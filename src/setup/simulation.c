#include "setup/simulation.h"

#include "base/vector.h"
#include "setup/cells.h"
#include "setup/circulation.h"
#include "setup/conduction.h"
#include "setup/mechanics.h"
#include "setup/tension.h"

static const double most_steps = 1e9;
enum { MOST_CUTS = 20 };
static const ms_mechanics no_mechanics = {0};

static ms_status setup_clock(ms_simulation *simulation, bool has_cells)
{
  ms_case *settings = simulation->settings;
  ms_clock *clock = &simulation->problem.clock;
  MS_TRY(ms_case_require(settings, "time.end", &clock->end));
  clock->dt = ms_case_number(settings, "time.dt");
  clock->ep_dt = has_cells ? ms_case_number(settings, "time.ep_dt") : clock->dt;
  clock->most_cuts = ms_case_integer(settings, "time.max_cuts");
  simulation->row_interval = ms_case_number(settings, "output.interval");
  simulation->problem.splitting =
      (const ms_splitting *)ms_case_scheme(settings, "splitting.scheme");
  const struct {
    const char *key;
    double step;
  } steps[] = {{"time.dt", clock->dt},
               {"time.ep_dt", clock->ep_dt},
               {"output.interval", simulation->row_interval}};
  for (int i = 0; i < MS_COUNT(steps); i++)
    if (steps[i].step > 0 && clock->end / steps[i].step > most_steps)
      return ms_case_fail(settings, steps[i].key,
                          "this gives over %g steps up to time.end; check the units", most_steps);
  if (clock->most_cuts > MOST_CUTS)
    return ms_case_fail(settings, "time.max_cuts", "the limit is %d", MOST_CUTS);
  return MS_OK;
}

/* Each volume over their sum on all ranks. */
static ms_status shares_of(const ms_simulation *simulation, int count, const double *volumes,
                           double **shares)
{
  double total = 0;
  MS_NEW(simulation->pool, *shares, count);
  for (int i = 0; i < count; i++)
    total += volumes[i];
  ms_vector_combine((size_t)count, 1 / ms_ranks_sum(simulation->problem.ranks, total), volumes, 0,
                    *shares);
  return MS_OK;
}

static ms_status find_shares(ms_simulation *simulation)
{
  MS_SCRATCH(scratch);
  const ms_problem *problem = &simulation->problem;
  const ms_mesh *fine = problem->hierarchy ? ms_hierarchy_finest(problem->hierarchy) : NULL;
  double *volumes = &(double){1};
  if (fine)
    MS_TRY(ms_mesh_node_volumes(&scratch, fine, &volumes));
  MS_TRY(shares_of(simulation, fine ? fine->node_count : 1, volumes, &simulation->node_shares));
  if (problem->mech) {
    const ms_body *body = &problem->mech->equations.body;
    return shares_of(simulation, body->point_count, body->volumes, &simulation->point_shares);
  }
  if (problem->quadrature)
    return shares_of(simulation, (int)problem->quadrature->count, problem->quadrature->volumes,
                     &simulation->point_shares);
  simulation->point_shares = simulation->node_shares;
  return MS_OK;
}

static ms_status setup_geometry(ms_simulation *simulation, bool has_cells)
{
  MS_NEW(simulation->pool, simulation->geometry, 1);
  ms_geometry *geometry = simulation->geometry;
  ms_problem *problem = &simulation->problem;
  MS_TRY(ms_geometry_create(simulation->pool, problem->ranks, simulation->settings,
                            simulation->observer, has_cells, geometry));
  problem->hierarchy = &geometry->hierarchy;
  problem->image = &geometry->mesh;
  problem->overlay = geometry->overlay;
  problem->embedding = &geometry->embedding;
  return MS_OK;
}

static void setup_control(ms_case *settings, ms_problem *problem)
{
  if (problem->splitting->estimate && ms_problem_contracts(problem) &&
      ms_case_text(settings, "time.tolerance")) {
    problem->clock.tolerance = ms_case_number(settings, "time.tolerance");
    problem->clock.longest_dt = ms_case_number(settings, "time.max_dt");
  }
}

static bool runs_without_cells(ms_case *settings)
{
  if (ms_case_has_mesh(settings))
    return ms_case_scheme(settings, "mechanics.law") != NULL;
  const ms_scheme *model = ms_case_scheme(settings, "circulation.model");
  return model && ((const ms_circulation_model *)model)->ventricle;
}

static ms_status setup_physics(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  ms_problem *problem = &simulation->problem;
  const bool has_membrane = ms_case_has(settings, "cell.model");
  const bool has_mesh = ms_case_has_mesh(settings);
  const bool has_cells = has_membrane || ms_case_has(settings, "tension.model");
  if (!has_cells && !runs_without_cells(settings))
    return ms_case_fail(settings, "cell.model",
                        "without cells there is nothing to run, unless the case has a mesh and a "
                        "mechanics.law, or a closed loop");
  MS_TRY(setup_clock(simulation, has_cells));
  MS_TRY(ms_setup_backend(simulation));
  if (has_mesh)
    MS_TRY(setup_geometry(simulation, has_cells));
  MS_TRY(ms_setup_formulas(simulation));
  MS_TRY(ms_setup_zones(simulation));
  if (has_cells) {
    MS_TRY(ms_setup_cells(simulation));
    MS_TRY(ms_setup_initial_fields(simulation));
  }
  MS_TRY(ms_setup_mechanics(simulation));
  MS_TRY(ms_setup_circulation(simulation));
  MS_TRY(ms_setup_tension(simulation));
  setup_control(settings, problem);
  if (has_membrane)
    MS_TRY(ms_setup_explicit_step(simulation));
  if (has_membrane && has_mesh)
    MS_TRY(ms_setup_conduction(simulation));
  const ms_key_reader keys = ms_setup_key_reader(simulation);
  if (problem->splitting->read)
    MS_TRY(problem->splitting->read(simulation->pool, &keys, problem));
  MS_TRY(ms_setup_check_smoothing(simulation));
  MS_TRY(ms_setup_events(simulation));
  MS_TRY(ms_setup_outputs(simulation));
  MS_TRY(find_shares(simulation));
  MS_TRY(ms_state_create(simulation->pool, problem, &simulation->state));
  MS_TRY(ms_setup_output_state(simulation));
  MS_TRY(ms_setup_exact_solution(simulation));
  return ms_setup_note_zones(simulation);
}

static ms_status create(ms_pool *pool, ms_ranks *ranks, ms_case *settings,
                        const ms_observer *observer, ms_simulation **result)
{
  MS_NEW(pool, *result, 1);
  ms_simulation *simulation = *result;
  *simulation = (ms_simulation){.pool = pool,
                                .settings = settings,
                                .observer = observer,
                                .problem = {.ranks = ranks,
                                            .mechanics = &no_mechanics,
                                            .circulation.model = &ms_circulation_ramp}};
  for (int i = 0; i < settings->entries.count; i++)
    settings->entries.items[i].used = !settings->entries.items[i].place;
  ms_case_integer(settings, "case.format"); /* so that the written case states it */
  const ms_status status = ms_ranks_agree(ranks, setup_physics(simulation));
  MS_TRY(ms_ranks_agree(ranks, ms_simulation_weigh(simulation, status)));
  ms_case_report_unused(settings, false, observer);
  return settings->exhausted ? ms_fail_memory() : MS_OK;
}

ms_status ms_simulation_create_on(ms_pool *pool, ms_ranks *ranks, ms_case *settings,
                                  const ms_observer *observer, ms_simulation **result)
{
  return ms_ranks_agree(ranks, create(pool, ranks, settings, observer, result));
}

ms_status ms_simulation_create(ms_pool *pool, ms_case *settings, const ms_observer *observer,
                               ms_simulation **result)
{
  return create(pool, NULL, settings, observer, result);
}
