/* The values that a cell's states and parameters can have. */
#include <string.h>

#include "base/text.h"
#include "base/units.h"
#include "base/vector.h"
#include "setup/cells.h"

static bool converts(const char *unit, const char *other)
{
  return ms_succeeds(ms_unit_factor(unit ? unit : "", other, &(double){0}));
}

/* A user's "um" may stand for uM, but a model's is a length. */
static bool is_concentration(const char *unit)
{
  return converts(unit, "mM") && !(strlen(unit) <= strlen("µm") && ms_text_ends_with(unit, "m"));
}

/* The state's unit in its model's file, or NULL if that gives none. */
static const char *unit_of_state(const ms_simulation *simulation, const ms_model *code, int state)
{
  const ms_loaded_model *loaded = simulation->models.items;
  while (loaded->code != code)
    loaded++;
  const ms_source *sources[] = {loaded->system->membrane, loaded->system->tension_model};
  for (int s = 0; s < MS_COUNT(sources); s++) {
    const int index = sources[s] ? ms_source_find(sources[s], code->states[state].name) : -1;
    if (index >= 0)
      return sources[s]->variables.items[index].unit;
  }
  return NULL;
}

typedef struct {
  const ms_cell_model *model;
  int state;
  double *inputs, *states, *rates;
} trial;

static double rate_at(const trial *t, double value)
{
  t->states[t->state] = value;
  ms_cell_model_evaluate(t->model, MS_ISA_PORTABLE, MS_KERNEL_RATES, t->inputs, t->states,
                         t->rates);
  return t->rates[t->state];
}

/* A gate obeys y' = a (1 - y) - b y, where neither a nor b is ever negative. So does the share of
 * channels or cross-bridges in one state. */
static bool behaves_as_gate(const trial *t)
{
  static const double voltages[] = {-110.3, -80.3, -50.3, -20.3, 10.3, 50.3}; /* off any pole */
  static const double stretch_rates[] = {-1, 0, 1};
  bool opens = false;
  for (int v = 0; v < MS_COUNT(voltages); v++) {
    for (int r = 0; r < MS_COUNT(stretch_rates); r++) {
      if (t->model->code->voltage >= 0)
        t->states[t->model->code->voltage] = voltages[v];
      t->inputs[MS_INPUT_STRETCH_RATE] = stretch_rates[r];
      const double shut = rate_at(t, 0), open = rate_at(t, 1), slack = 1e-3 * (shut - open);
      if (!(shut >= -slack && open <= slack && fabs(rate_at(t, 0.5) - (shut + open) / 2) <= slack))
        return false;
      opens |= shut > 0;
    }
  }
  return opens;
}

static ms_status is_gate(const ms_cell_model *model, int state, bool *found)
{
  MS_SCRATCH(scratch);
  const ms_model *code = model->code;
  trial t = {.model = model, .state = state};
  MS_NEW(&scratch, t.inputs,
         MS_INPUT_COLUMNS + code->kernels[MS_ISA_PORTABLE]->split[MS_KERNEL_RATES].column_count);
  MS_NEW(&scratch, t.states, code->state_count);
  MS_NEW(&scratch, t.rates, code->state_count);
  ms_vector_copy((size_t)code->state_count, model->initial, t.states);
  t.inputs[MS_INPUT_STRETCH] = t.inputs[MS_INPUT_CALCIUM] = 1;
  *found = model->initial[state] >= 0 && model->initial[state] <= 1 && behaves_as_gate(&t);
  return MS_OK;
}

ms_status ms_setup_state_range(const ms_simulation *simulation, const ms_cell_model *model,
                               int state, ms_state_range *range)
{
  const char *unit = unit_of_state(simulation, model->code, state);
  bool is_share = false;
  *range = (ms_state_range){-INFINITY, INFINITY, NULL};
  if (state == model->code->voltage)
    return MS_OK;
  if (state == model->code->calcium || is_concentration(unit))
    *range = (ms_state_range){0, INFINITY, "a concentration cannot be negative"};
  else if (converts(unit, ""))
    MS_TRY(is_gate(model, state, &is_share));
  if (is_share)
    *range = (ms_state_range){0, 1, "a gate, or any such share, lies between 0 and 1"};
  return MS_OK;
}

/* The name of the quantity that has this unit, if it cannot be negative; otherwise NULL. */
static const char *positive_kind(const char *unit)
{
  if (is_concentration(unit))
    return "concentration";
  if (converts(unit, "mS/uF") || converts(unit, "mS/cm^2") || converts(unit, "nS"))
    return "conductance or a rate constant";
  return NULL;
}

static ms_status check_parameter(const ms_case *zone, const char *key,
                                 const ms_model_parameter *parameter, double value)
{
  const char *kind = positive_kind(parameter->unit);
  if (kind && parameter->value > 0 && value < 0)
    return ms_case_fail(zone, key, "this is a %s, in %s, and cannot be negative", kind,
                        parameter->unit);
  if (strchr(ms_case_given(zone, key)->text, '%') && value != 0 && parameter->value != 1 &&
      parameter->value != 0)
    return ms_case_fail(zone, key,
                        "this could mean %g, or that share of the model's %g, which is %g; give "
                        "the value itself",
                        value, parameter->value, value * parameter->value);
  return MS_OK;
}

static ms_status check_section(const ms_case *zone, const char *section, int first, int last,
                               const ms_cell_model *model)
{
  MS_SCRATCH(scratch);
  const char **names;
  int count, index;
  MS_TRY(ms_case_names(&scratch, zone, ms_key_in(section, "parameter.", "").text, true, &names,
                       &count));
  for (int i = 0; first < last && i < count; i++) {
    MS_TRY(ms_model_find_parameter(model->code, first, last, names[i], &index));
    const ms_model_parameter *parameter = &model->code->parameters[index];
    MS_TRY(check_parameter(zone, ms_key_in(section, "parameter", names[i]).text, parameter,
                           model->parameters[index]));
  }
  return MS_OK;
}

ms_status ms_setup_check_parameters(const ms_simulation *simulation,
                                    const ms_cell_model *const *models)
{
  for (int z = 0; z < simulation->zoning.sets.count; z++) {
    const ms_case *zone = simulation->zoning.settings[z];
    const int count = models[z]->code->parameter_count;
    const int boundary = count - models[z]->code->tension_parameter_count;
    MS_TRY(check_section(zone, "cell", 0, boundary, models[z]));
    MS_TRY(check_section(zone, "tension", boundary, count, models[z]));
  }
  return MS_OK;
}
