/* Each set of connected variables becomes one of the source's, in the unit of the one that defines
 * it. Every other use converts. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "model/cellml/cellml.h"

enum { MOST_FAULTS = 6 };

/* What defines one set of connected variables. */
typedef struct {
  int owner;           /* the variable that has the equation, or else the value */
  int valued, time;    /* the one that has an initial value, and the time in its rate; or -1 */
  const xmlNode *side; /* the equation's other side, or NULL */
  int variable;        /* the set's index in the source */
} definition;

/* An equation, either side of which may be what it defines. */
typedef struct {
  const xmlNode *node, *sides[2];
  const xmlNode *by[2]; /* for a side that is a rate, its time */
  int targets[2];       /* for a side that is a variable or its rate, that variable; or -1 */
  int component;
} equation;

typedef struct {
  ms_mathml math; /* first, so that its callback finds the rest */
  ms_cellml_model model;
  ms_source *source;
  definition *sets; /* by head */
  MS_LIST(equation) equations;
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
  return ms_graph_add(graph, ms_graph_scale(graph, ratio(r, from, to), node),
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
  if (by)
    MS_TRY(note_time(r, by, &time));
  const definition *set = set_of(r, variable);
  MS_TRY(ms_source_refer(r->source, set->variable, by != NULL, place_of(name), node));
  *node = by ? ms_graph_scale(math->graph, ratio(r, set->owner, variable) * ratio(r, time, r->time),
                              *node)
             : convert(r, set->owner, variable, *node);
  return MS_OK;
}

static ms_status note_equation(reader *r, const xmlNode *node)
{
  const xmlNode *equals = ms_xml_child(node, NULL);
  equation e = {.node = node, .targets = {-1, -1}, .component = r->component};
  e.sides[0] = equals && ms_xml_is(equals, "eq") ? ms_xml_next(equals, NULL) : NULL;
  e.sides[1] = e.sides[0] ? ms_xml_next(e.sides[0], NULL) : NULL;
  if (!e.sides[1] || ms_xml_next(e.sides[1], NULL))
    return ms_xml_fail(node, "expected an equation with two sides");
  for (int i = 0, time; i < 2; i++) {
    const xmlNode *name;
    MS_TRY(ms_mathml_target(ms_mathml_unwrap(e.sides[i]), &name, &e.by[i]));
    if (name)
      MS_TRY(variable_of(r, name, &e.targets[i]));
    if (e.by[i])
      MS_TRY(note_time(r, e.by[i], &time));
  }
  if (e.targets[0] < 0 && e.targets[1] < 0)
    return ms_xml_fail(node,
                       "one side must be a variable or its rate; implicit equations cannot be run");
  MS_APPEND(r->math.pool, r->equations, e);
  return MS_OK;
}

/* Whether nothing else gives that side its value so far. */
static bool is_open(const reader *r, const equation *e, int side)
{
  if (e->targets[side] < 0)
    return false;
  const definition *set = set_of(r, e->targets[side]);
  const bool is_time = r->time >= 0 && set == set_of(r, r->time);
  return !set->side && (e->by[side] || (set->valued < 0 && !is_time));
}

static ms_status assign_equation(reader *r, equation *e, int side)
{
  const int variable = e->targets[side];
  definition *set = set_of(r, variable);
  if (set->side)
    return ms_xml_fail(e->node, "'%s' already has an equation, at line %ld",
                       r->model.variables.items[variable].name, xmlGetLineNo(set->side));
  set->owner = variable;
  set->side = e->sides[1 - side];
  e->node = NULL;
  r->component = e->component;
  return e->by[side] ? note_time(r, e->by[side], &set->time) : MS_OK;
}

/* An equation has no direction: a = b defines whichever of the two nothing else does. Where that
 * does not decide, it is the left one. */
static ms_status assign_equations(reader *r)
{
  equation *first = r->equations.items;
  const int count = r->equations.count;
  for (int i = 0; i < count; i++)
    if (first[i].targets[0] < 0 || first[i].targets[1] < 0)
      MS_TRY(assign_equation(r, &first[i], first[i].targets[0] < 0));
  for (bool has_moved = true; has_moved;) {
    has_moved = false;
    for (int i = 0; i < count; i++) {
      if (!first[i].node || is_open(r, &first[i], 0) == is_open(r, &first[i], 1))
        continue;
      MS_TRY(assign_equation(r, &first[i], is_open(r, &first[i], 1)));
      has_moved = true;
    }
  }
  for (int i = 0; i < count; i++)
    if (first[i].node)
      MS_TRY(assign_equation(r, &first[i], 0));
  return MS_OK;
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
      MS_FOR_CHILDREN(node, math, NULL)
        MS_TRY(note_equation(r, ms_mathml_unwrap(node)));
  MS_TRY(assign_equations(r));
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
    if (term || !*known)
      *known = term ? term : id;
  }
  return MS_OK;
}

/* A number, or the name of another variable of that component, whose number is taken as it is. */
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
    *node = convert(r, set_of(r, other)->owner, other, *node);
    if (!ms_cellml_units_agree(unit_of(r, other), &own->unit) || ratio(r, other, set->valued) != 1)
      MS_TRY(ms_source_note(r->source,
                            "%s:%d: '%s' takes its initial value from '%s', which has another "
                            "unit. The number is not converted.",
                            ms_xml_path(own->node), place_of(own->node).line, own->name, text));
  }
  *node = convert(r, set->valued, set->owner, *node);
  return MS_OK;
}

static ms_status define(reader *r, const definition *set)
{
  ms_source_variable *variable = &r->source->variables.items[set->variable];
  int value = -1;
  r->component = r->model.variables.items[set->owner].component;
  if (set->valued >= 0)
    MS_TRY(read_value(r, set, &value));
  variable->expression = value;
  if (set->side)
    MS_TRY(ms_mathml_number(&r->math, set->side, &variable->expression));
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

/* A value that names a variable is that variable's at the start, whatever becomes of it later. */
static ms_status settle_value(const reader *r, const definition *set)
{
  ms_source_variable *variable = &r->source->variables.items[set->variable];
  int *value = variable->is_state ? &variable->initial_expression : &variable->expression;
  if (set->valued < 0 || *value < 0 || (set->side && !variable->is_state) ||
      ms_graph_node(r->source->graph, *value).op == MS_OP_NUMBER)
    return MS_OK;
  return ms_source_at_start(r->source, *value, value);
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
  MS_TRY(ms_cellml_open(pool, root, &file, &r.source->imports_checksum));
  if (ms_xml_attribute(root, "name"))
    r.source->name = ms_xml_attribute(root, "name");
  MS_TRY(ms_cellml_flatten(&scratch, file, &r.model));
  MS_TRY(find_definitions(&r));
  MS_TRY(declare(&r));
  for (int v = 0; v < r.model.variables.count; v++)
    if (set_of(&r, v)->owner == v)
      MS_TRY(define(&r, set_of(&r, v)));
  for (int v = 0; v < r.model.variables.count; v++)
    if (set_of(&r, v)->owner == v)
      MS_TRY(settle_value(&r, set_of(&r, v)));
  return check(&r);
}
