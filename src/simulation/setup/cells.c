/* The membrane and tension models. */
#include "base/units.h"
#include "simulation/simulation.h"

/* Applies the keys SECTION.parameter.NAME to the parameters from `first` up to `last`. */
static ms_status set_parameters(ms_case *settings, const char *section, int first, int last,
                                ms_cell_model *model)
{
  MS_SCRATCH(scratch);
  const char **names, *prefix;
  int count, index;
  MS_TRY(ms_pool_print(&scratch, &prefix, "%s.parameter.", section));
  MS_TRY(ms_case_names(&scratch, settings, prefix, true, &names, &count));
  for (int i = 0; i < count; i++) {
    const ms_key_name key = ms_key_in(section, "parameter", names[i]);
    MS_TRY(ms_case_blame(settings, key.text,
                         ms_model_find_parameter(model->code, first, last, names[i], &index)));
    ms_cell_model_set(model, index, ms_case_number(settings, key.text));
  }
  return MS_OK;
}

static ms_status set_slack_length(ms_case *settings, int first, ms_cell_model *model)
{
  static const char key[] = "tension.slack_length";
  const int own = ms_model_find(NULL, model->code->tension_name)->tension->slack_length;
  const double length = own < 0 ? NAN : ms_case_number(settings, key);
  if (isnan(length))
    return MS_OK;
  if (length < 0.5e-3 || length > 5e-3)
    return ms_case_fail(settings, key,
                        "%g mm is no sarcomere's length; write it with its unit, as in '1.9 um'",
                        length);
  const ms_model_parameter *parameter = &model->code->parameters[first + own];
  if (ms_case_given(settings, ms_key_in("tension", "parameter", parameter->name).text))
    return ms_case_fail(settings, key, "tension.parameter.%s sets the same length; keep one",
                        parameter->name);
  double factor;
  MS_TRY(ms_unit_factor("mm", parameter->unit, &factor));
  ms_cell_model_set(model, first + own, factor * length);
  return MS_OK;
}

static ms_status create_model(ms_simulation *simulation, const ms_model *code,
                              const ms_cell_model **result)
{
  const int boundary = code->parameter_count - code->tension_parameter_count;
  ms_cell_model *model;
  MS_NEW(simulation->pool, model, 1);
  MS_TRY(ms_cell_model_create(simulation->pool, code, model));
  *result = model;
  if (code->membrane_name) {
    ms_cell_type type = MS_CELL_EPI;
    while (!ms_case_is(simulation->settings, "cell.type", ms_cell_type_name(type)))
      type++;
    MS_TRY(ms_case_blame(simulation->settings, "cell.type", ms_cell_model_set_type(model, type)));
    MS_TRY(set_parameters(simulation->settings, "cell", 0, boundary, model));
  }
  if (!code->tension_name)
    return MS_OK;
  MS_TRY(set_parameters(simulation->settings, "tension", boundary, code->parameter_count, model));
  return set_slack_length(simulation->settings, boundary, model);
}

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

ms_status ms_setup_cells(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  ms_problem *problem = &simulation->problem;
  const ms_scheme *tension = ms_case_scheme(settings, "tension.model");
  const ms_model *code =
      ms_model_find(ms_case_text(settings, "cell.model"), tension ? tension->name : NULL);
  if (!code)
    return ms_case_fail(settings, "tension.model",
                        "tension needs calcium, and cell.model = %s has none",
                        ms_case_text(settings, "cell.model"));
  ms_cells_settings cells = {
      .integrator = (const ms_integrator *)ms_case_scheme(settings, "cell.integrator"),
      .tolerance = ms_case_number(settings, "cell.tolerance"),
      .count = problem->hierarchy ? ms_hierarchy_finest(problem->hierarchy)->node_count : 1};
  MS_TRY(create_model(simulation, code, &cells.model));
  MS_TRY(ms_setup_stimuli(simulation, &cells));
  MS_TRY(setup_prepacing(settings, problem));
  problem->maps =
      (ms_activation){(size_t)cells.count, ms_case_number(settings, "output.activation_threshold"),
                      ms_case_number(settings, "output.repolarisation_threshold")};
  return ms_cells_create(simulation->pool, &cells, &problem->cells);
}

ms_status ms_setup_tension(ms_simulation *simulation)
{
  ms_case *settings = simulation->settings;
  ms_problem *problem = &simulation->problem;
  const ms_scheme *model = ms_case_scheme(settings, "tension.model");
  if (problem->mech)
    MS_TRY(ms_transfer_create(simulation->pool, problem->hierarchy, &problem->transfer));
  else
    problem->transfer.same_count = (size_t)problem->cells->settings.count;
  if (!model)
    return MS_OK;
  ms_tension_settings tension = {
      .update = problem->material
                    ? (const ms_tension_update *)ms_case_scheme(settings, "tension.update")
                    : ms_tension_update_named("grl"),
      .tolerance = problem->cells->settings.tolerance,
      .reference = ms_case_number(settings, "tension.t_ref"),
      .count = problem->mech ? problem->mech->equations.body.point_count
                             : problem->cells->settings.count};
  MS_TRY(create_model(simulation, ms_model_find(NULL, model->name), &tension.model));
  return ms_tension_create(simulation->pool, &tension, &problem->tension);
}
