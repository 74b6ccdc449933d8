/* The statements of a model: its header, components, variables and their annotations. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "model/mmt/scanner.h"

enum { DEEPEST_VARIABLE = 16, TAB_SIZE = 8, LONGEST_TEXT = 2000 };

typedef struct {
  const char *name;
  ms_source_place place;
  int node;
} initial_value;

typedef struct {
  ms_scanner scanner;
  const char *component; /* NULL in the header */
  MS_LIST(initial_value) initials;
  int open_count; /* the variables whose indented block the cursor is in */
  int open[DEEPEST_VARIABLE];
} parser;

static ms_source_variable *innermost(const parser *p)
{
  return p->open_count ? &p->scanner.source->variables.items[p->open[p->open_count - 1]] : NULL;
}

static int indentation(ms_source_place place)
{
  int width = 0;
  for (int i = 0; i < place.column; i++)
    width += place.line_start[i] == '\t' ? TAB_SIZE - width % TAB_SIZE : 1;
  return width;
}

/* The length of a key with its colon, or 0. A key may have prefixes, as in "cmeta:id:". */
static size_t key_length(const char *text)
{
  static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
  const char *end = text;
  while (strspn(end, letters) > 0 && end[strspn(end, letters)] == ':')
    end += strspn(end, letters) + 1;
  return (size_t)(end - text);
}

/* Text without quotes runs to a comment or to the end of the line. After a backslash it runs on,
 * unless the next line is another key's. */
static ms_status read_plain_text(ms_scanner *scanner, const char **text)
{
  char joined[LONGEST_TEXT] = "";
  for (bool goes_on = true; goes_on;) {
    const char *start = scanner->cursor, *end = start + strcspn(start, "\n");
    int count = (int)strcspn(start, "#\n");
    while (count > 0 && strchr(" \t", start[count - 1]))
      count--;
    goes_on = count > 0 && start[count - 1] == '\\' && *end && key_length(end + 1) == 0;
    ms_text_append(joined, sizeof joined, "%.*s", count - goes_on, start);
    scanner->cursor = goes_on ? start + count - 1 : end;
    ms_scanner_place(scanner);
  }
  return ms_pool_print(scanner->pool, text, "%s", joined);
}

static ms_status read_meta_text(ms_scanner *scanner, const char **text)
{
  const ms_source_place place = ms_scanner_place(scanner);
  if (!ms_scanner_accept(scanner, "\"\"\""))
    return read_plain_text(scanner, text);
  const char *start = scanner->cursor, *end = strstr(start, "\"\"\"");
  if (!end)
    return ms_source_fail(place, "this text is never closed");
  while (scanner->cursor < end + 3)
    ms_scanner_step(scanner);
  char *copy;
  MS_TRY(ms_scanner_copy(scanner, start, end, &copy));
  *text = ms_text_trim(copy);
  return MS_OK;
}

/* Takes a key and its colon, if they come next; otherwise the key is NULL. */
static ms_status accept_key(ms_scanner *scanner, const char **key)
{
  const char *start = scanner->cursor;
  const int length = (int)key_length(start);
  *key = NULL;
  scanner->cursor += length;
  return length ? ms_pool_print(scanner->pool, key, "%.*s", length - 1, start) : MS_OK;
}

static ms_status parse_meta(parser *p, const char *key, ms_source_place place)
{
  ms_source *source = p->scanner.source;
  const char *text = "";
  MS_TRY(read_meta_text(&p->scanner, &text));
  if (!p->component && ms_text_equal(key, "name"))
    source->name = text;
  if (!p->component && ms_text_equal(key, "desc"))
    source->summary = text;
  if (!p->component && ms_text_equal(key, "ref"))
    source->citation = text;
  ms_source_variable *variable = innermost(p);
  char *end;
  if (!variable)
    return MS_OK;
  if (ms_text_equal(key, "oxmeta"))
    variable->term = text;
  if (ms_text_equal(key, "nominal")) {
    variable->nominal = strtod(text, &end);
    if (*end || !(variable->nominal > 0) || isinf(variable->nominal))
      return ms_source_fail(place, "a nominal size is a positive number");
  }
  for (ms_cell_type type = MS_CELL_ENDO; type < MS_CELL_TYPES; type++) {
    if (!ms_text_equal(key, ms_cell_type_name(type)))
      continue;
    variable->by_type[type] = strtod(text, &end);
    if (*end || end == text || !isfinite(variable->by_type[type]))
      return ms_source_fail(place, "a cell type's value is a number");
    if (!variable->is_state &&
        ms_graph_node(source->graph, variable->expression).op != MS_OP_NUMBER)
      return ms_source_fail(place, "only a state or a plain number may differ by cell type");
  }
  return MS_OK;
}

static ms_status parse_initial_value(parser *p, const char *name, ms_source_place place)
{
  initial_value initial = {name, place, -1};
  p->scanner.scope = "";
  if (ms_scanner_accept(&p->scanner, "("))
    return ms_scanner_define_function(&p->scanner, name, place);
  MS_TRY(ms_scanner_expect(&p->scanner, "="));
  MS_TRY(ms_scanner_expression(&p->scanner, &initial.node));
  MS_APPEND(p->scanner.pool, p->initials, initial);
  return MS_OK;
}

static ms_status parse_role(ms_scanner *scanner, int (*find)(const ms_source *, const char *),
                            const char **role)
{
  const ms_source_place place = ms_scanner_place(scanner);
  const char *name;
  MS_TRY(ms_scanner_name(scanner, &name));
  if (find(scanner->source, name) >= 0)
    return ms_source_fail(place, "another variable already has the role '%s'", name);
  *role = name;
  return MS_OK;
}

/* Any run of "in [unit]", "bind role" and "label role", and a closing ": description". */
static ms_status parse_annotations(ms_scanner *scanner, ms_source_variable *variable)
{
  for (const char *description;;) {
    if (ms_scanner_accept(scanner, "in")) {
      MS_TRY(ms_scanner_expect(scanner, "["));
      MS_TRY(ms_scanner_unit(scanner, &variable->unit));
    } else if (ms_scanner_accept(scanner, "bind")) {
      MS_TRY(parse_role(scanner, ms_source_find_binding, &variable->binding));
    } else if (ms_scanner_accept(scanner, "label")) {
      MS_TRY(parse_role(scanner, ms_source_find_label, &variable->label));
    } else {
      return ms_scanner_accept(scanner, ":") ? read_meta_text(scanner, &description) : MS_OK;
    }
  }
}

static ms_status parse_variable(parser *p, const char *name, ms_source_place place)
{
  ms_scanner *scanner = &p->scanner;
  ms_source *source = scanner->source;
  ms_source_variable variable = ms_source_blank(NULL, place);
  variable.is_state = ms_text_equal(name, "dot") && ms_scanner_accept(scanner, "(");
  if (variable.is_state) {
    MS_TRY(ms_scanner_name(scanner, &name));
    MS_TRY(ms_scanner_expect(scanner, ")"));
  }
  MS_TRY(ms_pool_print(scanner->pool, &variable.name, "%s.%s",
                       innermost(p) ? innermost(p)->name : p->component, name));
  if (ms_source_find(source, variable.name) >= 0)
    return ms_source_fail(place, "'%s' is defined twice", variable.name);
  if (p->open_count == DEEPEST_VARIABLE)
    return ms_source_fail(place, "variables are nested too deeply");
  scanner->scope = variable.name;
  MS_TRY(ms_scanner_expect(scanner, "="));
  MS_TRY(ms_scanner_expression(scanner, &variable.expression));
  MS_TRY(parse_annotations(scanner, &variable));
  p->open[p->open_count++] = source->variables.count;
  return ms_source_add(source, variable);
}

static ms_status parse_aliases(parser *p)
{
  ms_scanner *scanner = &p->scanner;
  do {
    ms_source_alias alias;
    MS_TRY(ms_scanner_name(scanner, &alias.target));
    const char *dot = strrchr(alias.target, '.'), *name = dot ? dot + 1 : alias.target;
    if (ms_scanner_accept(scanner, "as"))
      MS_TRY(ms_scanner_name(scanner, &name));
    MS_TRY(ms_pool_print(scanner->pool, &alias.alias, "%s.%s", p->component, name));
    MS_APPEND(scanner->pool, scanner->source->aliases, alias);
  } while (ms_scanner_accept(scanner, ","));
  return MS_OK;
}

static ms_status parse_statement(parser *p)
{
  ms_scanner *scanner = &p->scanner;
  const ms_source_place place = ms_scanner_place(scanner);
  while (innermost(p) && indentation(innermost(p)->place) >= indentation(place))
    p->open_count--;
  const char *key;
  MS_TRY(accept_key(scanner, &key));
  if (key)
    return parse_meta(p, key, place);
  if (ms_scanner_accept(scanner, "[")) {
    MS_TRY(ms_scanner_name(scanner, &p->component));
    return ms_scanner_expect(scanner, "]");
  }
  if (p->component && ms_scanner_accept(scanner, "use"))
    return parse_aliases(p);
  const char *start = scanner->cursor, *name;
  if (innermost(p))
    MS_TRY(parse_annotations(scanner, innermost(p)));
  if (scanner->cursor != start)
    return MS_OK;
  MS_TRY(ms_scanner_name(scanner, &name));
  if (ms_scanner_accept(scanner, ":"))
    return parse_meta(p, name, place);
  return p->component ? parse_variable(p, name, place) : parse_initial_value(p, name, place);
}

static ms_status assign_initial_values(const parser *p)
{
  const ms_source *source = p->scanner.source;
  for (int i = 0; i < p->initials.count; i++) {
    const initial_value *initial = &p->initials.items[i];
    const int found = ms_source_find(source, initial->name);
    if (found < 0 || !source->variables.items[found].is_state)
      return ms_source_fail(initial->place, "'%s' has an initial value but no dot() equation",
                            initial->name);
    ms_source_variable *state = &source->variables.items[found];
    if (!isnan(state->initial) || state->initial_expression >= 0)
      return ms_source_fail(initial->place, "'%s' has two initial values", initial->name);
    if (ms_graph_node(source->graph, initial->node).op == MS_OP_NUMBER)
      state->initial = ms_graph_node(source->graph, initial->node).value;
    else
      state->initial_expression = initial->node;
  }
  for (int i = 0; i < source->variables.count; i++) {
    const ms_source_variable *variable = &source->variables.items[i];
    if (variable->is_state && isnan(variable->initial) && variable->initial_expression < 0)
      return ms_source_fail(variable->place,
                            "the state has no initial value; add '%s = ...' under [[model]]",
                            variable->name);
  }
  return MS_OK;
}

/* The sections after the model are not run, which is said of those that hold anything. */
static ms_status pass_over_sections(ms_scanner *scanner)
{
  bool has_protocol = false;
  if (ms_scanner_accept(scanner, "[[protocol]]")) {
    for (ms_scanner_skip_empty_lines(scanner); *scanner->cursor && *scanner->cursor != '[';
         ms_scanner_skip_empty_lines(scanner)) {
      has_protocol = true;
      scanner->cursor += strcspn(scanner->cursor, "\n");
    }
  }
  const bool is_script = ms_scanner_accept(scanner, "[[script]]");
  ms_scanner_skip_empty_lines(scanner);
  if (*scanner->cursor && !is_script)
    return ms_source_fail(ms_scanner_place(scanner),
                          "after the model, only [[protocol]] and then [[script]] may follow");
  const bool has_script = *scanner->cursor != '\0';
  if (has_protocol)
    MS_TRY(ms_source_note(
        scanner->source,
        "%s has a [[protocol]], which is not used. The case's stimuli take its place.",
        scanner->source->path));
  if (has_script)
    MS_TRY(ms_source_note(scanner->source,
                          "%s has a [[script]], which is not run. If it changes a parameter or an "
                          "initial value, set that in the case.",
                          scanner->source->path));
  return MS_OK;
}

ms_status ms_source_parse(ms_pool *pool, const char *path, const char *text, ms_source **result)
{
  MS_TRY(ms_source_create(pool, path, result));
  parser p = {
      .scanner = {.pool = pool, .source = *result, .cursor = text, .line_start = text, .line = 1}};
  ms_scanner *scanner = &p.scanner;
  ms_scanner_skip_empty_lines(scanner);
  MS_TRY(ms_scanner_expect(scanner, "[[model]]"));
  ms_scanner_skip_empty_lines(scanner);
  while (*scanner->cursor && !ms_text_starts_with(scanner->cursor, "[[")) {
    MS_TRY(parse_statement(&p));
    MS_TRY(ms_scanner_end_line(scanner));
    ms_scanner_skip_empty_lines(scanner);
  }
  MS_TRY(pass_over_sections(scanner));
  MS_TRY(ms_error_prefix(ms_graph_check((*result)->graph), "%s", path));
  MS_TRY(assign_initial_values(&p));
  return ms_source_link(*result);
}
