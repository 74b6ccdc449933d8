/* Removable singularities of the form (V - V0) / (exp(k (V - V0)) - 1), and x / |x|. */
#ifndef MS_MODEL_SINGULAR_H
#define MS_MODEL_SINGULAR_H

#include "model/compiled.h"
#include "model/graph.h"

/* Replaces the product at `*node`, if it has such a pair of factors, by one that is smooth there.
 * `voltage` is the leaf V, or -1; `parameters` give values to the graph's parameter leaves. */
ms_status ms_graph_remove_singularity(ms_graph *graph, int voltage,
                                      const ms_model_parameter *parameters, int *node);

#endif
