#include "model/singular.h"

#include <math.h>

#include "model/derive.h"

enum { MOST_FACTORS = 64 };

typedef struct {
  ms_graph *graph;
  int voltage;
  const ms_model_parameter *parameters;
  int count;
  int factors[MOST_FACTORS];
  bool overflowed;
} product;

/* Lists the factors of a product or a quotient. */
static void collect(product *p, int index, bool inverted)
{
  const ms_node node = ms_graph_node(p->graph, index);
  if (p->count == MOST_FACTORS) {
    p->overflowed = true;
  } else if (node.varying && (node.op == MS_OP_MULTIPLY || node.op == MS_OP_DIVIDE)) {
    collect(p, node.operands[0], inverted);
    collect(p, node.operands[1], inverted != (node.op == MS_OP_DIVIDE));
  } else if (node.varying && node.op == MS_OP_NEGATE) {
    collect(p, ms_graph_number(p->graph, -1), false);
    collect(p, node.operands[0], inverted);
  } else if (node.varying && node.op == MS_OP_RECIPROCAL) {
    collect(p, node.operands[0], !inverted);
  } else {
    p->factors[p->count++] = inverted ? ms_graph_unary(p->graph, MS_OP_RECIPROCAL, index) : index;
  }
}

/* The value at V = 0, or NaN if it switches with V or depends on another state. Each parameter is
 * nudged differently, and each switch of parameters takes a value of its own, so that two roots
 * agree only if they do whatever values a case gives them. */
static ms_status value_at_zero(const product *p, int index, double *value)
{
  MS_SCRATCH(scratch);
  bool *needed;
  double *values;
  MS_TRY(ms_graph_mark_needs(&scratch, p->graph, index, &needed));
  MS_NEW(&scratch, values, index + 1);
  for (int n = 0; n <= index; n++) {
    if (!needed[n] || n == p->voltage)
      continue;
    const ms_node node = ms_graph_node(p->graph, n);
    double of[3] = {0};
    for (int i = 0; i < 3 && node.operands[i] >= 0; i++)
      of[i] = values[node.operands[i]];
    if (node.op == MS_OP_NUMBER)
      values[n] = node.value;
    else if (node.op == MS_OP_PARAMETER)
      values[n] = p->parameters[(int)node.value].value + 1e-3 * (2 + sin(n));
    else if (node.op == MS_OP_SELECT || node.op == MS_OP_FLOOR || node.op == MS_OP_ABS)
      values[n] = node.varying ? NAN : 2 + sin(n);
    else
      values[n] = ms_op_apply(node.op, of[0], of[1], of[2]); /* NaN for another leaf */
  }
  *value = values[index];
  return MS_OK;
}

/* The root is NaN unless the node is a straight line in V. */
static ms_status find_line(const product *p, int index, int *slope, double *root)
{
  MS_TRY(ms_graph_derive(p->graph, MS_DERIVE_EXACT, p->voltage, 1, &index, slope));
  double value = NAN, rise = NAN;
  if (*slope != MS_NODE_ZERO && !ms_graph_node(p->graph, *slope).varying) {
    MS_TRY(value_at_zero(p, index, &value));
    MS_TRY(value_at_zero(p, *slope, &rise));
  }
  *root = -value / rise;
  return MS_OK;
}

/* For a factor sign / (exp(u) - 1), the node u; otherwise -1. */
static int pole_exponent(ms_graph *graph, int factor, double *sign)
{
  const ms_node reciprocal = ms_graph_node(graph, factor);
  if (reciprocal.op != MS_OP_RECIPROCAL)
    return -1;
  const ms_node sum = ms_graph_node(graph, reciprocal.operands[0]);
  if (sum.op != MS_OP_SUBTRACT && sum.op != MS_OP_ADD)
    return -1;
  const int unit = sum.op == MS_OP_ADD ? ms_graph_number(graph, -1) : MS_NODE_ONE;
  for (int side = 0; side < 2; side++) {
    const ms_node term = ms_graph_node(graph, sum.operands[side]);
    if (term.op == MS_OP_EXP && sum.operands[1 - side] == unit) {
      *sign = side == 1 && sum.op == MS_OP_SUBTRACT ? -1 : 1;
      return term.operands[0];
    }
  }
  return -1;
}

/* u / (exp(u) - 1). Inside |u| < 0.02 the series 1 - u/2 + u^2/12 - u^4/720 is exact to 3e-15. */
static int bernoulli(ms_graph *graph, int u)
{
  const int square = ms_graph_multiply(graph, u, u);
  const int twelfth = ms_graph_number(graph, 1.0 / 12);
  const int even = ms_graph_subtract(graph, twelfth, ms_graph_scale(graph, 1.0 / 720, square));
  const int line = ms_graph_subtract(graph, MS_NODE_ONE, ms_graph_scale(graph, 0.5, u));
  const int series = ms_graph_add(graph, line, ms_graph_multiply(graph, square, even));
  const int rise = ms_graph_subtract(graph, ms_graph_unary(graph, MS_OP_EXP, u), MS_NODE_ONE);
  const int near = ms_graph_less(graph, square, ms_graph_number(graph, 0.02 * 0.02));
  return ms_graph_select(graph, near, series, ms_graph_divide(graph, u, rise));
}

/* Looks for a factor that vanishes where this one has its pole, and joins the two. */
static ms_status cancel_pole(product *p, int pole, bool *changed)
{
  double sign = 1, pole_root, root;
  int pole_slope, slope;
  const int u = pole_exponent(p->graph, p->factors[pole], &sign);
  if (u < 0)
    return MS_OK;
  MS_TRY(find_line(p, u, &pole_slope, &pole_root));
  for (int i = 0; i < p->count; i++) {
    MS_TRY(find_line(p, p->factors[i], &slope, &root));
    if (fabs(root - pole_root) <= 1e-12 * (1 + fabs(root))) {
      p->factors[i] = ms_graph_scale(p->graph, sign, ms_graph_divide(p->graph, slope, pole_slope));
      p->factors[pole] = bernoulli(p->graph, u);
      *changed = true;
      break;
    }
  }
  return MS_OK;
}

/* Files write a sign as x / |x| or as |x| / x, which fail at zero. */
static bool cancel_magnitude(product *p, int place)
{
  const ms_node factor = ms_graph_node(p->graph, p->factors[place]);
  const bool divides = factor.op == MS_OP_RECIPROCAL;
  const ms_node magnitude = divides ? ms_graph_node(p->graph, factor.operands[0]) : factor;
  if (magnitude.op != MS_OP_ABS)
    return false;
  const int x = magnitude.operands[0],
            partner = divides ? x : ms_graph_unary(p->graph, MS_OP_RECIPROCAL, x);
  for (int i = 0; i < p->count; i++) {
    if (p->factors[i] != partner)
      continue;
    p->factors[i] = MS_NODE_ONE;
    p->factors[place] = ms_graph_select(p->graph, ms_graph_less(p->graph, x, MS_NODE_ZERO),
                                        ms_graph_number(p->graph, -1), MS_NODE_ONE);
    return true;
  }
  return false;
}

ms_status ms_graph_remove_singularity(ms_graph *graph, int voltage,
                                      const ms_model_parameter *parameters, int *node)
{
  product p = {.graph = graph, .voltage = voltage, .parameters = parameters};
  bool changed = false;
  collect(&p, *node, false);
  for (int i = 0; i < p.count && !p.overflowed; i++) {
    changed |= cancel_magnitude(&p, i);
    if (voltage >= 0)
      MS_TRY(cancel_pole(&p, i, &changed));
  }
  if (!changed)
    return MS_OK;
  int parts[2] = {MS_NODE_ONE, MS_NODE_ONE}; /* constant, varying */
  for (int i = 0; i < p.count; i++) {
    int *part = &parts[ms_graph_node(graph, p.factors[i]).varying];
    *part = ms_graph_multiply(graph, *part, p.factors[i]);
  }
  *node = ms_graph_multiply(graph, parts[0], parts[1]);
  return MS_OK;
}
