/* The voltage, the stimulus and the calcium of a membrane model. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "base/units.h"
#include "model/roles/roles.h"

/* For a voltage from 0 to 1 that the file does not relate to any in mV. */
static const double usual_rest = -85, usual_height = 100;

typedef struct {
  ms_source *source;
  const ms_role_hints *hints;
  const ms_observer *observer;
  ms_pool *scratch;
  int voltage;
} search;

static ms_source_variable *at(const search *s, int variable)
{
  return &s->source->variables.items[variable];
}

static ms_status new_marks(const search *s, bool **marks)
{
  MS_NEW(s->scratch, *marks, s->source->variables.count + 2);
  return MS_OK;
}

/* Some files keep a state from 0 to 1, and give the voltage as a straight line in it. */
static ms_status find_state_behind(search *s, int shown)
{
  double values[3], factor = 1;
  bool *read;
  int count = 0;
  MS_TRY(new_marks(s, &read));
  MS_TRY(ms_source_mark(s->source, at(s, shown)->expression, false, read));
  for (int v = 0; v < s->source->variables.count; v++)
    if (read[v] && at(s, v)->is_state && count++ == 0)
      s->voltage = v;
  for (int i = 0; count == 1 && i < 3; i++)
    MS_TRY(ms_source_evaluate(s->source, at(s, shown)->expression, s->voltage, i, &values[i]));
  if (count != 1 ||
      !(fabs(values[2] - 2 * values[1] + values[0]) < 1e-9 * fabs(values[1] - values[0])))
    return ms_source_fail(at(s, shown)->place,
                          "the voltage '%s' is no state, nor a straight line in one; name the "
                          "state as cell.voltage",
                          at(s, shown)->name);
  if (ms_role_has_unit(at(s, shown), "mV"))
    MS_TRY(ms_unit_factor(at(s, shown)->unit, "mV", &factor));
  else
    ms_notify(s->observer, "'%s' has no unit of voltage, so it is taken to be in mV.",
              at(s, shown)->name);
  at(s, s->voltage)->offset = factor * values[0];
  at(s, s->voltage)->scale = factor * (values[1] - values[0]);
  return MS_OK;
}

/* States in volts come first, then what is derived in volts, then states without a unit. */
static ms_status find_voltage(search *s)
{
  ms_role_search role = {"cell.voltage", s->hints->voltage, "membrane_potential membrane_voltage",
                         "V Vm V_m Em E_m E voltage potential u", NULL};
  bool *allowed;
  MS_TRY(new_marks(s, &allowed));
  role.allowed = allowed;
  for (int round = 0; round < 3 && s->voltage < 0; round++) {
    int count = 0, last = -1;
    for (int v = 0; v < s->source->variables.count; v++) {
      const bool is_derived = at(s, v)->expression >= 0 &&
                              ms_graph_node(s->source->graph, at(s, v)->expression).varying;
      allowed[v] =
          (round == 1 ? is_derived : at(s, v)->is_state) &&
          (round == 2 ? !ms_role_has_dimension(at(s, v)) : ms_role_has_unit(at(s, v), "mV"));
      count += allowed[v];
      last = allowed[v] ? v : last;
    }
    MS_TRY(ms_role_find(s->source, &role, &s->voltage));
    if (s->voltage < 0 && round == 0 && count == 1) {
      s->voltage = last;
      ms_role_guess(s->source, role.key, last);
    }
  }
  if (s->voltage < 0)
    return ms_fail(MS_ERROR_INPUT,
                   "%s: no state looks like a membrane potential; name one as cell.voltage. A "
                   "model of tension alone is a tension.model",
                   s->source->path);
  return at(s, s->voltage)->is_state ? MS_OK : find_state_behind(s, s->voltage);
}

/* A voltage that starts near zero is in mV from rest, in volts, or a fraction. In the last kind,
 * the currents at 20 are far beyond any membrane's. */
static ms_status scale_voltage(const search *s)
{
  ms_source_variable *voltage = at(s, s->voltage);
  double factor = 1, rate = 0;
  if (ms_role_has_unit(voltage, "mV"))
    MS_TRY(ms_unit_factor(voltage->unit, "mV", &factor));
  MS_TRY(ms_source_evaluate(s->source, voltage->expression, s->voltage, 20, &rate));
  const bool near_zero = isnan(voltage->scale) && fabs(factor * voltage->initial) <= 2;
  if (s->hints->has_scale) {
    voltage->offset = s->hints->scale[0];
    voltage->scale = s->hints->scale[1] - s->hints->scale[0];
    if (voltage->scale == 0)
      return ms_fail(MS_ERROR_INPUT, "cell.voltage_scale: the two values must differ");
  } else if (near_zero && !voltage->unit && voltage->initial < -0.02 && voltage->initial > -0.15) {
    ms_notify(s->observer, "'%s' has no unit and starts at %g, so it is taken to be in volts.",
              voltage->name, voltage->initial);
    voltage->unit = "V";
    factor = 1000;
  } else if (near_zero &&
             (!ms_role_has_dimension(voltage) || (factor == 1 && !(fabs(rate) < 200)))) {
    voltage->offset = usual_rest;
    voltage->scale = usual_height;
    ms_notify(s->observer,
              "'%s' is a fraction, not a voltage in mV. It is shown and stimulated as %g mV at 0 "
              "and %g mV at 1; cell.voltage_scale sets other values.",
              voltage->name, usual_rest, usual_rest + usual_height);
  } else if (near_zero) {
    ms_notify(s->observer,
              "'%s' starts near 0 mV. If it is counted from rest, say so as in "
              "'cell.voltage_scale = -65, -64', which is its value at 0 and at 1.",
              voltage->name);
  } else if (isnan(voltage->scale) && !ms_role_has_dimension(voltage)) {
    voltage->unit = "mV";
    voltage->unit_name = NULL;
    if (ms_source_find_binding(s->source, "stimulus") <
        0) /* a file made for myosplit needs no note */
      ms_notify(s->observer, "'%s' has no unit and starts at %g, so it is taken to be in mV.",
                voltage->name, voltage->initial);
  }
  if (isnan(voltage->nominal))
    voltage->nominal = -usual_rest / fabs(isnan(voltage->scale) ? factor : voltage->scale);
  ms_role_label(s->source, s->voltage, "membrane_potential");
  return MS_OK;
}

static bool is_clock(const ms_source_variable *variable)
{
  return ms_text_equal(variable->binding, "time") || ms_text_equal(variable->binding, "pace");
}

/* Marks what the voltage's rate reads that follows the clock and no state, and is not just a part
 * of another such variable. */
static ms_status mark_pulses(const search *s, const bool *read, bool *pulses)
{
  const int count = s->source->variables.count;
  bool *inputs, *parts;
  MS_TRY(new_marks(s, &inputs));
  MS_TRY(new_marks(s, &parts));
  for (int v = 0; v < count; v++) {
    bool timed = ms_text_equal(at(s, v)->binding, "pace"), free = read[v] && !at(s, v)->is_state;
    memset(inputs, 0, (size_t)count);
    if (free)
      MS_TRY(ms_source_mark(s->source, at(s, v)->expression, false, inputs));
    for (int other = 0; free && other < count; other++) {
      timed |= inputs[other] && is_clock(at(s, other));
      free = !inputs[other] || !at(s, other)->is_state;
    }
    pulses[v] = timed && free;
    for (int other = 0; pulses[v] && other < count; other++)
      parts[other] |= inputs[other];
  }
  for (int v = 0; v < count; v++)
    pulses[v] &= !parts[v];
  return MS_OK;
}

/* A pulse is the stimulus if it adds to the voltage's rate the same at any voltage. One that scales
 * a conductance is a part of the model. */
static ms_status acts_as_current(const search *s, int pulse, bool *result)
{
  const ms_source_variable *voltage = at(s, s->voltage);
  const int own = at(s, pulse)->expression;
  double rates[4] = {0};
  ms_status status = MS_OK;
  for (int i = 0; i < 4 && !status; i++) {
    at(s, pulse)->expression = i % 2 ? MS_NODE_ONE : MS_NODE_ZERO;
    status =
        ms_source_evaluate(s->source, voltage->expression, s->voltage,
                           voltage->initial * (i < 2 ? 1.001 : 0.93) + 1e-3 * (i < 2), &rates[i]);
  }
  at(s, pulse)->expression = own;
  const double gain = rates[1] - rates[0];
  *result = fabs(rates[3] - rates[2] - gain) < 1e-6 * fabs(gain);
  return status;
}

static ms_status find_pulse(const search *s, const bool *read, int *stimulus)
{
  bool *pulses, is_current;
  MS_TRY(new_marks(s, &pulses));
  MS_TRY(mark_pulses(s, read, pulses));
  for (int v = 0; v < s->source->variables.count; v++) {
    if (!pulses[v])
      continue;
    MS_TRY(acts_as_current(s, v, &is_current));
    if (is_current && *stimulus >= 0)
      return ms_fail(MS_ERROR_INPUT, "%s: both %s and %s could be meant; name one as cell.stimulus",
                     s->source->path, at(s, *stimulus)->name, at(s, v)->name);
    *stimulus = is_current ? v : *stimulus;
  }
  return MS_OK;
}

/* A name alone is not enough: i_st is also a pacemaker's sustained inward current. */
static ms_status find_stimulus_by_name(const search *s, const bool *read, int *stimulus)
{
  ms_role_search role = {"cell.stimulus", NULL, "",
                         "i_stim Istim i_st Ist stim stimulus I_app Iapp", NULL};
  bool *allowed;
  MS_TRY(new_marks(s, &allowed));
  for (int v = 0, state; v < s->source->variables.count; v++) {
    if (!read[v] || ms_text_index(ms_role_own_name(at(s, v)), role.names) < 0)
      continue;
    MS_TRY(ms_role_find_state_read(s->source, v, &state));
    if (state < 0)
      MS_TRY(acts_as_current(s, v, &allowed[v]));
    else
      ms_notify(s->observer,
                "'%s' has a stimulus's name, but it reads the state '%s', so it stays "
                "a part of the model. cell.stimulus = %s would replace it.",
                at(s, v)->name, at(s, state)->name, at(s, v)->name);
  }
  role.allowed = allowed;
  return ms_role_find(s->source, &role, stimulus);
}

/* Warns if a stimulus that the case or the file names has states, which replacing it cuts off. */
static ms_status report_states_of_stimulus(const search *s, int stimulus)
{
  int state;
  MS_TRY(ms_role_find_state_read(s->source, stimulus, &state));
  if (state < 0 || stimulus == s->voltage || ms_text_equal(at(s, stimulus)->binding, "stimulus"))
    return MS_OK;
  ms_notify(s->observer,
            "The stimulus '%s' reads the state '%s'. The case's stimuli replace its "
            "whole equation; cell.stimulus = none would keep it.",
            at(s, stimulus)->name, at(s, state)->name);
  return MS_OK;
}

static ms_status find_stimulus(const search *s, int *stimulus)
{
  const ms_role_search role = {"cell.stimulus", s->hints->stimulus,
                               "stimulus stimulus_current membrane_stimulus_current", "", NULL};
  bool *read;
  MS_TRY(ms_role_find(s->source, &role, stimulus));
  if (*stimulus >= 0)
    return report_states_of_stimulus(s, *stimulus);
  if (role.hint)
    return MS_OK;
  MS_TRY(new_marks(s, &read));
  MS_TRY(ms_source_mark(s->source, at(s, s->voltage)->expression, false, read));
  MS_TRY(find_pulse(s, read, stimulus));
  if (*stimulus < 0) {
    MS_TRY(find_stimulus_by_name(s, read, stimulus));
    if (*stimulus >= 0)
      return MS_OK;
  }
  ms_role_guess(s->source, role.key, *stimulus);
  return MS_OK;
}

/* A model with no stimulus of its own gets one in the voltage's rate. */
static ms_status bind_stimulus(const search *s, int stimulus)
{
  ms_source *source = s->source;
  const int ours = ms_source_find_binding(source, "stimulus");
  int node;
  if (ours >= 0 && ours == stimulus)
    return MS_OK;
  if (ours >= 0)
    at(s, ours)->binding = NULL;
  if (stimulus < 0) {
    stimulus = source->variables.count;
    MS_TRY(ms_source_add(source, ms_source_blank("myosplit.stimulus", at(s, s->voltage)->place)));
    MS_TRY(ms_source_refer(source, stimulus, false, at(s, s->voltage)->place, &node));
    int *rate = &at(s, s->voltage)->expression;
    *rate = ms_graph_add(source->graph, *rate, node);
  }
  if (stimulus == s->voltage)
    return ms_fail(MS_ERROR_INPUT, "cell.stimulus: '%s' is the voltage", at(s, stimulus)->name);
  MS_TRY(ms_role_replace(source, stimulus, MS_NODE_ZERO, -1));
  at(s, stimulus)->binding = "own_stimulus";
  return MS_OK;
}

static ms_status find_calcium(const search *s)
{
  bool *states;
  int found;
  MS_TRY(new_marks(s, &states));
  for (int v = 0; v < s->source->variables.count; v++)
    states[v] = at(s, v)->is_state;
  const ms_role_search role = {
      "cell.calcium", s->hints->calcium, "calcium cytosolic_calcium_concentration",
      "Cai Ca_i Ca_in Ca_cyt Cacyt Ca_myo Camyo Ca_c Cac Ca_cytosol Ca", states};
  MS_TRY(ms_role_find(s->source, &role, &found));
  if (found >= 0 && role.hint && !states[found])
    return ms_source_fail(at(s, found)->place, "cell.calcium must be a state, and '%s' is none",
                          at(s, found)->name);
  ms_role_label(s->source, found >= 0 && states[found] ? found : -1, "calcium");
  if (found < 0 || !states[found] || ms_role_has_dimension(at(s, found)) ||
      (!at(s, found)->unit && ms_source_find_binding(s->source, "stimulus") >= 0))
    return MS_OK;
  const double rest = at(s, found)->initial;
  at(s, found)->unit = "uM";
  if (rest > 0 && rest < 5e-3)
    at(s, found)->unit = rest < 5e-6 ? "M" : "mM";
  ms_notify(s->observer, "'%s' has no unit and starts at %g, so it is taken to be in %s.",
            at(s, found)->name, rest, at(s, found)->unit);
  return MS_OK;
}

ms_status ms_roles_of_membrane(ms_source *source, const ms_role_hints *hints,
                               const ms_observer *observer)
{
  MS_SCRATCH(scratch);
  search s = {source, hints, observer, &scratch, -1};
  int stimulus = -1;
  bool *needed;
  MS_TRY(ms_roles_start(source, "cell.time_unit", hints->time_unit, observer));
  MS_TRY(find_voltage(&s));
  MS_TRY(find_stimulus(&s, &stimulus));
  MS_TRY(bind_stimulus(&s, stimulus));
  MS_TRY(scale_voltage(&s));
  MS_TRY(find_calcium(&s));
  MS_TRY(ms_role_report_contraction(source, observer));
  MS_TRY(new_marks(&s, &needed));
  for (int v = 0; v < source->variables.count; v++)
    needed[v] = at(&s, v)->is_state;
  MS_TRY(ms_source_mark(source, -1, true, needed));
  return ms_roles_finish(source, needed, observer);
}
