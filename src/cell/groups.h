/* The cells that have one model, with one set of parameters. */
#ifndef MS_CELL_GROUPS_H
#define MS_CELL_GROUPS_H

#include "cell/cells.h"

/* Threads take cells in runs of this many, since cells at a wave front cost far more. */
enum {
  MS_CELL_CHUNK = 256,
  MS_PACKED_STRIDE = MS_CELL_CHUNK + 8,
  MS_PACKED_EXTRAS = MS_INPUT_COUNT + 4
};

/* Strang's splitting has two step sizes, sleeping cells a third, and the edge of a pulse two more.
 */
enum { MS_TABLES_KEPT = 5 };

/* Sets the range's tables from its duration and parts, and fills them if they are new. */
ms_status ms_cell_group_find_tables(ms_cell_group *group, const ms_integrator *integrator,
                                    ms_cell_range *range);
ms_status ms_cells_form_groups(ms_pool *pool, ms_cells *cells);
/* Some of a group's cells, in rising order. */
typedef struct {
  int count;
  const int *cells;
  double lag; /* how far they are behind the stretch's path */
} ms_cell_list;

/* A copy of `range` for `count` cells that lie side by side in `room`, which has a row of `stride`
 * values for each state, and MS_PACKED_EXTRAS more rows. */
ms_cell_range ms_cell_group_lay_out(const ms_cell_group *group, const ms_integrator *integrator,
                                    const ms_cell_range *range, int count, size_t stride,
                                    double *room);
/* Copies cells into such a range, and their results back. */
void ms_cell_group_pack(const ms_cell_group *group, const ms_cell_range *range, ms_cell_list list,
                        const ms_cell_range *packed);
void ms_cell_group_unpack(const ms_cell_group *group, const ms_cell_range *packed, const int *cells,
                          const ms_cell_range *range);
/* Advances the listed cells, of which there is at most a chunk. Returns -1, or one that failed. */
int ms_cell_group_advance(const ms_cell_group *group, const ms_integrator *integrator,
                          ms_cell_range range, ms_cell_list list, long *step_count);
/* Gives each member these states. */
void ms_cell_group_fill(const ms_cell_group *group, const double *values, ms_cells_state *state);

static inline int ms_cell_group_member(const ms_cell_group *group, int index)
{
  return group->cells ? group->cells[index] : index;
}

#endif
