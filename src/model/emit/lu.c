/* Pivots stay on the diagonal, in Markowitz order. A poor pivot shows up as a Newton failure, and
 * the shorter step that follows brings the matrix closer to the identity. */
#include "model/emit/lu.h"

#include <limits.h>

#include "base/pool.h"

typedef struct {
  FILE *file;
  int size, count;
  int *slots; /* size by size: one more than the entry's place in the factors, or 0 */
  int *order;
  bool *eliminated;
} elimination;

static int slot(const elimination *e, int row, int column)
{
  return e->slots[row * e->size + column] - 1;
}

static int add_entry(elimination *e, int row, int column)
{
  e->slots[row * e->size + column] = ++e->count;
  return e->count - 1;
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
static void eliminate(elimination *e, int k)
{
  e->eliminated[k] = true;
  fprintf(e->file, "  a[%d] = ONE / a[%d];\n", slot(e, k, k), slot(e, k, k));
  for (int i = 0; i < e->size; i++) {
    if (e->eliminated[i] || slot(e, i, k) < 0)
      continue;
    fprintf(e->file, "  a[%d] *= a[%d];\n", slot(e, i, k), slot(e, k, k));
    for (int j = 0; j < e->size; j++) {
      if (e->eliminated[j] || slot(e, k, j) < 0)
        continue;
      const bool fill = slot(e, i, j) < 0;
      fprintf(e->file, "  a[%d] %s a[%d] * a[%d];\n", fill ? add_entry(e, i, j) : slot(e, i, j),
              fill ? "= -" : "-=", slot(e, i, k), slot(e, k, j));
    }
  }
}

static void emit_factor(elimination *e, const ms_lu_pattern *jacobian)
{
  fputs("static void factor(const double *restrict gamma, const double *restrict entries,\n"
        "    double *restrict factors)\n{\n"
        "  const ms_real g = -*(const ms_real *)gamma, *J = (const ms_real *)entries;\n"
        "  ms_real *a = (ms_real *)factors;\n  (void)g, (void)J;\n",
        e->file);
  for (int n = 0; n < jacobian->count; n++) {
    const int row = jacobian->rows[n], column = jacobian->columns[n];
    fprintf(e->file, "  a[%d] = g * J[%d]%s;\n", add_entry(e, row, column), n,
            row == column ? " + ONE" : "");
  }
  for (int k = 0; k < e->size; k++)
    if (slot(e, k, k) < 0)
      fprintf(e->file, "  a[%d] = ONE;\n", add_entry(e, k, k));
  for (int step = 0; step < e->size; step++) {
    e->order[step] = cheapest_pivot(e);
    eliminate(e, e->order[step]);
  }
  fputs("}\n\n", e->file);
}

static void emit_row_sum(const elimination *e, int row, int first, int last)
{
  for (int step = first; step < last; step++)
    if (slot(e, row, e->order[step]) >= 0)
      fprintf(e->file, " - a[%d] * x[%d]", slot(e, row, e->order[step]), e->order[step]);
}

static void emit_solve(const elimination *e)
{
  fputs("static void solve(const double *restrict factors, double *restrict vector)\n{\n"
        "  const ms_real *a = (const ms_real *)factors;\n  ms_real *x = (ms_real *)vector;\n",
        e->file);
  for (int step = 0; step < e->size; step++) {
    const int row = e->order[step];
    fprintf(e->file, "  x[%d] = (x[%d]", row, row);
    emit_row_sum(e, row, 0, step);
    fputs(");\n", e->file);
  }
  for (int step = e->size - 1; step >= 0; step--) {
    const int row = e->order[step];
    fprintf(e->file, "  x[%d] = (x[%d]", row, row);
    emit_row_sum(e, row, step + 1, e->size);
    fprintf(e->file, ") * a[%d];\n", slot(e, row, row));
  }
  fputs("}\n\n", e->file);
}

ms_status ms_lu_emit(const ms_lu_pattern *jacobian, FILE *file, int *factor_count)
{
  MS_SCRATCH(scratch);
  elimination e = {.file = file, .size = jacobian->size};
  MS_NEW(&scratch, e.slots, e.size * e.size);
  MS_NEW(&scratch, e.order, e.size);
  MS_NEW(&scratch, e.eliminated, e.size);
  emit_factor(&e, jacobian);
  emit_solve(&e);
  *factor_count = e.count;
  return MS_OK;
}
