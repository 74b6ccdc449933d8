/* Left-looking: a panel takes the updates of earlier ones, and is then factored. */
#include <gsl/gsl_cblas.h>
#include <math.h>
#include <string.h>

#include "base/machine.h"
#include "linalg/supernodal/supernodal.h"

enum { BLOCK = 16, BAND = 384 }; /* columns factored without BLAS; rows of a trunk's task */

/* Below this an entry would only lead to subnormal numbers, which are slow. */
static const float negligible = 1e-15F;

/* A thread's work space. */
typedef struct {
  ms_supernodal *s;
  int sides; /* 1 if symmetric */
  float *panels[2], *scaled, *product;
  int *local, *targets; /* each row's place in the panel under way; and those of an update's rows */
} factoring;

static double entry_of(const ms_scalar_matrix *a, long row, long column)
{
  long low = a->start[row];
  for (long high = a->start[row + 1] - 1; low < high;) {
    const long middle = (low + high) / 2;
    if (a->column[middle] < column)
      low = middle + 1;
    else
      high = middle;
  }
  return a->values[low];
}

/* Copies the matrix's entries into a panel, and notes where the panel's rows lie in it. */
static void load_panel(const factoring *f, const ms_panel *p)
{
  const ms_supernodal *s = f->s;
  const ms_scalar_matrix *a = s->matrix;
  for (int i = 0; i < p->height; i++)
    f->local[p->rows[i]] = i;
  for (int side = 0; side < f->sides; side++)
    memset(f->panels[side] + p->offset, 0, (size_t)p->width * p->height * sizeof(float));
  for (int j = 0; j < p->width; j++) {
    const int row = s->order[p->first + j];
    for (long n = a->start[row]; n < a->start[row + 1]; n++) {
      const int place = s->place[a->column[n]];
      if (place < p->first + j)
        continue;
      const size_t at = p->offset + (size_t)j * p->height + f->local[place];
      const double below = entry_of(a, a->column[n], row);
      f->panels[0][at] = (float)(f->sides == 1 ? (below + a->values[n]) / 2 : below);
      if (f->sides == 2)
        f->panels[1][at] = (float)a->values[n];
    }
  }
}

/* target = keep target - (rows `low` to `high` of one side) D (the update's rows of the other)^T,
 * over the first `depth` columns of the earlier panel. */
static void multiply(const factoring *f, int side, ms_panel_update update, int depth, int low,
                     int high, float keep, float *target, int stride)
{
  const ms_panel *from = &f->s->panels.items[update.from];
  const float *other = f->panels[f->sides - 1 - side] + from->offset + update.top;
  for (int k = 0; k < depth; k++)
#pragma omp simd
    for (int j = 0; j < update.width; j++)
      f->scaled[k * update.width + j] = f->s->pivots[from->first + k] * other[k * from->height + j];
  cblas_sgemm(CblasColMajor, CblasNoTrans, CblasTrans, high - low, update.width, depth, -1,
              f->panels[side] + from->offset + low, from->height, f->scaled, update.width, keep,
              target, stride);
}

/* Applies all updates to the panel's rows from `first` to `last`. */
static void update_rows(const factoring *f, const int *local, const ms_panel *p, int first,
                        int last)
{
  for (const ms_panel_update *u = p->updates; u < p->updates + p->update_count; u++) {
    const ms_panel *from = &f->s->panels.items[u->from];
    const int *columns = from->rows + u->top;
    const int low = u->top + ms_count_below(from->height - u->top, columns, p->rows[first]);
    const int height = ms_count_below(from->height - low, from->rows + low, p->rows[last - 1] + 1);
    const int high = low + height;
    for (int i = 0; i < height; i++)
      f->targets[i] = local[from->rows[low + i]];
    for (int side = 0; height > 0 && side < f->sides; side++) {
      float *whole = f->panels[side] + p->offset;
      if (f->targets[height - 1] - f->targets[0] == height - 1 &&
          columns[u->width - 1] - columns[0] == u->width - 1) {
        multiply(f, side, *u, from->width, low, high, 1,
                 whole + (size_t)(columns[0] - p->first) * p->height + f->targets[0], p->height);
        continue;
      }
      multiply(f, side, *u, from->width, low, high, 0, f->product, height);
      for (int j = 0; j < u->width; j++) {
        float *column = whole + (size_t)(columns[j] - p->first) * p->height;
        for (int i = 0; i < height; i++)
          column[f->targets[i]] += f->product[j * height + i];
      }
    }
  }
}

/* The dense L D U^T of a few columns of a panel. False if a pivot is zero. */
MS_VECTORISED static bool factor_block(const factoring *f, const ms_panel *p, int first, int last)
{
  for (int j = first; j < last; j++) {
    for (int side = 0; side < f->sides; side++) {
      float *own = f->panels[side] + p->offset, *column = own + (size_t)j * p->height;
      for (int k = first; k < j; k++) {
        const float share = f->s->pivots[p->first + k] *
                            f->panels[f->sides - 1 - side][p->offset + (size_t)k * p->height + j];
#pragma omp simd
        for (int i = j; i < p->height; i++)
          column[i] -= share * own[(size_t)k * p->height + i];
      }
      if (side == 0)
        f->s->pivots[p->first + j] = column[j];
      const float inverse = 1 / f->s->pivots[p->first + j];
      if (!isnormal(inverse))
        return false;
#pragma omp simd
      for (int i = j; i < p->height; i++)
        column[i] = fabsf(column[i] * inverse) < negligible ? 0 : column[i] * inverse;
    }
  }
  return true;
}

static bool factor_panel(const factoring *f, int index)
{
  const ms_panel *p = &f->s->panels.items[index];
  for (int j = 0; j < p->width; j += BLOCK) {
    const ms_panel_update own = {index, j, p->width - j < BLOCK ? p->width - j : BLOCK};
    for (int side = 0; j > 0 && side < f->sides; side++)
      multiply(f, side, own, j, j, p->height, 1,
               f->panels[side] + p->offset + (size_t)j * (p->height + 1), p->height);
    if (!factor_block(f, p, j, j + own.width))
      return false;
  }
  return true;
}

/* Threads take whole branches first, and then share the rows of each panel of the trunk. */
static bool factor_tree(const ms_supernodal *s, const factoring *work)
{
  bool regular = true;
#pragma omp parallel for schedule(dynamic) num_threads(s->threads) reduction(&& : regular)
  for (int b = 0; b < s->branches.count; b++) {
    const factoring *f = &work[ms_machine_thread_index()];
    for (int i = s->branches.items[b].first; regular && i <= s->branches.items[b].root; i++) {
      load_panel(f, &s->panels.items[i]);
      update_rows(f, f->local, &s->panels.items[i], 0, s->panels.items[i].height);
      regular = factor_panel(f, i);
    }
  }
  for (int t = s->trunk.count - 1; regular && t >= 0; t--) {
    const ms_panel *p = &s->panels.items[s->trunk.items[t]];
    const int bands = (p->height + 2 * BAND - 1) / (2 * BAND) * 2;
    load_panel(work, p);
#pragma omp parallel for schedule(dynamic) num_threads(s->threads)
    for (int band = 0; band < bands; band++) {
      const int first = band * p->height / bands, last = (band + 1) * p->height / bands;
      if (first < last)
        update_rows(&work[ms_machine_thread_index()], work->local, p, first, last);
    }
    regular = factor_panel(work, s->trunk.items[t]);
  }
  return regular;
}

static ms_status factor(ms_supernodal *s, bool symmetric, ms_solver_cost *cost)
{
  MS_SCRATCH(scratch);
  factoring *work;
  if (!symmetric && !s->own_upper)
    MS_NEW(s->pool, s->own_upper, s->count);
  s->upper = symmetric ? s->lower : s->own_upper;
  *cost = s->cost;
  cost->setup_in_solves *= symmetric ? 1 : 2;
  MS_NEW(&scratch, work, s->threads);
  for (factoring *f = work; f < work + s->threads; f++) {
    *f = (factoring){.s = s, .sides = symmetric ? 1 : 2, .panels = {s->lower, s->upper}};
    MS_NEW(&scratch, f->scaled, MS_WIDEST_PANEL * MS_WIDEST_PANEL);
    MS_NEW(&scratch, f->product, MS_WIDEST_PANEL * s->tallest);
    MS_NEW(&scratch, f->local, s->size);
    MS_NEW(&scratch, f->targets, s->tallest);
  }
  return factor_tree(s, work) ? MS_OK : ms_fail(MS_ERROR_NUMERICAL, "a pivot is zero");
}

ms_status ms_supernodal_factor_ldl(void *factors, ms_solver_cost *cost)
{
  return factor(factors, true, cost);
}

ms_status ms_supernodal_factor_ldu(void *factors, ms_solver_cost *cost)
{
  return factor(factors, false, cost);
}
