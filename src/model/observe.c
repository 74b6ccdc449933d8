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
  return ms_steps_evaluate(observable->count, observable->steps, parameters, inputs, states, work);
}
