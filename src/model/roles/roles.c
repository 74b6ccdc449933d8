#include "model/roles/roles.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "base/units.h"

const char *ms_role_own_name(const ms_source_variable *variable)
{
  return strrchr(variable->name, '.') + 1;
}

static bool is_marked(const ms_source_variable *variable, const char *labels)
{
  const char *const marks[] = {variable->label, variable->binding, variable->term};
  for (int i = 0; i < MS_COUNT(marks); i++)
    if (marks[i] && ms_text_index(marks[i], labels) >= 0)
      return true;
  return false;
}

int ms_role_likelihood(const char *name, const char *names)
{
  const int rank = ms_text_index(name, names);
  for (int i = 0; i < rank; i++)
    names = strchr(names, ' ') + 1;
  return rank < 0 ? -1 : 2 * rank + !ms_text_starts_with(names, name);
}

void ms_role_guess(ms_source *source, const char *key, int variable)
{
  ms_text_append(source->guesses, sizeof source->guesses, "%s%s = %s", *source->guesses ? ", " : "",
                 key, variable < 0 ? "none" : source->variables.items[variable].name);
}

ms_status ms_role_find(ms_source *source, const ms_role_search *search, int *variable)
{
  const ms_source_variable *variables = source->variables.items;
  int best = -1, rival = -1;
  *variable = -1;
  if (search->hint)
    return ms_text_alike(search->hint, "none")
               ? MS_OK
               : ms_error_prefix(ms_source_look_up(source, search->hint, variable), "%s",
                                 search->key);
  for (int v = 0; v < source->variables.count; v++) {
    if (is_marked(&variables[v], search->labels)) {
      *variable = v;
      return MS_OK;
    }
    const int rank = search->allowed && !search->allowed[v]
                         ? -1
                         : ms_role_likelihood(ms_role_own_name(&variables[v]), search->names);
    if (rank < 0 || (best >= 0 && rank > best))
      continue;
    rival = rank == best ? *variable : -1;
    best = rank;
    *variable = v;
  }
  if (*variable >= 0)
    ms_role_guess(source, search->key, *variable);
  if (rival < 0)
    return MS_OK;
  return ms_fail(MS_ERROR_INPUT, "%s: both %s and %s could be meant; name one as %s", source->path,
                 variables[rival].name, variables[*variable].name, search->key);
}

ms_status ms_role_find_state_read(const ms_source *source, int variable, int *state)
{
  MS_SCRATCH(scratch);
  bool *read;
  MS_NEW(&scratch, read, source->variables.count);
  read[variable] = true;
  if (!source->variables.items[variable].is_state)
    MS_TRY(ms_source_mark(source, source->variables.items[variable].expression, false, read));
  *state = source->variables.count - 1;
  while (*state >= 0 && !(read[*state] && source->variables.items[*state].is_state))
    --*state;
  return MS_OK;
}

static bool has_namesake(const ms_source *source, const ms_source_variable *variable)
{
  for (int v = 0; v < source->variables.count; v++) {
    const ms_source_variable *other = &source->variables.items[v];
    if (other->is_state == variable->is_state &&
        ms_text_equal(ms_role_own_name(other), ms_role_own_name(variable)))
      return true;
  }
  return false;
}

bool ms_roles_are_one_model(const ms_source *membrane, const ms_source *tension)
{
  if (membrane->is_built_in)
    return false;
  for (int v = 0; v < tension->variables.count; v++) {
    const ms_source_variable *variable = &tension->variables.items[v];
    const bool is_clock = variable->expression == MS_NODE_ONE;
    const bool is_kept_state = variable->is_state && !variable->is_dropped && !is_clock;
    if ((is_kept_state || ms_text_equal(variable->label, "tension")) &&
        !has_namesake(membrane, variable))
      return false;
  }
  return true;
}

bool ms_role_has_unit(const ms_source_variable *variable, const char *unit)
{
  double factor;
  const ms_status status = variable->unit ? ms_unit_factor(variable->unit, unit, &factor) : MS_OK;
  ms_error_free(status);
  return variable->unit && !status;
}

bool ms_role_has_dimension(const ms_source_variable *variable)
{
  return variable->unit && !ms_role_has_unit(variable, "");
}

void ms_role_label(ms_source *source, int variable, const char *label)
{
  const int earlier = ms_source_find_label(source, label);
  if (earlier >= 0)
    source->variables.items[earlier].label = NULL;
  if (variable >= 0)
    source->variables.items[variable].label = label;
}

ms_status ms_role_replace(ms_source *source, int variable, int expression, int rate)
{
  ms_source_variable *own = &source->variables.items[variable];
  for (int i = 0; i < source->references.count; i++) {
    ms_source_reference *reference = &source->references.items[i];
    if (reference->variable != variable || !reference->is_rate)
      continue;
    if (rate < 0)
      return ms_source_fail(reference->place, "'%s' becomes an input, so its rate is not known",
                            own->name);
    reference->variable = rate;
    reference->is_rate = false;
  }
  own->is_state = false;
  own->initial_expression = -1;
  own->expression = expression;
  own->binding = NULL;
  return MS_OK;
}

/* Error control is absolute below the nominal size, which must suit a state of any scale. */
static double nominal_size(const ms_source_variable *state)
{
  const double size = fabs(state->initial);
  if (ms_role_has_dimension(state))
    return size > 1e-9 ? size : 1e-6;
  return strncasecmp(ms_role_own_name(state), "ca", 2) == 0 && size > 1e-9 ? size : 0.01;
}

ms_status ms_roles_start(ms_source *source, const char *key, const char *time_unit,
                         const ms_observer *observer)
{
  if (ms_source_find_binding(source, "time") < 0) {
    ms_source_variable added =
        ms_source_blank("myosplit.time", (ms_source_place){.path = source->path, .line = 1});
    added.binding = "time";
    added.expression = MS_NODE_ZERO;
    MS_TRY(ms_source_add(source, added));
  }
  ms_source_variable *time = &source->variables.items[ms_source_find_binding(source, "time")];
  if (!time_unit && ms_role_has_dimension(time))
    return MS_OK;
  if (!time_unit) {
    time_unit = source->likely_time_unit ? source->likely_time_unit : "ms";
    ms_notify(observer, "%s gives time no unit, so it is taken to be in %s. %s sets that unit.",
              source->path, time_unit, key);
  }
  time->unit_name = NULL;
  return ms_pool_print(source->pool, &time->unit, "%s", time_unit);
}

static void settle_time(ms_source *source, ms_source_variable *time, bool is_needed,
                        const ms_observer *observer)
{
  if (!is_needed || !ms_role_has_unit(time, "ms"))
    return;
  ms_notify(observer,
            "%s depends on time beyond the inputs that the case replaces. Its clock starts with "
            "any pre-pacing.",
            source->path);
  source->time_unit = time->unit;
  time->binding = NULL;
  time->is_state = true;
  time->expression = MS_NODE_ONE;
  time->initial = 0;
  time->nominal = 1;
}

/* Myokit leaves a variable its own value where nothing answers its binding. The current from other
 * cells is harmless, since tissue adds its own to the voltage's rate. */
static void settle_binding(ms_source_variable *variable, bool is_needed,
                           const ms_observer *observer)
{
  if (!variable->binding ||
      ms_text_index(variable->binding, "time stimulus own_stimulus calcium stretch stretch_rate "
                                       "strain_smoothing troponin_unbinding") >= 0)
    return;
  if (is_needed && !ms_text_equal(variable->binding, "diffusion_current"))
    ms_notify(observer,
              "'%s' is bound to '%s', which no case supplies. It keeps the value that "
              "the file gives it.",
              variable->name, variable->binding);
  variable->binding = NULL;
}

static void report_dropped_states(const ms_source *source, const ms_observer *observer)
{
  enum { MOST_NAMED = 6 };
  char names[500] = "";
  int count = 0;
  for (int v = 0; v < source->variables.count; v++)
    if (source->variables.items[v].is_dropped && count++ < MOST_NAMED)
      ms_text_append(names, sizeof names, "%s%s", *names ? ", " : "",
                     source->variables.items[v].name);
  if (count > MOST_NAMED)
    ms_text_append(names, sizeof names, " and %d more", count - MOST_NAMED);
  if (count > 0)
    ms_notify(observer,
              "The tension of %s does not depend on these states, so they are not "
              "computed: %s.",
              source->path, names);
}

ms_status ms_roles_finish(ms_source *source, const bool *needed, const ms_observer *observer)
{
  for (int v = 0; v < source->variables.count; v++) {
    ms_source_variable *variable = &source->variables.items[v];
    if (ms_text_equal(variable->binding, "time"))
      settle_time(source, variable, needed[v], observer);
    settle_binding(variable, needed[v], observer);
    if (variable->is_state && isnan(variable->nominal))
      variable->nominal = nominal_size(variable);
    variable->is_dropped = variable->is_state && !needed[v];
  }
  if (*source->guesses)
    ms_notify(observer,
              "%s does not mark these roles, so they were guessed: %s. Set them in the "
              "case to confirm or to change them.",
              source->path, source->guesses);
  report_dropped_states(source, observer);
  return ms_source_link(source);
}
