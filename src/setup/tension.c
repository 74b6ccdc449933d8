#include "setup/tension.h"

#include "setup/cells.h"

static const double usual_reference = 125; /* kPa */

/* A model in kPa has taken tension.t_ref as a parameter. */
static ms_status read_reference(ms_case *settings, const ms_model_tension *split, double *reference)
{
  static const char key[] = "tension.t_ref";
  *reference = 1;
  if (split->strain >= 0 && ms_case_given(settings, key))
    return ms_case_fail(settings, key,
                        "this model gives a strain, which has no Tref; remove this key, and set a "
                        "tension.parameter instead");
  if (split->strain >= 0)
    return MS_OK;
  if (split->is_stress && split->reference < 0 && ms_case_given(settings, key))
    return ms_case_fail(settings, key,
                        "the model gives its tension in kPa, and no parameter looks like its Tref; "
                        "name one as tension.reference, or remove this key");
  if (split->is_stress)
    return MS_OK;
  if (!ms_case_text(settings, key))
    MS_TRY(ms_case_resolve(settings, key, usual_reference));
  *reference = ms_case_number(settings, key);
  return MS_OK;
}

static ms_status setup_smoothing(ms_simulation *simulation)
{
  static const char key[] = "tension.diffusion";
  ms_problem *problem = &simulation->problem;
  const double area = ms_case_number(simulation->settings, key);
  ms_smoothing *smoothing;
  if (area == 0)
    return MS_OK;
  if (problem->quadrature)
    return ms_case_fail(simulation->settings, key, "this needs cell.location = nodes");
  MS_TRY(ms_smoothing_create(simulation->pool, ms_hierarchy_finest(problem->hierarchy), area,
                             &smoothing));
  problem->smoothing = smoothing;
  problem->cells->settings.is_smoothed = true;
  return MS_OK;
}

/* Outside Newton's method the Laplacian is the last step's. Against it stands the strain's own
 * recoil, which in gerbi2018 is 6 times the stretch squared. */
ms_status ms_setup_check_smoothing(const ms_simulation *simulation)
{
  static const char key[] = "tension.diffusion";
  static const double recoil = 4;
  const ms_smoothing *smoothing = simulation->problem.smoothing;
  if (!smoothing || smoothing->greatest <= recoil || simulation->problem.is_smoothing_implicit)
    return MS_OK;
  return ms_case_fail(simulation->settings, key,
                      "on this mesh, over %.2g mm^2 needs the implicit monolithic scheme",
                      ms_case_number(simulation->settings, key) * recoil / smoothing->greatest);
}

/* An implicit stage is a backward-Euler step. At a fixed length, no update is used. */
static const ms_tension_update *choose_update(const ms_simulation *simulation)
{
  if (ms_problem_is_unsplit(&simulation->problem))
    return ms_tension_update_named("be");
  if (!ms_problem_deforms(&simulation->problem))
    return ms_tension_update_named("grl");
  return (const ms_tension_update *)ms_case_scheme(simulation->settings, "tension.update");
}

ms_status ms_setup_tension(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  ms_problem *problem = &simulation->problem;
  const ms_zoning *zoning = &simulation->zoning;
  double *references;
  if (problem->mech)
    MS_TRY(ms_transfer_between(simulation->pool, problem->hierarchy, simulation->geometry->overlay,
                               &problem->transfer));
  if (problem->cells &&
      (!problem->mech || (problem->quadrature && problem->quadrature->are_points)))
    problem->transfer.same_count = (size_t)problem->cells->settings.count;
  if (!problem->cells || !ms_case_has(settings, "tension.model"))
    return MS_OK;
  const ms_cells_settings *cells = &problem->cells->settings;
  ms_tension_settings tension = {.update = choose_update(simulation),
                                 .tolerance = cells->tolerance,
                                 .count = problem->mech ? problem->mech->equations.body.point_count
                                                        : cells->count,
                                 .zones = problem->mech ? zoning->points : cells->zones,
                                 .place = problem->mech ? MS_AT_POINTS : cells->place,
                                 .ranks = problem->ranks};
  MS_TRY(ms_setup_models(simulation, false, &tension.models));
  MS_NEW(simulation->pool, references, zoning->sets.count);
  for (int z = 0; z < zoning->sets.count; z++)
    MS_TRY(read_reference(zoning->settings[z], tension.models[z]->code->tension, &references[z]));
  tension.model = tension.models[0];
  tension.reference = references[0];
  tension.references = references;
  MS_TRY(ms_tension_create(simulation->pool, &tension, &problem->tension));
  if (!ms_tension_is_strain(problem->tension))
    return MS_OK;
  if (problem->protocol.kind == MS_PROTOCOL_AFTERLOAD && !problem->material)
    return ms_case_fail(settings, "protocol.type",
                        "an active strain lifts a load only through a mechanics.law");
  return problem->mech ? setup_smoothing(simulation) : MS_OK;
}
