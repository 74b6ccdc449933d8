/* Joins models by role, and converts the roles' units. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "model/derive.h"
#include "model/part.h"
#include "model/roles/roles.h"

enum { MOST_STATES = 500 };

static const struct {
  const char *binding, *unit;
} input_roles[] = {
    [MS_INPUT_STIMULUS] = {"stimulus", "A/F"},          [MS_INPUT_STRETCH] = {"stretch", ""},
    [MS_INPUT_STRETCH_RATE] = {"stretch_rate", "1/ms"}, [MS_INPUT_CALCIUM] = {"calcium", "uM"},
    [MS_INPUT_SMOOTHING] = {"strain_smoothing", ""},
};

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

static ms_status declare_state(ms_pool *pool, ms_part *p, int index)
{
  ms_system *system = p->system;
  const ms_source_variable *variable = &p->source->variables.items[index];
  const bool of_membrane = p->source == system->membrane;
  double *scale = &p->scales[index];
  *scale = 1;
  p->states[index] = system->states.count;
  if (of_membrane && ms_text_equal(variable->label, "membrane_potential")) {
    system->voltage = system->states.count;
    *scale = variable->scale;
    if (isnan(*scale))
      MS_TRY(ms_role_factor(variable, "mV", scale));
  } else if (of_membrane && ms_text_equal(variable->label, "calcium")) {
    system->calcium = system->states.count;
    MS_TRY(ms_role_factor(variable, "uM", scale));
  } else if (of_membrane && ms_text_equal(variable->label, "troponin_occupancy")) {
    system->occupancy = system->states.count;
  } else if (of_membrane && ms_text_equal(variable->label, "calcium_surrogate")) {
    if (system->calcium < 0 && ms_source_is_strain(system->tension_model))
      system->calcium = system->states.count;
  } else if (!of_membrane && ms_text_equal(variable->label, "active_strain")) {
    system->strain = system->states.count;
  }
  const bool is_fraction =
      !variable->unit || ms_text_equal(variable->unit, "1") || variable->initial == 0;
  const double usual = is_fraction ? 0.01 : fabs(variable->initial);
  const double nominal = isnan(variable->nominal) ? usual : variable->nominal;
  const int stored = ms_graph_leaf(system->graph, MS_OP_STATE, p->states[index]);
  p->values[index] = ms_graph_scale(
      system->graph, 1 / *scale,
      ms_graph_subtract(system->graph, stored, ms_graph_number(system->graph, variable->offset)));
  MS_APPEND(pool, system->states,
            (ms_model_state){variable->name, variable->offset + *scale * variable->initial,
                             fabs(*scale) * nominal, -1});
  return add_variants(pool, system, variable, p->states[index], *scale);
}

static ms_status declare_input(ms_part *p, int index)
{
  ms_system *system = p->system;
  const ms_source_variable *variable = &p->source->variables.items[index];
  double factor;
  if (ms_text_equal(variable->binding, "time")) {
    MS_TRY(ms_role_factor(variable, "ms", &factor));
    p->time_scale = 1 / factor;
    return MS_OK;
  }
  /* The unbinding keeps its value unless a tension model gives one. The stimulus is scaled later.
   */
  if (ms_text_index(variable->binding, "troponin_unbinding own_stimulus") >= 0)
    return MS_OK;
  ms_suggestion suggestion = {.word = variable->binding};
  for (int i = 0; i < MS_COUNT(input_roles); i++) {
    ms_suggestion_offer(&suggestion, input_roles[i].binding);
    if (!ms_text_equal(variable->binding, input_roles[i].binding))
      continue;
    MS_TRY(ms_role_factor(variable, input_roles[i].unit, &factor));
    const bool from_membrane = i == MS_INPUT_CALCIUM && system->membrane;
    if (from_membrane && system->calcium < 0)
      return ms_source_fail(
          variable->place,
          "tension needs calcium, and %s shows none; if a state is that, name it as cell.calcium",
          system->membrane->path);
    const int leaf = from_membrane ? ms_graph_leaf(system->graph, MS_OP_STATE, system->calcium)
                                   : ms_graph_leaf(system->graph, MS_OP_INPUT, i);
    p->values[index] = ms_graph_scale(system->graph, 1 / factor, leaf);
    return MS_OK;
  }
  return ms_source_fail(variable->place, "unknown input '%s'%s", variable->binding,
                        suggestion.hint);
}

static int given_phase_or(ms_graph *graph, int parameter)
{
  const int input = ms_graph_leaf(graph, MS_OP_INPUT, MS_INPUT_PHASE);
  const int is_given = ms_graph_less(graph, MS_NODE_ZERO, input);
  const int given = ms_graph_subtract(graph, input, MS_NODE_ONE);
  return ms_graph_select(graph, is_given, given, parameter);
}

static ms_status declare_parameter(ms_pool *pool, ms_part *p, int index, double value)
{
  ms_system *system = p->system;
  const ms_source_variable *variable = &p->source->variables.items[index];
  if (ms_text_equal(variable->label, "slack_length"))
    system->slack_length = system->parameters.count;
  if (ms_text_equal(variable->label, "reference_tension")) {
    system->reference = system->parameters.count;
    MS_TRY(ms_role_factor(variable, "kPa", &system->reference_unit));
  }
  if (!isfinite(value))
    return ms_source_fail(variable->place, "the value of '%s' is not finite", variable->name);
  const char *unit = variable->unit_name ? variable->unit_name : variable->unit;
  p->values[index] = ms_graph_leaf(system->graph, MS_OP_PARAMETER, system->parameters.count);
  if (ms_text_equal(variable->label, "cardiac_phase")) {
    system->phase = system->parameters.count;
    p->values[index] = given_phase_or(system->graph, p->values[index]);
  }
  MS_APPEND(pool, system->parameters,
            (ms_model_parameter){variable->name, unit ? unit : "", value});
  return add_variants(pool, system, variable, system->parameters.count - 1, 1);
}

static void forget_nodes(const ms_part *p)
{
  memset(p->nodes, MS_UNSEEN, (size_t)p->source->graph->nodes.count * sizeof *p->nodes);
}

/* A parameter is a plain number other than infinity, which no case could set. */
static bool is_parameter(const ms_source *source, const ms_source_variable *variable)
{
  if (variable->expression < 0)
    return false;
  const ms_node node = ms_graph_node(source->graph, variable->expression);
  return node.op == MS_OP_NUMBER && !isinf(node.value);
}

/* Gives a leaf to each state, input and parameter. */
static ms_status declare_leaves(ms_pool *pool, ms_part *p)
{
  const int count = p->source->variables.count;
  MS_NEW(pool, p->values, count);
  MS_NEW(pool, p->states, count);
  MS_NEW(pool, p->scales, count);
  MS_NEW(pool, p->nodes, p->source->graph->nodes.count);
  forget_nodes(p);
  MS_TRY(ms_source_mark_exact(pool, p->source, &p->is_exact));
  if (p->source->time_unit) {
    MS_TRY(
        ms_role_factor(&(ms_source_variable){.unit = p->source->time_unit}, "ms", &p->time_scale));
    p->time_scale = 1 / p->time_scale;
  }
  for (int i = 0; i < count; i++) {
    const ms_source_variable *variable = &p->source->variables.items[i];
    p->values[i] = p->states[i] = MS_UNSEEN;
    if (i == p->dropped_state || i == p->flux || variable->is_dropped)
      continue;
    if (i == p->borrowed_state)
      p->values[i] = ms_graph_leaf(p->system->graph, MS_OP_STATE, p->system->occupancy);
    else if (variable->is_state)
      MS_TRY(declare_state(pool, p, i));
    else if (variable->binding)
      MS_TRY(declare_input(p, i));
    else if (is_parameter(p->source, variable))
      MS_TRY(declare_parameter(pool, p, i,
                               ms_graph_node(p->source->graph, variable->expression).value));
  }
  return MS_OK;
}

/* A file's own stimulus may have any unit and sign. It is given the value that moves the voltage
 * as so many A/F would, and keeps its place in the other equations. */
static ms_status scale_own_stimulus(ms_part *p)
{
  ms_graph *graph = p->system->graph;
  const int stimulus = ms_source_find_binding(p->source, "own_stimulus");
  const int voltage = ms_source_find_label(p->source, "membrane_potential");
  const int input = ms_graph_leaf(graph, MS_OP_INPUT, MS_INPUT_STIMULUS);
  int rate, gain, curvature;
  if (stimulus < 0)
    return MS_OK;
  p->values[stimulus] = input;
  MS_TRY(ms_part_side(p, voltage, &rate));
  MS_TRY(ms_graph_derive(graph, MS_DERIVE_EXACT, input, 1, &rate, &gain));
  MS_TRY(ms_graph_derive(graph, MS_DERIVE_EXACT, input, 1, &gain, &curvature));
  if (gain == MS_NODE_ZERO || curvature != MS_NODE_ZERO)
    return ms_source_fail(p->source->variables.items[stimulus].place,
                          "'%s' does not add to the voltage's rate, so it is no stimulus; name "
                          "another as cell.stimulus, or none",
                          p->source->variables.items[stimulus].name);
  p->values[stimulus] = ms_graph_divide(
      graph, input, ms_graph_scale(graph, p->time_scale * p->scales[voltage], gain));
  forget_nodes(p);
  return MS_OK;
}

static ms_status translate_rates(ms_part *p)
{
  ms_graph *graph = p->system->graph;
  if (!p->source)
    return MS_OK;
  for (int i = 0; i < p->source->variables.count; i++) {
    const ms_source_variable *variable = &p->source->variables.items[i];
    if (p->states[i] == MS_UNSEEN)
      continue;
    int *rate = &p->system->rates[p->states[i]];
    int *initial = &p->system->states.items[p->states[i]].initial_constant;
    MS_TRY(ms_part_side(p, i, rate));
    *rate = ms_graph_scale(graph, p->time_scale * p->scales[i], *rate);
    if (variable->initial_expression < 0)
      continue;
    MS_TRY(ms_part_node(p, variable->initial_expression, initial));
    if (p->system->phase >= 0) /* no phase is given yet at the start */
      MS_TRY(ms_graph_replace(graph, *initial, ms_graph_leaf(graph, MS_OP_INPUT, MS_INPUT_PHASE),
                              MS_NODE_ZERO, initial));
    *initial = ms_graph_add(graph, ms_graph_scale(graph, p->scales[i], *initial),
                            ms_graph_number(graph, variable->offset));
  }
  return MS_OK;
}

static ms_status translate_tension(ms_part *p)
{
  ms_system *system = p->system;
  const int index = ms_source_find_label(p->source, "tension");
  double factor = 1;
  if (index < 0)
    return ms_fail(MS_ERROR_INPUT, "%s: a tension model needs a variable with 'label tension'",
                   p->source->path);
  const ms_source_variable *variable = &p->source->variables.items[index];
  system->is_stress = ms_role_has_unit(variable, "kPa");
  if (system->is_stress)
    MS_TRY(ms_role_factor(variable, "kPa", &factor));
  MS_TRY(ms_part_value(p, index, variable->place, &system->tension));
  system->tension = ms_graph_scale(system->graph, factor, system->tension);
  return MS_OK;
}

/* Takes c times MS_INPUT_WITHHELD_RATE off each rate x' = c stretch' + g, for the update `xsl`. */
static ms_status allow_withholding(ms_system *system)
{
  ms_graph *graph = system->graph;
  const int rate = ms_graph_leaf(graph, MS_OP_INPUT, MS_INPUT_STRETCH_RATE),
            withheld = ms_graph_leaf(graph, MS_OP_INPUT, MS_INPUT_WITHHELD_RATE);
  for (int i = system->states.count - system->tension_state_count, drive; i < system->states.count;
       i++) {
    MS_TRY(ms_graph_derive(graph, MS_DERIVE_EXACT, rate, 1, &system->rates[i], &drive));
    system->rates[i] =
        ms_graph_subtract(graph, system->rates[i], ms_graph_multiply(graph, drive, withheld));
  }
  return MS_OK;
}

static ms_part start_part(ms_system *system, const ms_source *source)
{
  const int flux = source ? ms_source_find_label(source, "troponin_flux") : -1;
  return (ms_part){.source = source,
                   .system = system,
                   .flux = flux,
                   .dropped_state = -1,
                   .borrowed_state = -1,
                   .time_scale = 1};
}

/* Either the tension model's troponin replaces the membrane's, or it uses the membrane's and slows
 * its unbinding. Failing both, each keeps its own, and calcium feels no tension. */
static void share_troponin(ms_part *cell, ms_part *filament)
{
  const int occupancy = ms_source_find_label(cell->source, "troponin_occupancy");
  if (cell->flux >= 0 && filament->flux >= 0) {
    cell->system->feedback = MS_FEEDBACK_FLUX;
    cell->flux_donor = filament;
    cell->dropped_state = occupancy;
  } else if (occupancy >= 0 && cell->source->variables.items[occupancy].is_state &&
             ms_source_find_label(filament->source, "troponin_unbinding") >= 0) {
    cell->system->feedback = MS_FEEDBACK_UNBINDING;
    cell->unbinding_donor = filament;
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
                        .strain = -1,
                        .phase = -1,
                        .slack_length = -1,
                        .reference = -1,
                        .tension = -1};
  MS_TRY(ms_graph_create(pool, &system->graph));
  system->graph->may_regroup = true;
  MS_NEW(pool, system->parts, 2);
  ms_part *cell = &system->parts[0], *filament = &system->parts[1];
  *cell = start_part(system, membrane);
  *filament = start_part(system, tension);
  if (membrane && tension)
    share_troponin(cell, filament);
  if (membrane) {
    MS_TRY(declare_leaves(pool, cell));
    if (system->voltage < 0 || (ms_source_find_binding(membrane, "stimulus") < 0 &&
                                ms_source_find_binding(membrane, "own_stimulus") < 0))
      return ms_fail(MS_ERROR_INPUT,
                     "%s: a membrane model needs a state with 'label membrane_potential' and a "
                     "variable with 'bind stimulus'",
                     membrane->path);
  }
  const int membrane_states = system->states.count, membrane_parameters = system->parameters.count;
  if (tension)
    MS_TRY(declare_leaves(pool, filament));
  if (membrane)
    MS_TRY(scale_own_stimulus(cell));
  if (tension)
    MS_TRY(translate_tension(filament));
  system->tension_state_count = system->states.count - membrane_states;
  system->tension_parameter_count = system->parameters.count - membrane_parameters;
  if (system->states.count == 0 || system->states.count > MOST_STATES)
    return ms_fail(MS_ERROR_INPUT, "%s: a model has from 1 to %d states, not %d",
                   (membrane ? membrane : tension)->path, MOST_STATES, system->states.count);
  MS_NEW(pool, system->rates, system->states.count);
  MS_TRY(translate_rates(cell));
  MS_TRY(translate_rates(filament));
  MS_TRY(allow_withholding(system));
  return ms_graph_check(system->graph);
}

ms_status ms_system_find_variable(ms_system *system, const char *name, const char **full_name,
                                  int *node)
{
  ms_status failure = MS_OK;
  for (ms_part *p = system->parts; p < system->parts + 2; p++) {
    if (!p->source)
      continue;
    int variable;
    const ms_status status = ms_source_look_up(p->source, name, &variable);
    if (!status) {
      ms_error_free(failure);
      *full_name = p->source->variables.items[variable].name;
      MS_TRY(ms_part_value(p, variable, p->source->variables.items[variable].place, node));
      return ms_graph_check(system->graph);
    }
    failure = ms_error_first(failure, status);
  }
  return failure;
}
