/* The cells' states at t = 0, where the case gives them as formulas. */
#include "base/text.h"
#include "setup/cells.h"

static const double rounding = 1e-12; /* by which a formula may miss the end of a range */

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
  const ms_case *settings = simulation->settings;
  const ms_cells_settings *cells = &problem->cells->settings;
  const ms_model *code = cells->model->code;
  const ms_key_name key = ms_key_in("initial", name, "");
  ms_function function = {0};
  double *values;
  MS_TRY(ms_case_blame(settings, key.text, find_state(code, name, &field->state)));
  const bool is_shared = field->state == code->voltage || field->state == code->calcium;
  for (int z = 1; z < cells->zones.count; z++)
    if (cells->models[z]->code != code && !is_shared)
      return ms_case_fail(
          settings, key.text,
          "the regions have different models, which share only the voltage and the calcium");
  for (const ms_initial_field *other = problem->initial_fields; other < field; other++)
    if (other->state == field->state)
      return ms_case_fail(settings, key.text, "this state is already set under its other name");
  MS_TRY(ms_setup_formula(simulation, key.text, MS_FORMULA_FIELD, &function));
  const bool at_nodes = problem->quadrature && field->state == code->voltage;
  const int count = at_nodes ? problem->quadrature->mesh->node_count : cells->count;
  ms_state_range range;
  MS_TRY(ms_setup_state_range(simulation, cells->model, field->state, &range));
  MS_NEW(simulation->pool, values, count);
  for (int n = 0; n < count; n++) {
    const ms_vec3 x =
        at_nodes ? problem->quadrature->mesh->nodes[n] : ms_problem_cell_position(problem, n);
    values[n] = ms_function_at(&function, x, 0);
    if (!isfinite(values[n]))
      return ms_case_fail(settings, key.text, "this is not finite at (%g, %g, %g) mm", x.at[0],
                          x.at[1], x.at[2]);
    if (values[n] < range.least - rounding || values[n] > range.greatest + rounding)
      return ms_case_fail(settings, key.text, "this is %g at (%g, %g, %g) mm, but %s", values[n],
                          x.at[0], x.at[1], x.at[2], range.rule);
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
