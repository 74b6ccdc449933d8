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
  const char *time_unit; /* or NULL */
  bool has_scale;
  double scale[2]; /* the voltage in mV at 0 and at 1 */
} ms_role_hints;

ms_status ms_roles_of_membrane(ms_source *source, const ms_role_hints *hints,
                               const ms_observer *observer);
ms_status ms_roles_of_tension(ms_source *source, const ms_role_hints *hints,
                              const ms_observer *observer);

/* Whether the membrane holds the tension model's states and its tension, by their names. */
bool ms_roles_are_one_model(const ms_source *membrane, const ms_source *tension);

/* What follows is shared by the searches for a membrane's roles and for a tension model's. */

typedef struct {
  const char *key, *hint;
  const char *labels;  /* labels, bindings and terms that mark it, with spaces between */
  const char *names;   /* usual ones, the likeliest first */
  const bool *allowed; /* by variable: which may be taken for their names; NULL for all */
} ms_role_search;

/* Finds a role's variable, or -1. Two variables of the likeliest name are an error. One that is
 * found by its name counts as a guess. */
ms_status ms_role_find(ms_source *source, const ms_role_search *search, int *variable);
/* The rank of a name among the usual ones, or -1. Letter case decides between equals. */
int ms_role_likelihood(const char *name, const char *names);
/* Keeps a guess for the note that ms_roles_finish gives. `variable` is -1 for none. */
void ms_role_guess(ms_source *source, const char *key, int variable);
/* A state that the variable is, or reads at first hand or through others; or -1. */
ms_status ms_role_find_state_read(const ms_source *source, int variable, int *state);
/* Says so if a membrane model has myofilaments of its own, which the case's motion cannot reach. */
ms_status ms_role_report_contraction(const ms_source *source, const ms_observer *observer);
/* The name after its last dot. */
const char *ms_role_own_name(const ms_source_variable *variable);
bool ms_role_has_unit(const ms_source_variable *variable, const char *unit);
/* Whether the variable has a stated unit other than 1. */
bool ms_role_has_dimension(const ms_source_variable *variable);
/* Gives the variable this label, and takes it from any other. */
void ms_role_label(ms_source *source, int variable, const char *label);
/* Makes the variable an input, whatever it was. References to its rate become `rate`, unless -1. */
ms_status ms_role_replace(ms_source *source, int variable, int expression, int rate);
/* Gives the source a time with a unit. `key` is the one that could name that unit. */
ms_status ms_roles_start(ms_source *source, const char *key, const char *time_unit,
                         const ms_observer *observer);
/* Makes time a state if it is still needed, drops the states that are not, sets nominal sizes, and
 * says what was guessed. */
ms_status ms_roles_finish(ms_source *source, const bool *needed, const ms_observer *observer);

#endif
