#include "model/observe.h"

ms_status ms_observable_create(ms_pool *pool, ms_system *system, const char *name,
                               ms_observable *observable)
{
  int node;
  MS_TRY(ms_system_find_variable(system, name, &observable->name, &node));
  return ms_graph_extract(pool, system->graph, node, &observable->steps, &observable->count);
}

double ms_observable_value(const ms_observable *observable, const double *parameters,
                           const double *inputs, const double *states, double *work)
{
  for (int i = 0; i < observable->count; i++) {
    const ms_node *step = &observable->steps[i];
    const int *at = step->operands, leaf = step->op == MS_OP_NUMBER ? 0 : (int)step->value;
    work[i] = step->op == MS_OP_NUMBER      ? step->value
              : step->op == MS_OP_PARAMETER ? parameters[leaf]
              : step->op == MS_OP_INPUT     ? inputs[leaf]
              : step->op == MS_OP_STATE
                  ? states[leaf]
                  : ms_op_apply(step->op, work[at[0]], work[at[1]], work[at[2]]);
  }
  return work[observable->count - 1];
}
