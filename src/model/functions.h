/* The functions that model files may use, made of the graph's few operations. */
#ifndef MS_MODEL_FUNCTIONS_H
#define MS_MODEL_FUNCTIONS_H

#include "base/text.h"
#include "model/graph.h"

/* A function of one number, by its name in C: log, ceil, asinh. Also sec, acot and their like.
 * Returns -1 for an unknown name. */
int ms_graph_function(ms_graph *graph, const char *name, int a);
void ms_functions_offer(ms_suggestion *suggestion);

/* The whole part of a / b, rounded down or else towards zero; and what that leaves of a. */
int ms_graph_quotient(ms_graph *graph, int a, int b, bool downwards);
int ms_graph_remainder(ms_graph *graph, int a, int b, bool downwards);

#endif
