/* The factors' storage, and the tree along which threads share the work. How it is shared does not
 * depend on their number, so neither does any bit of the result. */
#ifndef MS_LINALG_SUPERNODAL_PANELS_H
#define MS_LINALG_SUPERNODAL_PANELS_H

#include "linalg/supernodal/supernodal.h"

enum { MS_WIDEST_PANEL = 128 };

/* Of an earlier panel: `width` of its rows, from `top` on, are columns of the later one. */
typedef struct {
  int from, top, width;
} ms_panel_update;

/* Columns that share their rows, stored by columns. The first rows are those columns' own. */
typedef struct {
  int first, width, height;
  const int *rows;
  const int *slots; /* the same, but a row outside the panel's branch is in the branch's spill */
  size_t offset;
  int update_count;
  ms_panel_update *updates;
} ms_panel;

/* A subtree of panels, which needs nothing from any other. What it adds to later rows spills
 * past the end of `y`. */
typedef struct {
  int first, root;
} ms_branch;

struct ms_supernodal {
  ms_pool *pool;
  int size, tallest, spill_count, threads;
  const long *start, *column;
  int *order, *place; /* the original row at each place, and back */
  MS_LIST(ms_panel) panels;
  MS_LIST(ms_branch) branches;
  MS_LIST(int) trunk; /* the panels in no branch, the last first */
  size_t count;
  float *lower, *upper, *spare, *pivots; /* the second is the first, or else the third */
  ms_solver_operations operations;
  double *y, *local; /* the second has room for each thread */
};

#endif
