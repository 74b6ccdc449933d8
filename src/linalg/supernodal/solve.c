/* Forward from the branches to the trunk, and back. */
#include <string.h>

#include "base/machine.h"
#include "linalg/supernodal/supernodal.h"

enum { GROUP = 4 };

/* w = L^-1 w for a panel. The sums are in double precision. A free body's matrix is singular but
 * for rounding, and the motions that this magnifies must cancel against the border's. */
MS_VECTORISED static void eliminate(const ms_panel *p, const float *values, double *restrict w)
{
  const size_t h = (size_t)p->height;
  for (int j = 0; j < p->width; j += GROUP, values += GROUP * h) {
    const int count = p->width - j < GROUP ? p->width - j : GROUP;
    double x[GROUP] = {0};
    const float *c[GROUP];
    for (int k = 0; k < GROUP; k++)
      c[k] = values + (k < count ? k : 0) * h;
    for (int k = 0; k < count; k++) {
      x[k] = w[j + k];
      for (int i = j + k + 1; i < j + count; i++)
        w[i] -= c[k][i] * x[k];
    }
#pragma omp simd
    for (size_t i = (size_t)j + count; i < h; i++)
      w[i] -= (c[0][i] * x[0] + c[1][i] * x[1]) + (c[2][i] * x[2] + c[3][i] * x[3]);
  }
}

/* w = U^-T w for a panel. */
MS_VECTORISED static void substitute(const ms_panel *p, const float *values, double *restrict w)
{
  const size_t h = (size_t)p->height;
  for (int j = (p->width - 1) / GROUP * GROUP; j >= 0; j -= GROUP) {
    const int count = p->width - j < GROUP ? p->width - j : GROUP;
    double a = 0, b = 0, c = 0, d = 0;
    const float *u[GROUP];
    for (int k = 0; k < GROUP; k++)
      u[k] = values + (j + (k < count ? k : 0)) * h;
#pragma omp simd reduction(+ : a, b, c, d)
    for (size_t i = (size_t)j + count; i < h; i++) {
      a += u[0][i] * w[i];
      b += u[1][i] * w[i];
      c += u[2][i] * w[i];
      d += u[3][i] * w[i];
    }
    const double sums[GROUP] = {a, b, c, d};
    for (int k = count - 1; k >= 0; k--) {
      w[j + k] -= sums[k];
      for (int i = j + k + 1; i < j + count; i++)
        w[j + k] -= u[k][i] * w[i];
    }
  }
}

static void go_forward(const ms_supernodal *s, const ms_panel *p, double *w)
{
  for (int i = 0; i < p->height; i++)
    w[i] = s->y[p->slots[i]];
  eliminate(p, s->lower + p->offset, w);
  for (int i = 0; i < p->height; i++)
    s->y[p->slots[i]] = w[i];
}

static void go_back(const ms_supernodal *s, const ms_panel *p, double *w, double *x)
{
  for (int i = 0; i < p->width; i++)
    w[i] = s->y[p->first + i] / s->pivots[p->first + i];
  for (int i = p->width; i < p->height; i++)
    w[i] = s->y[p->rows[i]];
  substitute(p, s->upper + p->offset, w);
  for (int i = 0; i < p->width; i++)
    x[s->order[p->first + i]] = s->y[p->first + i] = w[i];
}

bool ms_supernodal_solve(void *factors, const double *b, double *x)
{
  const ms_supernodal *s = factors;
  const ms_panel *panels = s->panels.items;
  const ms_branch *branches = s->branches.items;
  for (int i = 0; i < s->size; i++)
    s->y[i] = b[s->order[i]];
  memset(s->y + s->size, 0, (size_t)s->spill_count * sizeof *s->y);
#pragma omp parallel for schedule(dynamic) num_threads(s->threads)
  for (int k = 0; k < s->branches.count; k++)
    for (int i = branches[k].first; i <= branches[k].root; i++)
      go_forward(s, &panels[i], s->local + (size_t)ms_machine_thread_index() * s->tallest);
  for (int k = 0; k < s->branches.count; k++) {
    const ms_panel *root = &panels[branches[k].root];
    for (int i = root->width; i < root->height; i++)
      s->y[root->rows[i]] += s->y[root->slots[i]];
  }
  for (int t = s->trunk.count - 1; t >= 0; t--)
    go_forward(s, &panels[s->trunk.items[t]], s->local);
  for (int t = 0; t < s->trunk.count; t++)
    go_back(s, &panels[s->trunk.items[t]], s->local, x);
#pragma omp parallel for schedule(dynamic) num_threads(s->threads)
  for (int k = 0; k < s->branches.count; k++)
    for (int i = branches[k].root; i >= branches[k].first; i--)
      go_back(s, &panels[i], s->local + (size_t)ms_machine_thread_index() * s->tallest, x);
  return true;
}
