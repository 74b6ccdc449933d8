/* Content MathML, as far as CellML uses it. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/cellml/cellml.h"
#include "model/functions.h"

const xmlNode *ms_mathml_unwrap(const xmlNode *element)
{
  while (ms_xml_is(element, "semantics") && ms_xml_child(element, NULL))
    element = ms_xml_child(element, NULL);
  return element;
}

static ms_status read_term(ms_mathml *math, const xmlNode *element, int *node);

ms_status ms_mathml_number(ms_mathml *math, const xmlNode *element, int *node)
{
  MS_TRY(read_term(math, element, node));
  *node = ms_graph_value(math->graph, *node);
  return MS_OK;
}

static ms_status read_condition(ms_mathml *math, const xmlNode *element, int *node)
{
  MS_TRY(read_term(math, element, node));
  *node = ms_graph_condition(math->graph, *node);
  return MS_OK;
}

/* A number in another base than ten: digits, and perhaps a point. `end` is as for strtod. */
static double read_in_base(char *text, long base, char **end)
{
  static const char digits[] = "0123456789abcdefghijklmnopqrstuvwxyz";
  double value = 0, divisor = 1;
  bool is_fraction = false;
  for (*end = text + (*text == '-' || *text == '+'); **end; ++*end) {
    const char *digit = strchr(digits, tolower((unsigned char)**end));
    if (**end == '.' && !is_fraction) {
      is_fraction = true;
      continue;
    }
    if (!digit || digit - digits >= base)
      break;
    value = value * (double)base + (double)(digit - digits);
    divisor *= is_fraction ? (double)base : 1;
  }
  return (*text == '-' ? -value : value) / divisor;
}

static ms_status read_literal(const xmlNode *element, double *value)
{
  const bool is_rational = ms_text_equal(ms_xml_attribute(element, "type"), "rational");
  const char *stated = ms_xml_attribute(element, "base");
  const long base = stated ? strtol(stated, NULL, 10) : 10;
  char parts[2][200] = {"", ""}, whole[402] = "", *end;
  int count = 1;
  for (const xmlNode *child = element->children; child; child = child->next) {
    count += child->type == XML_ELEMENT_NODE;
    if (count <= 2 && child->type == XML_TEXT_NODE) {
      const char *text = (const char *)child->content;
      ms_text_append(parts[count - 1], sizeof parts[0], "%s", text + strspn(text, " \t\r\n"));
    }
  }
  const char *separator = is_rational ? "/" : "e";
  ms_text_append(whole, sizeof whole, "%s%s%s", ms_text_trim(parts[0]), count > 1 ? separator : "",
                 ms_text_trim(parts[1]));
  *value = base == 10 ? strtod(whole, &end) : read_in_base(whole, base, &end);
  if (is_rational && *end == '/')
    *value /= strtod(end + 1, &end);
  if (end == whole || *end || count > 2 || !isfinite(*value) || (base != 10 && count > 1))
    return ms_xml_fail(element, "'%s' is no finite decimal number", whole);
  return MS_OK;
}

/* With no last value, the result is NaN where no condition holds. */
static ms_status read_pieces(ms_mathml *math, const xmlNode *element, int *node)
{
  const xmlNode *last = ms_xml_child(ms_xml_child(element, "otherwise"), NULL);
  MS_FOR_CHILDREN(part, element, NULL)
    if (!ms_xml_is(part, "piece") && part != ms_xml_child(element, "otherwise"))
      return ms_xml_fail(part, "a piecewise holds only pieces, and one otherwise");
  if (last && ms_xml_next(last, NULL))
    return ms_xml_fail(last, "an otherwise holds one value");
  *node = ms_graph_number(math->graph, NAN);
  if (last)
    MS_TRY(ms_mathml_number(math, last, node));
  for (const xmlNode *piece = element->last; piece; piece = piece->prev) {
    if (!ms_xml_is(piece, "piece"))
      continue;
    const xmlNode *first = ms_xml_child(piece, NULL),
                  *second = first ? ms_xml_next(first, NULL) : NULL;
    int value = 0, condition = 0;
    if (!second || ms_xml_next(second, NULL))
      return ms_xml_fail(piece, "a piece needs a value and a condition");
    MS_TRY(ms_mathml_number(math, first, &value));
    MS_TRY(read_condition(math, second, &condition));
    *node = ms_graph_select(math->graph, condition, value, *node);
  }
  return MS_OK;
}

ms_status ms_mathml_target(const xmlNode *element, const xmlNode **name, const xmlNode **by)
{
  const xmlNode *bound = ms_xml_child(element, "bvar");
  *name = ms_xml_is(element, "ci") ? element : NULL;
  *by = NULL;
  if (!ms_xml_is(element, "apply") || !ms_xml_child(element, "diff"))
    return MS_OK;
  const xmlNode *degree = ms_xml_child(ms_xml_child(bound, "degree") ? bound : element, "degree");
  double order = 1;
  if (ms_xml_child(degree, NULL))
    MS_TRY(read_literal(ms_xml_child(degree, NULL), &order));
  *name = ms_xml_child(element, "ci");
  *by = ms_xml_child(bound, "ci");
  return *name && *by && order == 1
             ? MS_OK
             : ms_xml_fail(element, "only the first derivative of one variable by time can be run");
}

/* Applies an operator that takes any number of operands to two of them. */
static int fold(ms_graph *graph, const char *name, int a, int b)
{
  static const ms_op ops[] = {MS_OP_ADD, MS_OP_MULTIPLY, MS_OP_AND, MS_OP_OR};
  const int rank = ms_text_index(name, "plus times and or");
  if (rank >= 0)
    return ms_graph_binary(graph, ops[rank], a, b);
  if (ms_text_equal(name, "xor"))
    return ms_graph_binary(
        graph, MS_OP_AND, ms_graph_binary(graph, MS_OP_OR, a, b),
        ms_graph_unary(graph, MS_OP_NOT, ms_graph_binary(graph, MS_OP_AND, a, b)));
  return ms_graph_extreme(graph, ms_text_equal(name, "min"), a, b);
}

/* An odd root of a negative number is negative. `degree` may be -1. */
static int root(ms_graph *graph, int a, int degree)
{
  if (degree < 0 || degree == ms_graph_number(graph, 2))
    return ms_graph_unary(graph, MS_OP_SQRT, a);
  const ms_node order = ms_graph_node(graph, degree);
  const int exponent = ms_graph_divide(graph, MS_NODE_ONE, degree);
  if (order.op != MS_OP_NUMBER || fmod(order.value, 2) != 1)
    return ms_graph_binary(graph, MS_OP_POWER, a, exponent);
  const int size =
      ms_graph_binary(graph, MS_OP_POWER, ms_graph_unary(graph, MS_OP_ABS, a), exponent);
  return ms_graph_select(graph, ms_graph_less(graph, a, MS_NODE_ZERO), ms_graph_negate(graph, size),
                         size);
}

/* `extra` is the degree of a root or the base of a logarithm, or -1. */
static int apply_to_one(ms_graph *graph, const char *name, int a, int extra)
{
  char short_name[16] = "";
  if (ms_text_equal(name, "minus") || ms_text_equal(name, "not"))
    return ms_graph_unary(graph, *name == 'm' ? MS_OP_NEGATE : MS_OP_NOT, a);
  if (ms_text_equal(name, "root"))
    return root(graph, a, extra);
  if (ms_text_equal(name, "factorial"))
    return ms_graph_factorial(graph, a);
  if (ms_text_equal(name, "log") && (extra < 0 || extra == ms_graph_number(graph, 10)))
    return ms_graph_unary(graph, MS_OP_LOG10, a);
  if (ms_text_equal(name, "log"))
    return ms_graph_divide(graph, ms_graph_unary(graph, MS_OP_LOG, a),
                           ms_graph_unary(graph, MS_OP_LOG, extra));
  if (ms_text_equal(name, "ln"))
    return ms_graph_unary(graph, MS_OP_LOG, a);
  if (ms_text_starts_with(name, "arc")) {
    ms_text_append(short_name, sizeof short_name, "a%s", name + 3);
    return ms_graph_function(graph, short_name, a);
  }
  return ms_graph_function(graph, ms_text_equal(name, "ceiling") ? "ceil" : name, a);
}

static int apply_to_two(ms_graph *graph, const char *name, int a, int b)
{
  switch (ms_text_index(name, "minus divide power rem quotient")) {
  case 0:
    return ms_graph_subtract(graph, a, b);
  case 1:
    return ms_graph_divide(graph, a, b);
  case 2:
    return ms_graph_binary(graph, MS_OP_POWER, a, b);
  case 3:
    return ms_graph_remainder(graph, a, b, false);
  case 4:
    return ms_graph_quotient(graph, a, b, false);
  default:
    return -1;
  }
}

static int apply(ms_graph *graph, const char *name, int count, const int *operands, int extra)
{
  const int relation = ms_text_index(name, "lt gt leq geq eq neq");
  int node = operands[0];
  if (ms_text_index(name, "plus times and or xor min max") >= 0) {
    for (int i = 1; i < count; i++)
      node = fold(graph, name, node, operands[i]);
    return node;
  }
  if (relation >= 0 && count > 1) {
    node = ms_graph_compare(graph, relation, node, operands[1]);
    for (int i = 2; i < count; i++)
      node =
          fold(graph, "and", node, ms_graph_compare(graph, relation, operands[i - 1], operands[i]));
    return node;
  }
  if (count == 1)
    return apply_to_one(graph, name, node, extra);
  return count == 2 ? apply_to_two(graph, name, node, operands[1]) : -1;
}

static ms_status read_application(ms_mathml *math, const xmlNode *element, int *node)
{
  MS_SCRATCH(scratch);
  const xmlNode *head = ms_xml_child(element, NULL);
  MS_LIST(int) operands = {0};
  int extra = -1, operand = 0;
  if (!head)
    return ms_xml_fail(element, "the apply element is empty");
  if (!ms_xml_next(head, NULL))
    return read_term(math, head, node);
  const char *name = (const char *)head->name;
  const bool is_logic = ms_text_index(name, "and or xor not") >= 0;
  for (const xmlNode *child = ms_xml_next(head, NULL); child; child = ms_xml_next(child, NULL)) {
    if ((ms_xml_is(child, "degree") || ms_xml_is(child, "logbase")) && ms_xml_child(child, NULL)) {
      if (!ms_xml_is(head, ms_xml_is(child, "degree") ? "root" : "log"))
        return ms_xml_fail(child, "'%s' takes no %s", name, (const char *)child->name);
      MS_TRY(ms_mathml_number(math, ms_xml_child(child, NULL), &extra));
      continue;
    }
    MS_TRY((is_logic ? read_condition : ms_mathml_number)(math, child, &operand));
    MS_APPEND(&scratch, operands, operand);
  }
  *node = operands.count ? apply(math->graph, name, operands.count, operands.items, extra) : -1;
  return *node >= 0 ? MS_OK
                    : ms_xml_fail(head, "there is no operator '%s' for %d operand%s", name,
                                  operands.count, operands.count == 1 ? "" : "s");
}

static ms_status read_term(ms_mathml *math, const xmlNode *element, int *node)
{
  static const double constants[] = {M_PI, M_E, 1, 0, INFINITY, NAN};
  const xmlNode *name, *by;
  element = ms_mathml_unwrap(element);
  MS_TRY(ms_mathml_target(element, &name, &by));
  if (by || ms_xml_is(element, "ci"))
    return math->refer(math, name, by, node);
  if (ms_xml_is(element, "apply"))
    return read_application(math, element, node);
  if (ms_xml_is(element, "piecewise"))
    return read_pieces(math, element, node);
  const int constant =
      ms_text_index((const char *)element->name, "pi exponentiale true false infinity notanumber");
  double value = constant < 0 ? 0 : constants[constant];
  if (constant < 0 && !ms_xml_is(element, "cn"))
    return ms_xml_fail(element, "'%s' has no value", (const char *)element->name);
  if (constant < 0)
    MS_TRY(read_literal(element, &value));
  *node = ms_graph_number(math->graph, value);
  return MS_OK;
}
