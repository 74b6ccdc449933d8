/* How a system depends on the motion, judged by the form of its equations. Derivatives would not
 * do: those of abs, floor and a choice show no curvature. */
#include "model/part.h"

typedef enum { FREE, LINEAR, NONLINEAR } dependence;

static dependence stronger(dependence a, dependence b)
{
  return a > b ? a : b;
}

static dependence dependence_of(ms_node node, const dependence *known)
{
  dependence of[3] = {FREE, FREE, FREE};
  for (int i = 0; i < 3 && node.operands[i] >= 0; i++)
    of[i] = known[node.operands[i]];
  const dependence strongest = stronger(of[0], stronger(of[1], of[2]));
  switch (node.op) {
  case MS_OP_INPUT:
    return node.value == MS_INPUT_STRETCH_RATE ? LINEAR : FREE;
  case MS_OP_ADD:
  case MS_OP_SUBTRACT:
  case MS_OP_NEGATE:
    return strongest;
  case MS_OP_MULTIPLY:
    return of[0] != FREE && of[1] != FREE ? NONLINEAR : strongest;
  case MS_OP_DIVIDE:
    return of[1] != FREE ? NONLINEAR : strongest;
  case MS_OP_SELECT:
    return of[0] != FREE ? NONLINEAR : strongest;
  default:
    return strongest != FREE ? NONLINEAR : FREE;
  }
}

/* The first of the tension model's variables that `node` reads and that is nonlinear in the stretch
 * rate, or NULL. Operands precede their nodes, so that is where the nonlinearity starts. */
static ms_status find_origin(const ms_system *system, int node, const dependence *known,
                             const ms_source_variable **origin)
{
  MS_SCRATCH(scratch);
  const ms_part *part = &system->parts[1];
  bool *read;
  MS_TRY(ms_graph_mark_needs(&scratch, system->graph, node, &read));
  *origin = NULL;
  for (int v = 0, first = node + 1; v < part->source->variables.count; v++) {
    const ms_source_variable *variable = &part->source->variables.items[v];
    const int own = variable->expression < 0 ? -1 : part->nodes[variable->expression];
    if (own >= 0 && own < first && read[own] && known[own] == NONLINEAR) {
      first = own;
      *origin = variable;
    }
  }
  return MS_OK;
}

static ms_status refuse_state(const ms_system *system, int state, const dependence *known)
{
  const ms_source *source = system->tension_model;
  const ms_source_variable *origin;
  MS_TRY(find_origin(system, system->rates[state], known, &origin));
  if (!origin)
    origin = &source->variables.items[ms_source_find_label(source, "tension")];
  return ms_source_fail(origin->place,
                        "dot(%s) must be linear in the stretch rate, as every tension.update "
                        "assumes, and the equation of '%s' is not. An abs, a choice, a power or "
                        "any other function of that rate cannot be treated",
                        system->states.items[state].name, origin->name);
}

ms_status ms_system_check_stretch_rate(const ms_system *system)
{
  MS_SCRATCH(scratch);
  const ms_source *source = system->tension_model;
  dependence *known;
  if (!source)
    return MS_OK;
  MS_NEW(&scratch, known, system->graph->nodes.count);
  for (int n = 0; n < system->graph->nodes.count; n++)
    known[n] = dependence_of(ms_graph_node(system->graph, n), known);
  if (known[system->tension] != FREE)
    return ms_source_fail(source->variables.items[ms_source_find_label(source, "tension")].place,
                          "tension may depend on the stretch rate only through states");
  for (int i = 0; i < system->states.count; i++)
    if (known[system->rates[i]] == NONLINEAR)
      return refuse_state(system, i, known);
  return MS_OK;
}

ms_status ms_system_calcium_feels_stretch(const ms_system *system, bool *result)
{
  MS_SCRATCH(scratch);
  const ms_graph *graph = system->graph;
  bool *read;
  MS_TRY(ms_graph_mark_needs(&scratch, graph, system->rates[system->calcium], &read));
  *result = false;
  for (bool has_grown = true; has_grown && !*result;) {
    has_grown = false;
    ms_graph_mark_operands(graph, read);
    for (int n = 0; n < graph->nodes.count; n++) {
      const ms_node node = ms_graph_node(graph, n);
      if (read[n] && node.op == MS_OP_INPUT)
        *result |= node.value == MS_INPUT_STRETCH || node.value == MS_INPUT_STRETCH_RATE;
      if (!read[n] || node.op != MS_OP_STATE || read[system->rates[(int)node.value]])
        continue;
      read[system->rates[(int)node.value]] = has_grown = true;
    }
  }
  return MS_OK;
}
