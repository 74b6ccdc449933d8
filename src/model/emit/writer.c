#include "model/emit/writer.h"

#include <ctype.h>
#include <math.h>

/* Each digit stands for that operand. */
static const char *const patterns[] = {
    [MS_OP_ADD] = "0 + 1",
    [MS_OP_SUBTRACT] = "0 - 1",
    [MS_OP_MULTIPLY] = "0 * 1",
    [MS_OP_DIVIDE] = "0 / 1",
    [MS_OP_POWER] = "ms_pow(0, 1)",
    [MS_OP_NEGATE] = "-0",
    [MS_OP_RECIPROCAL] = "ONE / 0",
    [MS_OP_GUARD] = "ms_select(0 * ZERO == ZERO, 0, 1 * ZERO)",
    [MS_OP_EXP] = "ms_exp(0)",
    [MS_OP_LOG] = "ms_log(0)",
    [MS_OP_LOG10] = "ms_each(LOG_TEN, 0)",
    [MS_OP_SQRT] = "ms_sqrt(0)",
    [MS_OP_ABS] = "ms_abs(0)",
    [MS_OP_TANH] = "ms_each(tanh, 0)",
    [MS_OP_SIN] = "ms_each(sin, 0)",
    [MS_OP_COS] = "ms_each(cos, 0)",
    [MS_OP_FLOOR] = "ms_each(floor, 0)",
    [MS_OP_ATAN] = "ms_each(atan, 0)",
    [MS_OP_GROWTH] = "ms_growth(0)",
    [MS_OP_SELECT] = "ms_select(0, 1, 2)",
    [MS_OP_LESS] = "0 < 1",
    [MS_OP_LESS_EQUAL] = "0 <= 1",
    [MS_OP_EQUAL] = "0 == 1",
    [MS_OP_AND] = "0 & 1",
    [MS_OP_OR] = "0 | 1",
    [MS_OP_NOT] = "ms_not(0)",
};

typedef struct {
  ms_writer *writer;
  bool preparing;
  bool *written;
} function;

static bool is_computed_here(const function *f, ms_node node)
{
  return node.operands[0] >= 0 && (node.varying || f->preparing);
}

ms_status ms_writer_constant(ms_writer *writer, int node, int *slot)
{
  for (*slot = 0; *slot < writer->constants.count; ++*slot)
    if (writer->constants.items[*slot] == node)
      return MS_OK;
  MS_APPEND(writer->pool, writer->constants, node);
  return MS_OK;
}

static ms_status write_operand(const function *f, int index, bool as_condition)
{
  FILE *file = f->writer->file;
  const ms_node node = ms_graph_node(f->writer->graph, index);
  if (f->writer->inputs && f->writer->inputs[index]) {
    fprintf(file, "u[%d]", f->writer->inputs[index]);
  } else if (is_computed_here(f, node)) {
    fprintf(file, "t%d", index);
  } else if (node.op == MS_OP_STATE || node.op == MS_OP_INPUT) {
    fprintf(file, "%s[%d]", node.op == MS_OP_STATE ? "y" : "u", (int)node.value);
  } else if (node.op == MS_OP_PARAMETER && f->preparing) {
    fprintf(file, "parameters[%d]", (int)node.value);
  } else {
    fputs("(ms_broadcast(", file);
    int slot;
    if (node.op != MS_OP_NUMBER) {
      MS_TRY(ms_writer_constant(f->writer, index, &slot));
      fprintf(file, "constants[%d]", slot);
    } else if (isfinite(node.value)) {
      fprintf(file, "%.17g", node.value);
    } else {
      fprintf(file, "%s%s", node.value < 0 ? "-" : "", isnan(node.value) ? "NAN" : "INFINITY");
    }
    fputs(as_condition ? ") != 0)" : "))", file);
  }
  return MS_OK;
}

/* Depth first, so that a value is computed close to its first use. */
static ms_status write_node(const function *f, int index)
{
  const ms_node node = ms_graph_node(f->writer->graph, index);
  if (f->written[index] || !is_computed_here(f, node) ||
      (f->writer->inputs && f->writer->inputs[index]))
    return MS_OK;
  f->written[index] = true;
  f->writer->operations++;
  for (int i = 0; i < 3 && node.operands[i] >= 0; i++)
    MS_TRY(write_node(f, node.operands[i]));
  fprintf(f->writer->file, "  const %s t%d = ", node.op >= MS_OP_LESS ? "ms_mask" : "ms_real",
          index);
  for (const char *c = patterns[node.op]; *c; c++) {
    const bool condition = node.op >= MS_OP_AND || (node.op == MS_OP_SELECT && *c == '0');
    if (isdigit((unsigned char)*c))
      MS_TRY(write_operand(f, node.operands[*c - '0'], condition));
    else
      fputc(*c, f->writer->file);
  }
  fputs(";\n", f->writer->file);
  return MS_OK;
}

static ms_status write_body(ms_writer *writer, bool preparing, int count, const int *nodes)
{
  MS_SCRATCH(scratch);
  function f = {writer, preparing, NULL};
  writer->operations = 0;
  MS_NEW(&scratch, f.written, writer->graph->nodes.count);
  for (int i = 0; i < count; i++) {
    MS_TRY(write_node(&f, nodes[i]));
    fprintf(writer->file, "  out[%d] = ", i);
    MS_TRY(write_operand(&f, nodes[i], false));
    fputs(";\n", writer->file);
  }
  fputs("}\n\n", writer->file);
  return MS_OK;
}

ms_status ms_writer_function(ms_writer *writer, const char *name, int count, const int *nodes)
{
  fprintf(writer->file,
          "static void %s_%s(const double *restrict constants, const double *restrict inputs,\n"
          "    const double *restrict states, double *restrict result)\n{\n"
          "  const ms_real *u = (const ms_real *)inputs, *y = (const ms_real *)states;\n"
          "  ms_real *out = (ms_real *)result;\n"
          "  (void)constants, (void)u, (void)y, (void)out;\n",
          writer->symbol, name);
  return write_body(writer, false, count, nodes);
}

ms_status ms_writer_prepare(ms_writer *writer)
{
  fprintf(writer->file,
          "static void %s_prepare(const double *parameters, double *out)\n{\n"
          "  (void)parameters, (void)out;\n",
          writer->symbol);
  return write_body(writer, true, writer->constants.count, writer->constants.items);
}

void ms_writer_string(const ms_writer *writer, const char *text)
{
  if (!text) {
    fputs("0", writer->file);
    return;
  }
  fputc('"', writer->file);
  for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
    const bool plain = *c >= ' ' && *c < 127 && *c != '"' && *c != '\\' && *c != '?';
    fprintf(writer->file, plain ? "%c" : "\\%03o", *c);
  }
  fputc('"', writer->file);
}

void ms_writer_indices(const ms_writer *writer, const char *name, int count, const int *indices)
{
  fprintf(writer->file, "  .%s = (const int[]){", name);
  for (int i = 0; i < count; i++)
    fprintf(writer->file, "%d, ", indices[i]);
  fputs("-1},\n", writer->file);
}

void ms_writer_term(const ms_writer *writer, int to, int left, int right)
{
  fprintf(writer->file, "{%d, %d, %d}, ", to, left, right);
}
