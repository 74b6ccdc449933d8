/* The statements of Gotran's .ode files. They are Python, of which this reads the declarations and
 * the assignments. All components share one set of names. */
#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/io/file.h"
#include "base/text.h"
#include "model/mmt/scanner.h"
#include "model/ode/units.h"

/* A rate coefficient of a Markov chain. */
typedef struct {
  int to, from, node;
  ms_source_place place;
} transition;

typedef struct {
  ms_scanner scanner;
  const char *component;
  int resolved;               /* the references before this one have been looked up once */
  MS_LIST(bool) is_parameter; /* by variable */
  MS_LIST(transition) transitions;
} parser;

static const char default_component[] = "model";

static ms_source_variable *at(const parser *p, int variable)
{
  return &p->scanner.source->variables.items[variable];
}

/* The latest variable of that name, or -1. */
static int find(const parser *p, const char *name)
{
  int v = p->scanner.source->variables.count - 1;
  while (v >= 0 && !ms_text_equal(strrchr(at(p, v)->name, '.') + 1, name))
    v--;
  return v;
}

/* In Gotran a name may be assigned again, and means its latest value. In gotranx it may be used
 * before it is assigned, so those that are not known yet wait for the end of the file. */
static void resolve_new_references(parser *p)
{
  const ms_source *source = p->scanner.source;
  for (; p->resolved < source->references.count; p->resolved++) {
    ms_source_reference *reference = &source->references.items[p->resolved];
    if (reference->variable < 0)
      reference->variable = find(p, reference->name);
  }
}

static ms_status add(parser *p, const char *component, const char *name, bool is_parameter,
                     ms_source_variable variable)
{
  if (strchr(name, '.'))
    return ms_source_fail(variable.place, "a name may hold no dot");
  MS_TRY(ms_pool_print(p->scanner.pool, &variable.name, "%s.%s", component, name));
  MS_APPEND(p->scanner.pool, p->is_parameter, is_parameter);
  return ms_source_add(p->scanner.source, variable);
}

static bool is_at_string(ms_scanner *scanner)
{
  ms_scanner_place(scanner);
  return *scanner->cursor == '"' || *scanner->cursor == '\'';
}

static ms_status read_string(ms_scanner *scanner, char **text)
{
  const ms_source_place place = ms_scanner_place(scanner);
  if (!is_at_string(scanner))
    return ms_source_fail(place, "expected text in quotes");
  const char *open = scanner->cursor;
  const int quotes = open[1] == *open && open[2] == *open ? 3 : 1;
  const char *end = open + quotes;
  while (*end && (*end != '\n' || quotes == 3) && strncmp(end, open, (size_t)quotes) != 0)
    end += end[0] == '\\' && end[1] ? 2 : 1;
  if (*end != *open)
    return ms_source_fail(place, "this text is never closed");
  while (scanner->cursor < end + quotes)
    ms_scanner_step(scanner);
  return ms_scanner_copy(scanner, open + quotes, end, text);
}

/* The names of a component and its parents; the last is kept, as one word. */
static ms_status read_component(ms_scanner *scanner, const char **component)
{
  while (is_at_string(scanner)) {
    char empty[] = "", *name = empty;
    MS_TRY(read_string(scanner, &name));
    for (char *c = name; *c; c++)
      *c = isalnum((unsigned char)*c) ? *c : '_';
    *component = *name ? name : default_component;
    if (!ms_scanner_accept(scanner, ","))
      break;
  }
  return MS_OK;
}

static ms_status read_expression(parser *p, int *node)
{
  MS_TRY(ms_scanner_expression(&p->scanner, node));
  resolve_new_references(p);
  return MS_OK;
}

/* ScalarParam(value, unit="mV", ...). Descriptions and bounds do not bear on the equations. */
static ms_status read_annotated_value(parser *p, ms_source_variable *variable)
{
  ms_scanner *scanner = &p->scanner;
  MS_TRY(ms_scanner_expect(scanner, "("));
  MS_TRY(read_expression(p, &variable->expression));
  while (ms_scanner_accept(scanner, ",")) {
    const char *key;
    char *text = NULL;
    int bound;
    if (ms_scanner_accept(scanner, ")"))
      return MS_OK;
    MS_TRY(ms_scanner_name(scanner, &key));
    MS_TRY(ms_scanner_expect(scanner, "="));
    if (ms_text_index(key, "ge le gt lt") >= 0) {
      MS_TRY(read_expression(p, &bound));
      continue;
    }
    MS_TRY(read_string(scanner, &text));
    if (ms_text_equal(key, "unit"))
      variable->unit = ms_ode_unit(text);
  }
  return ms_scanner_expect(scanner, ")");
}

static ms_status parse_declaration(parser *p, const char *component, bool is_state)
{
  ms_scanner *scanner = &p->scanner;
  ms_source_variable variable = ms_source_blank(NULL, ms_scanner_place(scanner));
  const char *name;
  MS_TRY(ms_scanner_name(scanner, &name));
  if (find(p, name) >= 0)
    return ms_source_fail(variable.place, "'%s' is defined twice", name);
  MS_TRY(ms_scanner_expect(scanner, "="));
  if (ms_scanner_accept(scanner, "ScalarParam"))
    MS_TRY(read_annotated_value(p, &variable));
  else
    MS_TRY(read_expression(p, &variable.expression));
  if (is_state) {
    const ms_node value = ms_graph_node(scanner->source->graph, variable.expression);
    variable.is_state = true;
    variable.initial = value.op == MS_OP_NUMBER ? value.value : NAN;
    variable.initial_expression = value.op == MS_OP_NUMBER ? -1 : variable.expression;
    variable.expression = -1;
  }
  return add(p, component, name, !is_state, variable);
}

static ms_status parse_declarations(parser *p, bool is_state)
{
  const char *component = default_component;
  MS_TRY(read_component(&p->scanner, &component));
  while (!ms_scanner_accept(&p->scanner, ")"))
    if (!ms_scanner_accept(&p->scanner, ","))
      MS_TRY(parse_declaration(p, component, is_state));
  return MS_OK;
}

/* An earlier variable of that name keeps its value for those that have read it. */
static ms_status parse_assignment(parser *p, const char *name, ms_source_place place)
{
  ms_source_variable variable = ms_source_blank(NULL, place);
  MS_TRY(read_expression(p, &variable.expression));
  MS_TRY(ms_scanner_end_line(&p->scanner));
  MS_TRY(ms_ode_unit_in_comment(&p->scanner, &variable.unit));
  const int earlier = find(p, name);
  if (earlier < 0)
    return add(p, p->component, name, false, variable);
  ms_source_variable *old = at(p, earlier);
  if (p->is_parameter.items[earlier])
    return ms_source_fail(place, "'%s' is a parameter, and cannot be assigned", name);
  if (old->is_state) { /* which is solved for, as in a = 1 - (b + c) */
    old->is_state = false;
    old->expression = variable.expression;
    old->initial_expression = -1;
    return MS_OK;
  }
  MS_TRY(ms_pool_print(p->scanner.pool, &old->name, "%s@%d", old->name, old->place.line));
  MS_TRY(ms_source_note(p->scanner.source,
                        "%s assigns '%s' again at line %d. Each use reads the "
                        "latest value before it, as in Gotran.",
                        place.path, name, place.line));
  return add(p, p->component, name, false, variable);
}

/* rates[to, from] = coefficient */
static ms_status parse_transition(parser *p, ms_source_place place)
{
  ms_scanner *scanner = &p->scanner;
  transition step = {.place = place};
  for (int end = 0; end < 2; end++) {
    const char *name;
    MS_TRY(ms_scanner_name(scanner, &name));
    *(end ? &step.from : &step.to) = find(p, name);
    if (find(p, name) < 0 || !ms_scanner_accept(scanner, end ? "]" : ","))
      return ms_source_fail(place, "expected rates[to, from], with the names of two states");
  }
  MS_TRY(ms_scanner_expect(scanner, "="));
  MS_TRY(read_expression(p, &step.node));
  MS_APPEND(scanner->pool, p->transitions, step);
  return MS_OK;
}

static ms_status parse_statement(parser *p)
{
  ms_scanner *scanner = &p->scanner;
  const ms_source_place place = ms_scanner_place(scanner);
  const char *name, *remark;
  if (is_at_string(scanner))
    return read_string(scanner, &(char *){NULL});
  MS_TRY(ms_scanner_name(scanner, &name));
  if (ms_scanner_accept(scanner, "="))
    return parse_assignment(p, name, place);
  if (ms_text_equal(name, "rates") && ms_scanner_accept(scanner, "["))
    return parse_transition(p, place);
  if (ms_text_index(name, "states parameters expressions component comment") < 0 ||
      !ms_scanner_accept(scanner, "("))
    return ms_source_fail(place, "only states(), parameters(), expressions(), component(), "
                                 "comment() and assignments are read, and no other Python");
  if (ms_text_alike(name, "states") || ms_text_alike(name, "parameters"))
    return parse_declarations(p, ms_text_alike(name, "states"));
  MS_TRY(read_component(scanner, ms_text_alike(name, "comment") ? &remark : &p->component));
  return ms_scanner_expect(scanner, ")");
}

static ms_status add_transitions(const parser *p)
{
  ms_source *source = p->scanner.source;
  for (int i = 0; i < p->transitions.count; i++) {
    const transition *step = &p->transitions.items[i];
    int flow;
    MS_TRY(ms_source_refer(source, step->from, false, step->place, &flow));
    flow = ms_graph_multiply(source->graph, step->node, flow);
    for (int end = 0; end < 2; end++) {
      ms_source_variable *state = at(p, end ? step->from : step->to);
      if (state->is_state)
        state->expression =
            ms_graph_binary(source->graph, end ? MS_OP_SUBTRACT : MS_OP_ADD,
                            state->expression < 0 ? MS_NODE_ZERO : state->expression, flow);
    }
  }
  return MS_OK;
}

/* The rate of the state x is the variable dx_dt. */
static ms_status join_rates(const parser *p)
{
  MS_SCRATCH(scratch);
  ms_source *source = p->scanner.source;
  for (int v = 0; v < source->variables.count; v++) {
    ms_source_variable *state = at(p, v);
    const char *name;
    if (isnan(state->initial) && !state->is_state)
      continue;
    MS_TRY(ms_pool_print(&scratch, &name, "d%s_dt", strrchr(state->name, '.') + 1));
    const int rate = find(p, name);
    if (rate < 0 && state->expression < 0)
      return ms_source_fail(state->place, "the state has no equation '%s = ...'", name);
    if (rate >= 0 && state->expression >= 0)
      return ms_source_fail(at(p, rate)->place, "'%s' has another equation too", state->name);
    if (rate >= 0)
      MS_TRY(ms_source_refer(source, rate, false, at(p, rate)->place, &state->expression));
  }
  return MS_OK;
}

/* Time is `time` or `t`, unless the file gives those names to something else. */
static ms_status resolve_the_rest(parser *p)
{
  ms_source *source = p->scanner.source;
  const ms_source_place top = {.path = source->path, .line = 1};
  const int clock = source->variables.count;
  ms_source_variable time = ms_source_blank(NULL, top), pi = time;
  time.binding = "time";
  time.expression = MS_NODE_ZERO;
  source->likely_time_unit = ms_ode_likely_time_unit(source);
  MS_TRY(add(p, "myosplit", find(p, "time") < 0 ? "time" : "clock", false, time));
  for (int i = 0; i < source->references.count; i++) {
    ms_source_reference *reference = &source->references.items[i];
    if (reference->variable >= 0)
      continue;
    if (ms_text_equal(reference->name, "pi") && find(p, "pi") < 0) {
      pi.expression = ms_graph_number(source->graph, M_PI);
      MS_TRY(add(p, "myosplit", "pi", true, pi));
    }
    reference->variable = find(p, reference->name);
    if (reference->variable < 0 && ms_text_equal(reference->name, "t"))
      reference->variable = clock;
    if (reference->variable >= 0)
      continue;
    ms_suggestion suggestion = {.word = reference->name};
    for (int v = 0; v < source->variables.count; v++)
      ms_suggestion_offer(&suggestion, strrchr(at(p, v)->name, '.') + 1);
    return ms_source_fail(reference->place, "unknown variable '%s'%s", reference->name,
                          suggestion.hint);
  }
  return MS_OK;
}

ms_status ms_source_parse_ode(ms_pool *pool, const char *path, const char *text, ms_source **result)
{
  MS_TRY(ms_source_create(pool, path, result));
  parser p = {.scanner = {.pool = pool,
                          .source = *result,
                          .cursor = text,
                          .line_start = text,
                          .line = 1,
                          .scope = "",
                          .is_python = true},
              .component = default_component};
  const char *name = ms_path_name(path);
  MS_TRY(ms_pool_print(pool, &(*result)->name, "%.*s", ms_path_stem_length(name), name));
  ms_scanner_skip_empty_lines(&p.scanner);
  while (*p.scanner.cursor) {
    MS_TRY(parse_statement(&p));
    MS_TRY(ms_scanner_end_line(&p.scanner));
    ms_scanner_skip_empty_lines(&p.scanner);
  }
  MS_TRY(ms_error_prefix(ms_graph_check((*result)->graph), "%s", path));
  MS_TRY(resolve_the_rest(&p));
  MS_TRY(add_transitions(&p));
  MS_TRY(join_rates(&p));
  return ms_source_link(*result);
}
