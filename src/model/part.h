/* One source on its way into a system. */
#ifndef MS_MODEL_PART_H
#define MS_MODEL_PART_H

#include "model/system.h"

typedef struct ms_part {
  const ms_source *source;
  ms_system *system;
  struct ms_part *flux_donor;      /* the tension model whose troponin replaces this one's */
  struct ms_part *unbinding_donor; /* the tension model that scales this one's unbinding */
  int borrowed_state;      /* the tension model's troponin, where the membrane's stands in */
  int flux, dropped_state; /* variable indices, or -1 */
  double time_scale;       /* the model's time units in one ms */
  int *values, *states;    /* for each variable: its leaf, and its state's index */
  double *scales; /* for each state variable: the factor from its own unit to the stored one */
  int *nodes;     /* for each of the source's nodes: the system's */
  bool *is_exact; /* for each of the source's nodes: whether it must be computed as written */
} ms_part;

/* A role without a stated unit is taken to be in ours. */
ms_status ms_role_factor(const ms_source_variable *variable, const char *unit, double *factor);
/* The system's node for one of the source's, for a variable's right side, and for its value. */
ms_status ms_part_node(ms_part *p, int node, int *result);
ms_status ms_part_side(ms_part *p, int variable, int *result);
ms_status ms_part_value(ms_part *p, int variable, ms_source_place place, int *result);

#endif
