/* The case's definitions, and the initial fields and exact solutions that use them. */
#include "base/text.h"
#include "setup/ranges.h"

static const double rounding = 1e-12; /* by which a formula may miss the end of a range */

static ms_status place_of(const ms_simulation *simulation, const char *key, const char **place)
{
  return ms_pool_print(simulation->pool, place, "%s: %s",
                       ms_case_given(simulation->settings, key)->place, key);
}

ms_status ms_setup_formulas(ms_simulation *simulation)
{
  static const char *const sections[] = {"define", "rate"}, *const dimensions[] = {"0", "1", "2",
                                                                                   "3"};
  const ms_hierarchy *hierarchy = simulation->problem.hierarchy;
  MS_LIST(ms_definition) definitions = {0};
  MS_APPEND(simulation->pool, definitions,
            (ms_definition){"dimension",
                            dimensions[hierarchy ? hierarchy->base.element->dimension : 0], "",
                            false});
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

static ms_status find_state(const ms_model *code, const char *name, int *index)
{
  ms_suggestion suggestion = {.word = name};
  for (*index = 0; *index < code->state_count; ++*index) {
    if (ms_text_equal(name, code->states[*index].name) ||
        (*index == code->voltage && ms_text_equal(name, "v")))
      return MS_OK;
    ms_suggestion_offer(&suggestion, code->states[*index].name);
  }
  return ms_fail(MS_ERROR_INPUT, "the model has no state '%s'%s ('myosplit help MODEL' lists them)",
                 name, suggestion.hint);
}

static ms_status read_initial_field(const ms_simulation *simulation, const char *name,
                                    ms_initial_field *field)
{
  const ms_problem *problem = &simulation->problem;
  const ms_key_name key = ms_key_in("initial", name, "");
  ms_function function = {0};
  double *values;
  MS_TRY(ms_case_blame(simulation->settings, key.text,
                       find_state(problem->cells->settings.model->code, name, &field->state)));
  const ms_cells_settings *cells = &problem->cells->settings;
  for (int z = 1; z < cells->zones.count; z++)
    if (cells->models[z]->code != cells->model->code &&
        field->state != cells->model->code->voltage && field->state != cells->model->code->calcium)
      return ms_case_fail(
          simulation->settings, key.text,
          "the regions have different models, which share only the voltage and the calcium");
  for (const ms_initial_field *other = problem->initial_fields; other < field; other++)
    if (other->state == field->state)
      return ms_case_fail(simulation->settings, key.text,
                          "this state is already set under its other name");
  MS_TRY(ms_setup_formula(simulation, key.text, MS_FORMULA_FIELD, &function));
  const bool at_nodes = problem->quadrature && field->state == cells->model->code->voltage;
  const int count = at_nodes ? problem->quadrature->mesh->node_count : cells->count;
  ms_state_range range;
  MS_TRY(ms_setup_state_range(simulation, cells->model, field->state, &range));
  MS_NEW(simulation->pool, values, count);
  for (int n = 0; n < count; n++) {
    const ms_vec3 x =
        at_nodes ? problem->quadrature->mesh->nodes[n] : ms_problem_cell_position(problem, n);
    if (!isfinite(values[n] = ms_function_at(&function, x, 0)))
      return ms_case_fail(simulation->settings, key.text, "this is not finite at (%g, %g, %g) mm",
                          x.at[0], x.at[1], x.at[2]);
    if (values[n] < range.least - rounding || values[n] > range.greatest + rounding)
      return ms_case_fail(simulation->settings, key.text, "this is %g at (%g, %g, %g) mm, but %s",
                          values[n], x.at[0], x.at[1], x.at[2], range.rule);
  }
  field->values = values;
  return MS_OK;
}

ms_status ms_setup_initial_fields(ms_simulation *simulation)
{
  ms_problem *problem = &simulation->problem;
  const char **names;
  ms_initial_field *fields;
  MS_TRY(ms_case_names(simulation->pool, simulation->settings, "initial.", true, &names,
                       &problem->initial_field_count));
  MS_NEW(simulation->pool, fields, problem->initial_field_count);
  problem->initial_fields = fields;
  for (int i = 0; i < problem->initial_field_count; i++)
    MS_TRY(read_initial_field(simulation, names[i], &fields[i]));
  return MS_OK;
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
  if (conduction)
    MS_TRY(add_exact_field(simulation,
                           (ms_exact_field){.name = "v_mV",
                                            .mesh = ms_hierarchy_finest(problem->hierarchy),
                                            .width = 1,
                                            .values = state->voltage},
                           (const char *[3]){"exact.v"}));
  if (conduction && state->potentials.whole)
    MS_TRY(add_exact_field(simulation,
                           (ms_exact_field){.name = "ue_mV",
                                            .mesh = conduction->mesh,
                                            .width = 1,
                                            .values = state->potentials.whole,
                                            .floats = !conduction->settings.grounded},
                           (const char *[3]){"exact.ue"}));
  if (problem->mech)
    MS_TRY(add_exact_field(
        simulation,
        (ms_exact_field){.name = "displacement_mm",
                         .mesh = &simulation->geometry->mesh,
                         .width = 3,
                         .values = state->deformation.unknowns},
        (const char *[]){"exact.displacement_x", "exact.displacement_y", "exact.displacement_z"}));
  return MS_OK;
}
