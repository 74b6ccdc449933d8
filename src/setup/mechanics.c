#include "setup/mechanics.h"

#include "base/units.h"
#include "setup/circulation.h"

const char *const ms_body_force_keys[] = {"mechanics.body_force_x", "mechanics.body_force_y",
                                          "mechanics.body_force_z"};

static ms_status read_body_loads(ms_simulation *simulation, ms_mech_model *model)
{
  ms_case *settings = simulation->settings;
  ms_problem *problem = &simulation->problem;
  double factor;
  MS_TRY(ms_unit_factor("kg/m^3", "kPa*ms^2/mm^2", &factor));
  model->density = factor * ms_case_number(settings, "material.density");
  bool has_rates = model->density > 0 || ms_mech_is_viscous(model);
  for (int b = 0; b < model->boundary_count; b++)
    has_rates |= model->boundaries[b].dashpot > 0;
  const bool has_choice = has_rates && !ms_problem_is_unsplit(problem);
  model->time_order = has_choice && ms_case_is(settings, "mechanics.rates", "bdf2") ? 2 : 1;
  for (int d = 0; d < 3; d++)
    MS_TRY(ms_setup_formula(simulation, ms_body_force_keys[d], MS_FORMULA_FIELD,
                            &model->body_force[d]));
  if (!ms_case_text(settings, "tension.prescribed"))
    return MS_OK;
  if (ms_case_has(settings, "tension.model"))
    return ms_case_fail(settings, "tension.prescribed",
                        "tension.model gives the tension too; keep one");
  problem->prescribed_tension = ms_case_number(settings, "tension.prescribed");
  return ms_setup_formula(simulation, "tension.course", MS_FORMULA_COURSE,
                          &problem->tension_course);
}

static const char *default_element(ms_case *settings, const ms_element *kind)
{
  if (kind->order == 2)
    return "taylor-hood";
  return ms_case_number(settings, "material.incompressible") != 0 ? "stabilised" : "linear";
}

static ms_status choose_element(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  const ms_element *kind = simulation->geometry->mesh.element;
  if (kind->dimension < 3)
    return ms_case_fail(
        settings, "mechanics.law",
        "a cable or a sheet cannot deform; use mesh.shape = slab, or set this to none");
  simulation->element = (const ms_formulation *)ms_case_scheme(settings, "mechanics.element");
  if (!simulation->element)
    simulation->element = ms_formulation_named(default_element(settings, kind));
  if (kind == &ms_tetrahedron && simulation->element->pressure == MS_PRESSURE_CONSTANT)
    ms_notify(simulation->observer, "On tetrahedra linear-p0 is the same as linear, and locks. "
                                    "mechanics.element = stabilised does not.");
  return MS_OK;
}

static ms_newton_settings read_newton(ms_case *settings)
{
  return (ms_newton_settings){.reduction = ms_case_number(settings, "mechanics.tolerance"),
                              .absolute = ms_case_number(settings, "mechanics.absolute_tolerance"),
                              .iterations = ms_case_integer(settings, "mechanics.max_iterations")};
}

static ms_status setup_body(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  ms_problem *problem = &simulation->problem;
  problem->mechanics = &ms_mechanics_body;
  MS_TRY(choose_element(simulation));
  MS_TRY(ms_setup_material(simulation));
  ms_setup_note_sheets(simulation);
  problem->newton = read_newton(settings);
  problem->newton.reuse_factors = ms_case_number(settings, "mechanics.reuse_factors") != 0;
  problem->newton.exact_solves = ms_case_is(settings, "mechanics.linear_solves", "exact");
  MS_TRY(ms_setup_mechanics_solver(simulation, &problem->newton));
  ms_mech_model model = {.mesh = &simulation->geometry->mesh,
                         .zones = simulation->zoning.elements,
                         .fibres = &simulation->geometry->fibres,
                         .material = problem->material,
                         .depths = simulation->geometry->depths,
                         .pressure = simulation->element->pressure};
  if (!ms_case_is(settings, "circulation.model", "none"))
    MS_TRY(ms_setup_cavities(simulation, &model));
  model.starts_at_rest = problem->circulation.model->has_valves;
  MS_TRY(ms_setup_boundaries(simulation, &model));
  MS_TRY(read_body_loads(simulation, &model));
  return ms_mech_create(simulation->pool, &model, &problem->newton, &problem->mech);
}

ms_status ms_setup_mechanics(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  ms_problem *problem = &simulation->problem;
  MS_TRY(ms_setup_protocol(simulation));
  const bool has_law = ms_case_scheme(settings, "mechanics.law");
  if (simulation->geometry)
    return has_law ? setup_body(simulation) : MS_OK;
  if (!ms_case_has(settings, "tension.model"))
    return MS_OK;
  /* One cell without a law has no passive stress, and only a protocol can move it. */
  if (has_law || problem->protocol.kind != MS_PROTOCOL_FREE)
    problem->mechanics = &ms_mechanics_cell;
  if (has_law)
    MS_TRY(ms_setup_material(simulation));
  if (has_law || problem->protocol.kind == MS_PROTOCOL_AFTERLOAD)
    problem->newton = read_newton(settings);
  return MS_OK;
}
