/* How a source's variables depend on each other. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "model/source.h"

static int find_or_follow_alias(const ms_source *source, const char *name)
{
  for (int i = 0; i < source->aliases.count; i++)
    if (ms_text_equal(source->aliases.items[i].alias, name))
      return ms_source_find(source, source->aliases.items[i].target);
  return ms_source_find(source, name);
}

/* A reference means the nearest variable of that name in its scope. */
static ms_status resolve(const ms_source *source, ms_source_reference *reference)
{
  MS_SCRATCH(scratch);
  const bool qualified = strchr(reference->name, '.') != NULL;
  int *variable = &reference->variable;
  *variable = qualified ? ms_source_find(source, reference->name) : -1;
  const int scope_length = qualified ? 0 : (int)strlen(reference->scope);
  for (int end = scope_length; end > 0 && *variable < 0; end--) {
    if (reference->scope[end] != '.' && reference->scope[end] != '\0')
      continue;
    const char *full;
    MS_TRY(ms_pool_print(&scratch, &full, "%.*s.%s", end, reference->scope, reference->name));
    *variable = find_or_follow_alias(source, full);
  }
  if (*variable >= 0)
    return MS_OK;
  ms_suggestion suggestion = {.word = reference->name};
  for (int i = 0; i < source->variables.count; i++) {
    const char *name = source->variables.items[i].name;
    const bool near = strncmp(name, reference->scope, strcspn(name, ".") + 1) == 0;
    ms_suggestion_offer(&suggestion, near && !qualified ? strrchr(name, '.') + 1 : name);
  }
  return ms_source_fail(reference->place, "unknown variable '%s'%s", reference->name,
                        suggestion.hint);
}

typedef enum { UNSEEN, OPEN, DONE } progress;

/* A depth-first walk through the definitions, which evaluates them and finds any cycle. */
typedef struct {
  const ms_source *source;
  progress *nodes;
  double *values; /* the value of each node */
  bool *marks;    /* the variables that were reached; may be NULL */
  int state;      /* a variable that has `value` in place of its own, or -1 */
  double value;
  int depth, trail[MS_GRAPH_DEEPEST]; /* the variable that is entered at each depth, or -1 */
} walk;

static ms_status report_cycle(const walk *w, int index)
{
  const ms_source_variable *variables = w->source->variables.items;
  char others[400] = "";
  int first = w->depth - 2;
  while (first >= 0 && w->trail[first] != index)
    first--;
  for (int i = first + 1; i < w->depth - 1; i++)
    if (w->trail[i] >= 0)
      ms_text_append(others, sizeof others, "%s%s", *others ? ", " : ", through ",
                     variables[w->trail[i]].name);
  return ms_source_fail(variables[index].place, "'%s' depends on itself%s", variables[index].name,
                        others);
}

static ms_status visit(walk *w, int index);

static ms_status visit_variable(walk *w, const ms_source_reference *reference, double *value)
{
  const int index = reference->variable;
  const ms_source_variable *variable = &w->source->variables.items[index];
  const bool is_value = variable->is_state && !reference->is_rate;
  if (w->marks)
    w->marks[index] = true;
  *value = is_value ? variable->initial : 0;
  if (index == w->state)
    *value = w->value;
  if (is_value || variable->expression < 0)
    return MS_OK;
  w->trail[w->depth - 1] = index;
  if (w->nodes[variable->expression] == OPEN)
    return report_cycle(w, index);
  MS_TRY(visit(w, variable->expression));
  *value = w->values[variable->expression];
  return MS_OK;
}

static ms_status visit(walk *w, int index)
{
  const ms_node node = ms_graph_node(w->source->graph, index);
  double operands[3] = {0};
  if (w->nodes[index] == DONE)
    return MS_OK;
  if (w->depth == MS_GRAPH_DEEPEST)
    return ms_fail(MS_ERROR_INPUT, "%s: the equations are nested over %d deep", w->source->path,
                   MS_GRAPH_DEEPEST);
  w->nodes[index] = OPEN;
  w->trail[w->depth++] = -1;
  for (int i = 0; i < 3 && node.operands[i] >= 0; i++) {
    MS_TRY(visit(w, node.operands[i]));
    operands[i] = w->values[node.operands[i]];
  }
  w->values[index] = node.op == MS_OP_NUMBER
                         ? node.value
                         : ms_op_apply(node.op, operands[0], operands[1], operands[2]);
  if (node.op == MS_OP_NAME)
    MS_TRY(visit_variable(w, &w->source->references.items[(int)node.value], &w->values[index]));
  w->depth--;
  w->nodes[index] = DONE;
  return MS_OK;
}

static ms_status start(ms_pool *scratch, const ms_source *source, walk **w)
{
  MS_NEW(scratch, *w, 1);
  (*w)->source = source;
  (*w)->state = -1;
  MS_NEW(scratch, (*w)->nodes, source->graph->nodes.count);
  MS_NEW(scratch, (*w)->values, source->graph->nodes.count);
  return MS_OK;
}

ms_status ms_source_mark(const ms_source *source, int node, bool through_states, bool *marks)
{
  MS_SCRATCH(scratch);
  walk *w;
  MS_TRY(start(&scratch, source, &w));
  w->marks = marks;
  if (node >= 0)
    MS_TRY(visit(w, node));
  for (bool more = through_states; more;) {
    more = false;
    for (int i = 0; i < source->variables.count; i++) {
      const ms_source_variable *variable = &source->variables.items[i];
      if (!marks[i] || !variable->is_state || w->nodes[variable->expression] == DONE)
        continue;
      MS_TRY(visit(w, variable->expression));
      more = true;
    }
  }
  return MS_OK;
}

static bool are_same(const ms_source *source, int a, int b)
{
  const ms_node first = ms_graph_node(source->graph, a), second = ms_graph_node(source->graph, b);
  if (first.op != MS_OP_NAME || second.op != MS_OP_NAME)
    return a == b;
  const ms_source_reference *one = &source->references.items[(int)first.value],
                            *other = &source->references.items[(int)second.value];
  return one->variable == other->variable && one->is_rate == other->is_rate;
}

/* The lesser or the greater of two values has no jump. */
static bool is_clamp(const ms_source *source, ms_node choice)
{
  const ms_node test = ms_graph_node(source->graph, choice.operands[0]);
  bool found = false;
  for (int side = 0; side < 2 && (test.op == MS_OP_LESS || test.op == MS_OP_LESS_EQUAL); side++)
    found |= are_same(source, test.operands[side], choice.operands[1]) &&
             are_same(source, test.operands[1 - side], choice.operands[2]);
  return found;
}

ms_status ms_source_mark_exact(ms_pool *pool, const ms_source *source, bool **marks)
{
  MS_SCRATCH(scratch);
  const int count = source->graph->nodes.count;
  walk *w;
  MS_TRY(start(&scratch, source, &w));
  for (int n = 0; n < count; n++) {
    const ms_node node = ms_graph_node(source->graph, n);
    if (node.op == MS_OP_FLOOR || (node.op == MS_OP_SELECT && !is_clamp(source, node)))
      MS_TRY(visit(w, node.operands[0]));
  }
  for (int i = 0; i < source->variables.count; i++)
    if (source->variables.items[i].initial_expression >= 0)
      MS_TRY(visit(w, source->variables.items[i].initial_expression));
  MS_NEW(pool, *marks, count);
  for (int n = 0; n < count; n++)
    (*marks)[n] = w->nodes[n] == DONE;
  return MS_OK;
}

ms_status ms_source_evaluate(const ms_source *source, int node, int state, double value,
                             double *result)
{
  MS_SCRATCH(scratch);
  walk *w;
  MS_TRY(start(&scratch, source, &w));
  w->state = state;
  w->value = value;
  MS_TRY(visit(w, node));
  *result = w->values[node];
  return MS_OK;
}

static ms_status settle_initial_value(const ms_source *source, ms_source_variable *state)
{
  MS_SCRATCH(scratch);
  bool *read;
  MS_NEW(&scratch, read, source->variables.count);
  MS_TRY(ms_source_mark(source, state->initial_expression, false, read));
  for (int i = 0; i < source->variables.count; i++) {
    const ms_source_variable *other = &source->variables.items[i];
    if (read[i] && (other->is_state || other->binding || other->expression < 0))
      return ms_source_fail(state->place,
                            "the initial value of '%s' reads '%s', which is no constant",
                            state->name, other->name);
  }
  return ms_source_evaluate(source, state->initial_expression, -1, 0, &state->initial);
}

ms_status ms_source_link(ms_source *source)
{
  MS_SCRATCH(scratch);
  walk *w;
  MS_TRY(ms_error_prefix(ms_graph_check(source->graph), "%s", source->path));
  for (int i = 0; i < source->references.count; i++) {
    ms_source_reference *reference = &source->references.items[i];
    if (reference->variable < 0)
      MS_TRY(resolve(source, reference));
    const ms_source_variable *variable = &source->variables.items[reference->variable];
    if (reference->is_rate && !variable->is_state)
      return ms_source_fail(reference->place, "'%s' is not a state", variable->name);
  }
  MS_TRY(start(&scratch, source, &w));
  for (int i = 0; i < source->variables.count; i++) {
    ms_source_variable *variable = &source->variables.items[i];
    if (variable->expression >= 0)
      MS_TRY(visit(w, variable->expression));
    if (variable->initial_expression >= 0)
      MS_TRY(settle_initial_value(source, variable));
    if (variable->is_state && !isfinite(variable->initial))
      return ms_source_fail(variable->place, "the initial value of '%s' is not finite",
                            variable->name);
  }
  return MS_OK;
}
