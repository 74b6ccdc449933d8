/* The element, the boundaries and the loads. */
#include "setup/mechanics.h"

#include "base/text.h"
#include "base/units.h"

static ms_status read_loads(ms_simulation *simulation, const char *name, ms_boundary *boundary)
{
  ms_case *settings = simulation->settings;
  boundary->pressure = ms_case_number(settings, ms_key_in("boundary", name, "pressure").text);
  if (boundary->support != MS_SUPPORT_FIXED) {
    ms_case_numbers(settings, ms_key_in("boundary", name, "traction").text, 3,
                    boundary->traction.at);
    boundary->spring = ms_case_number(settings, ms_key_in("boundary", name, "spring").text);
    boundary->dashpot = ms_case_number(settings, ms_key_in("boundary", name, "dashpot").text);
  }
  if (boundary->support != MS_SUPPORT_FREE)
    ms_case_numbers(settings, ms_key_in("boundary", name, "displacement").text, 3,
                    boundary->displacement.at);
  if (boundary->spring > 0 || boundary->dashpot > 0)
    boundary->only_normal =
        ms_case_is(settings, ms_key_in("boundary", name, "directions").text, "normal");
  if (boundary->pressure == 0 && ms_vec3_norm(boundary->traction) == 0 &&
      ms_vec3_norm(boundary->displacement) == 0)
    return MS_OK;
  MS_TRY(ms_setup_formula(simulation, ms_key_in("boundary", name, "course").text, MS_FORMULA_COURSE,
                          &boundary->course));
  if (!boundary->course.evaluate)
    boundary->ramp = ms_case_number(settings, ms_key_in("boundary", name, "ramp").text);
  return MS_OK;
}

/* A support bears some loads itself, and a sliding one prescribes no motion along its surface. */
static void note_idle_loads(const ms_simulation *simulation, const ms_mesh *mesh, const char *name,
                            const ms_boundary *boundary)
{
  const double distance = ms_vec3_norm(boundary->displacement);
  if (boundary->support != MS_SUPPORT_FREE && boundary->pressure != 0)
    ms_notify(simulation->observer,
              "The boundary '%s' is held along its normal, so the support bears its pressure. Set "
              "its type to free, for the tissue to feel it.",
              name);
  if (boundary->support != MS_SUPPORT_SLIDING || distance == 0)
    return;
  const ms_vec3 normal = ms_vec3_unit(ms_surface_measure(&boundary->surface, mesh->nodes).normal);
  const double along = ms_vec3_norm(ms_vec3_cross(boundary->displacement, normal));
  if (along > 0.05 * distance)
    ms_notify(simulation->observer,
              "The boundary '%s' slides, so the %.3g mm of its displacement that lie along it are "
              "passed over. With 'type = fixed' it takes all.",
              name, along);
}

static ms_status read_boundary(ms_simulation *simulation, const ms_mesh *mesh, const char *name,
                               ms_boundary *boundary)
{
  ms_case *settings = simulation->settings;
  const ms_key_name where = ms_key_in("boundary", name, "surface"),
                    type = ms_key_in("boundary", name, "type");
  const char *names = ms_case_text(settings, where.text), *blamed = names ? where.text : type.text;
  MS_TRY(ms_case_blame(settings, blamed,
                       ms_geometry_surface(simulation->pool, simulation->geometry, mesh,
                                           names ? names : name, &boundary->surface)));
  if (!boundary->surface.exists)
    return ms_case_fail(settings, blamed, "the boundary's surface is absent");
  boundary->support = ms_case_is(settings, type.text, "fixed")     ? MS_SUPPORT_FIXED
                      : ms_case_is(settings, type.text, "sliding") ? MS_SUPPORT_SLIDING
                                                                   : MS_SUPPORT_FREE;
  /* A heart's base is seldom flat. A cut faces one way, and valve rings do not. */
  const bool is_base = ms_text_equal(names ? names : name, "base");
  if (is_base && simulation->geometry->anatomy.has_rings)
    boundary->axis = simulation->geometry->anatomy.up;
  if (boundary->support == MS_SUPPORT_SLIDING && !is_base &&
      ms_vec3_norm(ms_surface_measure(&boundary->surface, mesh->nodes).normal) < 0.98)
    return ms_case_fail(settings, type.text,
                        "a sliding surface, other than 'base', must be flat; give each flat side a "
                        "boundary of its own");
  MS_TRY(read_loads(simulation, name, boundary));
  note_idle_loads(simulation, mesh, name, boundary);
  return MS_OK;
}

static ms_status read_boundaries(ms_simulation *simulation, ms_mech_model *model)
{
  const char **names;
  ms_boundary *boundaries;
  MS_TRY(ms_case_names(simulation->pool, simulation->settings, "boundary.", false, &names,
                       &model->boundary_count));
  MS_NEW(simulation->pool, boundaries, model->boundary_count);
  model->boundaries = boundaries;
  for (int b = 0; b < model->boundary_count; b++)
    MS_TRY(read_boundary(simulation, model->mesh, names[b], &boundaries[b]));
  return ms_setup_check_supports(simulation->settings, model, names);
}

static ms_status read_body_loads(ms_simulation *simulation, ms_mech_model *model)
{
  static const char *const forces[] = {"mechanics.body_force_x", "mechanics.body_force_y",
                                       "mechanics.body_force_z"};
  ms_case *settings = simulation->settings;
  ms_problem *problem = &simulation->problem;
  double factor;
  MS_TRY(ms_unit_factor("kg/m^3", "kPa*ms^2/mm^2", &factor));
  model->density = factor * ms_case_number(settings, "material.density");
  bool has_rates = model->density > 0 || ms_mech_is_viscous(model);
  for (int b = 0; b < model->boundary_count; b++)
    has_rates |= model->boundaries[b].dashpot > 0;
  model->time_order = has_rates && !ms_problem_is_unsplit(problem) &&
                              ms_case_is(settings, "mechanics.rates", "bdf2")
                          ? 2
                          : 1;
  for (int d = 0; d < 3; d++)
    MS_TRY(ms_setup_formula(simulation, forces[d], MS_FORMULA_FIELD, &model->body_force[d]));
  if (!ms_case_text(settings, "tension.prescribed"))
    return MS_OK;
  if (ms_case_has(settings, "tension.model"))
    return ms_case_fail(settings, "tension.prescribed",
                        "tension.model gives the tension too; keep one");
  problem->prescribed_tension = ms_case_number(settings, "tension.prescribed");
  return ms_setup_formula(simulation, "tension.course", MS_FORMULA_COURSE,
                          &problem->tension_course);
}

static ms_status choose_element(ms_simulation *simulation, const ms_formulation **element)
{
  ms_case *settings = simulation->settings;
  const ms_element *kind = simulation->geometry->mesh.element;
  if (kind->dimension < 3)
    return ms_case_fail(
        settings, "mechanics.law",
        "a cable or a sheet cannot deform; use mesh.shape = slab, or set this to none");
  *element = (const ms_formulation *)ms_case_scheme(settings, "mechanics.element");
  if (!*element)
    *element = ms_formulation_named(kind->order == 2 ? "taylor-hood"
                                    : ms_case_number(settings, "material.incompressible") != 0
                                        ? "stabilised"
                                        : "linear");
  if (kind == &ms_tetrahedron && (*element)->pressure == MS_PRESSURE_CONSTANT)
    ms_notify(simulation->observer, "On tetrahedra linear-p0 is the same as linear, and locks. "
                                    "mechanics.element = stabilised does not.");
  simulation->element = *element;
  return MS_OK;
}

ms_status ms_setup_mechanics(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  ms_problem *problem = &simulation->problem;
  const ms_law *law = (const ms_law *)ms_case_scheme(settings, "mechanics.law");
  const ms_formulation *element = NULL;
  const bool is_lone_cell = !simulation->geometry && ms_case_has(settings, "tension.model");
  if (is_lone_cell && (law || problem->protocol.kind != MS_PROTOCOL_FREE))
    problem->mechanics = &ms_mechanics_cell;
  if ((!law || (!simulation->geometry && !is_lone_cell)) &&
      problem->protocol.kind != MS_PROTOCOL_AFTERLOAD)
    return MS_OK;
  if (simulation->geometry)
    MS_TRY(choose_element(simulation, &element));
  if (law)
    MS_TRY(ms_setup_material(simulation, element));
  problem->newton =
      (ms_newton_settings){.reduction = ms_case_number(settings, "mechanics.tolerance"),
                           .absolute = ms_case_number(settings, "mechanics.absolute_tolerance"),
                           .iterations = ms_case_integer(settings, "mechanics.max_iterations")};
  if (!element)
    return MS_OK;
  problem->mechanics = &ms_mechanics_body;
  ms_setup_note_sheets(simulation);
  problem->newton.reuse_factors = ms_case_number(settings, "mechanics.reuse_factors") != 0;
  problem->newton.exact_solves = ms_case_is(settings, "mechanics.linear_solves", "exact");
  MS_TRY(ms_setup_mechanics_solver(simulation, &problem->newton));
  ms_mech_model model = {.mesh = &simulation->geometry->mesh,
                         .zones = simulation->zoning.elements,
                         .fibres = &simulation->geometry->fibres,
                         .material = problem->material,
                         .depths = simulation->geometry->depths,
                         .pressure = element->pressure};
  if (!ms_case_is(settings, "circulation.model", "none"))
    MS_TRY(ms_setup_cavities(simulation, &model));
  model.starts_at_rest = problem->circulation.model->has_valves;
  MS_TRY(read_boundaries(simulation, &model));
  MS_TRY(read_body_loads(simulation, &model));
  return ms_mech_create(simulation->pool, &model, &problem->newton, &problem->mech);
}
