/* One pass over a group's cells, which threads share and idle ranks may help with. */
#ifndef MS_CELL_PASS_PASS_H
#define MS_CELL_PASS_PASS_H

#include "cell/groups.h"

typedef enum { MS_CELLS_AWAKE, MS_CELLS_WAKING, MS_CELLS_ASLEEP } ms_cell_selection;

typedef struct {
  ms_cells *cells;
  const ms_cell_group *group;
  ms_cells_state *state;
  ms_cell_selection which;
  ms_cell_range range;
  const ms_work_stealing_job *job; /* NULL unless ranks help each other in this pass */
  int chunk, next_chunk;           /* `chunk` is their size, at most MS_CELL_CHUNK */
  int failed;                      /* the first cell that failed, or INT_MAX */
} ms_cell_pass;

/* The first five fields are set on entry. Returns -1, or the first cell that failed. */
int ms_cell_pass_run(ms_cell_pass *pass);

/* How many chunks no thread or rank has begun. */
int ms_cell_pass_left(const ms_cell_pass *pass);
/* Takes the next chunk, and lists its cells that the pass is for. False if no chunk is left. */
bool ms_cell_pass_take(ms_cell_pass *pass, int *members, int *count);
ms_cell_list ms_cell_pass_list(const ms_cell_pass *pass, int count, const int *members);
void ms_cell_pass_note_failure(ms_cell_pass *pass, int cell);
/* Answers the idle ranks. Any thread may call this between two chunks. */
void ms_cell_pass_serve(const ms_cell_pass *pass);

/* For work stealing: the bytes of the largest parcel of cells, and the pass as a job. */
size_t ms_stealing_room(const ms_cells *cells);
ms_work_stealing_job ms_stealing_job(ms_cell_pass *pass);

#endif
