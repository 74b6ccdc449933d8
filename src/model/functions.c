#include "model/functions.h"

#include <math.h>
#include <string.h>

static const struct {
  const char *name;
  ms_op op;
} plain[] = {{"exp", MS_OP_EXP},    {"log", MS_OP_LOG},     {"sqrt", MS_OP_SQRT},
             {"abs", MS_OP_ABS},    {"tanh", MS_OP_TANH},   {"sin", MS_OP_SIN},
             {"cos", MS_OP_COS},    {"floor", MS_OP_FLOOR}, {"atan", MS_OP_ATAN},
             {"log10", MS_OP_LOG10}};

/* Each is one over the other; with "a" before both, it is the other of one over the argument. */
static const char *const reciprocals[][2] = {{"sec", "cos"},   {"csc", "sin"},   {"cot", "tan"},
                                             {"sech", "cosh"}, {"csch", "sinh"}, {"coth", "tanh"}};

/* Near zero, where the logarithm in `far` loses its digits, the series a + cubic a^3. */
static int with_series(ms_graph *graph, int a, double cubic, int far)
{
  const int square = ms_graph_multiply(graph, a, a);
  const int series =
      ms_graph_add(graph, a, ms_graph_scale(graph, cubic, ms_graph_multiply(graph, square, a)));
  return ms_graph_select(graph, ms_graph_less(graph, square, ms_graph_number(graph, 1e-6)), series,
                         far);
}

/* log(a + sqrt(a^2 + shift)) */
static int area(ms_graph *graph, int a, double shift)
{
  const int square =
      ms_graph_add(graph, ms_graph_multiply(graph, a, a), ms_graph_number(graph, shift));
  return ms_graph_unary(graph, MS_OP_LOG,
                        ms_graph_add(graph, a, ms_graph_unary(graph, MS_OP_SQRT, square)));
}

static int hyperbolic(ms_graph *graph, const char *name, int a)
{
  if (ms_text_equal(name, "cosh")) {
    const int rising = ms_graph_unary(graph, MS_OP_EXP, a);
    return ms_graph_scale(
        graph, 0.5,
        ms_graph_add(graph, rising, ms_graph_unary(graph, MS_OP_EXP, ms_graph_negate(graph, a))));
  }
  if (ms_text_equal(name, "sinh")) { /* a difference of exponentials would cancel near zero */
    const int ratio = ms_graph_unary(graph, MS_OP_TANH, a);
    return ms_graph_multiply(graph, ratio, hyperbolic(graph, "cosh", a));
  }
  if (ms_text_equal(name, "acosh"))
    return area(graph, a, -1);
  if (ms_text_equal(name, "asinh")) {
    const int size = area(graph, ms_graph_unary(graph, MS_OP_ABS, a), 1);
    return with_series(graph, a, -1.0 / 6,
                       ms_graph_select(graph, ms_graph_less(graph, a, MS_NODE_ZERO),
                                       ms_graph_negate(graph, size), size));
  }
  if (!ms_text_equal(name, "atanh"))
    return -1;
  const int ratio = ms_graph_divide(graph, ms_graph_add(graph, MS_NODE_ONE, a),
                                    ms_graph_subtract(graph, MS_NODE_ONE, a));
  return with_series(graph, a, 1.0 / 3,
                     ms_graph_scale(graph, 0.5, ms_graph_unary(graph, MS_OP_LOG, ratio)));
}

int ms_graph_function(ms_graph *graph, const char *name, int a)
{
  for (int i = 0; i < MS_COUNT(plain); i++)
    if (ms_text_equal(name, plain[i].name))
      return ms_graph_unary(graph, plain[i].op, a);
  for (int i = 0; i < MS_COUNT(reciprocals); i++) {
    char inverse[8] = "a";
    ms_text_append(inverse, sizeof inverse, "%s", reciprocals[i][1]);
    if (ms_text_equal(name, reciprocals[i][0]))
      return ms_graph_divide(graph, MS_NODE_ONE, ms_graph_function(graph, inverse + 1, a));
    if (*name == 'a' && ms_text_equal(name + 1, reciprocals[i][0]))
      return ms_graph_function(graph, inverse, ms_graph_divide(graph, MS_NODE_ONE, a));
  }
  if (ms_text_equal(name, "ceil"))
    return ms_graph_negate(graph, ms_graph_unary(graph, MS_OP_FLOOR, ms_graph_negate(graph, a)));
  if (ms_text_equal(name, "tan"))
    return ms_graph_divide(graph, ms_graph_unary(graph, MS_OP_SIN, a),
                           ms_graph_unary(graph, MS_OP_COS, a));
  if (ms_text_equal(name, "acos"))
    return ms_graph_subtract(graph, ms_graph_number(graph, M_PI_2),
                             ms_graph_function(graph, "asin", a));
  if (!ms_text_equal(name, "asin"))
    return hyperbolic(graph, name, a);
  const int cosine = ms_graph_unary(
      graph, MS_OP_SQRT, ms_graph_subtract(graph, MS_NODE_ONE, ms_graph_multiply(graph, a, a)));
  return ms_graph_scale(
      graph, 2,
      ms_graph_unary(graph, MS_OP_ATAN,
                     ms_graph_divide(graph, a, ms_graph_add(graph, MS_NODE_ONE, cosine))));
}

void ms_functions_offer(ms_suggestion *suggestion)
{
  static const char *const others[] = {"min", "max", "ceil", "tan", "asin", "acos", "sinh", "cosh"};
  for (int i = 0; i < MS_COUNT(plain); i++)
    ms_suggestion_offer(suggestion, plain[i].name);
  for (int i = 0; i < MS_COUNT(others); i++)
    ms_suggestion_offer(suggestion, others[i]);
}

int ms_graph_condition(ms_graph *graph, int node)
{
  const ms_node own = ms_graph_node(graph, node);
  if (own.op >= MS_OP_LESS)
    return node;
  if (own.op == MS_OP_SELECT && own.operands[1] == MS_NODE_ONE && own.operands[2] == MS_NODE_ZERO)
    return own.operands[0];
  return ms_graph_unary(graph, MS_OP_NOT, ms_graph_binary(graph, MS_OP_EQUAL, node, MS_NODE_ZERO));
}

int ms_graph_value(ms_graph *graph, int node)
{
  const bool is_condition = ms_graph_node(graph, node).op >= MS_OP_LESS;
  return is_condition ? ms_graph_select(graph, node, MS_NODE_ONE, MS_NODE_ZERO) : node;
}

int ms_graph_compare(ms_graph *graph, ms_relation relation, int a, int b)
{
  const ms_op op = (ms_op[]){MS_OP_LESS, MS_OP_LESS_EQUAL, MS_OP_EQUAL}[relation / 2];
  const int holds = ms_graph_binary(graph, op, relation % 2 ? b : a, relation % 2 ? a : b);
  return relation == MS_RELATION_UNEQUAL ? ms_graph_unary(graph, MS_OP_NOT, holds) : holds;
}

int ms_graph_extreme(ms_graph *graph, bool is_least, int a, int b)
{
  return ms_graph_select(graph, ms_graph_less(graph, a, b), is_least ? a : b, is_least ? b : a);
}

int ms_graph_factorial(ms_graph *graph, int a)
{
  int node = ms_graph_number(graph, NAN);
  double product = 1;
  for (int n = 0; isfinite(product); product *= ++n) {
    const int is_n = ms_graph_binary(graph, MS_OP_EQUAL, a, ms_graph_number(graph, n));
    node = ms_graph_select(graph, is_n, ms_graph_number(graph, product), node);
  }
  return node;
}

int ms_graph_quotient(ms_graph *graph, int a, int b, bool downwards)
{
  const int ratio = ms_graph_divide(graph, a, b), below = ms_graph_unary(graph, MS_OP_FLOOR, ratio);
  if (downwards)
    return below;
  const int above = ms_graph_function(graph, "ceil", ratio);
  return ms_graph_select(graph, ms_graph_less(graph, ratio, MS_NODE_ZERO), above, below);
}

int ms_graph_remainder(ms_graph *graph, int a, int b, bool downwards)
{
  return ms_graph_subtract(graph, a,
                           ms_graph_multiply(graph, b, ms_graph_quotient(graph, a, b, downwards)));
}
