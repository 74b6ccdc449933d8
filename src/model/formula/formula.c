#include "model/formula/formula.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "model/derive.h"
#include "model/formula/program.h"
#include "model/mmt/scanner.h"

enum { DEEPEST = 2000 };
static const char *const reserved[] = {"x", "y", "z", "t", "pi"};

struct ms_formulas {
  ms_pool *pool;
  ms_graph *graph;
  int count, depth;
  const ms_definition *definitions;
  int *values; /* a node for each definition */
  ms_solution solution;
};

typedef struct {
  ms_formulas *formulas;
  const ms_source *source;
  int *known;
} translation;

static ms_status parse(ms_formulas *formulas, const char *text, const char *place, int *result);

static ms_status value_of(ms_formulas *formulas, int index, int *result)
{
  const ms_definition *definition = &formulas->definitions[index];
  if (formulas->values[index] == MS_IN_PROGRESS)
    return ms_fail(MS_ERROR_INPUT, "%s: '%s' depends on itself", definition->place,
                   definition->name);
  if (formulas->values[index] == MS_UNSEEN) {
    formulas->values[index] = MS_IN_PROGRESS;
    MS_TRY(parse(formulas, definition->text, definition->place, result));
    formulas->values[index] = *result;
  }
  *result = formulas->values[index];
  return MS_OK;
}

static ms_status resolve(ms_formulas *formulas, const ms_source_reference *reference, int *result)
{
  ms_suggestion suggestion = {.word = reference->name};
  if (reference->is_rate)
    return ms_source_fail(reference->place, "a derivative is written d(%s, t)", reference->name);
  for (int i = 0; i < MS_COUNT(reserved); i++) {
    if (!ms_text_equal(reference->name, reserved[i]))
      continue;
    *result = i <= MS_PROGRAM_TIME ? ms_graph_leaf(formulas->graph, MS_OP_INPUT, i)
                                   : ms_graph_number(formulas->graph, M_PI);
    return MS_OK;
  }
  for (int i = 0; i < formulas->count; i++) {
    if (ms_text_equal(reference->name, formulas->definitions[i].name))
      return value_of(formulas, i, result);
    ms_suggestion_offer(&suggestion, formulas->definitions[i].name);
  }
  return ms_source_fail(reference->place, "unknown name '%s'%s", reference->name,
                        *suggestion.hint
                            ? suggestion.hint
                            : "; a formula knows x, y, z, t, pi and the names under [define]");
}

/* Whether a node reads a leaf of this kind whose index is below `limit`. */
static ms_status reads(const ms_graph *graph, int node, ms_op op, int limit, bool *found)
{
  MS_SCRATCH(scratch);
  bool *marks;
  MS_TRY(ms_graph_mark_needs(&scratch, graph, node, &marks));
  *found = false;
  for (int n = 0; n <= node; n++)
    *found |= marks[n] && graph->nodes.items[n].op == op && graph->nodes.items[n].value < limit;
  return MS_OK;
}

static ms_status differentiate(const translation *work, int node, int by, int *result)
{
  ms_graph *graph = work->formulas->graph;
  const ms_node leaf = ms_graph_node(graph, by);
  bool has_state;
  MS_TRY(reads(graph, node, MS_OP_STATE, work->formulas->count, &has_state));
  if (leaf.op != MS_OP_INPUT)
    return ms_fail(MS_ERROR_INPUT, "%s: the second argument of d() is x, y, z or t",
                   work->source->path);
  if (has_state && leaf.value == MS_PROGRAM_TIME)
    return ms_fail(MS_ERROR_INPUT,
                   "%s: a name under [rate] cannot stand in d(..., t); write its rate",
                   work->source->path);
  return ms_graph_derive(graph, MS_DERIVE_EXACT, by, 1, &node, result);
}

/* Operands come before their nodes, so one pass does. */
static ms_status translate(const translation *work, int index)
{
  ms_graph *graph = work->formulas->graph;
  ms_node node = ms_graph_node(work->source->graph, index);
  int *result = &work->known[index];
  for (int i = 0; i < 3 && node.operands[i] >= 0; i++)
    node.operands[i] = work->known[node.operands[i]];
  if (node.op == MS_OP_NAME)
    return resolve(work->formulas, &work->source->references.items[(int)node.value], result);
  if (node.op == MS_OP_DERIVATIVE)
    return differentiate(work, node.operands[0], node.operands[1], result);
  *result = node.op == MS_OP_NUMBER ? ms_graph_number(graph, node.value)
                                    : ms_graph_build(graph, node.op, node.operands[0],
                                                     node.operands[1], node.operands[2]);
  return MS_OK;
}

static ms_status parse(ms_formulas *formulas, const char *text, const char *place, int *result)
{
  MS_SCRATCH(scratch);
  ms_source source = {.path = place};
  ms_scanner scanner = {
      .pool = &scratch, .source = &source, .cursor = text, .line_start = text, .is_formula = true};
  translation work = {formulas, &source, NULL};
  int root;
  if (++formulas->depth > DEEPEST)
    return ms_fail(MS_ERROR_INPUT, "%s: definitions are nested over %d deep", place, DEEPEST);
  MS_TRY(ms_graph_create(&scratch, &source.graph));
  MS_TRY(ms_scanner_expression(&scanner, &root));
  const ms_source_place rest = ms_scanner_place(&scanner);
  if (*scanner.cursor)
    return ms_source_fail(rest,
                          "expected an operator or the end; a formula's numbers take no unit");
  MS_NEW(&scratch, work.known, source.graph->nodes.count);
  for (int n = 0; n < source.graph->nodes.count; n++)
    MS_TRY(translate(&work, n));
  *result = work.known[root];
  formulas->depth--;
  if (formulas->graph->nodes.count > MS_PROGRAM_LONGEST * 10)
    return ms_fail(MS_ERROR_INPUT, "%s: the formulas are too large", place);
  return ms_error_first(ms_graph_check(source.graph), ms_graph_check(formulas->graph));
}

static ms_status parse_course(ms_formulas *formulas, const char *text, const char *place, int *node)
{
  bool has_position;
  MS_TRY(parse(formulas, text, place, node));
  MS_TRY(reads(formulas->graph, *node, MS_OP_INPUT, MS_PROGRAM_TIME, &has_position));
  return has_position
             ? ms_fail(MS_ERROR_INPUT, "%s: this may depend on t, but not on x, y or z", place)
             : MS_OK;
}

static ms_status check_name(const ms_definition *definitions, int index)
{
  const ms_definition *own = &definitions[index];
  bool plain = isalpha((unsigned char)*own->name), taken = false;
  for (const char *c = own->name; *c; c++)
    plain &= isalnum((unsigned char)*c) || *c == '_';
  for (int i = 0; i < MS_COUNT(reserved); i++)
    taken |= ms_text_equal(own->name, reserved[i]);
  for (int i = 0; i < index; i++)
    taken |= ms_text_equal(own->name, definitions[i].name);
  if (!plain || taken)
    return ms_fail(MS_ERROR_INPUT, "%s: %s", own->place,
                   taken ? "this name is taken" : "a name is a letter, then letters, digits or _");
  return MS_OK;
}

ms_status ms_formulas_create(ms_pool *pool, int count, const ms_definition *definitions, double end,
                             ms_formulas **result)
{
  MS_NEW(pool, *result, 1);
  ms_formulas *formulas = *result;
  ms_solution *solution = &formulas->solution;
  *formulas = (ms_formulas){.pool = pool, .count = count, .definitions = definitions};
  MS_TRY(ms_graph_create(pool, &formulas->graph));
  MS_NEW(pool, formulas->values, count);
  MS_NEW(pool, solution->rates, count);
  const char *first_rate = NULL;
  for (int i = 0; i < count; i++) {
    MS_TRY(check_name(definitions, i));
    formulas->values[i] = definitions[i].is_rate
                              ? ms_graph_leaf(formulas->graph, MS_OP_STATE, solution->count++)
                              : MS_UNSEEN;
  }
  for (int i = 0, state = 0, node = 0; i < count; i++) {
    if (!definitions[i].is_rate) {
      MS_TRY(value_of(formulas, i, &node));
      continue;
    }
    first_rate = first_rate ? first_rate : definitions[i].place;
    MS_TRY(parse_course(formulas, definitions[i].text, definitions[i].place, &node));
    MS_TRY(ms_program_create(pool, formulas->graph, node, solution, &solution->rates[state++]));
  }
  return first_rate ? ms_error_prefix(ms_solution_integrate(pool, solution, end), "%s", first_rate)
                    : MS_OK;
}

ms_status ms_formulas_compile(ms_formulas *formulas, const char *text, const char *place,
                              ms_formula_kind kind, ms_function *functions)
{
  int nodes[4] = {0};
  MS_TRY((kind == MS_FORMULA_COURSE ? parse_course : parse)(formulas, text, place, &nodes[0]));
  for (int i = 0; i < (kind == MS_FORMULA_FIELD_AND_GRADIENT ? 4 : 1); i++) {
    ms_program *program;
    MS_NEW(formulas->pool, program, 1);
    if (i > 0)
      MS_TRY(ms_graph_derive(formulas->graph, MS_DERIVE_EXACT,
                             ms_graph_leaf(formulas->graph, MS_OP_INPUT, i - 1), 1, nodes,
                             &nodes[i]));
    MS_TRY(ms_error_prefix(
        ms_program_create(formulas->pool, formulas->graph, nodes[i], &formulas->solution, program),
        "%s", place));
    functions[i] =
        (ms_function){program, ms_program_evaluate, program->reads_time ? ms_program_piece : NULL};
  }
  return ms_graph_check(formulas->graph);
}
