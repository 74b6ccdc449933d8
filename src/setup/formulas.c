/* The case's definitions, and the formulas and exact solutions that use them. */
#include "setup/simulation.h"

static ms_status place_of(const ms_simulation *simulation, const char *key, const char **place)
{
  return ms_pool_print(simulation->pool, place, "%s: %s",
                       ms_case_given(simulation->settings, key)->place, key);
}

ms_status ms_setup_formulas(ms_simulation *simulation)
{
  static const char *const sections[] = {"define", "rate"}, *const digits[] = {"0", "1", "2", "3"};
  const ms_hierarchy *hierarchy = simulation->problem.hierarchy;
  const char *dimension = digits[hierarchy ? hierarchy->base.element->dimension : 0];
  MS_LIST(ms_definition) definitions = {0};
  MS_APPEND(simulation->pool, definitions, (ms_definition){"dimension", dimension, "", false});
  for (int s = 0; s < MS_COUNT(sections); s++) {
    const char **names;
    int count;
    MS_TRY(ms_case_names(simulation->pool, simulation->settings,
                         ms_key_in(sections[s], "", "").text, true, &names, &count));
    for (int i = 0; i < count; i++) {
      const ms_key_name key = ms_key_in(sections[s], names[i], "");
      ms_definition definition = {names[i], ms_case_text(simulation->settings, key.text), NULL,
                                  s == 1};
      MS_TRY(place_of(simulation, key.text, &definition.place));
      MS_APPEND(simulation->pool, definitions, definition);
    }
  }
  return ms_formulas_create(simulation->pool, definitions.count, definitions.items,
                            simulation->problem.clock.end, &simulation->formulas);
}

ms_status ms_setup_formula(const ms_simulation *simulation, const char *key, ms_formula_kind kind,
                           ms_function *functions)
{
  const char *text = ms_case_text(simulation->settings, key), *place = NULL;
  if (!text)
    return MS_OK;
  MS_TRY(place_of(simulation, key, &place));
  return ms_formulas_compile(simulation->formulas, text, place, kind, functions);
}

static ms_status add_exact_field(ms_simulation *simulation, ms_exact_field field,
                                 const char *const keys[3])
{
  bool given = false;
  for (int i = 0; i < 3 && keys[i]; i++) {
    MS_TRY(
        ms_setup_formula(simulation, keys[i], MS_FORMULA_FIELD_AND_GRADIENT, field.functions[i]));
    given |= field.functions[i][0].evaluate != NULL;
  }
  if (given)
    MS_APPEND(simulation->pool, simulation->exact, field);
  return MS_OK;
}

ms_status ms_setup_exact_solution(ms_simulation *simulation)
{
  const ms_problem *problem = &simulation->problem;
  const ms_conduction *conduction = problem->conduction;
  const ms_state *state = &simulation->state;
  if (conduction) {
    const ms_exact_field v = {.name = "v_mV",
                              .mesh = ms_hierarchy_finest(problem->hierarchy),
                              .width = 1,
                              .values = state->voltage};
    MS_TRY(add_exact_field(simulation, v, (const char *[3]){"exact.v"}));
  }
  if (conduction && state->potentials.whole) {
    const ms_exact_field ue = {.name = "ue_mV",
                               .mesh = conduction->mesh,
                               .width = 1,
                               .values = state->potentials.whole,
                               .floats = !conduction->settings.grounded};
    MS_TRY(add_exact_field(simulation, ue, (const char *[3]){"exact.ue"}));
  }
  if (!problem->mech)
    return MS_OK;
  const ms_exact_field u = {.name = "displacement_mm",
                            .mesh = &simulation->geometry->mesh,
                            .width = 3,
                            .values = state->deformation.unknowns};
  const char *keys[] = {"exact.displacement_x", "exact.displacement_y", "exact.displacement_z"};
  return add_exact_field(simulation, u, keys);
}
