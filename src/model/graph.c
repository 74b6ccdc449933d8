#include "model/graph.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { LARGEST_UNROLLED_POWER = 16 };

ms_node ms_graph_node(const ms_graph *graph, int node)
{
  return graph->nodes.items[node];
}

static ms_status append(ms_graph *graph, ms_node node)
{
  MS_APPEND(graph->pool, graph->nodes, node);
  return MS_OK;
}

/* The index of an equal node, which is added if the graph has none. */
static int intern(ms_graph *graph, ms_node node)
{
  uint64_t hash;
  memcpy(&hash, &node.value, sizeof hash);
  for (int i = 0; i < 3; i++)
    hash = (hash ^ (hash >> 29) ^ (uint64_t)(node.operands[i] * 32 + (int)node.op)) *
           0x9E3779B97F4A7C15U;
  int *bucket = &graph->buckets[(hash >> 32) % MS_GRAPH_BUCKETS];
  for (int i = *bucket; i >= 0; i = graph->nodes.items[i].next_in_bucket) {
    const ms_node *other = &graph->nodes.items[i];
    if (other->op == node.op && other->value == node.value &&
        memcmp(other->operands, node.operands, sizeof node.operands) == 0)
      return i;
  }
  node.next_in_bucket = *bucket;
  graph->overgrown |= graph->nodes.count == MS_GRAPH_LARGEST || node.depth > MS_GRAPH_DEEPEST;
  if (graph->overgrown || append(graph, node)) {
    graph->exhausted = true;
    return MS_NODE_ZERO;
  }
  return *bucket = graph->nodes.count - 1;
}

ms_status ms_graph_create(ms_pool *pool, ms_graph **result)
{
  MS_NEW(pool, *result, 1);
  ms_graph *graph = *result;
  graph->pool = pool;
  memset(graph->buckets, -1, sizeof graph->buckets);
  ms_graph_number(graph, 0);
  ms_graph_number(graph, 1);
  return graph->exhausted ? ms_fail_memory() : MS_OK;
}

int ms_graph_number(ms_graph *graph, double value)
{
  return intern(graph, (ms_node){.op = MS_OP_NUMBER,
                                 .operands = {-1, -1, -1},
                                 .value = value == 0 ? 0 : value,
                                 .unbounded = isinf(value)});
}

int ms_graph_leaf(ms_graph *graph, ms_op op, int index)
{
  return intern(graph, (ms_node){.op = op,
                                 .operands = {-1, -1, -1},
                                 .value = index,
                                 .varying = op != MS_OP_PARAMETER});
}

double ms_op_apply(ms_op op, double a, double b, double c)
{
  switch (op) {
  case MS_OP_ADD:
    return a + b;
  case MS_OP_SUBTRACT:
    return a - b;
  case MS_OP_MULTIPLY:
    return a * b;
  case MS_OP_DIVIDE:
    return a / b;
  case MS_OP_POWER:
    return pow(a, b);
  case MS_OP_NEGATE:
    return -a;
  case MS_OP_RECIPROCAL:
    return 1 / a;
  case MS_OP_GUARD:
    return isfinite(a) ? a : 0 * b;
  case MS_OP_EXP:
    return exp(a);
  case MS_OP_LOG:
    return log(a);
  case MS_OP_LOG10:
    return log10(a);
  case MS_OP_SQRT:
    return sqrt(a);
  case MS_OP_ABS:
    return fabs(a);
  case MS_OP_TANH:
    return tanh(a);
  case MS_OP_SIN:
    return sin(a);
  case MS_OP_COS:
    return cos(a);
  case MS_OP_FLOOR:
    return floor(a);
  case MS_OP_GROWTH:
    return a == 0 ? 1 : expm1(a) / a;
  case MS_OP_ATAN:
    return atan(a);
  case MS_OP_SELECT:
    return a != 0 ? b : c;
  case MS_OP_LESS:
    return a < b;
  case MS_OP_LESS_EQUAL:
    return a <= b;
  case MS_OP_EQUAL:
    return a == b;
  case MS_OP_AND:
    return a != 0 && b != 0;
  case MS_OP_OR:
    return a != 0 || b != 0;
  case MS_OP_NOT:
    return a == 0;
  default:
    return NAN;
  }
}

static int whole_power(ms_graph *graph, int base, int exponent)
{
  if (exponent < 0)
    return ms_graph_divide(graph, MS_NODE_ONE, whole_power(graph, base, -exponent));
  if (exponent == 0)
    return MS_NODE_ONE;
  const int root = whole_power(graph, base, exponent / 2);
  const int square = ms_graph_multiply(graph, root, root);
  return exponent % 2 ? ms_graph_multiply(graph, square, base) : square;
}

/* Products keep a constant factor first, where a second one can join it. */
static int regroup_product(ms_graph *graph, int a, int b)
{
  const ms_node left = ms_graph_node(graph, a), right = ms_graph_node(graph, b);
  if (left.varying != right.varying ? left.varying : a > b)
    return ms_graph_multiply(graph, b, a);
  if (left.varying || !right.varying)
    return -1;
  if (right.op == MS_OP_NEGATE)
    return ms_graph_multiply(graph, ms_graph_negate(graph, a), right.operands[0]);
  if (right.op == MS_OP_MULTIPLY && !ms_graph_node(graph, right.operands[0]).varying)
    return ms_graph_multiply(graph, ms_graph_multiply(graph, a, right.operands[0]),
                             right.operands[1]);
  return -1;
}

/* A faster node whose value differs by rounding, or -1. */
static int regroup(ms_graph *graph, ms_op op, int a, int b)
{
  const ms_node first = ms_graph_node(graph, a);
  switch (op) {
  case MS_OP_MULTIPLY:
    return regroup_product(graph, a, b);
  case MS_OP_DIVIDE:
    return ms_graph_multiply(graph, a, ms_graph_unary(graph, MS_OP_RECIPROCAL, b));
  case MS_OP_RECIPROCAL:
    return first.op == op ? first.operands[0] : -1;
  case MS_OP_LOG10:
    return ms_graph_scale(graph, M_LOG10E, ms_graph_unary(graph, MS_OP_LOG, a));
  default:
    return -1;
  }
}

static int simplify_quotient(ms_graph *graph, int a, int b)
{
  const ms_node divisor = ms_graph_node(graph, b);
  int exponent;
  if (a == MS_NODE_ZERO)
    return a;
  if (a == MS_NODE_ONE)
    return ms_graph_unary(graph, MS_OP_RECIPROCAL, b);
  /* Only a power of two has an exact reciprocal. */
  if (divisor.op == MS_OP_NUMBER && isnormal(divisor.value) &&
      frexp(divisor.value, &exponent) == 0.5)
    return ms_graph_scale(graph, 1 / divisor.value, a);
  return -1;
}

/* A simpler node of equal value, or -1. */
static int simplify(ms_graph *graph, ms_op op, int a, int b, int c)
{
  const ms_node first = ms_graph_node(graph, a);
  switch (op) {
  case MS_OP_ADD:
    if (a == MS_NODE_ZERO)
      return b;
    return b == MS_NODE_ZERO ? a : -1;
  case MS_OP_SUBTRACT:
    if (a == MS_NODE_ZERO)
      return ms_graph_negate(graph, b);
    return b == MS_NODE_ZERO ? a : -1;
  case MS_OP_MULTIPLY:
    if (a == MS_NODE_ZERO || b == MS_NODE_ONE)
      return a;
    return b == MS_NODE_ZERO || a == MS_NODE_ONE ? b : -1;
  case MS_OP_DIVIDE:
    return simplify_quotient(graph, a, b);
  case MS_OP_POWER: {
    const ms_node exponent = ms_graph_node(graph, b);
    const bool whole = exponent.op == MS_OP_NUMBER && exponent.value == floor(exponent.value) &&
                       fabs(exponent.value) <= LARGEST_UNROLLED_POWER;
    return whole ? whole_power(graph, a, (int)exponent.value) : -1;
  }
  case MS_OP_NEGATE:
    return first.op == op ? first.operands[0] : -1;
  case MS_OP_GUARD:
    return first.op == MS_OP_NUMBER && isfinite(first.value) ? a : -1;
  case MS_OP_SELECT:
    if (first.op == MS_OP_NUMBER)
      return first.value != 0 ? b : c;
    return b == c ? b : -1;
  default:
    return -1;
  }
}

static bool has_pole_or_overflow(ms_op op)
{
  return op == MS_OP_DIVIDE || op == MS_OP_RECIPROCAL || op == MS_OP_POWER || op == MS_OP_EXP ||
         op == MS_OP_LOG || op == MS_OP_LOG10;
}

int ms_graph_build(ms_graph *graph, ms_op op, int a, int b, int c)
{
  ms_node node = {.op = op, .operands = {a, b, c}, .unbounded = has_pole_or_overflow(op)};
  double values[3] = {0};
  bool numbers = true;
  for (int i = 0; i < 3 && node.operands[i] >= 0; i++) {
    const ms_node operand = ms_graph_node(graph, node.operands[i]);
    numbers &= operand.op == MS_OP_NUMBER;
    node.varying |= operand.varying;
    node.unbounded |= operand.unbounded;
    node.depth = operand.depth < node.depth ? node.depth : operand.depth + 1;
    values[i] = operand.value;
  }
  graph->has_folded_quotient |=
      numbers && op == MS_OP_DIVIDE && values[0] / values[1] != values[0] * (1 / values[1]);
  if (numbers)
    return ms_graph_number(graph, ms_op_apply(op, values[0], values[1], values[2]));
  int simpler = simplify(graph, op, a, b, c);
  if (simpler < 0 && graph->may_regroup)
    simpler = regroup(graph, op, a, b);
  return simpler >= 0 ? simpler : intern(graph, node);
}

int ms_graph_build_as_written(ms_graph *graph, ms_op op, int a, int b, int c)
{
  const bool may_regroup = graph->may_regroup;
  graph->may_regroup = false;
  const int node = ms_graph_build(graph, op, a, b, c);
  graph->may_regroup = may_regroup;
  return node;
}

void ms_graph_mark_operands(const ms_graph *graph, bool *marks)
{
  for (int n = graph->nodes.count - 1; n >= 0; n--)
    for (int i = 0; marks[n] && i < 3; i++)
      if (graph->nodes.items[n].operands[i] >= 0)
        marks[graph->nodes.items[n].operands[i]] = true;
}

ms_status ms_graph_mark_needs(ms_pool *pool, const ms_graph *graph, int node, bool **marks)
{
  MS_NEW(pool, *marks, graph->nodes.count);
  (*marks)[node] = true;
  ms_graph_mark_operands(graph, *marks);
  return MS_OK;
}

ms_status ms_graph_check(const ms_graph *graph)
{
  if (graph->overgrown)
    return ms_fail(MS_ERROR_INPUT,
                   "the equations take over %d operations, or are nested over %d deep",
                   MS_GRAPH_LARGEST, MS_GRAPH_DEEPEST);
  return graph->exhausted ? ms_fail_memory() : MS_OK;
}

ms_status ms_graph_extract(ms_pool *pool, const ms_graph *graph, int node, ms_node **steps,
                           int *count)
{
  MS_SCRATCH(scratch);
  bool *needed;
  int *places;
  MS_TRY(ms_graph_mark_needs(&scratch, graph, node, &needed));
  MS_NEW(&scratch, places, graph->nodes.count);
  *count = 0;
  for (int n = 0; n <= node; n++)
    places[n] = needed[n] ? (*count)++ : -1;
  MS_NEW(pool, *steps, *count);
  for (int n = 0; n <= node; n++) {
    ms_node step = ms_graph_node(graph, n);
    for (int i = 0; needed[n] && i < 3; i++)
      step.operands[i] = step.operands[i] >= 0 ? places[step.operands[i]] : 0;
    if (needed[n])
      (*steps)[places[n]] = step;
  }
  return MS_OK;
}

double ms_steps_evaluate(int count, const ms_node *steps, const double *parameters,
                         const double *inputs, const double *states, double *work)
{
  const double *const leaves[] = {parameters, states, inputs}; /* in the order of ms_op */
  double last = work[0] = 0;
  for (int n = 0; n < count; n++) {
    const ms_node *step = &steps[n];
    const double a = work[step->operands[0]], b = work[step->operands[1]];
    if (step->op == MS_OP_MULTIPLY) /* the commonest two are spared a call */
      last = a * b;
    else if (step->op == MS_OP_ADD)
      last = a + b;
    else if (step->op == MS_OP_NUMBER)
      last = step->value;
    else if (step->op >= MS_OP_PARAMETER && step->op <= MS_OP_INPUT)
      last = leaves[step->op - MS_OP_PARAMETER][(int)step->value];
    else
      last = ms_op_apply(step->op, a, b, work[step->operands[2]]);
    work[n] = last;
  }
  return last;
}
