/* Expressions as a graph of shared nodes. A node is an index, and its operands precede it. Equal
 * expressions get the same index, which removes common subexpressions as they are built. */
#ifndef MS_MODEL_GRAPH_H
#define MS_MODEL_GRAPH_H

#include "base/pool.h"

/* In place of a node, while definitions are followed. */
enum { MS_UNSEEN = -1, MS_IN_PROGRESS = -2 };

typedef enum {
  MS_OP_NUMBER,
  MS_OP_NAME, /* a reference in a model's text, not yet replaced by its definition */
  MS_OP_PARAMETER,
  MS_OP_STATE,
  MS_OP_INPUT,
  MS_OP_ADD,
  MS_OP_SUBTRACT,
  MS_OP_MULTIPLY,
  MS_OP_DIVIDE,
  MS_OP_POWER,
  MS_OP_NEGATE,
  MS_OP_RECIPROCAL,
  MS_OP_GUARD, /* the first operand, a slope; or 0 if that is not finite, and the second one is */
  MS_OP_EXP,
  MS_OP_LOG,
  MS_OP_LOG10,
  MS_OP_SQRT,
  MS_OP_ABS,
  MS_OP_TANH,
  MS_OP_SIN,
  MS_OP_COS,
  MS_OP_FLOOR,
  MS_OP_ATAN,
  MS_OP_GROWTH,     /* (exp(z) - 1) / z; only in the exponential methods' stages */
  MS_OP_DERIVATIVE, /* of one operand by the other; only in a formula's text */
  MS_OP_SELECT,
  MS_OP_LESS, /* conditions from here on */
  MS_OP_LESS_EQUAL,
  MS_OP_EQUAL,
  MS_OP_AND,
  MS_OP_OR,
  MS_OP_NOT
} ms_op;

typedef struct {
  ms_op op;
  int operands[3]; /* -1 where there is none */
  double value;    /* of a number; the index of any other leaf */
  bool varying;    /* depends on a state or an input */
  bool unbounded;  /* may be infinite, though its leaves are of ordinary size */
  int depth, next_in_bucket;
} ms_node;

enum { MS_NODE_ZERO, MS_NODE_ONE };
/* The limits keep recursion on the stack, and a file of nested functions from filling memory. */
enum { MS_GRAPH_BUCKETS = 16384, MS_GRAPH_LARGEST = 500000, MS_GRAPH_DEEPEST = 4000 };

typedef struct {
  ms_pool *pool;
  MS_LIST(ms_node) nodes;
  int buckets[MS_GRAPH_BUCKETS];
  /* Whether builders may change the rounding for speed: a quotient becomes a product with a
   * reciprocal, which others share, and constant factors join. */
  bool may_regroup;
  bool has_folded_quotient;  /* a quotient of numbers that a reciprocal would round otherwise */
  bool exhausted, overgrown; /* memory or a limit ran out, and builders have returned zero since */
} ms_graph;

ms_status ms_graph_create(ms_pool *pool, ms_graph **result);
ms_node ms_graph_node(const ms_graph *graph, int node);
/* An error if any builder failed. */
ms_status ms_graph_check(const ms_graph *graph);
/* The nodes that one needs, in order and ending with it. Operands are earlier steps, or 0. */
ms_status ms_graph_extract(ms_pool *pool, const ms_graph *graph, int node, ms_node **steps,
                           int *count);
/* The value of the last such step. `work` has room for a value for each step. */
double ms_steps_evaluate(int count, const ms_node *steps, const double *parameters,
                         const double *inputs, const double *states, double *work);

/* The builders fold numbers and drop neutral elements. */
int ms_graph_number(ms_graph *graph, double value);
int ms_graph_leaf(ms_graph *graph, ms_op op, int index);
int ms_graph_build(ms_graph *graph, ms_op op, int a, int b, int c);
/* Like ms_graph_build, but it never regroups, so the node rounds as its text would. */
int ms_graph_build_as_written(ms_graph *graph, ms_op op, int a, int b, int c);
#define ms_graph_unary(graph, op, a) ms_graph_build(graph, op, a, -1, -1)
#define ms_graph_binary(graph, op, a, b) ms_graph_build(graph, op, a, b, -1)
#define ms_graph_select(graph, condition, yes, no)                                                 \
  ms_graph_build(graph, MS_OP_SELECT, condition, yes, no)
#define ms_graph_negate(graph, a) ms_graph_unary(graph, MS_OP_NEGATE, a)
#define ms_graph_add(graph, a, b) ms_graph_binary(graph, MS_OP_ADD, a, b)
#define ms_graph_subtract(graph, a, b) ms_graph_binary(graph, MS_OP_SUBTRACT, a, b)
#define ms_graph_multiply(graph, a, b) ms_graph_binary(graph, MS_OP_MULTIPLY, a, b)
#define ms_graph_divide(graph, a, b) ms_graph_binary(graph, MS_OP_DIVIDE, a, b)
#define ms_graph_less(graph, a, b) ms_graph_binary(graph, MS_OP_LESS, a, b)

static inline int ms_graph_scale(ms_graph *graph, double factor, int a)
{
  return ms_graph_multiply(graph, ms_graph_number(graph, factor), a);
}

/* Extends the marks, one per node, to all that the marked nodes depend on. */
void ms_graph_mark_operands(const ms_graph *graph, bool *marks);
/* Marks one node and all that it depends on, in a new array. */
ms_status ms_graph_mark_needs(ms_pool *pool, const ms_graph *graph, int node, bool **marks);
/* The value of one operation on numbers; conditions are 0 or 1. */
double ms_op_apply(ms_op op, double a, double b, double c);

/* A copy of the node in which parameter i is `arguments[i]`. */
ms_status ms_graph_substitute(ms_graph *graph, int node, const int *arguments, int *result);

/* A copy with one leaf replaced. */
ms_status ms_graph_replace(ms_graph *graph, int node, int leaf, int value, int *result);

#endif
