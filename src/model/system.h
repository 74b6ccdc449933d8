/* A membrane model, a tension model or both, joined by role into one system of equations. */
#ifndef MS_MODEL_SYSTEM_H
#define MS_MODEL_SYSTEM_H

#include <stdio.h>

#include "model/compiled.h"
#include "model/source.h"

/* How a tension model acts on the membrane's calcium. */
typedef enum {
  MS_FEEDBACK_NONE,      /* each keeps its own troponin */
  MS_FEEDBACK_FLUX,      /* the tension model's troponin replaces the membrane's */
  MS_FEEDBACK_UNBINDING, /* it uses the membrane's troponin, and scales the unbinding from that */
  MS_FEEDBACK_KINDS
} ms_feedback;

typedef struct {
  const ms_source *membrane, *tension_model; /* either may be NULL */
  ms_feedback feedback;
  ms_graph *graph;
  MS_LIST(ms_model_state) states; /* here an initial constant is a node */
  MS_LIST(ms_model_parameter) parameters;
  MS_LIST(ms_model_variant) variants;
  int tension_state_count, tension_parameter_count;
  int *rates;                         /* a node per state */
  int voltage, calcium, occupancy;    /* state indices, or -1 */
  int strain;                         /* the active strain's state index, or -1 */
  int slack_length, reference, phase; /* parameter indices, or -1 */
  double reference_unit;              /* kPa */
  int tension;                        /* the tension's node, or -1 */
  bool is_stress;
  struct ms_part *parts;
  int depth; /* of the translation under way */
} ms_system;

ms_status ms_system_compose(ms_pool *pool, const ms_source *membrane, const ms_source *tension,
                            ms_system **result);

/* The node for a variable's value, in the unit of its file. */
ms_status ms_system_find_variable(ms_system *system, const char *name, const char **full_name,
                                  int *node);

/* Refuses what no update can treat: a rate that is not linear in the stretch rate, and a tension
 * that reads it other than through states. */
ms_status ms_system_check_stretch_rate(const ms_system *system);
/* Refuses a membrane whose rates are not finite at the start, and names the equation at fault. */
ms_status ms_system_check_start(const ms_system *system, const double *parameters,
                                const double *initial);
/* Whether the stretch or its rate reaches the membrane's calcium, through any states. */
ms_status ms_system_calcium_feels_stretch(const ms_system *system, bool *result);

/* Writes C source that defines the ms_model `symbol`; see compiled.h. */
ms_status ms_system_emit(const ms_system *system, const char *symbol, FILE *file);

#endif
