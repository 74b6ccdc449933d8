/* Pivots stay on the diagonal, in Markowitz order. A poor pivot shows up as a Newton failure, and
 * the shorter step that follows brings the matrix closer to the identity. */
#include "model/emit/lu.h"

#include <limits.h>

#include "model/joined.h"

typedef struct {
  ms_pool *pool;
  int size, count;
  int given;  /* the entries of I - gamma J; the others are fill-in */
  int *slots; /* size by size: one more than the entry's place in the factors, or 0 */
  int *order;
  bool *eliminated;
  MS_LIST(ms_term) statements; /* as in ms_lu_program */
} elimination;

static int slot(const elimination *e, int row, int column)
{
  return e->slots[row * e->size + column] - 1;
}

static void add_entry(elimination *e, int row, int column)
{
  e->slots[row * e->size + column] = ++e->count;
}

static int cheapest_pivot(const elimination *e)
{
  int best = 0, least = INT_MAX;
  for (int k = 0; k < e->size; k++) {
    int in_row = -1, in_column = -1;
    for (int j = 0; j < e->size; j++) {
      in_row += !e->eliminated[j] && slot(e, k, j) >= 0;
      in_column += !e->eliminated[j] && slot(e, j, k) >= 0;
    }
    if (!e->eliminated[k] && in_row * in_column < least) {
      least = in_row * in_column;
      best = k;
    }
  }
  return best;
}

/* The diagonal is stored inverted, so that a solve never divides. */
static ms_status eliminate(elimination *e, int k)
{
  const int pivot = slot(e, k, k);
  e->eliminated[k] = true;
  MS_APPEND(e->pool, e->statements, (ms_term){pivot, pivot, pivot});
  for (int i = 0; i < e->size; i++) {
    const int below = slot(e, i, k);
    if (e->eliminated[i] || below < 0)
      continue;
    MS_APPEND(e->pool, e->statements, (ms_term){below, below, pivot});
    for (int j = 0; j < e->size; j++) {
      if (e->eliminated[j] || slot(e, k, j) < 0)
        continue;
      if (slot(e, i, j) < 0)
        add_entry(e, i, j);
      MS_APPEND(e->pool, e->statements, (ms_term){slot(e, i, j), below, slot(e, k, j)});
    }
  }
  return MS_OK;
}

static ms_status plan(ms_pool *pool, const ms_lu_pattern *jacobian, elimination *e)
{
  *e = (elimination){.pool = pool, .size = jacobian->size};
  MS_NEW(pool, e->slots, e->size * e->size);
  MS_NEW(pool, e->order, e->size);
  MS_NEW(pool, e->eliminated, e->size);
  for (int n = 0; n < jacobian->count; n++)
    add_entry(e, jacobian->rows[n], jacobian->columns[n]);
  for (int k = 0; k < e->size; k++)
    if (slot(e, k, k) < 0)
      add_entry(e, k, k);
  e->given = e->count;
  for (int step = 0; step < e->size; step++) {
    e->order[step] = cheapest_pivot(e);
    MS_TRY(eliminate(e, e->order[step]));
  }
  return MS_OK;
}

static void emit_factor(const ms_writer *writer, const elimination *e,
                        const ms_lu_pattern *jacobian)
{
  FILE *file = writer->file;
  fprintf(file,
          "static void %s_factor(const double *restrict gamma, const double *restrict entries,\n"
          "    double *restrict factors)\n{\n"
          "  const ms_real g = -*(const ms_real *)gamma, *J = (const ms_real *)entries;\n"
          "  ms_real *a = (ms_real *)factors;\n  (void)g, (void)J;\n",
          writer->symbol);
  for (int n = 0; n < jacobian->count; n++)
    fprintf(file, "  a[%d] = g * J[%d]%s;\n", n, n,
            jacobian->rows[n] == jacobian->columns[n] ? " + ONE" : "");
  for (int n = jacobian->count; n < e->given; n++)
    fprintf(file, "  a[%d] = ONE;\n", n);
  for (int i = 0, filled = e->given; i < e->statements.count; i++) {
    const ms_term term = e->statements.items[i];
    const bool fills = term.to == filled;
    filled += fills;
    if (term.to != term.left)
      fprintf(file, "  a[%d] %s a[%d] * a[%d];\n", term.to, fills ? "= -" : "-=", term.left,
              term.right);
    else if (term.to != term.right)
      fprintf(file, "  a[%d] *= a[%d];\n", term.to, term.right);
    else
      fprintf(file, "  a[%d] = ONE / a[%d];\n", term.to, term.to);
  }
  fputs("}\n\n", file);
}

/* Starts the statement that takes the unknowns of the steps from `first` up to `last` off a row. */
static void emit_row_sum(FILE *file, const elimination *e, int row, int first, int last)
{
  fprintf(file, "  x[%d] = (x[%d]", row, row);
  for (int step = first; step < last; step++)
    if (slot(e, row, e->order[step]) >= 0)
      fprintf(file, " - a[%d] * x[%d]", slot(e, row, e->order[step]), e->order[step]);
}

ms_status ms_lu_emit(const ms_writer *writer, const ms_lu_pattern *jacobian, int *factor_count)
{
  FILE *file = writer->file;
  elimination e;
  MS_TRY(plan(writer->pool, jacobian, &e));
  *factor_count = e.count;
  emit_factor(writer, &e, jacobian);
  fprintf(file,
          "static void %s_solve(const double *restrict factors, double *restrict vector)\n{\n"
          "  const ms_real *a = (const ms_real *)factors;\n  ms_real *x = (ms_real *)vector;\n",
          writer->symbol);
  for (int step = 0; step < e.size; step++) {
    emit_row_sum(file, &e, e.order[step], 0, step);
    fputs(");\n", file);
  }
  for (int step = e.size - 1; step >= 0; step--) {
    emit_row_sum(file, &e, e.order[step], step + 1, e.size);
    fprintf(file, ") * a[%d];\n", slot(&e, e.order[step], e.order[step]));
  }
  fputs("}\n\n", file);
  return MS_OK;
}

/* The same sum as emit_row_sum's, as terms. */
static void emit_row_terms(const ms_writer *writer, const elimination *e, int row, int first,
                           int last)
{
  for (int step = first; step < last; step++)
    if (slot(e, row, e->order[step]) >= 0)
      ms_writer_term(writer, row, slot(e, row, e->order[step]), e->order[step]);
}

ms_status ms_lu_emit_program(const ms_writer *writer, const ms_lu_pattern *jacobian,
                             int *factor_count)
{
  elimination e;
  MS_TRY(plan(writer->pool, jacobian, &e));
  *factor_count = e.count;
  fputs("{(const int[]){", writer->file);
  for (int k = 0; k < e.size; k++)
    fprintf(writer->file, "%d, ", slot(&e, k, k));
  fputs("},\n  (const ms_term[]){", writer->file);
  for (const ms_term *t = e.statements.items; t < e.statements.items + e.statements.count; t++)
    ms_writer_term(writer, t->to, t->left, t->right);
  /* The columns of U are divided by their pivots too, so that a solve is one list. */
  for (int step = 0; step < e.size; step++)
    for (int earlier = 0, k = e.order[step]; earlier < step; earlier++) {
      const int above = slot(&e, e.order[earlier], k);
      if (above >= 0)
        ms_writer_term(writer, above, above, slot(&e, k, k));
    }
  fputs("{-1, 0, 0}},\n  (const ms_term[]){", writer->file);
  for (int step = 0; step < e.size; step++)
    emit_row_terms(writer, &e, e.order[step], 0, step);
  for (int step = e.size - 1; step >= 0; step--)
    emit_row_terms(writer, &e, e.order[step], step + 1, e.size);
  fputs("{-1, 0, 0}}}\n", writer->file);
  return MS_OK;
}
