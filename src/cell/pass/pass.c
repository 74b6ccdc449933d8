#include "cell/pass/pass.h"

#include <limits.h>
#include <math.h>

/* A sleeping cell waits until its voltage moves, a stimulus reaches it, or the step ends. */
static int select_cells(const ms_cell_pass *pass, int first, int *list)
{
  const ms_cells *cells = pass->cells;
  const ms_cell_group *group = pass->group;
  ms_cells_state *state = pass->state;
  const ms_cell_selection which = pass->which;
  const int last = first + pass->chunk < group->count ? first + pass->chunk : group->count;
  const double limit = cells->settings.quiet_change;
  const double *voltage = limit > 0 ? ms_cells_voltage(cells, state) : NULL;
  const double *asleep = state->asleep, *start = state->start_voltage, *current = cells->current;
  const bool is_stimulated = cells->is_stimulated;
  int count = 0;
  if (!voltage || which != MS_CELLS_WAKING) {
    for (int i = first; i < last; i++) {
      const int cell = list[count] = ms_cell_group_member(group, i);
      count += !voltage || (asleep[cell] != 0) == (which == MS_CELLS_ASLEEP);
    }
    return count;
  }
  for (int i = first; i < last; i++) {
    const int cell = ms_cell_group_member(group, i);
    if (asleep[cell] != 0 &&
        (fabs(voltage[cell] - start[cell]) > limit || (is_stimulated && current[cell] != 0)))
      state->asleep[list[count++] = cell] = 0;
  }
  return count;
}

static int chunk_count(const ms_cell_pass *pass)
{
  return (pass->group->count + pass->chunk - 1) / pass->chunk;
}

int ms_cell_pass_left(const ms_cell_pass *pass)
{
  int next;
#pragma omp atomic read
  next = pass->next_chunk;
  return next < chunk_count(pass) ? chunk_count(pass) - next : 0;
}

bool ms_cell_pass_take(ms_cell_pass *pass, int *members, int *count)
{
  int chunk;
#pragma omp atomic capture
  chunk = pass->next_chunk++;
  if (chunk >= chunk_count(pass))
    return false;
  *count = select_cells(pass, chunk * pass->chunk, members);
  return true;
}

ms_cell_list ms_cell_pass_list(const ms_cell_pass *pass, int count, const int *members)
{
  return (ms_cell_list){count, members, pass->which == MS_CELLS_AWAKE ? 0 : pass->range.duration};
}

void ms_cell_pass_note_failure(ms_cell_pass *pass, int cell)
{
  if (cell < 0)
    return;
#pragma omp critical(failed_cell)
  pass->failed = cell < pass->failed ? cell : pass->failed;
}

/* Only the first thread may call MPI. */
void ms_cell_pass_serve(const ms_cell_pass *pass)
{
  if (pass->job && ms_machine_thread_index() == 0)
    ms_work_stealing_serve(pass->cells->stealing, pass->job);
}

static void advance(ms_cell_pass *pass, int count, const int *members, long *steps)
{
  ms_cell_pass_note_failure(
      pass, ms_cell_group_advance(pass->group, pass->cells->settings.integrator, pass->range,
                                  ms_cell_pass_list(pass, count, members), steps));
}

/* A rank with few cells needs small chunks to have any to give away. */
static int chunk_for_stealing(const ms_cell_group *group)
{
  enum { WANTED = 32, SMALLEST = 4 * MS_WIDEST_BATCH };
  return (int)fmin(fmax((double)group->count / WANTED, SMALLEST), MS_CELL_CHUNK);
}

int ms_cell_pass_run(ms_cell_pass *pass)
{
  ms_cells *cells = pass->cells;
  const ms_work_stealing_job job = ms_stealing_job(pass);
  /* Where all cells cost the same, each stays with one thread, and so in one cache. */
  const bool is_even = cells->settings.integrator->fixed_order && !pass->state->lag;
  long steps = 0;
  pass->job = ms_work_stealing_begin(cells->stealing) ? &job : NULL;
  pass->chunk = pass->job ? chunk_for_stealing(pass->group) : MS_CELL_CHUNK;
  pass->next_chunk = 0;
  pass->failed = INT_MAX;
#pragma omp parallel num_threads(cells->thread_count) reduction(+ : steps)
  {
    int members[MS_CELL_CHUNK], count;
    if (is_even) {
#pragma omp for schedule(static) nowait
      for (int first = 0; first < pass->group->count; first += pass->chunk)
        advance(pass, select_cells(pass, first, members), members, &steps);
    }
    while (!is_even && ms_cell_pass_take(pass, members, &count)) {
      if (count > 0)
        ms_cell_pass_serve(pass);
      advance(pass, count, members, &steps);
    }
  }
  cells->step_count += steps;
  if (pass->job)
    ms_work_stealing_finish(cells->stealing, &job);
  pass->job = NULL;
  return pass->failed == INT_MAX ? -1 : pass->failed;
}
