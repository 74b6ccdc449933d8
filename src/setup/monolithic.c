/* The monolithic scheme's choices, and what it cannot be combined with. */
#include "setup/simulation.h"

static ms_status interpolate_states(ms_simulation *simulation)
{
  static const char key[] = "monolithic.currents";
  ms_problem *problem = &simulation->problem;
  const ms_mesh *mesh = problem->conduction->tissue_elements;
  ms_quadrature_space *quadrature = &problem->monolithic.quadrature;
  ms_cells_settings settings = problem->cells->settings;
  ms_cells *cells;
  for (int g = 0; g < problem->cells->groups.count; g++)
    if (problem->cells->groups.items[g].model->code != settings.model->code)
      return ms_case_fail(simulation->settings, key,
                          "the states of different membrane models cannot be interpolated");
  MS_TRY(
      ms_quadrature_space_lay_out(simulation->pool, mesh, &mesh->element->mass_rule, quadrature));
  MS_TRY(ms_simulation_point_zones(simulation, quadrature, problem->conduction->centres,
                                   &settings.zones));
  settings.count = (int)quadrature->count;
  settings.total = ms_ranks_sum(problem->ranks, settings.count);
  settings.halo = NULL;
  settings.uses_tables = false;
  MS_TRY(ms_cells_create(simulation->pool, &settings, &cells));
  problem->monolithic.interpolated = cells;
  return MS_OK;
}

ms_status ms_setup_monolithic(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  const ms_problem *problem = &simulation->problem;
  ms_monolithic_settings *own = &simulation->problem.monolithic;
  if (!own->order || !problem->cells)
    return MS_OK;
  if (problem->protocol.kind == MS_PROTOCOL_AFTERLOAD)
    return ms_case_fail(settings, "splitting.scheme",
                        "an afterloaded cell switches between two equations, which monolithic "
                        "cannot follow; use another scheme");
  own->is_semi_implicit = ms_case_is(settings, "monolithic.treatment", "semi-implicit");
  if (!own->is_semi_implicit) {
    own->condenses = ms_case_is(settings, "monolithic.preconditioner", "condensed");
    own->iterations = ms_case_integer(settings, "monolithic.max_iterations");
    own->tolerance = ms_case_number(settings, "splitting.tolerance");
  }
  if (!problem->conduction)
    return MS_OK;
  const ms_conductivity_form *form = problem->conduction->settings.form;
  const bool interpolates =
      !problem->quadrature && ms_case_is(settings, "monolithic.currents", "svi");
  if (form && form->scales_membrane && (interpolates || problem->quadrature))
    return ms_case_fail(settings, "tissue.deformation",
                        "under monolithic, this form needs cell.location = nodes and "
                        "monolithic.currents = ici");
  return interpolates ? interpolate_states(simulation) : MS_OK;
}
