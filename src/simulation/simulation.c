#include "simulation/simulation.h"

#include "base/vector.h"

static const double most_steps = 1e9;
enum { MOST_CUTS = 20 };

static ms_status setup_clock(ms_simulation *simulation, bool has_cells)
{
  ms_case *settings = simulation->settings;
  ms_clock *clock = &simulation->problem.clock;
  MS_TRY(ms_case_require(settings, "time.end", &clock->end));
  clock->dt = ms_case_number(settings, "time.dt");
  clock->ep_dt = has_cells ? ms_case_number(settings, "time.ep_dt") : clock->dt;
  clock->most_cuts = ms_case_integer(settings, "time.max_cuts");
  simulation->row_interval = ms_case_number(settings, "output.interval");
  simulation->splitting = (const ms_splitting *)ms_case_scheme(settings, "splitting.scheme");
  ms_case_text(settings, "solver.backend");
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

static ms_status add_probe(ms_simulation *simulation, const char *name)
{
  const ms_hierarchy *tissue = simulation->problem.hierarchy;
  const ms_hierarchy *whole =
      simulation->problem.conduction ? simulation->problem.conduction->settings.whole : NULL;
  const ms_key_name key = ms_key_in("probe", name, "position");
  ms_probe probe = {.name = name};
  ms_case_numbers(simulation->settings, key.text, 3, probe.position.at);
  if (!ms_mesh_locate(whole ? &whole->base : &tissue->base, probe.position, &probe.coarse)) {
    const char *bounds;
    MS_TRY(
        ms_mesh_describe_bounds(simulation->pool, whole ? &whole->base : &tissue->base, &bounds));
    return ms_case_fail(simulation->settings, key.text,
                        "the point is not in the %s, which spans %s", whole ? "bath" : "tissue",
                        bounds);
  }
  /* The tissue's elements come first, so a point on its surface is found there. */
  probe.in_bath = whole && probe.coarse.element >= tissue->base.element_count;
  probe.fine = ms_hierarchy_descend(probe.in_bath ? whole : tissue, &probe.coarse);
  MS_APPEND(simulation->pool, simulation->probes, probe);
  return MS_OK;
}

static ms_status setup_tissue_output(ms_simulation *simulation)
{
  const char **names;
  int count;
  simulation->field_interval = ms_case_number(simulation->settings, "output.field_interval");
  MS_TRY(ms_case_names(simulation->pool, simulation->settings, "probe.", false, &names, &count));
  for (int i = 0; i < count; i++)
    MS_TRY(add_probe(simulation, names[i]));
  return MS_OK;
}

static void normalise(int count, double *shares)
{
  double total = 0;
  for (int i = 0; i < count; i++)
    total += shares[i];
  ms_vector_combine((size_t)count, 0, shares, 1 / total, shares);
}

static ms_status find_shares(ms_simulation *simulation)
{
  const ms_problem *problem = &simulation->problem;
  if (problem->hierarchy) {
    const ms_mesh *fine = ms_hierarchy_finest(problem->hierarchy);
    MS_TRY(ms_mesh_node_volumes(simulation->pool, fine, &simulation->node_shares));
    normalise(fine->node_count, simulation->node_shares);
  } else {
    MS_NEW(simulation->pool, simulation->node_shares, 1);
    simulation->node_shares[0] = 1;
  }
  simulation->point_shares = simulation->node_shares;
  if (problem->mech) {
    const ms_body *body = &problem->mech->equations.body;
    MS_NEW(simulation->pool, simulation->point_shares, body->point_count);
    ms_vector_copy((size_t)body->point_count, body->volumes, simulation->point_shares);
    normalise(body->point_count, simulation->point_shares);
  }
  return MS_OK;
}

static ms_status setup_physics(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  const bool has_cells = ms_case_scheme(settings, "cell.model") != NULL,
             has_mesh = ms_case_has_mesh(settings);
  if (!has_cells && (!has_mesh || !ms_case_scheme(settings, "mechanics.law")))
    return ms_case_fail(
        settings, "cell.model",
        "without cells there is nothing to run, unless the case has a mesh and a mechanics.law");
  if (!has_cells && ms_case_scheme(settings, "tension.model"))
    return ms_case_fail(settings, "tension.model",
                        "a tension model takes its calcium from cell.model, which is none");
  MS_TRY(setup_clock(simulation, has_cells));
  if (has_mesh) {
    MS_NEW(simulation->pool, simulation->geometry, 1);
    MS_TRY(ms_geometry_create(simulation->pool, settings, has_cells, simulation->geometry));
    simulation->problem.hierarchy = &simulation->geometry->hierarchy;
  }
  MS_TRY(ms_setup_formulas(simulation));
  if (has_cells) {
    MS_TRY(ms_setup_cells(simulation));
    MS_TRY(ms_setup_initial_fields(simulation));
  }
  MS_TRY(ms_setup_mechanics(simulation));
  MS_TRY(ms_setup_tension(simulation));
  if (simulation->problem.tension && simulation->problem.material &&
      ms_case_text(settings, "time.tolerance")) {
    simulation->problem.clock.tolerance = ms_case_number(settings, "time.tolerance");
    simulation->problem.clock.longest_dt = ms_case_number(settings, "time.max_dt");
  }
  if (has_cells)
    MS_TRY(ms_setup_explicit_step(simulation));
  if (has_cells && has_mesh)
    MS_TRY(ms_setup_conduction(simulation));
  return has_mesh ? setup_tissue_output(simulation) : MS_OK;
}

ms_status ms_simulation_create(ms_pool *pool, ms_case *settings, const ms_observer *observer,
                               ms_simulation **result)
{
  MS_NEW(pool, *result, 1);
  ms_simulation *simulation = *result;
  *simulation = (ms_simulation){.pool = pool, .settings = settings, .observer = observer};
  for (int i = 0; i < settings->entries.count; i++)
    settings->entries.items[i].used = !settings->entries.items[i].place;
  MS_TRY(setup_physics(simulation));
  MS_TRY(find_shares(simulation));
  MS_TRY(ms_state_create(pool, &simulation->problem, &simulation->state));
  MS_TRY(ms_setup_exact_solution(simulation));
  ms_case_report_unused(settings, false, observer);
  return settings->exhausted ? ms_fail_memory() : MS_OK;
}
