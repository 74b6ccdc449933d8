/* Joins models by role, converts the roles' units, and replaces names by their definitions. */
#include <math.h>

#include "base/text.h"
#include "base/units.h"
#include "model/derive.h"
#include "model/singular.h"
#include "model/system.h"

enum { UNSEEN = -1, IN_PROGRESS = -2 };

static const struct {
  const char *binding, *unit;
} input_roles[] = {
    [MS_INPUT_STIMULUS] = {"stimulus", "A/F"},
    [MS_INPUT_STRETCH] = {"stretch", ""},
    [MS_INPUT_STRETCH_RATE] = {"stretch_rate", "1/ms"},
    [MS_INPUT_CALCIUM] = {"calcium", "uM"},
};

typedef struct part {
  const ms_source *source;
  ms_system *system;
  struct part *flux_donor; /* the tension model whose troponin replaces this one's */
  struct part *tightener;  /* the tension model that scales this one's unbinding from troponin */
  int borrowed_state;      /* the tension model's troponin, where the membrane's stands in */
  int flux, dropped_state; /* variable indices, or -1 */
  double time_scale;       /* the model's time units in one ms */
  /* For each variable: its value, its equation's right side, its state index and the factor from
   * its own unit to the stored one. */
  int *values, *sides, *states;
  double *scales;
} part;

static ms_status translate_side(part *p, int variable, int *result);

/* A role without a stated unit is taken to be in ours. */
static ms_status role_factor(const ms_source_variable *variable, const char *unit, double *factor)
{
  *factor = 1;
  const ms_status cause = variable->unit ? ms_unit_factor(variable->unit, unit, factor) : MS_OK;
  if (!cause)
    return MS_OK;
  const ms_status error = ms_source_fail(variable->place, "%s", ms_error_message(cause));
  ms_error_free(cause);
  return error;
}

static ms_status borrow_flux(part *p, int *result)
{
  part *donor = p->flux_donor;
  double given, wanted;
  MS_TRY(role_factor(&donor->source->variables.items[donor->flux], "uM/ms", &given));
  MS_TRY(role_factor(&p->source->variables.items[p->flux], "uM/ms", &wanted));
  MS_TRY(translate_side(donor, donor->flux, result));
  *result = ms_graph_scale(p->system->graph, given / wanted, *result);
  return MS_OK;
}

static ms_status translate_reference(part *p, const ms_source_reference *reference, int *result)
{
  int index;
  MS_TRY(ms_source_resolve(p->source, reference, &index));
  const ms_source_variable *variable = &p->source->variables.items[index];
  if (reference->is_rate && !variable->is_state)
    return ms_source_fail(reference->place, "'%s' is not a state", variable->name);
  if (index == p->dropped_state)
    return ms_source_fail(reference->place,
                          "the tension model replaces '%s', so only the troponin flux may use it",
                          variable->name);
  if (ms_text_equal(variable->binding, "time"))
    return ms_source_fail(
        reference->place,
        "equations may not depend on time; take the pulse from a variable with 'bind stimulus'");
  if (p->tightener && ms_text_equal(variable->binding, "troponin_unbinding"))
    return translate_side(p->tightener,
                          ms_source_find_label(p->tightener->source, "troponin_unbinding"), result);
  if (!reference->is_rate && p->values[index] != UNSEEN) {
    *result = p->values[index];
    return MS_OK;
  }
  return index == p->flux && p->flux_donor ? borrow_flux(p, result)
                                           : translate_side(p, index, result);
}

static ms_status translate(part *p, int index, int *result)
{
  ms_system *system = p->system;
  ms_node node = ms_graph_node(p->source->graph, index);
  if (node.op == MS_OP_NAME)
    return translate_reference(p, &p->source->references.items[(int)node.value], result);
  if (node.op == MS_OP_NUMBER) {
    *result = ms_graph_number(system->graph, node.value);
    return MS_OK;
  }
  for (int i = 0; i < 3 && node.operands[i] >= 0; i++)
    MS_TRY(translate(p, node.operands[i], &node.operands[i]));
  *result =
      ms_graph_build(system->graph, node.op, node.operands[0], node.operands[1], node.operands[2]);
  if (node.op != MS_OP_MULTIPLY || system->voltage < 0)
    return MS_OK;
  const int voltage = ms_graph_leaf(system->graph, MS_OP_STATE, system->voltage);
  return ms_graph_remove_singularity(system->graph, voltage, system->parameters.items, result);
}

static ms_status translate_side(part *p, int variable, int *result)
{
  const ms_source_variable *defined = &p->source->variables.items[variable];
  if (p->sides[variable] == IN_PROGRESS)
    return ms_source_fail(defined->place, "'%s' depends on itself", defined->name);
  if (p->sides[variable] == UNSEEN) {
    p->sides[variable] = IN_PROGRESS;
    MS_TRY(translate(p, defined->expression, result));
    p->sides[variable] = *result;
  }
  *result = p->sides[variable];
  return MS_OK;
}

static ms_status add_variants(ms_pool *pool, ms_system *system, const ms_source_variable *variable,
                              int index, double scale)
{
  for (ms_cell_type type = MS_CELL_ENDO; type < MS_CELL_TYPES; type++)
    if (!isnan(variable->by_type[type]))
      MS_APPEND(
          pool, system->variants,
          (ms_model_variant){type, variable->is_state, index, scale * variable->by_type[type]});
  return MS_OK;
}

static ms_status declare_state(ms_pool *pool, part *p, int index)
{
  ms_system *system = p->system;
  const ms_source_variable *variable = &p->source->variables.items[index];
  double *scale = &p->scales[index];
  *scale = 1;
  p->states[index] = system->states.count;
  if (ms_text_equal(variable->label, "membrane_potential")) {
    system->voltage = system->states.count;
    MS_TRY(role_factor(variable, "mV", scale));
  } else if (ms_text_equal(variable->label, "calcium")) {
    system->calcium = system->states.count;
    MS_TRY(role_factor(variable, "uM", scale));
  } else if (ms_text_equal(variable->label, "troponin_occupancy") &&
             p->source == system->membrane) {
    system->occupancy = system->states.count;
  }
  const bool is_fraction =
      !variable->unit || ms_text_equal(variable->unit, "1") || variable->initial == 0;
  const double usual = is_fraction ? 0.01 : fabs(variable->initial);
  const double nominal = isnan(variable->nominal) ? usual : variable->nominal;
  p->values[index] = ms_graph_scale(system->graph, 1 / *scale,
                                    ms_graph_leaf(system->graph, MS_OP_STATE, p->states[index]));
  MS_APPEND(pool, system->states,
            (ms_model_state){variable->name, *scale * variable->initial, *scale * nominal});
  return add_variants(pool, system, variable, p->states[index], *scale);
}

static ms_status declare_input(part *p, int index)
{
  ms_system *system = p->system;
  const ms_source_variable *variable = &p->source->variables.items[index];
  double factor;
  if (ms_text_equal(variable->binding, "time")) {
    MS_TRY(role_factor(variable, "ms", &factor));
    p->time_scale = 1 / factor;
    return MS_OK;
  }
  if (ms_text_equal(variable->binding, "troponin_unbinding"))
    return MS_OK; /* keeps its own value unless a tension model gives one */
  ms_suggestion suggestion = {.word = variable->binding};
  for (int i = 0; i < MS_COUNT(input_roles); i++) {
    ms_suggestion_offer(&suggestion, input_roles[i].binding);
    if (!ms_text_equal(variable->binding, input_roles[i].binding))
      continue;
    MS_TRY(role_factor(variable, input_roles[i].unit, &factor));
    const bool from_membrane = i == MS_INPUT_CALCIUM && system->membrane;
    if (from_membrane && system->calcium < 0)
      return ms_source_fail(variable->place, "%s has no state with 'label calcium'",
                            system->membrane->path);
    const int leaf = from_membrane ? ms_graph_leaf(system->graph, MS_OP_STATE, system->calcium)
                                   : ms_graph_leaf(system->graph, MS_OP_INPUT, i);
    p->values[index] = ms_graph_scale(system->graph, 1 / factor, leaf);
    return MS_OK;
  }
  return ms_source_fail(variable->place, "unknown input '%s'%s", variable->binding,
                        suggestion.hint);
}

static ms_status declare_parameter(ms_pool *pool, part *p, int index, double value)
{
  ms_system *system = p->system;
  const ms_source_variable *variable = &p->source->variables.items[index];
  if (ms_text_equal(variable->label, "slack_length"))
    system->slack_length = system->parameters.count;
  p->values[index] = ms_graph_leaf(system->graph, MS_OP_PARAMETER, system->parameters.count);
  MS_APPEND(pool, system->parameters,
            (ms_model_parameter){variable->name, variable->unit ? variable->unit : "", value});
  return add_variants(pool, system, variable, system->parameters.count - 1, 1);
}

/* Gives a leaf to each state, input and parameter. */
static ms_status declare_leaves(ms_pool *pool, part *p)
{
  const int count = p->source->variables.count;
  MS_NEW(pool, p->values, count);
  MS_NEW(pool, p->sides, count);
  MS_NEW(pool, p->states, count);
  MS_NEW(pool, p->scales, count);
  for (int i = 0; i < count; i++) {
    const ms_source_variable *variable = &p->source->variables.items[i];
    const ms_node side = ms_graph_node(p->source->graph, variable->expression);
    p->values[i] = p->sides[i] = p->states[i] = UNSEEN;
    if (i == p->dropped_state || i == p->flux)
      continue;
    if (i == p->borrowed_state)
      p->values[i] = ms_graph_leaf(p->system->graph, MS_OP_STATE, p->system->occupancy);
    else if (variable->is_state)
      MS_TRY(declare_state(pool, p, i));
    else if (variable->binding)
      MS_TRY(declare_input(p, i));
    else if (side.op == MS_OP_NUMBER)
      MS_TRY(declare_parameter(pool, p, i, side.value));
  }
  return MS_OK;
}

static ms_status translate_rates(part *p)
{
  for (int i = 0; p->source && i < p->source->variables.count; i++) {
    if (p->states[i] == UNSEEN)
      continue;
    int *rate = &p->system->rates[p->states[i]];
    MS_TRY(translate_side(p, i, rate));
    *rate = ms_graph_scale(p->system->graph, p->time_scale * p->scales[i], *rate);
  }
  return MS_OK;
}

static ms_status translate_tension(part *p)
{
  const int variable = ms_source_find_label(p->source, "tension");
  if (variable < 0 || p->source->variables.items[variable].is_state)
    return ms_fail(MS_ERROR_INPUT,
                   "%s: a tension model needs a variable, not a state, with 'label tension'",
                   p->source->path);
  return translate_side(p, variable, &p->system->tension);
}

static ms_status allow_withholding(ms_system *system)
{
  ms_graph *graph = system->graph;
  const int rate = ms_graph_leaf(graph, MS_OP_INPUT, MS_INPUT_STRETCH_RATE),
            withheld = ms_graph_leaf(graph, MS_OP_INPUT, MS_INPUT_WITHHELD_RATE);
  for (int i = system->states.count - system->tension_state_count, drive; i < system->states.count;
       i++) {
    MS_TRY(ms_graph_derive(graph, MS_DERIVE_EXACT, rate, 1, &system->rates[i], &drive));
    system->rates[i] = ms_graph_binary(graph, MS_OP_SUBTRACT, system->rates[i],
                                       ms_graph_multiply(graph, drive, withheld));
  }
  return MS_OK;
}

static part start_part(ms_system *system, const ms_source *source)
{
  const int flux = source ? ms_source_find_label(source, "troponin_flux") : -1;
  return (part){.source = source,
                .system = system,
                .flux = flux,
                .dropped_state = -1,
                .borrowed_state = -1,
                .time_scale = 1};
}

/* Either the tension model's troponin replaces the membrane's, or it uses the membrane's and slows
 * its unbinding. Failing both, each keeps its own, and calcium feels no tension. */
static void share_troponin(part *cell, part *filament)
{
  const int occupancy = ms_source_find_label(cell->source, "troponin_occupancy");
  if (cell->flux >= 0 && filament->flux >= 0) {
    cell->flux_donor = filament;
    cell->dropped_state = occupancy;
  } else if (occupancy >= 0 && cell->source->variables.items[occupancy].is_state &&
             ms_source_find_label(filament->source, "troponin_unbinding") >= 0) {
    cell->tightener = filament;
    filament->borrowed_state = ms_source_find_label(filament->source, "troponin_occupancy");
  }
}

ms_status ms_system_compose(ms_pool *pool, const ms_source *membrane, const ms_source *tension,
                            ms_system **result)
{
  MS_NEW(pool, *result, 1);
  ms_system *system = *result;
  *system = (ms_system){.membrane = membrane,
                        .tension_model = tension,
                        .voltage = -1,
                        .calcium = -1,
                        .occupancy = -1,
                        .slack_length = -1,
                        .tension = -1};
  MS_TRY(ms_graph_create(pool, &system->graph));
  part cell = start_part(system, membrane), filament = start_part(system, tension);
  if (membrane && tension)
    share_troponin(&cell, &filament);
  if (membrane) {
    MS_TRY(declare_leaves(pool, &cell));
    if (system->voltage < 0 || ms_source_find_binding(membrane, "stimulus") < 0)
      return ms_fail(MS_ERROR_INPUT,
                     "%s: a membrane model needs a state with 'label membrane_potential' and a "
                     "variable with 'bind stimulus'",
                     membrane->path);
  }
  const int membrane_states = system->states.count, membrane_parameters = system->parameters.count;
  if (tension) {
    MS_TRY(declare_leaves(pool, &filament));
    MS_TRY(translate_tension(&filament));
  }
  system->tension_state_count = system->states.count - membrane_states;
  system->tension_parameter_count = system->parameters.count - membrane_parameters;
  MS_NEW(pool, system->rates, system->states.count);
  MS_TRY(translate_rates(&cell));
  MS_TRY(translate_rates(&filament));
  MS_TRY(allow_withholding(system));
  return system->graph->exhausted ? ms_fail_memory() : MS_OK;
}
