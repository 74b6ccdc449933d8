/* The cells, with their integrator and their pre-pacing. */
#include "setup/cells.h"
#include "cell/trial.h"
#include "setup/conduction.h"

enum { MANY_CELLS = 1000 }; /* fewer would not repay a table for each new step size */

static const double settling_time = 1e5; /* ms at the first calcium, for cells without a membrane */

static ms_status setup_prepacing(ms_case *settings, ms_problem *problem)
{
  problem->prepace_beats = ms_case_integer(settings, "cell.prepace_beats");
  if (problem->prepace_beats == 0)
    return MS_OK;
  problem->prepace_pulse =
      (ms_pulse){.duration = ms_case_number(settings, "cell.prepace_duration"),
                 .period = ms_case_number(settings, "cell.prepace_cycle"),
                 .amplitude = ms_case_number(settings, "cell.prepace_amplitude")};
  if (problem->prepace_pulse.period <= problem->prepace_pulse.duration)
    return ms_case_fail(
        settings, "cell.prepace_cycle",
        "the cycle must be longer than cell.prepace_duration; a bare number is in ms");
  return MS_OK;
}

static void note_weak_prepacing(const ms_simulation *simulation, const ms_cell_model *model)
{
  const ms_problem *problem = &simulation->problem;
  double peak = NAN;
  if (problem->prepace_beats == 0 || problem->prepace_pulse.amplitude == 0)
    return;
  ms_error_free(ms_trial_peak(model, &problem->prepace_pulse, &peak)); /* the run will say where */
  if (peak < problem->maps.upward)
    ms_notify(
        simulation->observer,
        "The pre-pacing's pulse takes the cell only to %.3g mV, so it rests and does not beat. "
        "Raise cell.prepace_amplitude or cell.prepace_duration.",
        peak);
}

bool ms_simulation_has_active_strain(const ms_simulation *simulation)
{
  const ms_cells *cells = simulation->problem.cells;
  for (int i = 0; cells && i < simulation->models.count; i++)
    if (simulation->models.items[i].code == cells->settings.model->code)
      return simulation->models.items[i].system->strain >= 0;
  return false;
}

const char *ms_simulation_activation_name(const ms_simulation *simulation)
{
  return ms_simulation_has_active_strain(simulation) ? "active_strain" : "tension_kPa";
}

static ms_status move_to_points(ms_simulation *simulation, ms_cells_settings *cells)
{
  const ms_mesh *fine = ms_hierarchy_finest(simulation->problem.hierarchy);
  const ms_geometry *geometry = simulation->geometry;
  ms_quadrature_space *quadrature;
  MS_TRY(ms_quadrature_space_create(simulation->pool, fine, ms_case_mass(simulation->settings),
                                    ms_case_number(simulation->settings, "tissue.tolerance"),
                                    &quadrature));
  quadrature->are_points = !ms_case_has(simulation->settings, "mechanics.law") ||
                           (!geometry->overlay && geometry->hierarchy.level_count == 1 &&
                            geometry->mesh.element->order == 1);
  simulation->problem.quadrature = quadrature;
  cells->count = (int)quadrature->count;
  cells->total = ms_ranks_sum(cells->ranks, cells->count);
  cells->place = MS_AT_QUADRATURE;
  cells->halo = NULL;
  return ms_quadrature_space_zones(simulation->pool, quadrature, &simulation->zoning.fine_elements,
                                   NULL, &cells->zones);
}

static ms_stretch_currents read_stretch_currents(ms_case *settings)
{
  const bool both = ms_case_is(settings, "sac.currents", "both");
  ms_stretch_currents currents = {0};
  if (!ms_case_has(settings, "sac.currents"))
    return currents;
  currents.potassium_reversal = ms_case_number(settings, "sac.potassium_reversal");
  if (both || ms_case_is(settings, "sac.currents", "potassium"))
    currents.potassium = ms_case_number(settings, "sac.potassium");
  if (both || ms_case_is(settings, "sac.currents", "nonselective")) {
    currents.nonselective = ms_case_number(settings, "sac.nonselective");
    currents.sodium_ratio = ms_case_number(settings, "sac.sodium_ratio");
    currents.sodium_reversal = ms_case_number(settings, "sac.sodium_reversal");
  }
  return currents;
}

static bool wants_tables(ms_case *settings, const ms_cells_settings *cells)
{
  if (!ms_case_is(settings, "cell.tables", "auto"))
    return ms_case_is(settings, "cell.tables", "true");
  return cells->total >= MANY_CELLS &&
         (cells->integrator->fixed_order || cells->tolerance > MS_TABLE_ERROR);
}

ms_status ms_setup_cells(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  ms_problem *problem = &simulation->problem;
  const bool has_membrane = ms_case_has(settings, "cell.model");
  const ms_mesh *fine = problem->hierarchy ? ms_hierarchy_finest(problem->hierarchy) : NULL;
  const int nodes = fine ? fine->node_count : 1;
  ms_cells_settings cells = {
      .integrator = ms_problem_is_unsplit(problem)
                        ? &ms_integrator_imex
                        : (const ms_integrator *)ms_case_scheme(settings, "cell.integrator"),
      .tolerance = ms_case_number(settings, "cell.tolerance"),
      .count = nodes,
      .total = fine ? ms_mesh_total_nodes(fine) : 1,
      .ignores_stretch = ms_case_has(settings, "tension.model") &&
                         ms_case_is(settings, "tension.coupling", "weak"),
      .zones = simulation->zoning.nodes,
      .place = fine ? MS_AT_CELLS : MS_AT_NO_PLACE,
      .halo = fine ? fine->halo : NULL,
      .ranks = problem->ranks,
      .may_lend = has_membrane && ms_case_number(settings, "solver.lend_cells") != 0};
  if (fine && has_membrane && ms_case_is(settings, "cell.location", "points"))
    MS_TRY(move_to_points(simulation, &cells));
  MS_TRY(ms_setup_calcium(simulation));
  MS_TRY(ms_setup_models(simulation, has_membrane, &cells.models));
  MS_TRY(ms_setup_check_parameters(simulation, cells.models));
  cells.model = cells.models[0];
  if (has_membrane && cells.integrator->table_count > 0)
    cells.uses_tables = wants_tables(settings, &cells);
  /* Forward Euler would not bear the longer steps of sleeping cells. */
  if (has_membrane && problem->hierarchy && cells.integrator->fixed_order != 1)
    cells.quiet_change = ms_case_number(settings, "cell.quiet_change");
  cells.quiet_step = INFINITY;
  if (has_membrane) {
    MS_TRY(ms_setup_stimuli(simulation, &cells));
    MS_TRY(setup_prepacing(settings, problem));
    problem->stretch_currents = read_stretch_currents(settings);
    problem->maps =
        (ms_activation){.count = (size_t)nodes,
                        .upward = ms_case_number(settings, "output.activation_threshold"),
                        .downward = ms_case_number(settings, "output.repolarisation_threshold")};
    note_weak_prepacing(simulation, cells.model);
  } else {
    problem->prepace_beats = 1;
    problem->prepace_pulse = (ms_pulse){.start = settling_time, .period = settling_time};
  }
  return ms_cells_create(simulation->pool, &cells, &problem->cells);
}
