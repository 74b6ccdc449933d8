/* Each set of connected variables becomes one of the source's, in the unit of the one that defines
 * it. Every other use converts. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "model/cellml/cellml.h"

enum { MOST_FAULTS = 6 };

/* What defines one set. Variables are the model's, and -1 where there is none. */
typedef struct {
  int owner, valued, time;
  const xmlNode *side; /* the equation's other side, or NULL */
  int variable;        /* the source's */
} definition;

typedef struct {
  ms_mathml math; /* first, so that its callback finds the rest */
  ms_cellml_model model;
  ms_source *source;
  definition *sets; /* by head */
  int time, component;
} reader;

static definition *set_of(const reader *r, int variable)
{
  return &r->sets[r->model.variables.items[variable].head];
}

static const ms_cellml_unit *unit_of(const reader *r, int variable)
{
  return &r->model.variables.items[variable].unit;
}

static ms_source_place place_of(const xmlNode *node)
{
  return (ms_source_place){.path = ms_xml_path(node), .line = (int)xmlGetLineNo(node)};
}

static double ratio(const reader *r, int from, int to)
{
  const double factor = unit_of(r, from)->scale / unit_of(r, to)->scale;
  return fabs(factor - 1) < 1e-12 ? 1 : factor;
}

static int convert(const reader *r, int from, int to, int node)
{
  ms_graph *graph = r->source->graph;
  const double shift = (unit_of(r, from)->offset - unit_of(r, to)->offset) / unit_of(r, to)->scale;
  return ms_graph_binary(graph, MS_OP_ADD, ms_graph_scale(graph, ratio(r, from, to), node),
                         ms_graph_number(graph, shift));
}

static ms_status variable_of(const reader *r, const xmlNode *ci, int *variable)
{
  char *name;
  MS_TRY(ms_xml_text(r->math.pool, ci, &name));
  return ms_cellml_find_variable(&r->model, r->component, ci, name, variable);
}

static ms_status note_time(reader *r, const xmlNode *by, int *time)
{
  MS_TRY(variable_of(r, by, time));
  r->time = r->time < 0 ? *time : r->time;
  return set_of(r, *time) == set_of(r, r->time)
             ? MS_OK
             : ms_xml_fail(by, "rates are taken by two variables that are not connected");
}

static ms_status refer(ms_mathml *math, const xmlNode *name, const xmlNode *by, int *node)
{
  reader *r = (reader *)math;
  int variable = 0, time = 0;
  MS_TRY(variable_of(r, name, &variable));
  MS_TRY(by ? note_time(r, by, &time) : MS_OK);
  const definition *set = set_of(r, variable);
  MS_TRY(ms_source_refer(r->source, set->variable, by != NULL, place_of(name), node));
  *node = by ? ms_graph_scale(math->graph, ratio(r, set->owner, variable) * ratio(r, time, r->time),
                              *node)
             : convert(r, set->owner, variable, *node);
  return MS_OK;
}

static ms_status note_equation(reader *r, const xmlNode *equation)
{
  const xmlNode *equals = ms_xml_child(equation, "eq"), *name, *by;
  const xmlNode *left = equals ? ms_xml_next(equals, NULL) : NULL;
  const xmlNode *right = left ? ms_xml_next(left, NULL) : NULL;
  int variable = 0;
  if (!right || ms_xml_next(right, NULL))
    return ms_xml_fail(equation, "expected an equation with two sides");
  MS_TRY(ms_mathml_target(left, &name, &by));
  if (!name) {
    MS_TRY(ms_mathml_target(right, &name, &by));
    right = left;
  }
  if (!name)
    return ms_xml_fail(equation, "one side must be a variable or its rate; implicit equations "
                                 "cannot be run");
  MS_TRY(variable_of(r, name, &variable));
  definition *set = set_of(r, variable);
  if (set->side)
    return ms_xml_fail(equation, "'%s' already has an equation, at line %ld",
                       r->model.variables.items[variable].name, xmlGetLineNo(set->side));
  set->owner = variable;
  set->side = right;
  return by ? note_time(r, by, &set->time) : MS_OK;
}

static ms_status find_definitions(reader *r)
{
  const ms_cellml_model *model = &r->model;
  MS_NEW(r->math.pool, r->sets, model->variables.count);
  for (int v = 0; v < model->variables.count; v++)
    r->sets[v] = (definition){.owner = v, .valued = -1, .time = -1};
  for (int v = 0; v < model->variables.count; v++) {
    const ms_cellml_variable *variable = &model->variables.items[v];
    if (!ms_xml_attribute(variable->node, "initial_value"))
      continue;
    if (set_of(r, v)->valued >= 0)
      return ms_xml_fail(variable->node, "'%s' is connected to another variable that has a value",
                         variable->name);
    set_of(r, v)->owner = set_of(r, v)->valued = v;
  }
  for (r->component = 0; r->component < model->components.count; r->component++)
    MS_FOR_CHILDREN(math, model->components.items[r->component].node, "math")
      MS_FOR_CHILDREN(equation, math, NULL)
        MS_TRY(note_equation(r, ms_mathml_unwrap(equation)));
  if (r->time >= 0)
    set_of(r, r->time)->owner = r->time;
  return MS_OK;
}

/* The term that an RDF description under `node` gives to the element with this id. */
static const char *described_term(const xmlNode *node, const char *id)
{
  const char *about = ms_xml_attribute(node, "about"), *term = NULL;
  const bool is_ours = about && *about == '#' && ms_text_equal(about + 1, id);
  MS_FOR_CHILDREN(child, node, NULL) {
    const char *resource = is_ours ? ms_xml_attribute(child, "resource") : NULL;
    if (resource && ms_xml_is(child, "is") && strstr(resource, "oxford-metadata#"))
      return strchr(resource, '#') + 1;
    if (!term && !ms_xml_is(child, "math") && !ms_xml_is(child, "connection"))
      term = described_term(child, id);
  }
  return term;
}

static ms_status declare(reader *r)
{
  const ms_cellml_model *model = &r->model;
  for (int v = 0; v < model->variables.count; v++) {
    const ms_cellml_variable *own = &model->variables.items[v];
    if (set_of(r, v)->owner != v)
      continue;
    ms_source_variable variable = ms_source_blank(NULL, place_of(own->node));
    MS_TRY(ms_pool_print(r->source->pool, &variable.name, "%s.%s",
                         model->components.items[own->component].name, own->name));
    MS_TRY(ms_cellml_unit_text(r->source->pool, &own->unit, &variable.unit));
    variable.unit_name = ms_xml_attribute(own->node, "units");
    variable.is_state = set_of(r, v)->time >= 0;
    variable.binding = v == r->time ? "time" : NULL;
    set_of(r, v)->variable = r->source->variables.count;
    MS_TRY(ms_source_add(r->source, variable));
  }
  for (int v = 0; v < model->variables.count; v++) {
    const ms_cellml_variable *own = &model->variables.items[v];
    const char *id = ms_xml_attribute(own->node, "id");
    const char *term =
        id ? described_term(model->components.items[own->component].file->root, id) : NULL;
    const char **known = &r->source->variables.items[set_of(r, v)->variable].term;
    *known = term ? term : *known ? *known : id;
  }
  return MS_OK;
}

/* A number, or the name of another variable of that component. */
static ms_status read_value(const reader *r, const definition *set, int *node)
{
  const ms_cellml_variable *own = &r->model.variables.items[set->valued];
  const char *text = ms_xml_attribute(own->node, "initial_value");
  char *end;
  const double value = strtod(text, &end);
  int other = 0;
  if (end != text && !end[strspn(end, " ")] && isfinite(value)) {
    *node = ms_graph_number(r->source->graph, value);
  } else {
    MS_TRY(ms_cellml_find_variable(&r->model, own->component, own->node, text, &other));
    MS_TRY(
        ms_source_refer(r->source, set_of(r, other)->variable, false, place_of(own->node), node));
    const bool converts = ms_cellml_units_agree(unit_of(r, other), &own->unit);
    *node = convert(r, set_of(r, other)->owner, converts ? set->valued : other, *node);
  }
  *node = convert(r, set->valued, set->owner, *node);
  return MS_OK;
}

static ms_status define(reader *r, const definition *set)
{
  ms_source_variable *variable = &r->source->variables.items[set->variable];
  int value = -1;
  r->component = r->model.variables.items[set->owner].component;
  MS_TRY(set->valued < 0 ? MS_OK : read_value(r, set, &value));
  variable->expression = value;
  MS_TRY(set->side ? ms_mathml_number(&r->math, set->side, &variable->expression) : MS_OK);
  if (!variable->is_state)
    return MS_OK;
  value = value < 0 ? MS_NODE_ZERO : value; /* the check tells of that */
  variable->expression =
      ms_graph_scale(r->source->graph, ratio(r, r->time, set->time), variable->expression);
  if (ms_graph_node(r->source->graph, value).op == MS_OP_NUMBER)
    variable->initial = ms_graph_node(r->source->graph, value).value;
  else
    variable->initial_expression = value;
  return MS_OK;
}

/* The faults are told together, so that mending one does not just uncover the next. */
static ms_status check(const reader *r)
{
  char faults[2000] = "";
  for (int v = 0, count = 0; v < r->model.variables.count && count < MOST_FAULTS; v++) {
    const definition *set = set_of(r, v);
    const ms_source_variable *variable = &r->source->variables.items[set->variable];
    if (set->owner != v || !set->side || variable->is_state == (set->valued >= 0))
      continue;
    ms_text_append(faults, sizeof faults, "%s%s:%d: '%s' %s", count++ ? "\n" : "",
                   variable->place.path, variable->place.line, variable->name,
                   variable->is_state ? "is a state with no initial value"
                                      : "is overdefined: it has a value and an equation");
  }
  const ms_status linked = ms_source_link(r->source);
  if (!*faults)
    return linked;
  const ms_status all = ms_fail(MS_ERROR_INPUT, "%s%s%s", faults, linked ? "\n" : "",
                                linked ? ms_error_message(linked) : "");
  ms_error_free(linked);
  return all;
}

ms_status ms_cellml_read(ms_pool *pool, xmlNode *root, ms_source **result)
{
  MS_SCRATCH(scratch);
  ms_cellml_file *file;
  MS_TRY(ms_source_create(pool, ms_xml_path(root), result));
  reader r = {.math = {&scratch, (*result)->graph, refer}, .source = *result, .time = -1};
  MS_TRY(ms_cellml_open(pool, root, &file));
  if (ms_xml_attribute(root, "name"))
    r.source->name = ms_xml_attribute(root, "name");
  MS_TRY(ms_cellml_flatten(&scratch, file, &r.model));
  MS_TRY(find_definitions(&r));
  MS_TRY(declare(&r));
  for (int v = 0; v < r.model.variables.count; v++)
    if (set_of(&r, v)->owner == v)
      MS_TRY(define(&r, set_of(&r, v)));
  return check(&r);
}
