#include "model/derive.h"

#include <math.h>
#include <string.h>

typedef struct {
  ms_graph *graph;
  ms_derive_mode mode;
  int leaf;
  int *known;
} derivation;

static int derive(const derivation *work, int index);

/* f'(a), for the node f(a) at `index`. */
static int outer_derivative(ms_graph *graph, int index)
{
  const ms_node node = ms_graph_node(graph, index);
  const int a = node.operands[0];
  switch (node.op) {
  case MS_OP_RECIPROCAL:
    return ms_graph_negate(graph, ms_graph_multiply(graph, index, index));
  case MS_OP_EXP:
    return index;
  case MS_OP_LOG:
    return ms_graph_unary(graph, MS_OP_RECIPROCAL, a);
  case MS_OP_LOG10:
    return ms_graph_divide(graph, ms_graph_number(graph, M_LOG10E), a);
  case MS_OP_SQRT:
    return ms_graph_scale(graph, 0.5, ms_graph_unary(graph, MS_OP_RECIPROCAL, index));
  case MS_OP_ABS: {
    const int negative = ms_graph_less(graph, a, MS_NODE_ZERO);
    return ms_graph_select(graph, negative, ms_graph_number(graph, -1), MS_NODE_ONE);
  }
  case MS_OP_TANH:
    return ms_graph_subtract(graph, MS_NODE_ONE, ms_graph_multiply(graph, index, index));
  case MS_OP_ATAN:
    return ms_graph_divide(graph, MS_NODE_ONE,
                           ms_graph_add(graph, MS_NODE_ONE, ms_graph_multiply(graph, a, a)));
  case MS_OP_SIN:
    return ms_graph_unary(graph, MS_OP_COS, a);
  case MS_OP_COS:
    return ms_graph_negate(graph, ms_graph_unary(graph, MS_OP_SIN, a));
  default:
    return MS_NODE_ZERO;
  }
}

static int guard(ms_graph *graph, int slope, int index)
{
  return ms_graph_binary(graph, MS_OP_GUARD, slope, index);
}

/* The chain rule for the node f(a) at `index`. */
static int derive_function(ms_graph *graph, int index, int da)
{
  const ms_node node = ms_graph_node(graph, index);
  const bool is_unbounded = ms_graph_node(graph, node.operands[0]).unbounded;
  if (da == MS_NODE_ZERO)
    return da;
  if (node.op == MS_OP_RECIPROCAL && is_unbounded) { /* its square could underflow */
    const int relative = ms_graph_multiply(graph, index, da);
    return guard(graph, ms_graph_multiply(graph, ms_graph_negate(graph, index), relative), index);
  }
  const int slope = ms_graph_multiply(graph, outer_derivative(graph, index), da);
  const bool levels_off = node.op == MS_OP_TANH || node.op == MS_OP_ATAN;
  if (node.op == MS_OP_EXP || node.op == MS_OP_SQRT || (levels_off && is_unbounded))
    return guard(graph, slope, index);
  return slope;
}

/* (a / b)' = (a' - (a / b) b') / b */
static int derive_quotient(ms_graph *graph, int index, int da, int db)
{
  const int b = ms_graph_node(graph, index).operands[1];
  const int rise = ms_graph_subtract(graph, da, ms_graph_multiply(graph, index, db));
  const int slope = ms_graph_divide(graph, rise, b);
  return db != MS_NODE_ZERO && ms_graph_node(graph, b).unbounded ? guard(graph, slope, index)
                                                                 : slope;
}

/* (a^b)' = b a^(b - 1) a' + a^b log(a) b' */
static int derive_power(ms_graph *graph, int index, int da, int db)
{
  const int a = ms_graph_node(graph, index).operands[0],
            b = ms_graph_node(graph, index).operands[1];
  const int lower =
      ms_graph_binary(graph, MS_OP_POWER, a, ms_graph_subtract(graph, b, MS_NODE_ONE));
  const int by_base = ms_graph_multiply(graph, ms_graph_multiply(graph, b, lower), da);
  const int slope = ms_graph_multiply(graph, index, ms_graph_unary(graph, MS_OP_LOG, a));
  const int by_exponent = guard(graph, ms_graph_multiply(graph, slope, db), index);
  return ms_graph_add(graph, guard(graph, by_base, index), by_exponent);
}

static int derive_operation(const derivation *work, int index)
{
  ms_graph *graph = work->graph;
  const ms_node node = ms_graph_node(graph, index);
  const int a = node.operands[0], b = node.operands[1];
  if (node.op == MS_OP_SELECT) {
    const int yes = derive(work, b);
    return ms_graph_select(graph, a, yes, derive(work, node.operands[2]));
  }
  if (node.op == MS_OP_GUARD)
    return guard(graph, derive(work, a), b);
  const int da = derive(work, a), db = b >= 0 ? derive(work, b) : -1;
  if (node.op == MS_OP_ADD || node.op == MS_OP_SUBTRACT || node.op == MS_OP_NEGATE)
    return ms_graph_binary(graph, node.op, da, db);
  if (node.op == MS_OP_MULTIPLY) {
    const int left = ms_graph_multiply(graph, da, b);
    return ms_graph_add(graph, left, ms_graph_multiply(graph, a, db));
  }
  if (work->mode == MS_DERIVE_FROZEN_RATES)
    return node.op == MS_OP_DIVIDE ? ms_graph_divide(graph, da, b) : MS_NODE_ZERO;
  if (node.op == MS_OP_DIVIDE)
    return derive_quotient(graph, index, da, db);
  if (node.op == MS_OP_POWER)
    return derive_power(graph, index, da, db);
  return derive_function(graph, index, da);
}

static int derive(const derivation *work, int index)
{
  const ms_node node = ms_graph_node(work->graph, index);
  if (node.operands[0] < 0 || !node.varying)
    return index == work->leaf ? MS_NODE_ONE : MS_NODE_ZERO;
  if (work->known[index] < 0)
    work->known[index] = derive_operation(work, index);
  return work->known[index];
}

ms_status ms_graph_derive(ms_graph *graph, ms_derive_mode mode, int leaf, int count,
                          const int *nodes, int *derivatives)
{
  MS_SCRATCH(scratch);
  derivation work = {graph, mode, leaf, NULL};
  MS_NEW(&scratch, work.known, graph->nodes.count);
  memset(work.known, -1, (size_t)graph->nodes.count * sizeof *work.known);
  for (int i = 0; i < count; i++)
    derivatives[i] = derive(&work, nodes[i]);
  return MS_OK;
}
