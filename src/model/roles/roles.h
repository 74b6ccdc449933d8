/* Gives a model from another tool the labels and bindings by which models meet. Each role is the
 * variable that the case names, or else the annotated one, or else one that the structure shows. */
#ifndef MS_MODEL_ROLES_ROLES_H
#define MS_MODEL_ROLES_ROLES_H

#include "base/notice.h"
#include "model/source.h"

/* Names of variables, "none", or NULL. */
typedef struct {
  const char *voltage, *stimulus, *calcium;
  const char *tension, *reference, *stretch, *stretch_rate;
  bool has_scale;
  double scale[2]; /* the voltage in mV at 0 and at 1 */
} ms_role_hints;

ms_status ms_roles_of_membrane(ms_source *source, const ms_role_hints *hints,
                               const ms_observer *observer);
ms_status ms_roles_of_tension(ms_source *source, const ms_role_hints *hints,
                              const ms_observer *observer);

/* The rest is shared by those two. */

typedef struct {
  const char *key, *hint;
  const char *labels;  /* labels, bindings and terms that mark it, with spaces between */
  const char *names;   /* usual ones, the likeliest first */
  const bool *allowed; /* by variable: which may be taken for their names; NULL for all */
} ms_role_search;

/* -1 if there is none. Two variables of the likeliest name are an error. */
ms_status ms_role_find(const ms_source *source, const ms_role_search *search, int *variable);
/* The name after its last dot. */
const char *ms_role_own_name(const ms_source_variable *variable);
bool ms_role_has_unit(const ms_source_variable *variable, const char *unit);
/* A stated unit other than 1. */
bool ms_role_has_dimension(const ms_source_variable *variable);
/* No other variable keeps that label. */
void ms_role_label(const ms_source *source, int variable, const char *label);
/* Makes the variable an input, whatever it was. References to its rate become `rate`, unless -1. */
ms_status ms_role_replace(ms_source *source, int variable, int expression, int rate);
/* Settles the unit of time, makes time a state if it is still needed, drops the states that are
 * not, and sets nominal sizes. */
ms_status ms_roles_finish(ms_source *source, const bool *needed, const ms_observer *observer);

#endif
