/* Replaces the names in a source's equations by their definitions. */
#include "base/text.h"
#include "base/units.h"
#include "model/part.h"
#include "model/singular.h"

ms_status ms_role_factor(const ms_source_variable *variable, const char *unit, double *factor)
{
  *factor = 1;
  const ms_status cause = variable->unit ? ms_unit_factor(variable->unit, unit, factor) : MS_OK;
  if (!cause)
    return MS_OK;
  const ms_status error =
      variable->unit_name
          ? ms_source_fail(variable->place, "the unit of '%s', %s, does not convert to %s",
                           variable->name, variable->unit_name, *unit ? unit : "a plain number")
          : ms_source_fail(variable->place, "%s", ms_error_message(cause));
  ms_error_free(cause);
  return error;
}

static ms_status borrow_flux(ms_part *p, int *result)
{
  ms_part *donor = p->flux_donor;
  double given, wanted;
  MS_TRY(ms_role_factor(&donor->source->variables.items[donor->flux], "uM/ms", &given));
  MS_TRY(ms_role_factor(&p->source->variables.items[p->flux], "uM/ms", &wanted));
  MS_TRY(ms_part_side(donor, donor->flux, result));
  *result = ms_graph_scale(p->system->graph, given / wanted, *result);
  return MS_OK;
}

ms_status ms_part_value(ms_part *p, int index, ms_source_place place, int *result)
{
  const ms_source_variable *variable = &p->source->variables.items[index];
  if (index == p->dropped_state)
    return ms_source_fail(place,
                          "the tension model replaces '%s', so only the troponin flux may use it",
                          variable->name);
  if (variable->is_dropped)
    return ms_source_fail(place, "'%s' plays no part in the tension, and is not computed",
                          variable->name);
  if (ms_text_equal(variable->binding, "time"))
    return ms_source_fail(
        place,
        "equations may not depend on time; take the pulse from a variable with 'bind stimulus'");
  if (p->unbinding_donor && ms_text_equal(variable->binding, "troponin_unbinding"))
    return ms_part_side(p->unbinding_donor,
                        ms_source_find_label(p->unbinding_donor->source, "troponin_unbinding"),
                        result);
  *result = p->values[index];
  if (*result != MS_UNSEEN)
    return MS_OK;
  return index == p->flux && p->flux_donor ? borrow_flux(p, result)
                                           : ms_part_side(p, index, result);
}

static ms_status translate_reference(ms_part *p, const ms_source_reference *reference, int *result)
{
  MS_TRY(ms_part_value(p, reference->variable, reference->place, result));
  return reference->is_rate ? ms_part_side(p, reference->variable, result) : MS_OK;
}

static ms_status translate(ms_part *p, int index, int *result)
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
    MS_TRY(ms_part_node(p, node.operands[i], &node.operands[i]));
  *result = (p->is_exact[index] ? ms_graph_build_as_written : ms_graph_build)(
      system->graph, node.op, node.operands[0], node.operands[1], node.operands[2]);
  if (node.op != MS_OP_MULTIPLY && node.op != MS_OP_DIVIDE && node.op != MS_OP_RECIPROCAL)
    return MS_OK;
  const int voltage =
      system->voltage < 0 ? -1 : ms_graph_leaf(system->graph, MS_OP_STATE, system->voltage);
  return ms_graph_remove_singularity(system->graph, voltage, system->parameters.items, result);
}

/* Each source is free of cycles, but two that share their troponin need not be. */
ms_status ms_part_node(ms_part *p, int node, int *result)
{
  if (p->nodes[node] == MS_IN_PROGRESS || ++p->system->depth > MS_GRAPH_DEEPEST)
    return ms_fail(MS_ERROR_INPUT, "%s: an equation depends on itself, or is nested over %d deep",
                   p->source->path, MS_GRAPH_DEEPEST);
  if (p->nodes[node] == MS_UNSEEN) {
    p->nodes[node] = MS_IN_PROGRESS;
    MS_TRY(translate(p, node, result));
    p->nodes[node] = *result;
  }
  p->system->depth--;
  *result = p->nodes[node];
  return MS_OK;
}

ms_status ms_part_side(ms_part *p, int variable, int *result)
{
  const ms_source_variable *defined = &p->source->variables.items[variable];
  if (defined->expression < 0)
    return ms_source_fail(defined->place, "'%s' has no value, no equation and no role",
                          defined->name);
  return ms_part_node(p, defined->expression, result);
}
