/* The functions of Gotran's files, which have SymPy's names. */
#ifndef MS_MODEL_ODE_FUNCTIONS_H
#define MS_MODEL_ODE_FUNCTIONS_H

#include "model/source.h"

/* Builds a function that only Gotran has; for any other name the result is -1. Arguments and
 * results are numbers, with 1 and 0 for conditions. */
ms_status ms_ode_function(ms_graph *graph, const char *name, int count, const int *arguments,
                          ms_source_place place, int *result);
/* The name that model/functions.h has for any other function. */
const char *ms_ode_plain_name(const char *name);

#endif
