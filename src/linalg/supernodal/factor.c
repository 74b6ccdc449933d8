/* Left-looking: a panel takes the updates of earlier ones, and is then factored. */
#include <gsl/gsl_cblas.h>
#include <math.h>
#include <string.h>

#include "base/machine.h"
#include "linalg/supernodal/panels.h"

enum { BLOCK = 16, BAND = 384 }; /* columns factored without BLAS; rows of a trunk's task */

/* Below this an entry would only lead to subnormal numbers, which are slow. */
static const float negligible = 1e-15F;

/* One for each thread. */
typedef struct {
  ms_supernodal *s;
  int sides; /* 1 if symmetric */
  float *panels[2], *scaled, *product;
  int *local, *targets; /* each row's place in the panel under way; and those of an update's rows */
} factoring;

static double entry_of(const ms_supernodal *s, const double *values, int row, long column)
{
  long low = s->start[row], high = s->start[row + 1] - 1;
  while (low < high) {
    const long middle = (low + high) / 2;
    *(s->column[middle] < column ? &low : &high) = middle + (s->column[middle] < column);
  }
  return values[low];
}

static void load_panel(const factoring *f, const ms_panel *p, const double *values)
{
  const ms_supernodal *s = f->s;
  for (int i = 0; i < p->height; i++)
    f->local[p->rows[i]] = i;
  for (int side = 0; side < f->sides; side++)
    memset(f->panels[side] + p->offset, 0, (size_t)p->width * p->height * sizeof(float));
  for (int j = 0; j < p->width; j++) {
    const int row = s->order[p->first + j];
    for (long n = s->start[row]; n < s->start[row + 1]; n++) {
      const int place = s->place[s->column[n]];
      if (place < p->first + j)
        continue;
      const size_t at = p->offset + (size_t)j * p->height + f->local[place];
      const double below = entry_of(s, values, (int)s->column[n], row);
      f->panels[0][at] = (float)(f->sides == 1 ? (below + values[n]) / 2 : below);
      if (f->sides == 2)
        f->panels[1][at] = (float)values[n];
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

/* Where the first row of at least that number lies, from `low` on. */
static int find_row(const ms_panel *p, int low, int row)
{
  for (int high = p->height; low < high;) {
    const int middle = (low + high) / 2;
    if (p->rows[middle] < row)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* Applies all updates to the panel's rows from `first` to `last`. */
static void update_rows(const factoring *f, const int *local, const ms_panel *p, int first,
                        int last)
{
  for (const ms_panel_update *u = p->updates; u < p->updates + p->update_count; u++) {
    const ms_panel *from = &f->s->panels.items[u->from];
    const int *columns = from->rows + u->top, low = find_row(from, u->top, p->rows[first]),
              high = find_row(from, low, p->rows[last - 1] + 1), height = high - low;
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

static bool factor_tree(const ms_supernodal *s, const factoring *work, const double *values)
{
  bool regular = true;
#pragma omp parallel for schedule(dynamic) num_threads(s->threads) reduction(&& : regular)
  for (int b = 0; b < s->branches.count; b++) {
    const factoring *f = &work[ms_machine_thread_index()];
    for (int i = s->branches.items[b].first; regular && i <= s->branches.items[b].root; i++) {
      load_panel(f, &s->panels.items[i], values);
      update_rows(f, f->local, &s->panels.items[i], 0, s->panels.items[i].height);
      regular = factor_panel(f, i);
    }
  }
  for (int t = s->trunk.count - 1; regular && t >= 0; t--) {
    const ms_panel *p = &s->panels.items[s->trunk.items[t]];
    const int bands = (p->height + 2 * BAND - 1) / (2 * BAND) * 2;
    load_panel(work, p, values);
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

ms_status ms_supernodal_factor(ms_supernodal *s, const double *values, bool symmetric)
{
  MS_SCRATCH(scratch);
  factoring *work;
  if (!symmetric && !s->spare)
    MS_NEW(s->pool, s->spare, s->count);
  s->upper = symmetric ? s->lower : s->spare;
  MS_NEW(&scratch, work, s->threads);
  for (factoring *f = work; f < work + s->threads; f++) {
    *f = (factoring){.s = s, .sides = symmetric ? 1 : 2, .panels = {s->lower, s->upper}};
    MS_NEW(&scratch, f->scaled, MS_WIDEST_PANEL * MS_WIDEST_PANEL);
    MS_NEW(&scratch, f->product, MS_WIDEST_PANEL * s->tallest);
    MS_NEW(&scratch, f->local, s->size);
    MS_NEW(&scratch, f->targets, s->tallest);
  }
  return factor_tree(s, work, values) ? MS_OK : ms_fail(MS_ERROR_NUMERICAL, "a pivot is zero");
}
