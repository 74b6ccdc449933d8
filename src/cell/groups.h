/* The cells that have one model, with one set of parameters. */
#ifndef MS_CELL_GROUPS_H
#define MS_CELL_GROUPS_H

#include "cell/cells.h"

/* Threads take cells in runs of this many, since cells at a wave front cost far more. */
enum {
  MS_CELL_CHUNK = 256,
  MS_PACKED_STRIDE = MS_CELL_CHUNK + 8,
  MS_PACKED_EXTRAS = MS_INPUT_COUNT + 2
};

ms_status ms_cells_form_groups(ms_pool *pool, ms_cells *cells);
/* The range's ends count the group's members; its arrays and the result count all cells. */
int ms_cell_group_advance(const ms_cell_group *group, const ms_cell_range *range, long *step_count,
                          const ms_integrator *integrator);
/* Gives each member these states. */
void ms_cell_group_fill(const ms_cell_group *group, const double *values,
                        const ms_cells_state *state);

static inline int ms_cell_group_member(const ms_cell_group *group, int index)
{
  return group->cells ? group->cells[index] : index;
}

#endif
