/* Work stealing: cells go as parcels to idle ranks. A cell's result does not depend on its rank. */
#include <limits.h>

#include "cell/pass/pass.h"

enum { MOST_CELLS = 4 * MS_CELL_CHUNK };

typedef struct {
  int count, failed; /* `failed` is a place in `cells`, or INT_MAX */
  int cells[MOST_CELLS];
  double values[];
} parcel;

static size_t parcel_bytes(int states, int count)
{
  return sizeof(parcel) + (size_t)count * (states + MS_PACKED_EXTRAS) * sizeof(double);
}

size_t ms_stealing_room(const ms_cells *cells)
{
  return parcel_bytes(cells->row_count, MOST_CELLS);
}

static ms_cell_range range_in(const ms_cell_pass *pass, parcel *p)
{
  return ms_cell_group_lay_out(pass->group, pass->cells->settings.integrator, &pass->range,
                               p->count, (size_t)p->count, p->values);
}

/* Half a fair share of what is left, so that parcels shrink and all ranks end together. */
static size_t lend(void *context, void *room)
{
  ms_cell_pass *pass = context;
  parcel *p = room;
  const int share = ms_cell_pass_left(pass) / (2 * (pass->cells->stealing->helper_count + 1));
  p->count = 0;
  for (int taken = 0, count;
       (taken < share || p->count == 0) && p->count + pass->chunk <= MOST_CELLS &&
       ms_cell_pass_take(pass, p->cells + p->count, &count);
       taken++)
    p->count += count;
  if (p->count == 0)
    return 0;
  const ms_cell_range packed = range_in(pass, p);
  ms_cell_group_pack(pass->group, &pass->range, ms_cell_pass_list(pass, p->count, p->cells),
                     &packed);
  pass->cells->lent_count += p->count;
  return parcel_bytes(pass->group->model->code->state_count, p->count);
}

static void work(void *context, void *room)
{
  const ms_cell_pass *pass = context;
  parcel *p = room;
  const ms_cell_range all = range_in(pass, p);
  const int threads = pass->cells->thread_count, even = (p->count + threads - 1) / threads,
            piece = even < pass->chunk ? even : pass->chunk;
  int failed = INT_MAX;
  long steps = 0;
#pragma omp parallel for num_threads(threads) schedule(dynamic) reduction(min : failed) reduction(+ : steps)
  for (int first = 0; first < p->count; first += piece) {
    ms_cell_range range = all;
    range.first = first;
    range.last = first + piece < p->count ? first + piece : p->count;
    const int cell = pass->cells->settings.integrator->advance(
        pass->group->work[ms_machine_thread_index()], &range, &steps);
    failed = cell >= 0 && cell < failed ? cell : failed;
    ms_cell_pass_serve(pass);
  }
  p->failed = failed;
  pass->cells->step_count += steps;
}

static void take_back(void *context, void *room)
{
  ms_cell_pass *pass = context;
  parcel *p = room;
  const ms_cell_range packed = range_in(pass, p);
  ms_cell_group_unpack(pass->group, &packed, p->cells, &pass->range);
  ms_cell_pass_note_failure(pass, p->failed < p->count ? p->cells[p->failed] : -1);
}

ms_work_stealing_job ms_stealing_job(ms_cell_pass *pass)
{
  return (ms_work_stealing_job){pass, lend, work, take_back};
}
