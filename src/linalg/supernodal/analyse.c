/* From CHOLMOD's ordering and supernodes to panels and branches. */
#include "base/machine.h"
#include "linalg/cholmod.h"
#include "linalg/supernodal/supernodal.h"

enum { BRANCH_SHARE = 6 }; /* a branch holds at most one in this many of the entries */
enum { THREADED_ENTRIES = 200000 };

static ms_status take_structure(ms_supernodal *s, const cholmod_factor *analysis, int *panel_of)
{
  const long *first = analysis->super, *row_start = analysis->pi;
  int *rows;
  MS_NEW(s->pool, rows, analysis->ssize);
  for (size_t i = 0; i < analysis->ssize; i++)
    rows[i] = (int)((const long *)analysis->s)[i];
  for (int i = 0; i < s->size; i++)
    s->place[s->order[i] = (int)((const long *)analysis->Perm)[i]] = i;
  for (size_t n = 0; n < analysis->nsuper; n++) {
    for (long j = first[n]; j < first[n + 1]; j += MS_WIDEST_PANEL) {
      const long skipped = row_start[n] + j - first[n];
      const ms_panel p = {
          .first = (int)j,
          .width = (int)(first[n + 1] - j < MS_WIDEST_PANEL ? first[n + 1] - j : MS_WIDEST_PANEL),
          .height = (int)(row_start[n + 1] - skipped),
          .rows = rows + skipped,
          .slots = rows + skipped,
          .offset = s->count};
      for (int k = 0; k < p.width; k++)
        panel_of[j + k] = s->panels.count;
      s->count += (size_t)p.width * p.height;
      s->tallest = p.height > s->tallest ? p.height : s->tallest;
      MS_APPEND(s->pool, s->panels, p);
    }
  }
  return MS_OK;
}

/* The earlier panels that update each panel. The first pass counts them; the second lists them. */
static ms_status list_updates(ms_supernodal *s, const int *panel_of)
{
  for (int pass = 0; pass < 2; pass++) {
    for (int from = 0; from < s->panels.count; from++) {
      ms_panel *p = &s->panels.items[from];
      for (int top = p->width, end = top; top < p->height; top = end) {
        ms_panel *target = &s->panels.items[panel_of[p->rows[top]]];
        while (end < p->height && p->rows[end] < target->first + target->width)
          end++;
        if (pass == 1)
          target->updates[target->update_count] = (ms_panel_update){from, top, end - top};
        target->update_count++;
      }
      if (pass == 0) {
        MS_NEW(s->pool, p->updates, p->update_count);
        p->update_count = 0;
      }
    }
  }
  return MS_OK;
}

static ms_status add_branch(ms_supernodal *s, int first, int root, int *spill_of)
{
  const ms_panel *top = &s->panels.items[root];
  MS_APPEND(s->pool, s->branches, (ms_branch){first, root});
  for (int i = top->width; i < top->height; i++)
    spill_of[top->rows[i]] = s->size + s->spill_count++;
  for (ms_panel *p = &s->panels.items[first]; p <= top; p++) {
    int *slots;
    MS_NEW(s->pool, slots, p->height);
    for (int i = 0; i < p->height; i++)
      slots[i] = p->rows[i] < top->first + top->width ? p->rows[i] : spill_of[p->rows[i]];
    p->slots = slots;
  }
  return MS_OK;
}

/* CHOLMOD numbers a subtree's columns together, just before its root's. */
static ms_status find_branches(ms_supernodal *s, const int *panel_of)
{
  MS_SCRATCH(scratch);
  const ms_panel *panels = s->panels.items;
  int *members, *parents, *spill_of;
  MS_NEW(&scratch, members, s->panels.count + 1);
  MS_NEW(&scratch, parents, s->panels.count);
  MS_NEW(&scratch, spill_of, s->size);
  for (int i = 0; i < s->panels.count; i++) {
    const ms_panel *p = &panels[i];
    parents[i] = p->height > p->width ? panel_of[p->rows[p->width]] : s->panels.count;
    members[parents[i]] += ++members[i];
  }
  for (int root = s->panels.count - 1; root >= 0; root--) {
    const int first = root + 1 - members[root];
    bool is_branch = panels[root].offset - panels[first].offset <= s->count / BRANCH_SHARE;
    for (int i = first; is_branch && i < root; i++)
      is_branch = parents[i] <= root;
    if (is_branch)
      MS_TRY(add_branch(s, first, root, spill_of));
    else
      MS_APPEND(s->pool, s->trunk, root);
    root = is_branch ? first : root;
  }
  return MS_OK;
}

ms_status ms_supernodal_create(ms_pool *pool, const ms_scalar_matrix *matrix, void **factors)
{
  MS_SCRATCH(scratch);
  const int size = (int)matrix->size;
  int *panel_of; /* by column */
  ms_supernodal *s;
  MS_NEW(pool, s, 1);
  *s = (ms_supernodal){.pool = pool, .size = size, .matrix = matrix};
  *factors = s;
  MS_NEW(pool, s->order, size);
  MS_NEW(pool, s->place, size);
  MS_NEW(&scratch, panel_of, size);
  MS_NEW(pool, s->pivots, size);
  cholmod_common common;
  cholmod_l_start(&common);
  common.supernodal = CHOLMOD_SUPERNODAL;
  cholmod_factor *analysis = ms_cholmod_analyse(matrix, &common);
  const ms_status status = analysis ? take_structure(s, analysis, panel_of) : ms_fail_memory();
  s->cost = ms_solver_cost_of(common.fl, 4 * common.lnz, 8, MS_DENSE_SPEED);
  cholmod_l_free_factor(&analysis, &common);
  cholmod_l_finish(&common);
  MS_TRY(status);
  MS_NEW(pool, s->lower, s->count);
  MS_TRY(list_updates(s, panel_of));
  MS_TRY(find_branches(s, panel_of));
  s->threads = s->count > THREADED_ENTRIES ? ms_machine_threads() : 1;
  MS_NEW(pool, s->y, size + s->spill_count);
  MS_NEW(pool, s->local, (size_t)s->threads * s->tallest);
  return MS_OK;
}
