#include "model/functions.h"

#include <math.h>
#include <string.h>

static const struct {
  const char *name;
  ms_op op;
} plain[] = {{"exp", MS_OP_EXP}, {"log", MS_OP_LOG},     {"sqrt", MS_OP_SQRT},
             {"abs", MS_OP_ABS}, {"tanh", MS_OP_TANH},   {"sin", MS_OP_SIN},
             {"cos", MS_OP_COS}, {"floor", MS_OP_FLOOR}, {"atan", MS_OP_ATAN}};

/* Each is one over the other; with "a" before both, it is the other of one over the argument. */
static const char *const reciprocals[][2] = {{"sec", "cos"},   {"csc", "sin"},   {"cot", "tan"},
                                             {"sech", "cosh"}, {"csch", "sinh"}, {"coth", "tanh"}};

static int add(ms_graph *graph, int a, int b)
{
  return ms_graph_binary(graph, MS_OP_ADD, a, b);
}

static int subtract(ms_graph *graph, int a, int b)
{
  return ms_graph_binary(graph, MS_OP_SUBTRACT, a, b);
}

static int negate(ms_graph *graph, int a)
{
  return ms_graph_unary(graph, MS_OP_NEGATE, a);
}

static int hyperbolic(ms_graph *graph, const char *name, int a)
{
  if (ms_text_equal(name, "sinh") || ms_text_equal(name, "cosh"))
    return ms_graph_scale(graph, 0.5,
                          ms_graph_binary(graph, *name == 's' ? MS_OP_SUBTRACT : MS_OP_ADD,
                                          ms_graph_unary(graph, MS_OP_EXP, a),
                                          ms_graph_unary(graph, MS_OP_EXP, negate(graph, a))));
  if (ms_text_equal(name, "asinh") || ms_text_equal(name, "acosh")) {
    const int square = ms_graph_binary(graph, name[1] == 's' ? MS_OP_ADD : MS_OP_SUBTRACT,
                                       ms_graph_multiply(graph, a, a), MS_NODE_ONE);
    return ms_graph_unary(graph, MS_OP_LOG,
                          add(graph, a, ms_graph_unary(graph, MS_OP_SQRT, square)));
  }
  if (!ms_text_equal(name, "atanh"))
    return -1;
  const int ratio =
      ms_graph_divide(graph, add(graph, MS_NODE_ONE, a), subtract(graph, MS_NODE_ONE, a));
  return ms_graph_scale(graph, 0.5, ms_graph_unary(graph, MS_OP_LOG, ratio));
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
  if (ms_text_equal(name, "log10"))
    return ms_graph_scale(graph, M_LOG10E, ms_graph_unary(graph, MS_OP_LOG, a));
  if (ms_text_equal(name, "ceil"))
    return negate(graph, ms_graph_unary(graph, MS_OP_FLOOR, negate(graph, a)));
  if (ms_text_equal(name, "tan"))
    return ms_graph_divide(graph, ms_graph_unary(graph, MS_OP_SIN, a),
                           ms_graph_unary(graph, MS_OP_COS, a));
  if (ms_text_equal(name, "acos"))
    return subtract(graph, ms_graph_number(graph, M_PI_2), ms_graph_function(graph, "asin", a));
  if (!ms_text_equal(name, "asin"))
    return hyperbolic(graph, name, a);
  const int cosine = ms_graph_unary(graph, MS_OP_SQRT,
                                    subtract(graph, MS_NODE_ONE, ms_graph_multiply(graph, a, a)));
  return ms_graph_scale(graph, 2,
                        ms_graph_unary(graph, MS_OP_ATAN,
                                       ms_graph_divide(graph, a, add(graph, MS_NODE_ONE, cosine))));
}

void ms_functions_offer(ms_suggestion *suggestion)
{
  static const char *const others[] = {"log10", "ceil", "tan", "asin", "acos", "sinh", "cosh"};
  for (int i = 0; i < MS_COUNT(plain); i++)
    ms_suggestion_offer(suggestion, plain[i].name);
  for (int i = 0; i < MS_COUNT(others); i++)
    ms_suggestion_offer(suggestion, others[i]);
}

int ms_graph_quotient(ms_graph *graph, int a, int b, bool downwards)
{
  /* Division is by a reciprocal, which can leave a whole ratio one rounding short. */
  const int ratio = ms_graph_divide(graph, a, b);
  const int size = ms_graph_scale(graph, 1 + 0x1p-51, ms_graph_unary(graph, MS_OP_ABS, ratio));
  const int whole = ms_graph_unary(graph, MS_OP_FLOOR, size);
  const int below =
      downwards ? ms_graph_unary(graph, MS_OP_FLOOR, ms_graph_scale(graph, 1 - 0x1p-51, ratio))
                : negate(graph, whole);
  return ms_graph_build(graph, MS_OP_SELECT,
                        ms_graph_binary(graph, MS_OP_LESS, ratio, MS_NODE_ZERO), below, whole);
}

int ms_graph_remainder(ms_graph *graph, int a, int b, bool downwards)
{
  return subtract(graph, a, ms_graph_multiply(graph, b, ms_graph_quotient(graph, a, b, downwards)));
}
