/* A membrane model, a tension model or both, joined by role into one system of equations. */
#ifndef MS_MODEL_SYSTEM_H
#define MS_MODEL_SYSTEM_H

#include <stdio.h>

#include "model/compiled.h"
#include "model/source.h"

typedef struct {
  const ms_source *membrane, *tension_model; /* either may be NULL */
  ms_graph *graph;
  MS_LIST(ms_model_state) states;
  MS_LIST(ms_model_parameter) parameters;
  MS_LIST(ms_model_variant) variants;
  int tension_state_count, tension_parameter_count;
  int *rates;                      /* a node per state */
  int voltage, calcium, occupancy; /* state indices, or -1 */
  int slack_length;                /* parameter index, or -1 */
  int tension;                     /* node, or -1 */
} ms_system;

ms_status ms_system_compose(ms_pool *pool, const ms_source *membrane, const ms_source *tension,
                            ms_system **result);

/* Writes C source that defines the ms_model `symbol`; see compiled.h. */
ms_status ms_system_emit(const ms_system *system, const char *symbol, FILE *file);

#endif
