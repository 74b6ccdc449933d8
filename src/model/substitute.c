/* Copies of an expression with other leaves. */
#include <string.h>

#include "model/graph.h"

typedef struct {
  ms_graph *graph;
  const int *arguments; /* for the parameters; if NULL, `leaf` becomes `value` */
  int leaf, value;
  int *copies;
} substitution;

static int substitute(const substitution *s, int index)
{
  ms_node node = ms_graph_node(s->graph, index);
  if (index == s->leaf)
    return s->value;
  if (node.operands[0] < 0)
    return s->arguments && node.op == MS_OP_PARAMETER ? s->arguments[(int)node.value] : index;
  if (s->copies[index] >= 0)
    return s->copies[index];
  bool is_changed = false;
  for (int i = 0; i < 3 && node.operands[i] >= 0; i++) {
    const int copy = substitute(s, node.operands[i]);
    is_changed |= copy != node.operands[i];
    node.operands[i] = copy;
  }
  if (!is_changed) /* building it again could regroup it */
    return s->copies[index] = index;
  return s->copies[index] = ms_graph_build(s->graph, node.op, node.operands[0], node.operands[1],
                                           node.operands[2]);
}

static ms_status copy_with(substitution s, int node, int *result)
{
  MS_SCRATCH(scratch);
  MS_NEW(&scratch, s.copies, node + 1);
  memset(s.copies, -1, (size_t)(node + 1) * sizeof *s.copies);
  *result = substitute(&s, node);
  return MS_OK;
}

ms_status ms_graph_substitute(ms_graph *graph, int node, const int *arguments, int *result)
{
  return copy_with((substitution){graph, arguments, -1, -1, NULL}, node, result);
}

ms_status ms_graph_replace(ms_graph *graph, int node, int leaf, int value, int *result)
{
  return copy_with((substitution){graph, NULL, leaf, value, NULL}, node, result);
}
