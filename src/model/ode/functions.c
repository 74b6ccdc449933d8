#include "model/ode/functions.h"

#include <limits.h>

#include "model/functions.h"

typedef int builder(ms_graph *graph, int variant, int count, const int *arguments);

static int build_relation(ms_graph *graph, int relation, int count, const int *arguments)
{
  (void)count;
  return ms_graph_value(graph, ms_graph_compare(graph, relation, arguments[0], arguments[1]));
}

static int build_logic(ms_graph *graph, int op, int count, const int *arguments)
{
  int node = ms_graph_condition(graph, arguments[0]);
  for (int i = 1; i < count; i++)
    node = ms_graph_binary(graph, op, node, ms_graph_condition(graph, arguments[i]));
  return ms_graph_value(graph, op == MS_OP_NOT ? ms_graph_unary(graph, op, node) : node);
}

static int build_choice(ms_graph *graph, int op, int count, const int *arguments)
{
  (void)count;
  return ms_graph_build(graph, op, ms_graph_condition(graph, arguments[0]), arguments[1],
                        arguments[2]);
}

/* For the condition a < b, the first value has the weight 1 / (1 + exp((a - b) / width)). */
static int build_smooth_choice(ms_graph *graph, int op, int count, const int *arguments)
{
  const ms_node test = ms_graph_node(graph, ms_graph_condition(graph, arguments[0]));
  if (test.op != MS_OP_LESS && test.op != MS_OP_LESS_EQUAL)
    return -1;
  const int gap = ms_graph_subtract(graph, test.operands[0], test.operands[1]);
  const int growth = ms_graph_unary(
      graph, MS_OP_EXP, ms_graph_divide(graph, gap, count == 4 ? arguments[3] : MS_NODE_ONE));
  const int weight = ms_graph_divide(graph, MS_NODE_ONE, ms_graph_add(graph, MS_NODE_ONE, growth));
  const int first = ms_graph_multiply(graph, arguments[1], weight);
  const int rest = ms_graph_subtract(graph, MS_NODE_ONE, weight);
  return ms_graph_binary(graph, op, first, ms_graph_multiply(graph, arguments[2], rest));
}

static int build_remainder(ms_graph *graph, int downwards, int count, const int *arguments)
{
  (void)count;
  return ms_graph_remainder(graph, arguments[0], arguments[1], downwards);
}

static int build_binary(ms_graph *graph, int op, int count, const int *arguments)
{
  (void)count;
  return ms_graph_binary(graph, op, arguments[0], arguments[1]);
}

static int build_sign(ms_graph *graph, int op, int count, const int *arguments)
{
  const int sides[] = {arguments[0], MS_NODE_ZERO};
  const int above = build_relation(graph, MS_RELATION_GREATER, count, sides);
  return ms_graph_binary(graph, op, above, build_relation(graph, MS_RELATION_LESS, count, sides));
}

static const struct {
  const char *name;
  int fewest, most; /* arguments */
  builder *build;
  int variant;
} functions[] = {{"Lt", 2, 2, build_relation, MS_RELATION_LESS},
                 {"Gt", 2, 2, build_relation, MS_RELATION_GREATER},
                 {"Le", 2, 2, build_relation, MS_RELATION_AT_MOST},
                 {"Ge", 2, 2, build_relation, MS_RELATION_AT_LEAST},
                 {"Eq", 2, 2, build_relation, MS_RELATION_EQUAL},
                 {"Ne", 2, 2, build_relation, MS_RELATION_UNEQUAL},
                 {"And", 1, INT_MAX, build_logic, MS_OP_AND},
                 {"Or", 1, INT_MAX, build_logic, MS_OP_OR},
                 {"Not", 1, 1, build_logic, MS_OP_NOT},
                 {"Conditional", 3, 3, build_choice, MS_OP_SELECT},
                 {"ContinuousConditional", 3, 4, build_smooth_choice, MS_OP_ADD},
                 {"Mod", 2, 2, build_remainder, true},
                 {"pow", 2, 2, build_binary, MS_OP_POWER},
                 {"sign", 1, 1, build_sign, MS_OP_SUBTRACT}};

ms_status ms_ode_function(ms_graph *graph, const char *name, int count, const int *arguments,
                          ms_source_place place, int *result)
{
  *result = -1;
  for (int i = 0; i < MS_COUNT(functions); i++) {
    if (!ms_text_equal(name, functions[i].name))
      continue;
    if (count < functions[i].fewest || count > functions[i].most)
      return ms_source_fail(place, "%s cannot take %d arguments", name, count);
    *result = functions[i].build(graph, functions[i].variant, count, arguments);
    if (*result < 0)
      return ms_source_fail(place, "%s needs Lt, Le, Gt or Ge of a variable", name);
  }
  return MS_OK;
}

const char *ms_ode_plain_name(const char *name)
{
  static const char *const synonyms[][2] = {
      {"Abs", "abs"}, {"ln", "log"}, {"Min", "min"}, {"Max", "max"}, {"ceiling", "ceil"}};
  for (int i = 0; i < MS_COUNT(synonyms); i++)
    if (ms_text_equal(name, synonyms[i][0]))
      return synonyms[i][1];
  return name;
}
