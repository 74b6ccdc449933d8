#include "setup/conduction.h"

#include "base/text.h"
#include "base/units.h"

ms_mass ms_case_mass(ms_case *settings)
{
  if (ms_case_is(settings, "tissue.solver", "spectral"))
    return MS_MASS_CONSISTENT;
  if (ms_case_is(settings, "tissue.mass", "lumped"))
    return MS_MASS_LUMPED;
  return ms_case_is(settings, "tissue.mass", "blended") ? MS_MASS_BLENDED : MS_MASS_CONSISTENT;
}

static void read_feedback(ms_case *settings, ms_conduction_settings *conduction)
{
  conduction->form = (const ms_conductivity_form *)ms_case_scheme(settings, "tissue.deformation");
  if (conduction->form && conduction->form->has_theta)
    conduction->theta = ms_case_number(settings, "tissue.theta");
  conduction->convects = ms_case_number(settings, "tissue.convection") != 0;
}

static ms_status read_method(const ms_simulation *simulation, ms_conduction_settings *conduction)
{
  ms_case *settings = simulation->settings;
  conduction->model = (const ms_tissue_model *)ms_case_scheme(settings, "tissue.model");
  conduction->is_block = simulation->problem.splitting->is_fully_implicit;
  conduction->is_quadratic = ms_case_is(settings, "tissue.element", "quadratic");
  if (conduction->model->has_extracellular && !conduction->is_block &&
      ms_case_is(settings, "tissue.potentials", "decoupled"))
    conduction->model = &ms_tissue_decoupled;
  conduction->is_spectral = ms_case_is(settings, "tissue.solver", "spectral");
  conduction->mass = ms_case_mass(settings);
  if (simulation->problem.mech)
    read_feedback(settings, conduction);
  if (!ms_problem_is_unsplit(&simulation->problem))
    conduction->stepping = (ms_stepping)ms_text_index(ms_case_text(settings, "tissue.stepping"),
                                                      "implicit explicit crank-nicolson");
  if (conduction->stepping != MS_STEPPING_EXPLICIT)
    conduction->tolerance = ms_case_number(settings, "tissue.tolerance");
  else if (conduction->model->has_extracellular || conduction->mass != MS_MASS_LUMPED)
    return ms_case_fail(
        settings, "tissue.stepping",
        "an explicit step needs tissue.model = monodomain and tissue.mass = lumped");
  return MS_OK;
}

/* What quadratic elements need and the case lacks, or NULL. */
static const char *need_of_quadratic(const ms_problem *problem,
                                     const ms_conduction_settings *conduction)
{
  if (conduction->hierarchy->level_count < 2)
    return "a mesh.refine of 1 or more";
  if (conduction->mass != MS_MASS_CONSISTENT)
    return "tissue.mass = consistent";
  if (problem->quadrature)
    return "cell.location = nodes";
  if (conduction->convects)
    return "tissue.convection = false";
  return conduction->whole ? "tissue without a bath" : NULL;
}

/* Cosine modes are used where they can be, unless the case asks for an iterative solver. */
static ms_status choose_solver(const ms_simulation *simulation, ms_conduction_settings *conduction)
{
  ms_case *settings = simulation->settings;
  const bool insists = conduction->is_spectral || ms_case_is(settings, "tissue.solver", "modes");
  const ms_case_entry *named = ms_case_given(settings, "tissue.preconditioner");
  const bool iterates = simulation->is_on_petsc ||
                        ms_case_is(settings, "tissue.solver", "iterative") ||
                        (named && !ms_text_equal(named->text, "auto"));
  if (insists || !iterates) {
    const char *obstacle = ms_propagation_modes.obstacle(conduction);
    if (!obstacle) {
      conduction->propagation = &ms_propagation_modes;
      return MS_OK;
    }
    if (insists)
      return ms_case_fail(settings, "tissue.solver",
                          "this is for a uniform box, and the case has %s; set it to auto",
                          obstacle);
  }
  if (conduction->stepping == MS_STEPPING_EXPLICIT) /* which solves nothing */
    return MS_OK;
  return ms_setup_conduction_solver(simulation, conduction);
}

ms_status ms_setup_conduction(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  ms_problem *problem = &simulation->problem;
  ms_conduction_settings conduction = {.hierarchy = problem->hierarchy,
                                       .fibres = &simulation->geometry->fine_fibres,
                                       .longest_step = ms_problem_longest_ep_step(problem)};
  const double membrane = ms_case_number(settings, "tissue.surface_to_volume") *
                          ms_case_number(settings, "tissue.capacitance");
  double per_conductivity, per_current;
  MS_TRY(ms_unit_factor("S/m*mm/uF*cm^2", "mm^2/ms", &per_conductivity));
  MS_TRY(ms_unit_factor("uA*mm/uF*cm^2", "mV*mm^3/ms", &per_current));
  per_conductivity /= membrane;
  MS_TRY(read_method(simulation, &conduction));
  MS_TRY(ms_setup_diffusivities(simulation, per_conductivity, &conduction.diffusivities));
  conduction.zones = simulation->zoning.fine_elements;
  MS_TRY(ms_setup_formula(simulation, "tissue.source", MS_FORMULA_FIELD, &conduction.sources[0]));
  if (conduction.model->has_extracellular) {
    MS_TRY(ms_setup_formula(simulation, "tissue.extracellular_source", MS_FORMULA_FIELD,
                            &conduction.sources[1]));
    conduction.whole = simulation->geometry->whole;
    if (conduction.whole)
      conduction.bath = per_conductivity * ms_case_number(settings, "bath.conductivity");
  } else if (simulation->geometry->whole) {
    ms_notify(simulation->observer,
              "A monodomain has no extracellular space, so the bath is left out.");
  }
  MS_TRY(ms_setup_electrodes(simulation, per_current / membrane, &conduction));
  const char *need = conduction.is_quadratic ? need_of_quadratic(problem, &conduction) : NULL;
  if (need)
    return ms_case_fail(settings, "tissue.element", "this needs %s", need);
  if (conduction.model->propagation == &ms_propagation_diffusion) {
    MS_TRY(choose_solver(simulation, &conduction));
    ms_setup_check_resolution(simulation, &conduction);
  }
  MS_TRY(ms_conduction_create(simulation->pool, &conduction, &problem->conduction));
  if (conduction.stepping == MS_STEPPING_EXPLICIT)
    ms_setup_check_explicit_diffusion(simulation);
  return ms_setup_leads(simulation, per_conductivity);
}
