/* The inputs and the output of a tension model. What only served its own length control, such as a
 * spring or a mass, is dropped. */
#include <limits.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "base/units.h"
#include "model/roles/roles.h"

static const char stretch_names[] =
    "lambda lmbda stretch ExtensionRatio extension_ratio lam SL sarcomere_length";

static const char tension_names[] =
    "tension active_tension Ta T_a T_active active F_active active_force T force";

static const double strongest_muscle = 5000; /* kPa, with room to spare */

typedef struct {
  ms_source *source;
  const ms_role_hints *hints;
  const ms_observer *observer;
  bool *read;       /* by variable: whether the tension depends on it */
  bool *candidates; /* by variable: whether it may have the role that is being sought */
  int tension;
  bool is_labelled; /* the file itself labels the tension */
} search;

static ms_source_variable *at(const search *s, int variable)
{
  return &s->source->variables.items[variable];
}

static ms_status mark_needs(const search *s)
{
  const int flux = ms_source_find_label(s->source, "troponin_flux");
  memset(s->read, 0, (size_t)s->source->variables.count);
  s->read[s->tension] = true;
  if (flux >= 0)
    MS_TRY(ms_source_mark(s->source, at(s, flux)->expression, false, s->read));
  return ms_source_mark(s->source, at(s, s->tension)->expression, true, s->read);
}

static ms_status find_tension(search *s)
{
  const ms_role_search role = {"tension.variable", s->hints->tension, "tension active_tension",
                               tension_names, s->candidates};
  for (int v = 0; v < s->source->variables.count; v++)
    s->candidates[v] =
        at(s, v)->expression >= 0 && ms_graph_node(s->source->graph, at(s, v)->expression).varying;
  MS_TRY(ms_role_find(s->source, &role, &s->tension));
  if (s->tension < 0)
    return ms_fail(MS_ERROR_INPUT,
                   "%s: no variable looks like an active tension; name one as tension.variable",
                   s->source->path);
  s->is_labelled = ms_text_equal(at(s, s->tension)->label, "tension");
  ms_role_label(s->source, s->tension, "tension");
  return mark_needs(s);
}

/* Published files have mistaken N/mm^2 for mN/mm^2. */
static ms_status check_reference(const search *s, ms_source_variable *reference)
{
  const double number = ms_graph_node(s->source->graph, reference->expression).value;
  double factor;
  MS_TRY(ms_unit_factor(reference->unit, "kPa", &factor));
  if (factor * number <= strongest_muscle || number > strongest_muscle ||
      !ms_text_equal(reference->unit, at(s, s->tension)->unit))
    return MS_OK;
  ms_notify(s->observer,
            "By its unit '%s' is %g kPa, which no muscle reaches. It is taken to be %g kPa; "
            "tension.t_ref sets another value.",
            reference->name, factor * number, number);
  reference->unit = at(s, s->tension)->unit = "kPa";
  reference->unit_name = at(s, s->tension)->unit_name = NULL;
  return MS_OK;
}

/* A tension without a unit is still in kPa if a reference tension multiplies it. */
static ms_status find_reference(const search *s)
{
  const ms_role_search role = {"tension.reference", s->hints->reference, "reference_tension",
                               "T_ref Tref T_max Tmax kxb kTa", s->candidates};
  ms_source_variable *tension = at(s, s->tension);
  int found;
  for (int v = 0; v < s->source->variables.count; v++)
    s->candidates[v] = s->read[v] && !at(s, v)->is_state && at(s, v)->expression >= 0 &&
                       ms_graph_node(s->source->graph, at(s, v)->expression).op == MS_OP_NUMBER;
  const bool is_stress = ms_role_has_unit(tension, "kPa");
  if (tension->unit_name && !is_stress && !role.hint && strcasestr(tension->unit_name, "norm"))
    return MS_OK;
  MS_TRY(ms_role_find(s->source, &role, &found));
  if (found >= 0 && !s->candidates[found])
    return ms_source_fail(at(s, found)->place, "'%s' is no parameter of the tension",
                          at(s, found)->name);
  if (found < 0 && !is_stress && ms_role_has_dimension(tension))
    return ms_source_fail(tension->place, "the tension's unit, %s, is neither a stress nor 1",
                          tension->unit_name ? tension->unit_name : tension->unit);
  if (found < 0 && !tension->unit && !s->is_labelled)
    ms_notify(s->observer,
              "'%s' has no unit, so it is taken to be a fraction of tension.t_ref. If it "
              "is a stress, give it a unit, or name its Tref as tension.reference.",
              tension->name);
  if (found < 0)
    return MS_OK;
  if (!is_stress && !ms_role_has_unit(at(s, found), "kPa"))
    ms_notify(s->observer, "'%s' has no unit of stress, so it is taken to be in kPa.",
              tension->name);
  if (!is_stress)
    tension->unit = ms_role_has_unit(at(s, found), "kPa") ? at(s, found)->unit : "kPa";
  if (!ms_role_has_unit(at(s, found), "kPa"))
    at(s, found)->unit = tension->unit;
  ms_role_label(s->source, found, "reference_tension");
  return check_reference(s, at(s, found));
}

static ms_status bind_calcium(const search *s)
{
  const ms_role_search role = {"tension.calcium", s->hints->calcium,
                               "calcium cytosolic_calcium_concentration",
                               "Cai Ca_i Ca_in Ca_cyt Ca calcium", s->read};
  int found;
  MS_TRY(ms_role_find(s->source, &role, &found));
  if (found < 0)
    return ms_fail(
        MS_ERROR_INPUT,
        "%s: '%s' depends on nothing that looks like calcium; name it as tension.calcium",
        s->source->path, at(s, s->tension)->name);
  if (!ms_role_has_dimension(at(s, found)) && !ms_text_equal(at(s, found)->binding, "calcium")) {
    double rest = at(s, found)->initial;
    if (!at(s, found)->is_state && at(s, found)->expression >= 0)
      MS_TRY(ms_source_evaluate(s->source, at(s, found)->expression, -1, 0, &rest));
    at(s, found)->unit = rest > 0 && rest < 5e-3 ? "mM" : "uM";
    ms_notify(s->observer, "'%s' has no unit, so it is taken to be in %s.", at(s, found)->name,
              at(s, found)->unit);
  }
  MS_TRY(ms_role_replace(s->source, found, MS_NODE_ZERO, -1));
  at(s, found)->binding = "calcium";
  return mark_needs(s);
}

/* Where one candidate is another's clamped copy, the input is the other. */
static ms_status find_stretch(const search *s, int *found)
{
  MS_SCRATCH(scratch);
  const int count = s->source->variables.count;
  const ms_role_search role = {"tension.stretch", s->hints->stretch, "stretch", stretch_names,
                               s->candidates};
  bool *inputs;
  MS_NEW(&scratch, inputs, count);
  for (int v = 0; v < count; v++) {
    s->candidates[v] = s->read[v] && ms_text_index(ms_role_own_name(at(s, v)), stretch_names) >= 0;
    if (!s->candidates[v] || at(s, v)->is_state)
      continue;
    memset(inputs, 0, (size_t)count);
    MS_TRY(ms_source_mark(s->source, at(s, v)->expression, false, inputs));
    for (int other = 0; other < count; other++)
      s->candidates[v] &=
          !inputs[other] || ms_text_index(ms_role_own_name(at(s, other)), stretch_names) < 0;
  }
  return ms_role_find(s->source, &role, found);
}

static ms_status find_rate(const search *s, int stretch, int *found)
{
  const char *own = ms_role_own_name(at(s, stretch));
  char names[900] = "";
  ms_text_append(names, sizeof names,
                 "d%sdt d%s_dt d%s %s_dot %s_rate dlambdadt dlambda_dt dlambda stretch_rate", own,
                 own, own, own, own);
  const ms_role_search role = {"tension.stretch_rate", s->hints->stretch_rate, "stretch_rate",
                               names, s->read};
  MS_TRY(ms_role_find(s->source, &role, found));
  if (*found >= 0 || role.hint)
    return MS_OK;
  if (at(s, stretch)->is_state) {
    const ms_node rate = ms_graph_node(s->source->graph, at(s, stretch)->expression);
    if (rate.op != MS_OP_NAME)
      return MS_OK;
    *found = s->source->references.items[(int)rate.value].variable;
  }
  ms_role_guess(s->source, role.key, *found);
  return MS_OK;
}

static ms_status add_leaf(const search *s, ms_source_variable variable, int *node)
{
  MS_TRY(ms_source_add(s->source, variable));
  return ms_source_refer(s->source, s->source->variables.count - 1, false, variable.place, node);
}

static ms_status add_input(const search *s, const char *name, const char *unit, int *node)
{
  ms_source_variable input = ms_source_blank(name, at(s, s->tension)->place);
  input.binding = ms_role_own_name(&input);
  input.expression = MS_NODE_ZERO;
  input.unit = unit;
  return add_leaf(s, input, node);
}

/* For a sarcomere's length, what the file starts from becomes the slack length. */
static ms_status find_length(const search *s, int stretch, int *node)
{
  const ms_source_variable own = *at(s, stretch);
  double length = own.initial, factor = 1;
  *node = MS_NODE_ONE;
  if (ms_role_has_unit(&own, "um"))
    MS_TRY(ms_unit_factor(own.unit, "um", &factor));
  else if (ms_text_index(ms_role_own_name(&own), "SL sarcomere_length") < 0)
    return MS_OK;
  if (!own.is_state && own.expression >= 0)
    MS_TRY(ms_source_evaluate(s->source, own.expression, -1, 0, &length));
  if (!(factor * length > 0.5 && factor * length < 5))
    return ms_source_fail(own.place, "'%s' does not start at a sarcomere's length", own.name);
  ms_notify(s->observer,
            "'%s' starts at %g%s, which is taken to be the slack length%s. "
            "tension.slack_length sets another.",
            own.name, factor * length, ms_role_has_dimension(&own) ? " um" : "",
            ms_role_has_dimension(&own) ? "" : " in um");
  ms_source_variable slack = ms_source_blank("myosplit.slack_length", own.place);
  slack.expression = ms_graph_number(s->source->graph, factor * length);
  slack.unit = "um";
  MS_TRY(add_leaf(s, slack, node));
  ms_role_label(s->source, s->source->variables.count - 1, "slack_length");
  *node = ms_graph_scale(s->source->graph, 1 / factor, *node);
  return MS_OK;
}

/* The factor from the stretch's unit per ms to the rate's unit, which by default is per unit time.
 */
static ms_status rate_factor(const search *s, int stretch, int rate, double *factor)
{
  const int time = ms_source_find_binding(s->source, "time");
  char unit[400] = "";
  ms_text_append(unit, sizeof unit, "%s/ms", ms_role_has_unit(at(s, stretch), "um") ? "um" : "1");
  *factor = 1;
  if (rate < 0 || !ms_role_has_unit(at(s, rate), unit))
    return time >= 0 && ms_role_has_unit(at(s, time), "ms")
               ? ms_unit_factor(at(s, time)->unit, "ms", factor)
               : MS_OK;
  double length = 1;
  if (*unit == 'u')
    MS_TRY(ms_unit_factor(at(s, stretch)->unit, "um", &length));
  MS_TRY(ms_unit_factor(at(s, rate)->unit, unit, factor));
  *factor = length / *factor;
  return MS_OK;
}

static ms_status bind_stretch(const search *s)
{
  ms_graph *graph = s->source->graph;
  int stretch, rate, length, value, speed;
  double factor, per_time;
  MS_TRY(find_stretch(s, &stretch));
  if (stretch < 0 && !s->hints->stretch)
    ms_notify(s->observer,
              "%s shows no stretch, so its tension does not depend on length. If it "
              "has one, name it as tension.stretch.",
              s->source->path);
  if (stretch < 0 || ms_text_equal(at(s, stretch)->binding, "stretch"))
    return MS_OK;
  MS_TRY(find_rate(s, stretch, &rate));
  if (rate >= 0 && !ms_role_has_dimension(at(s, rate)))
    ms_notify(s->observer,
              "'%s' has no unit, so it is taken to be the change of '%s' in the file's "
              "unit of time.",
              at(s, rate)->name, at(s, stretch)->name);
  MS_TRY(find_length(s, stretch, &length));
  MS_TRY(rate_factor(s, stretch, rate, &factor));
  MS_TRY(rate_factor(s, stretch, -1, &per_time));
  MS_TRY(add_input(s, "myosplit.stretch", NULL, &value));
  MS_TRY(add_input(s, "myosplit.stretch_rate", "1/ms", &speed));
  speed = ms_graph_multiply(graph, length, speed);
  ms_source_variable derivative = ms_source_blank("myosplit.length_rate", at(s, stretch)->place);
  derivative.expression = ms_graph_scale(graph, per_time, speed);
  MS_TRY(ms_source_add(s->source, derivative));
  MS_TRY(ms_role_replace(s->source, stretch, ms_graph_multiply(graph, length, value),
                         s->source->variables.count - 1));
  return rate < 0 ? MS_OK
                  : ms_role_replace(s->source, rate, ms_graph_scale(graph, factor, speed), -1);
}

/* A variable with a stretch's name on which this one depends, and that is no input; or -1. */
static ms_status find_own_length(const ms_source *source, int variable, int *length)
{
  MS_SCRATCH(scratch);
  const ms_source_variable *variables = source->variables.items;
  bool *read;
  MS_NEW(&scratch, read, source->variables.count);
  MS_TRY(ms_source_mark(source, variables[variable].expression, true, read));
  *length = -1;
  for (int v = 0; v < source->variables.count && *length < 0; v++)
    if (read[v] && !variables[v].binding &&
        ms_text_index(ms_role_own_name(&variables[v]), stretch_names) >= 0)
      *length = v;
  return MS_OK;
}

ms_status ms_role_report_contraction(const ms_source *source, const ms_observer *observer)
{
  const ms_source_variable *variables = source->variables.items;
  int tension = -1, length = -1, best = INT_MAX;
  for (int v = 0, found; v < source->variables.count; v++) {
    const int rank = ms_text_equal(variables[v].label, "tension")
                         ? 0
                         : ms_role_likelihood(ms_role_own_name(&variables[v]), tension_names);
    if (rank < 0 || rank >= best)
      continue;
    MS_TRY(find_own_length(source, v, &found));
    if (found < 0)
      continue;
    best = rank;
    tension = v;
    length = found;
  }
  if (tension >= 0)
    ms_notify(
        observer,
        "%s has a contraction of its own, which is not coupled: '%s' moves nothing, and '%s' "
        "does not follow the case's stretch. Only a tension.model is coupled to the mechanics.",
        source->path, variables[tension].name, variables[length].name);
  return MS_OK;
}

ms_status ms_roles_of_tension(ms_source *source, const ms_role_hints *hints,
                              const ms_observer *observer)
{
  MS_SCRATCH(scratch);
  enum { MOST_ADDED = 4 };
  search s = {.source = source, .hints = hints, .observer = observer, .tension = -1};
  MS_TRY(ms_roles_start(source, "tension.time_unit", hints->time_unit, observer));
  MS_NEW(&scratch, s.read, source->variables.count + MOST_ADDED);
  MS_NEW(&scratch, s.candidates, source->variables.count + MOST_ADDED);
  MS_TRY(find_tension(&s));
  MS_TRY(bind_calcium(&s));
  MS_TRY(bind_stretch(&s));
  MS_TRY(mark_needs(&s));
  MS_TRY(find_reference(&s));
  return ms_roles_finish(source, s.read, observer);
}
