#include "model/derive.h"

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
    return ms_graph_unary(graph, MS_OP_NEGATE, ms_graph_multiply(graph, index, index));
  case MS_OP_EXP:
    return index;
  case MS_OP_LOG:
    return ms_graph_unary(graph, MS_OP_RECIPROCAL, a);
  case MS_OP_SQRT:
    return ms_graph_scale(graph, 0.5, ms_graph_unary(graph, MS_OP_RECIPROCAL, index));
  case MS_OP_ABS: {
    const int negative = ms_graph_binary(graph, MS_OP_LESS, a, MS_NODE_ZERO);
    return ms_graph_build(graph, MS_OP_SELECT, negative, ms_graph_number(graph, -1), MS_NODE_ONE);
  }
  case MS_OP_TANH:
    return ms_graph_binary(graph, MS_OP_SUBTRACT, MS_NODE_ONE,
                           ms_graph_multiply(graph, index, index));
  case MS_OP_ATAN:
    return ms_graph_divide(
        graph, MS_NODE_ONE,
        ms_graph_binary(graph, MS_OP_ADD, MS_NODE_ONE, ms_graph_multiply(graph, a, a)));
  case MS_OP_SIN:
    return ms_graph_unary(graph, MS_OP_COS, a);
  case MS_OP_COS:
    return ms_graph_unary(graph, MS_OP_NEGATE, ms_graph_unary(graph, MS_OP_SIN, a));
  default:
    return MS_NODE_ZERO;
  }
}

static int derive_power(ms_graph *graph, int index, int da, int db)
{
  const int a = ms_graph_node(graph, index).operands[0],
            b = ms_graph_node(graph, index).operands[1];
  const int lower = ms_graph_binary(graph, MS_OP_POWER, a,
                                    ms_graph_binary(graph, MS_OP_SUBTRACT, b, MS_NODE_ONE));
  const int by_base = ms_graph_multiply(graph, ms_graph_multiply(graph, b, lower), da);
  const int slope = ms_graph_multiply(graph, index, ms_graph_unary(graph, MS_OP_LOG, a));
  return ms_graph_binary(graph, MS_OP_ADD, by_base, ms_graph_multiply(graph, slope, db));
}

static int derive_operation(const derivation *work, int index)
{
  ms_graph *graph = work->graph;
  const ms_node node = ms_graph_node(graph, index);
  const int a = node.operands[0], b = node.operands[1];
  if (node.op == MS_OP_SELECT) {
    const int yes = derive(work, b);
    return ms_graph_build(graph, MS_OP_SELECT, a, yes, derive(work, node.operands[2]));
  }
  const int da = derive(work, a), db = b >= 0 ? derive(work, b) : -1;
  if (node.op == MS_OP_ADD || node.op == MS_OP_SUBTRACT || node.op == MS_OP_NEGATE)
    return ms_graph_binary(graph, node.op, da, db);
  if (node.op == MS_OP_MULTIPLY) {
    const int left = ms_graph_multiply(graph, da, b);
    return ms_graph_binary(graph, MS_OP_ADD, left, ms_graph_multiply(graph, a, db));
  }
  if (work->mode == MS_DERIVE_FROZEN_RATES)
    return MS_NODE_ZERO;
  if (node.op == MS_OP_POWER)
    return derive_power(graph, index, da, db);
  return ms_graph_multiply(graph, outer_derivative(graph, index), da);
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
