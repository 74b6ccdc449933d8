/* Conduction between the cells, and whether the mesh and the step can carry it. */
#include "base/text.h"
#include "base/units.h"
#include "cell/trial.h"
#include "setup/simulation.h"

/* Rounds down to two digits, so that the value named does do. */
static double round_down(double value)
{
  const double unit = pow(10, floor(log10(value)) - 1);
  return unit * floor(value / unit);
}

/* The time that diffusion needs to cross an element, by its root: in its slowest direction for a
 * box, and for a simplex as the mean over its edges, since some of those are diagonals. */
static double crossing(const ms_mesh *mesh, int element, const ms_mat3 *frame, ms_vec3 diffusivity)
{
  const double slowest = fmin(diffusivity.at[0], fmin(diffusivity.at[1], diffusivity.at[2]));
  int ends[MS_MAX_EDGES][2];
  const int count = ms_element_edges(mesh->element, ends), *nodes = ms_mesh_element(mesh, element);
  double longest = 0, mean = 0;
  for (int e = 0; e < count; e++) {
    const ms_vec3 edge = ms_mat3_apply(
        frame, ms_vec3_subtract(mesh->nodes[nodes[ends[e][0]]], mesh->nodes[nodes[ends[e][1]]]));
    double time = 0;
    for (int k = 0; k < 3; k++)
      time += edge.at[k] * edge.at[k] / diffusivity.at[k];
    longest = fmax(longest, sqrt(time));
    mean += ms_vec3_norm(edge) / sqrt(slowest) / count;
  }
  return mesh->element->is_simplex ? fmin(mean, longest) : longest;
}

static bool has_front(const ms_problem *problem, const ms_conduction_settings *conduction)
{
  const ms_cells_settings *cells = &problem->cells->settings;
  bool found = conduction->electrode_count > 0 || problem->initial_field_count > 0;
  for (int s = 0; s < cells->stimulus_count; s++)
    found |= cells->stimuli[s].cells && cells->stimuli[s].total < cells->total;
  return found;
}

/* Charge spreads once in a step, so a step that outlasts the upstroke holds the wave back. */
static void check_step(const ms_simulation *simulation, double upstroke)
{
  const ms_problem *problem = &simulation->problem;
  const double step = ms_problem_longest_ep_step(problem);
  const bool adapts = ms_problem_is_unsplit(problem) && problem->clock.tolerance > 0;
  if (!adapts && step > 1.5 * upstroke)
    ms_notify(simulation->observer,
              "Steps of %g ms are longer than the cells' upstroke of %.2g ms, so the wave's speed "
              "depends on them, and may be wrong by a third or more. time.ep_dt = %g ms would do.",
              step, upstroke, round_down(upstroke / 8));
}

/* A front is about as thick as diffusion reaches in three times the upstroke's duration. */
static ms_status check_resolution(const ms_simulation *simulation,
                                  const ms_conduction_settings *conduction)
{
  const ms_mesh *mesh = ms_hierarchy_finest(conduction->hierarchy);
  ms_ranks *ranks = simulation->problem.ranks;
  const int stride = 1 + mesh->element_count / 5000 * 2;
  double upstroke = NAN, sum = 0, samples = 0;
  if (has_front(&simulation->problem, conduction))
    ms_error_free(ms_trial_upstroke(simulation->problem.cells->settings.model,
                                    &upstroke)); /* the run will say where */
  check_step(simulation, upstroke);
  for (int e = 0; upstroke > 0 && e < mesh->element_count; e += stride) {
    const ms_mat3 frame =
        ms_fibres_frame(conduction->fibres, mesh, e, ms_element_centre(mesh->element));
    const double time =
        crossing(mesh, e, &frame,
                 conduction->diffusivities[ms_zone_of(&conduction->zones, e)].of[MS_MONODOMAIN]);
    /* A scar carries no wave. */
    sum += isfinite(time) && time > 0 ? time : 0;
    samples += isfinite(time) && time > 0;
  }
  const double excess =
      ms_ranks_sum(ranks, sum) / ms_ranks_sum(ranks, samples) / sqrt(3 * upstroke);
  char spacing[60] = "";
  if (!(excess > 1))
    return MS_OK;
  if (!ms_case_text(simulation->settings, "mesh.file") && !simulation->geometry->overlay)
    ms_text_append(
        spacing, sizeof spacing, " or mesh.spacing = %g mm",
        round_down(0.95 * ms_case_number(simulation->settings, "mesh.spacing") / excess));
  ms_notify(simulation->observer,
            "The wave front is under-resolved: the mesh is %.2g times too coarse, so the wave's "
            "speed depends on it and the wave may block. "
            "%s = %d%s would do.%s",
            excess, ms_case_refinement_key(simulation->settings),
            conduction->hierarchy->level_count - 1 + (int)ceil(log2(excess)), spacing,
            ms_case_given(simulation->settings, "tissue.velocities")
                ? " The tuning makes up for that only along a grid's axes; the run measures the "
                  "speed that it reaches."
                : "");
  return MS_OK;
}

ms_mass ms_case_mass(ms_case *settings)
{
  return ms_case_is(settings, "tissue.solver", "spectral") ? MS_MASS_CONSISTENT
         : ms_case_is(settings, "tissue.mass", "lumped")   ? MS_MASS_LUMPED
         : ms_case_is(settings, "tissue.mass", "blended")  ? MS_MASS_BLENDED
                                                           : MS_MASS_CONSISTENT;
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
    conduction->stepping = (ms_stepping)ms_text_rank(ms_case_text(settings, "tissue.stepping"),
                                                     "implicit explicit crank-nicolson");
  if (conduction->stepping != MS_STEPPING_EXPLICIT)
    conduction->tolerance = ms_case_number(settings, "tissue.tolerance");
  else if (conduction->model->has_extracellular || conduction->mass != MS_MASS_LUMPED)
    return ms_case_fail(
        settings, "tissue.stepping",
        "an explicit step needs tissue.model = monodomain and tissue.mass = lumped");
  return MS_OK;
}

static ms_status check_quadratic(const ms_simulation *simulation,
                                 const ms_conduction_settings *conduction)
{
  const char *need = conduction->hierarchy->level_count < 2   ? "a mesh.refine of 1 or more"
                     : conduction->mass != MS_MASS_CONSISTENT ? "tissue.mass = consistent"
                     : simulation->problem.quadrature         ? "cell.location = nodes"
                     : conduction->convects                   ? "tissue.convection = false"
                     : conduction->whole                      ? "tissue without a bath"
                                                              : NULL;
  return conduction->is_quadratic && need
             ? ms_case_fail(simulation->settings, "tissue.element", "this needs %s", need)
             : MS_OK;
}

static ms_status choose_solver(const ms_simulation *simulation, ms_conduction_settings *conduction)
{
  ms_case *settings = simulation->settings;
  const bool insists = conduction->is_spectral || ms_case_is(settings, "tissue.solver", "modes");
  const ms_case_entry *named = ms_case_given(settings, "tissue.preconditioner");
  const bool iterates = simulation->is_on_petsc ||
                        ms_case_is(settings, "tissue.solver", "iterative") ||
                        (named && !ms_text_equal(named->text, "auto"));
  const char *obstacle = insists || !iterates ? ms_propagation_modes.obstacle(conduction) : NULL;
  const bool uses_modes = !obstacle && (insists || !iterates);
  if (uses_modes)
    conduction->propagation = &ms_propagation_modes;
  if (obstacle && insists)
    return ms_case_fail(settings, "tissue.solver",
                        "this is for a uniform box, and the case has %s; set it to auto", obstacle);
  return uses_modes || conduction->stepping == MS_STEPPING_EXPLICIT
             ? MS_OK
             : ms_setup_conduction_solver(simulation, conduction);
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
  MS_TRY(read_method(simulation, &conduction));
  MS_TRY(
      ms_setup_diffusivities(simulation, per_conductivity / membrane, &conduction.diffusivities));
  conduction.zones = simulation->zoning.fine_elements;
  MS_TRY(ms_setup_formula(simulation, "tissue.source", MS_FORMULA_FIELD, &conduction.sources[0]));
  if (conduction.model->has_extracellular) {
    MS_TRY(ms_setup_formula(simulation, "tissue.extracellular_source", MS_FORMULA_FIELD,
                            &conduction.sources[1]));
    conduction.whole = simulation->geometry->whole;
    conduction.bath = conduction.whole ? per_conductivity / membrane *
                                             ms_case_number(settings, "bath.conductivity")
                                       : 0;
  } else if (simulation->geometry->whole) {
    ms_notify(simulation->observer,
              "A monodomain has no extracellular space, so the bath is left out.");
  }
  MS_TRY(ms_setup_electrodes(simulation, per_current / membrane, &conduction));
  MS_TRY(check_quadratic(simulation, &conduction));
  if (conduction.model->propagation == &ms_propagation_diffusion) {
    MS_TRY(choose_solver(simulation, &conduction));
    MS_TRY(check_resolution(simulation, &conduction));
  }
  MS_TRY(ms_conduction_create(simulation->pool, &conduction, &problem->conduction));
  const double limit = conduction.stepping == MS_STEPPING_EXPLICIT
                           ? ms_monodomain_step_limit(problem->conduction)
                           : INFINITY;
  if (conduction.longest_step > limit)
    ms_notify(simulation->observer,
              "Steps of %g ms are past the stability limit of explicit diffusion on this mesh, "
              "about %.3g ms. time.ep_dt = %g ms would do.",
              conduction.longest_step, limit, round_down(0.9 * limit));
  return ms_setup_leads(simulation, per_conductivity / membrane);
}
