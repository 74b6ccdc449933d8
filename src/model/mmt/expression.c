/* Expressions, by precedence climbing. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "model/functions.h"
#include "model/mmt/scanner.h"
#include "model/ode/functions.h"

enum { OR = 1, AND = OR, COMPARISON = 3, SUM, PRODUCT, SIGN, POWER };
enum { DEEPEST_NESTING = 200, MOST_ARGUMENTS = 201 };

typedef struct {
  int node;
  bool is_condition;
  ms_source_place place;
} term;

typedef enum { PLAIN, SWAPPED, NEGATED, QUOTIENT, REMAINDER } variant;

/* As in Myokit, these group to the left, and `and` binds no tighter than `or`. Python has ** in
 * place of ^, and groups it to the right. */
static const struct {
  const char *token;
  int precedence;
  ms_op op;
  variant variant;
} operators[] = {
    {"or", OR, MS_OP_OR, PLAIN},
    {"and", AND, MS_OP_AND, PLAIN},
    {"<=", COMPARISON, MS_OP_LESS_EQUAL, PLAIN},
    {">=", COMPARISON, MS_OP_LESS_EQUAL, SWAPPED},
    {"<", COMPARISON, MS_OP_LESS, PLAIN},
    {">", COMPARISON, MS_OP_LESS, SWAPPED},
    {"==", COMPARISON, MS_OP_EQUAL, PLAIN},
    {"!=", COMPARISON, MS_OP_EQUAL, NEGATED},
    {"+", SUM, MS_OP_ADD, PLAIN},
    {"-", SUM, MS_OP_SUBTRACT, PLAIN},
    {"**", POWER, MS_OP_POWER, PLAIN},
    {"*", PRODUCT, MS_OP_MULTIPLY, PLAIN},
    {"//", PRODUCT, MS_OP_MULTIPLY, QUOTIENT},
    {"%", PRODUCT, MS_OP_MULTIPLY, REMAINDER},
    {"/", PRODUCT, MS_OP_DIVIDE, PLAIN},
    {"^", POWER, MS_OP_POWER, PLAIN},
};

static ms_status parse_above(ms_scanner *scanner, int precedence, term *result);

/* Outside Myokit's files a condition may stand for a number, 1 or 0. */
static ms_status require(const ms_scanner *scanner, term *value, bool condition)
{
  if (value->is_condition == condition)
    return MS_OK;
  if (condition || !(scanner->is_formula || scanner->is_python))
    return ms_source_fail(value->place, "expected %s",
                          condition ? "a condition" : "a number, not a condition");
  value->node = ms_graph_value(scanner->source->graph, value->node);
  value->is_condition = false;
  return MS_OK;
}

static ms_status require_numbers(const ms_scanner *scanner, term *arguments, int count)
{
  for (int i = 0; i < count; i++)
    MS_TRY(require(scanner, &arguments[i], false));
  return MS_OK;
}

static ms_status add_reference(ms_scanner *scanner, const char *name, bool is_rate, term *result)
{
  ms_source *source = scanner->source;
  for (int i = 0; !is_rate && i < scanner->arguments.count; i++) {
    result->node = ms_graph_leaf(source->graph, MS_OP_PARAMETER, i);
    if (ms_text_equal(scanner->arguments.items[i], name))
      return MS_OK;
  }
  if (scanner->arguments.count)
    return ms_source_fail(result->place, "a function may use only its arguments");
  result->node = ms_graph_leaf(source->graph, MS_OP_NAME, source->references.count);
  MS_APPEND(scanner->pool, source->references,
            (ms_source_reference){name, scanner->scope, result->place, is_rate, -1});
  return MS_OK;
}

static ms_status build_choice(const ms_scanner *scanner, term *arguments, int count, term *result)
{
  ms_graph *graph = scanner->source->graph;
  if (count < 3 || count % 2 == 0)
    return ms_source_fail(result->place,
                          "expected pairs of a condition and a value, then a last value");
  for (int i = 0; i < count; i++)
    MS_TRY(require(scanner, &arguments[i], i % 2 == 0 && i < count - 1));
  result->node = arguments[count - 1].node;
  for (int i = count - 3; i >= 0; i -= 2)
    result->node = ms_graph_select(graph, arguments[i].node, arguments[i + 1].node, result->node);
  return MS_OK;
}

static ms_status call_user_function(ms_scanner *scanner, const ms_user_function *function,
                                    const term *arguments, term *result)
{
  int nodes[MOST_ARGUMENTS];
  for (int i = 0; i < function->count; i++)
    nodes[i] = arguments[i].node;
  result->is_condition = function->is_condition;
  MS_TRY(ms_graph_substitute(scanner->source->graph, function->body, nodes, &result->node));
  return ms_error_prefix(ms_graph_check(scanner->source->graph), "%s", scanner->source->path);
}

static ms_status build_function(ms_scanner *scanner, const char *name, const term *arguments,
                                int count, term *result)
{
  ms_graph *graph = scanner->source->graph;
  ms_suggestion suggestion = {.word = name};
  int wanted = -1;
  for (int i = 0; i < scanner->functions.count; i++) {
    const ms_user_function *function = &scanner->functions.items[i];
    ms_suggestion_offer(&suggestion, function->name);
    wanted = ms_text_equal(function->name, name) ? function->count : wanted;
    if (wanted == count)
      return call_user_function(scanner, function, arguments, result);
  }
  if (wanted >= 0)
    return ms_source_fail(result->place, "%s takes %d arguments", name, wanted);
  if (ms_text_equal(name, "min") || ms_text_equal(name, "max")) {
    result->node = arguments[0].node;
    for (int i = 1; i < count; i++)
      result->node = ms_graph_extreme(graph, name[1] == 'i', result->node, arguments[i].node);
    return count > 1 ? MS_OK
                     : ms_source_fail(result->place, "%s takes two arguments or more", name);
  }
  result->node = ms_graph_function(graph, name, arguments[0].node);
  ms_functions_offer(&suggestion);
  if (result->node < 0)
    return ms_source_fail(result->place, "unknown function '%s'%s", name, suggestion.hint);
  if (count == 2 && ms_text_equal(name, "log"))
    result->node =
        ms_graph_divide(graph, result->node, ms_graph_unary(graph, MS_OP_LOG, arguments[1].node));
  else if (count != 1)
    return ms_source_fail(result->place, "%s takes one argument", name);
  return MS_OK;
}

/* Straight lines through the points (x, y) after the first argument; level beyond the ends. */
static ms_status build_interpolation(ms_graph *graph, const term *arguments, int count,
                                     term *result)
{
  if (count < 5 || count % 2 == 0)
    return ms_source_fail(result->place, "expected interpolate(t, t0, y0, t1, y1, ...)");
  for (int i = 1; i < count; i += 2) {
    const ms_node here = ms_graph_node(graph, arguments[i].node);
    if (here.op != MS_OP_NUMBER ||
        (i > 1 && !(here.value > ms_graph_node(graph, arguments[i - 2].node).value)))
      return ms_source_fail(arguments[i].place, "expected a plain number above the one before");
  }
  result->node = arguments[count - 1].node;
  for (int i = count - 2; i >= 1; i -= 2) {
    int line = arguments[2].node;
    if (i > 1) {
      const int rise = ms_graph_subtract(graph, arguments[i + 1].node, arguments[i - 1].node);
      const int run = ms_graph_subtract(graph, arguments[i].node, arguments[i - 2].node);
      const int ahead = ms_graph_subtract(graph, arguments[0].node, arguments[i - 2].node);
      line = ms_graph_add(graph, arguments[i - 1].node,
                          ms_graph_multiply(graph, ms_graph_divide(graph, rise, run), ahead));
    }
    result->node = ms_graph_select(
        graph, ms_graph_less(graph, arguments[0].node, arguments[i].node), line, result->node);
  }
  return MS_OK;
}

static ms_status build_formula_function(ms_graph *graph, bool is_derivative, const term *arguments,
                                        int count, term *result)
{
  if (!is_derivative)
    return build_interpolation(graph, arguments, count, result);
  if (count != 2 || ms_graph_node(graph, arguments[1].node).op != MS_OP_NAME)
    return ms_source_fail(result->place, "expected d(formula, x), with x, y, z or t");
  result->node = ms_graph_binary(graph, MS_OP_DERIVATIVE, arguments[0].node, arguments[1].node);
  return MS_OK;
}

static ms_status build_python_function(ms_scanner *scanner, const char *name, term *arguments,
                                       int count, term *result)
{
  int nodes[MOST_ARGUMENTS];
  for (int i = 0; i < count; i++)
    nodes[i] = arguments[i].node;
  MS_TRY(ms_ode_function(scanner->source->graph, name, count, nodes, result->place, &result->node));
  if (result->node >= 0)
    return MS_OK;
  return build_function(scanner, ms_ode_plain_name(name), arguments, count, result);
}

/* Python allows a comma after the last argument. */
static ms_status parse_arguments(ms_scanner *scanner, term *arguments, int *count)
{
  do {
    if (scanner->is_python && *count > 0 && ms_scanner_accept(scanner, ")"))
      return MS_OK;
    MS_TRY(parse_above(scanner, 0, &arguments[(*count)++]));
  } while (*count < MOST_ARGUMENTS && ms_scanner_accept(scanner, ","));
  return ms_scanner_expect(scanner, ")");
}

static ms_status parse_call(ms_scanner *scanner, const char *name, term *result)
{
  if (!scanner->is_python && ms_text_equal(name, "dot")) {
    MS_TRY(ms_scanner_name(scanner, &name));
    MS_TRY(ms_scanner_expect(scanner, ")"));
    return add_reference(scanner, name, true, result);
  }
  term arguments[MOST_ARGUMENTS] = {0};
  int count = 0;
  MS_TRY(parse_arguments(scanner, arguments, &count));
  if (ms_text_equal(name, "if") || ms_text_equal(name, "piecewise"))
    return build_choice(scanner, arguments, count, result);
  MS_TRY(require_numbers(scanner, arguments, count));
  if (scanner->is_python)
    return build_python_function(scanner, name, arguments, count, result);
  if (scanner->is_formula && (ms_text_equal(name, "d") || ms_text_equal(name, "interpolate")))
    return build_formula_function(scanner->source->graph, *name == 'd', arguments, count, result);
  return build_function(scanner, name, arguments, count, result);
}

static bool is_myokit(const ms_scanner *scanner)
{
  return !scanner->is_formula && !scanner->is_python;
}

static ms_status parse_number(ms_scanner *scanner, term *result)
{
  char *end;
  const double value = strtod(scanner->cursor, &end);
  if (end == scanner->cursor || (!isfinite(value) && !isalpha((unsigned char)*scanner->cursor)))
    return ms_source_fail(result->place, "expected a finite number");
  scanner->cursor = end;
  result->node = ms_graph_number(scanner->source->graph, value);
  const char *unit; /* documents the number; Myokit does not convert it either */
  return is_myokit(scanner) && ms_scanner_accept(scanner, "[") ? ms_scanner_unit(scanner, &unit)
                                                               : MS_OK;
}

static ms_status parse_prefixed(ms_scanner *scanner, ms_op op, term *result)
{
  MS_TRY(parse_above(scanner, SIGN, result));
  MS_TRY(require(scanner, result, op == MS_OP_NOT));
  result->node = ms_graph_unary(scanner->source->graph, op, result->node);
  return MS_OK;
}

static ms_status parse_operand(ms_scanner *scanner, term *result)
{
  *result = (term){.place = ms_scanner_place(scanner)};
  if (ms_scanner_accept(scanner, "-"))
    return parse_prefixed(scanner, MS_OP_NEGATE, result);
  if (ms_scanner_accept(scanner, "not"))
    return parse_prefixed(scanner, MS_OP_NOT, result);
  if (ms_scanner_accept(scanner, "+"))
    return parse_above(scanner, SIGN, result);
  if (ms_scanner_accept(scanner, "(")) {
    MS_TRY(parse_above(scanner, 0, result));
    return ms_scanner_expect(scanner, ")");
  }
  if (isdigit((unsigned char)*scanner->cursor) || *scanner->cursor == '.')
    return parse_number(scanner, result);
  if (!ms_scanner_is_at_name(scanner))
    return ms_source_fail(result->place, "expected a number, a name or '('");
  const char *start = scanner->cursor, *name;
  MS_TRY(ms_scanner_name(scanner, &name));
  if (is_myokit(scanner) && (ms_text_equal(name, "infinity") || ms_text_equal(name, "nan"))) {
    scanner->cursor = start;
    return parse_number(scanner, result);
  }
  return ms_scanner_accept(scanner, "(") ? parse_call(scanner, name, result)
                                         : add_reference(scanner, name, false, result);
}

static ms_status apply_operator(ms_scanner *scanner, int which, term *left)
{
  ms_graph *graph = scanner->source->graph;
  const int precedence = operators[which].precedence;
  const variant form = operators[which].variant;
  term right = {0};
  if (precedence == COMPARISON && left->is_condition)
    return ms_source_fail(left->place, "expected a number, not a condition; a range is written "
                                       "'a < x and x < b'");
  MS_TRY(
      parse_above(scanner, scanner->is_python && precedence == POWER ? SIGN : precedence, &right));
  MS_TRY(require(scanner, left, precedence < COMPARISON));
  MS_TRY(require(scanner, &right, precedence < COMPARISON));
  const int a = left->node, b = right.node;
  left->node =
      ms_graph_binary(graph, operators[which].op, form == SWAPPED ? b : a, form == SWAPPED ? a : b);
  if (form == QUOTIENT || form == REMAINDER)
    left->node = (form == QUOTIENT ? ms_graph_quotient : ms_graph_remainder)(graph, a, b, true);
  if (form == NEGATED)
    left->node = ms_graph_unary(graph, MS_OP_NOT, left->node);
  left->is_condition = precedence <= COMPARISON;
  return MS_OK;
}

static int accept_operator(ms_scanner *scanner, int precedence)
{
  const char *foreign = scanner->is_python ? "^" : "**";
  for (int i = 0; i < MS_COUNT(operators); i++)
    if (operators[i].precedence > precedence && !ms_text_equal(operators[i].token, foreign) &&
        ms_scanner_accept(scanner, operators[i].token))
      return i;
  return -1;
}

static ms_status parse_above(ms_scanner *scanner, int precedence, term *result)
{
  if (++scanner->depth > DEEPEST_NESTING)
    return ms_source_fail(ms_scanner_place(scanner), "the expression is nested too deeply");
  MS_TRY(parse_operand(scanner, result));
  for (int which; (which = accept_operator(scanner, precedence)) >= 0;)
    MS_TRY(apply_operator(scanner, which, result));
  scanner->depth--;
  return MS_OK;
}

ms_status ms_scanner_expression(ms_scanner *scanner, int *node)
{
  term result = {0};
  MS_TRY(parse_above(scanner, 0, &result));
  MS_TRY(require(scanner, &result, false));
  *node = result.node;
  return MS_OK;
}

ms_status ms_scanner_define_function(ms_scanner *scanner, const char *name, ms_source_place place)
{
  ms_user_function function = {.name = name};
  term body = {0};
  while (!ms_scanner_accept(scanner, ")")) {
    const char *argument;
    if (function.count == MOST_ARGUMENTS)
      return ms_source_fail(place, "a function may have %d arguments", MOST_ARGUMENTS);
    if (function.count++ > 0)
      MS_TRY(ms_scanner_expect(scanner, ","));
    MS_TRY(ms_scanner_name(scanner, &argument));
    MS_APPEND(scanner->pool, scanner->arguments, argument);
  }
  MS_TRY(ms_scanner_expect(scanner, "="));
  MS_TRY(parse_above(scanner, 0, &body));
  function.body = body.node;
  function.is_condition = body.is_condition;
  scanner->arguments.count = 0;
  for (int i = 0; i < scanner->functions.count; i++)
    if (ms_text_equal(scanner->functions.items[i].name, name) &&
        scanner->functions.items[i].count == function.count)
      return ms_source_fail(place, "'%s' is defined twice", name);
  MS_APPEND(scanner->pool, scanner->functions, function);
  return MS_OK;
}
