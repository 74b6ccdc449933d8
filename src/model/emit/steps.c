#include "model/emit/steps.h"

#include "model/derive.h"

/* Whether a node reads more than the voltage and the step, and whether it holds a costly function.
 */
enum { ON_OTHERS = 1, IS_COSTLY = 2 };

static ms_status classify(ms_pool *pool, const ms_system *system, unsigned char **kinds)
{
  const ms_graph *graph = system->graph;
  MS_NEW(pool, *kinds, graph->nodes.count);
  for (int n = 0; n < graph->nodes.count; n++) {
    const ms_node node = graph->nodes.items[n];
    if (node.op == MS_OP_STATE || node.op == MS_OP_INPUT)
      (*kinds)[n] = (int)node.value == (node.op == MS_OP_STATE ? system->voltage : MS_INPUT_STEP)
                        ? 0
                        : ON_OTHERS;
    for (int i = 0; i < 3 && node.operands[i] >= 0; i++)
      (*kinds)[n] |= (*kinds)[node.operands[i]];
    const bool is_function =
        node.op == MS_OP_POWER || (node.op >= MS_OP_EXP && node.op < MS_OP_SELECT &&
                                   node.op != MS_OP_ABS && node.op != MS_OP_FLOOR);
    if (node.varying && is_function)
      (*kinds)[n] |= IS_COSTLY;
  }
  return MS_OK;
}

/* A column is a costly function of the voltage and the step, and is no part of a larger one. */
ms_status ms_emit_split(const ms_system *system, ms_writer *writer, const char *name, int count,
                        const int *nodes, int *column_count)
{
  MS_SCRATCH(scratch);
  const ms_graph *graph = system->graph;
  MS_LIST(int) columns = {0};
  unsigned char *kinds;
  bool *needed;
  int *places;
  const char *first, *second;
  MS_TRY(classify(&scratch, system, &kinds));
  MS_NEW(&scratch, needed, graph->nodes.count);
  MS_NEW(&scratch, places, graph->nodes.count);
  for (int i = 0; i < count; i++)
    needed[nodes[i]] = true;
  for (int n = graph->nodes.count - 1; n >= 0; n--) {
    const ms_node node = graph->nodes.items[n];
    if (needed[n] && kinds[n] == IS_COSTLY && node.op < MS_OP_LESS) {
      places[n] = MS_INPUT_COLUMNS + columns.count;
      MS_APPEND(&scratch, columns, n);
    }
    for (int i = 0; needed[n] && !places[n] && i < 3 && node.operands[i] >= 0; i++)
      needed[node.operands[i]] = true;
  }
  *column_count = columns.count;
  MS_TRY(ms_pool_print(&scratch, &first, "%s_columns", name));
  MS_TRY(ms_pool_print(&scratch, &second, "%s_rest", name));
  MS_TRY(ms_writer_function(writer, first, columns.count, columns.items));
  writer->inputs = places;
  const ms_status status = ms_writer_function(writer, second, count, nodes);
  writer->inputs = NULL;
  return status;
}

/* A rate that switches with its own state has no curvature, and yet is not linear. */
static ms_status switches_with(const ms_graph *graph, int rate, int leaf, bool *result)
{
  MS_SCRATCH(scratch);
  bool *is_needed, *reads;
  MS_TRY(ms_graph_mark_needs(&scratch, graph, rate, &is_needed));
  MS_NEW(&scratch, reads, graph->nodes.count);
  reads[leaf] = true;
  *result = false;
  for (int n = leaf + 1; n <= rate; n++) {
    const ms_node node = ms_graph_node(graph, n);
    for (int i = 0; i < 3 && node.operands[i] >= 0; i++)
      reads[n] |= reads[node.operands[i]];
    *result |= is_needed[n] && reads[n] &&
               (node.op >= MS_OP_LESS || node.op == MS_OP_FLOOR || node.op == MS_OP_ABS);
  }
  return MS_OK;
}

/* A gate's rate is linear in it, and reads no other state but the voltage. */
static ms_status is_gate(const ms_system *system, const ms_lu_pattern *pattern, int state,
                         int slope, bool *result)
{
  const int leaf = ms_graph_leaf(system->graph, MS_OP_STATE, state);
  int curvature;
  bool switches;
  MS_TRY(ms_graph_derive(system->graph, MS_DERIVE_EXACT, leaf, 1, &slope, &curvature));
  MS_TRY(switches_with(system->graph, system->rates[state], leaf, &switches));
  *result = curvature == MS_NODE_ZERO && !switches && state != system->voltage;
  for (int k = 0; k < pattern->count; k++)
    *result &= pattern->rows[k] != state || pattern->columns[k] == state ||
               pattern->columns[k] == system->voltage;
  return MS_OK;
}

/* Each state follows y' = f + a (y - y0), where a is the slope of f in that state at y0. So a step
 * h from y adds (f + a (y - y0)) (exp(a h) - 1) / a. Rush-Larsen has a = 0 for all but the gates.
 */
ms_status ms_stage_nodes(const ms_system *system, const ms_lu_pattern *pattern, bool is_general,
                         int *nodes)
{
  ms_graph *graph = system->graph;
  const int n = system->states.count, h = ms_graph_leaf(graph, MS_OP_INPUT, MS_INPUT_STEP);
  for (int i = 0; i < n; i++) {
    const int at = ms_graph_leaf(graph, MS_OP_STATE, i),
              from = is_general ? ms_graph_leaf(graph, MS_OP_STATE, n + i) : at;
    int slope, intercept, change;
    bool gate;
    MS_TRY(ms_graph_derive(graph, MS_DERIVE_EXACT, at, 1, &system->rates[i], &slope));
    MS_TRY(is_gate(system, pattern, i, slope, &gate));
    /* Exponential steps would make a Markov chain or a buffer lose mass, to the first order. */
    slope = gate || is_general ? slope : MS_NODE_ZERO;
    const int reach = ms_graph_multiply(
        graph, h, ms_graph_unary(graph, MS_OP_GROWTH, ms_graph_multiply(graph, h, slope)));
    if (gate) {
      MS_TRY(ms_graph_replace(graph, system->rates[i], at, MS_NODE_ZERO, &intercept));
      change = ms_graph_add(graph, ms_graph_multiply(graph, intercept, reach),
                            ms_graph_multiply(graph, ms_graph_multiply(graph, slope, reach), from));
    } else {
      const int back = ms_graph_multiply(graph, slope, ms_graph_subtract(graph, from, at));
      change = ms_graph_multiply(graph, ms_graph_add(graph, system->rates[i], back), reach);
    }
    nodes[i] = ms_graph_add(graph, from, change);
  }
  return MS_OK;
}
