/* The membrane and tension models of one zone, with their parameters. */
#include "base/io/file.h"
#include "base/text.h"
#include "base/units.h"
#include "cell/loading/load.h"
#include "setup/cells.h"

static const char *hint(ms_case *settings, const char *section, const char *field)
{
  return ms_case_text(settings, ms_key_in(section, field, "").text);
}

static ms_status read_source(ms_simulation *simulation, ms_case *settings, bool is_tension,
                             const ms_source **source)
{
  const char *section = is_tension ? "tension" : "cell", *choice = hint(settings, section, "model");
  ms_role_hints hints = {0};
  if (!ms_case_scheme(settings, ms_key_in(section, "model", "").text)) {
    hints.calcium = hint(settings, section, "calcium");
    hints.time_unit = hint(settings, section, "time_unit");
    if (is_tension) {
      hints.tension = hint(settings, section, "variable");
      hints.reference = hint(settings, section, "reference");
      hints.stretch = hint(settings, section, "stretch");
      hints.stretch_rate = hint(settings, section, "stretch_rate");
    } else {
      hints.voltage = hint(settings, section, "voltage");
      hints.stimulus = hint(settings, section, "stimulus");
      hints.has_scale = hint(settings, section, "voltage_scale") != NULL;
      ms_case_numbers(settings, "cell.voltage_scale", 2, hints.scale);
    }
  }
  for (int i = 0; i < simulation->models.count; i++) {
    const ms_system *known = simulation->models.items[i].system;
    *source = is_tension ? known->tension_model : known->membrane;
    if (*source && ms_text_equal((*source)->path, choice))
      return MS_OK;
  }
  return ms_model_read(simulation->pool, choice, is_tension, &hints, simulation->observer, source);
}

static ms_status check_pair(ms_case *settings, const ms_source *membrane, const ms_source *tension)
{
  if (ms_roles_are_one_model(membrane, tension))
    return ms_case_fail(settings, "tension.model",
                        "cell.model = %s holds these same myofilaments, so they would run as two "
                        "uncoupled copies. One model cannot be both yet: split it into a membrane "
                        "and a tension model that share 'label troponin_flux'",
                        membrane->path);
  if (!ms_source_can_drive(membrane, tension))
    return ms_case_fail(
        settings, "tension.model", "tension needs calcium, and cell.model = %s has none%s",
        membrane->path,
        membrane->is_built_in ? "" : " that is found; if a state is that, name it as cell.calcium");
  return MS_OK;
}

/* Strong coupling promises that the calcium feels the stretch, which takes a shared troponin. */
static ms_status report_one_way_coupling(const ms_simulation *simulation, const ms_system *system)
{
  ms_case *settings = simulation->settings;
  const char *tension = system->tension_model->path,
             *accepted = ms_case_text(settings, "tension.one_way");
  bool feels_stretch;
  if (ms_source_find_label(system->membrane, "calcium") < 0 ||
      !ms_case_is(settings, "tension.coupling", "strong") ||
      ms_text_equal(accepted, ms_path_name(tension)))
    return MS_OK;
  MS_TRY(ms_system_calcium_feels_stretch(system, &feels_stretch));
  if (!feels_stretch)
    ms_notify(simulation->observer,
              "The calcium of %s feels no stretch, although tension.coupling is strong, since it "
              "shares no troponin with %s that depends on stretch. winslow1999 and grandi2010 can "
              "share theirs. If that is meant, set tension.one_way = %s.",
              system->membrane->path, tension, ms_path_name(tension));
  return MS_OK;
}

static ms_status find_code(ms_simulation *simulation, const ms_source *membrane,
                           const ms_source *tension, const ms_model **code)
{
  ms_loaded_model loaded = {0};
  for (int i = 0; i < simulation->models.count; i++) {
    loaded = simulation->models.items[i];
    *code = loaded.code;
    if (loaded.system->membrane == membrane && loaded.system->tension_model == tension)
      return MS_OK;
  }
  if (membrane && tension)
    MS_TRY(check_pair(simulation->settings, membrane, tension));
  MS_TRY(ms_system_compose(simulation->pool, membrane, tension, &loaded.system));
  if (membrane && tension)
    MS_TRY(report_one_way_coupling(simulation, loaded.system));
  MS_TRY(ms_model_build(simulation->pool, loaded.system, simulation->observer, &loaded.code));
  MS_APPEND(simulation->pool, simulation->models, loaded);
  *code = loaded.code;
  return MS_OK;
}

/* Applies the keys SECTION.parameter.NAME to the parameters from `first` up to `last`. */
static ms_status set_parameters(ms_case *settings, const char *section, int first, int last,
                                ms_cell_model *model, bool *is_set)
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
    if (is_set[index])
      return ms_case_fail(settings, key.text, "%s is set under another name too; keep one",
                          model->code->parameters[index].name);
    is_set[index] = true;
    ms_cell_model_set(model, index, ms_case_number(settings, key.text));
  }
  return MS_OK;
}

/* The parameters that have keys of their own. `split` counts them from `first`. */
static ms_status set_roles(ms_case *settings, const ms_model_tension *split, int first,
                           const bool *is_set, ms_cell_model *model)
{
  const char *const keys[] = {"tension.slack_length", "tension.t_ref"};
  const int places[] = {split->slack_length, split->reference};
  for (int i = 0; i < MS_COUNT(keys); i++) {
    const double value = places[i] < 0 ? NAN : ms_case_number(settings, keys[i]);
    if (isnan(value))
      continue;
    const ms_model_parameter *parameter = &model->code->parameters[first + places[i]];
    double factor = 1 / split->reference_unit;
    if (i == 0 && (value < 0.5e-3 || value > 5e-3))
      return ms_case_fail(settings, keys[i],
                          "%g mm is no sarcomere's length; write it with its unit, as in '1.9 um'",
                          value);
    if (is_set[first + places[i]])
      return ms_case_fail(settings, keys[i], "tension.parameter.%s sets the same %s; keep one",
                          parameter->name, i ? "tension" : "length");
    if (i == 0)
      MS_TRY(ms_unit_factor("mm", *parameter->unit ? parameter->unit : "um", &factor));
    ms_cell_model_set(model, first + places[i], factor * value);
  }
  return MS_OK;
}

static ms_status adjust(ms_case *settings, const ms_model_tension *split, ms_cell_model *model)
{
  MS_SCRATCH(scratch);
  const ms_model *code = model->code;
  const int boundary = code->parameter_count - code->tension_parameter_count;
  bool *is_set;
  MS_NEW(&scratch, is_set, code->parameter_count);
  if (code->membrane_name) {
    ms_cell_type type = MS_CELL_EPI;
    while (type + 1 < MS_CELL_TYPES && !ms_case_is(settings, "cell.type", ms_cell_type_name(type)))
      type++;
    MS_TRY(ms_case_blame(settings, "cell.type", ms_cell_model_set_type(model, type)));
    MS_TRY(set_parameters(settings, "cell", 0, boundary, model, is_set));
  }
  if (!split)
    return MS_OK;
  MS_TRY(set_parameters(settings, "tension", boundary, code->parameter_count, model, is_set));
  return set_roles(settings, split, boundary, is_set, model);
}

/* A case that sets initial states may mend what the file's own lack. */
static ms_status check_start(const ms_simulation *simulation, ms_case *settings,
                             const ms_cell_model *model)
{
  MS_SCRATCH(scratch);
  const char **names;
  int count;
  MS_TRY(ms_case_names(&scratch, settings, "initial.", true, &names, &count));
  if (count > 0)
    return MS_OK;
  for (int i = 0; i < simulation->models.count; i++)
    if (simulation->models.items[i].code == model->code)
      return ms_system_check_start(simulation->models.items[i].system, model->parameters,
                                   model->initial);
  return MS_OK;
}

static ms_status create_model(ms_simulation *simulation, ms_case *settings, bool with_membrane,
                              ms_cell_model *model)
{
  const ms_source *membrane = NULL, *tension = NULL;
  const ms_model *code = NULL, *alone = NULL;
  if (ms_case_has(settings, "tension.model")) {
    MS_TRY(read_source(simulation, settings, true, &tension));
    MS_TRY(find_code(simulation, NULL, tension, &alone));
  }
  if (with_membrane && !ms_case_has(settings, "cell.model"))
    return ms_case_fail(
        settings, "cell.model",
        "every region needs cells; for a scar, set its conductivities and tension.t_ref to 0");
  if (with_membrane)
    MS_TRY(read_source(simulation, settings, false, &membrane));
  MS_TRY(find_code(simulation, membrane, tension, &code));
  MS_TRY(ms_cell_model_create(simulation->pool, code, model));
  MS_TRY(adjust(settings, alone ? alone->tension : NULL, model));
  return membrane && !membrane->is_built_in ? check_start(simulation, settings, model) : MS_OK;
}

static bool can_share_states(const ms_model *a, const ms_model *b)
{
  return (a->calcium < 0) == (b->calcium < 0) && a->tension_state_count == b->tension_state_count;
}

ms_status ms_setup_models(ms_simulation *simulation, bool with_membrane,
                          const ms_cell_model *const **result)
{
  const ms_zoning *zoning = &simulation->zoning;
  const ms_cell_model **models;
  ms_cell_model *own;
  MS_NEW(simulation->pool, models, zoning->sets.count);
  MS_NEW(simulation->pool, own, zoning->sets.count);
  *result = models;
  for (int z = 0; z < zoning->sets.count; z++) {
    MS_TRY(create_model(simulation, zoning->settings[z], with_membrane, &own[z]));
    if (!can_share_states(own[0].code, own[z].code))
      return ms_case_fail(zoning->settings[z], "cell.model",
                          "this and %s cannot be in one tissue: both must have calcium or neither, "
                          "and they must share troponin with the tension model in the same way",
                          own[0].code->membrane_name);
    /* Zones with equal models share one, so that their cells form one group. */
    models[z] = own;
    while (models[z] < &own[z] && !ms_cell_model_equals(models[z], &own[z]))
      models[z]++;
  }
  return MS_OK;
}
