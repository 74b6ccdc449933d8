#include "record/checkpoint/values.h"

#include <string.h>

#include "base/vector.h"
#include "record/checkpoint/format1.h"
#include "record/checkpoint/members.h"
#include "record/checkpoint/parts.h"

typedef struct {
  ms_pool *scratch;
  ms_recorder *recorder;
  ms_blocks *blocks;
  bool is_loading;
} walk;

static ms_status load_bytes(const walk *w, const char *name, const ms_block *block, void *data,
                            size_t bytes)
{
  if (block && block->bytes != bytes)
    return ms_checkpoint_misfit(w->blocks, name);
  if (block && bytes > 0)
    memcpy(data, block->data, bytes);
  return MS_OK;
}

static ms_status pass_bytes(const walk *w, const char *name, void *data, size_t bytes)
{
  if (w->is_loading)
    return load_bytes(w, name, ms_checkpoint_take(w->blocks, name), data, bytes);
  MS_APPEND(w->scratch, *w->blocks, ms_block_of(name, bytes, data));
  return MS_OK;
}

static ms_status pass_structs(const walk *w, const char *name, ms_struct_type type, size_t count,
                              void *structs)
{
  ms_stored_structs stored;
  if (!w->is_loading)
    return ms_members_store(w->scratch, name, type, count, 0, structs, w->blocks);
  MS_TRY(ms_members_find(w->blocks, name, &stored));
  if (stored.count > 0 && stored.count != count)
    return ms_checkpoint_misfit(w->blocks, name);
  ms_members_load(&stored, type, stored.count, structs);
  return MS_OK;
}

/* An MS_LIST of any type. One that only grows can change nothing but its last item. */
typedef struct {
  void *items; /* where the list has that pointer */
  int *count, *capacity;
  bool only_grows;
} any_list;

#define GROWING(list) ((any_list){&(list).items, &(list).count, &(list).capacity, true})
#define CHANGING(list) ((any_list){&(list).items, &(list).count, &(list).capacity, false})

/* The items are structs, or plain numbers if the type has no members. */
static ms_status pass_list(const walk *w, const char *name, ms_struct_type type, any_list list)
{
  char *items;
  memcpy(&items, list.items, sizeof items);
  const size_t count = (size_t)*list.count, settled = list.only_grows && count ? count - 1 : 0;
  if (!w->is_loading && type.members)
    return ms_members_store(w->scratch, name, type, count, settled, items, w->blocks);
  if (!w->is_loading) {
    MS_APPEND(w->scratch, *w->blocks,
              (ms_block){name, count * type.size, items, settled * type.size});
    return MS_OK;
  }
  ms_stored_structs stored = {0};
  const ms_block *plain = ms_checkpoint_find(w->blocks, name);
  if (type.members)
    MS_TRY(ms_members_find(w->blocks, name, &stored));
  else if (plain)
    stored.count = plain->bytes / type.size;
  MS_NEW(w->recorder->pool, items, stored.count * type.size);
  memcpy(list.items, &items, sizeof items);
  *list.count = *list.capacity = (int)stored.count;
  if (!type.members)
    return pass_bytes(w, name, items, stored.count * type.size);
  ms_members_load(&stored, type, stored.count, items);
  return MS_OK;
}

/* A row is a struct whose members are the columns. One that was not stored is NaN in the old rows.
 */
static ms_status pass_traces(const walk *w)
{
  ms_recorder *recorder = w->recorder;
  ms_table *traces = &recorder->traces;
  const size_t columns = (size_t)traces->column_count, rows = (size_t)ms_table_rows(traces);
  ms_member *members;
  MS_NEW(w->scratch, members, columns + 1);
  for (size_t c = 0; c < columns; c++)
    members[c] = (ms_member){traces->names[c], c * sizeof(double), sizeof(double)};
  const ms_struct_type row = {columns * sizeof(double), members};
  if (w->is_loading)
    ms_vector_fill(columns, NAN, recorder->last_row);
  MS_TRY(pass_structs(w, "last_row", row, 1, recorder->last_row));
  MS_TRY(pass_structs(w, "closure.at_start", row, 1, recorder->closure.at_start));
  MS_TRY(pass_structs(w, "closure.largest", row, 1, recorder->closure.largest));
  if (!w->is_loading)
    return ms_members_store(w->scratch, "traces", row, rows, rows, traces->values.items, w->blocks);
  ms_stored_structs stored;
  MS_TRY(ms_members_find(w->blocks, "traces", &stored));
  MS_NEW(recorder->pool, traces->values.items, stored.count * columns);
  traces->values.count = traces->values.capacity = (int)(stored.count * columns);
  ms_vector_fill(stored.count * columns, NAN, traces->values.items);
  ms_members_load(&stored, row, stored.count, traces->values.items);
  return MS_OK;
}

static ms_status pass_history(const walk *w, int ventricle)
{
  static const ms_member change[] = {
      MS_MEMBER(ms_phase_change, phase), MS_MEMBER(ms_phase_change, start), {0}};
  static const ms_member beat[] = {MS_MEMBER(ms_beat, ejection_start),
                                   MS_MEMBER(ms_beat, end_diastolic_volume),
                                   MS_MEMBER(ms_beat, end_systolic_volume),
                                   MS_MEMBER(ms_beat, peak_pressure),
                                   MS_MEMBER(ms_beat, stroke_work),
                                   MS_MEMBER(ms_beat, finished),
                                   {0}};
  typedef ms_ventricle_history history;
  static const ms_member last[] = {MS_UNSTORED(history, phases),
                                   MS_UNSTORED(history, beats),
                                   MS_MEMBER(history, onset.is_awaited),
                                   MS_MEMBER(history, onset.time),
                                   MS_MEMBER(history, onset.pressure),
                                   MS_MEMBER(history, is_timed),
                                   MS_MEMBER(history, time),
                                   MS_MEMBER(history, volume),
                                   MS_MEMBER(history, pressure),
                                   MS_MEMBER(history, largest_volume),
                                   MS_MEMBER(history, peak_pressure),
                                   MS_MEMBER(history, refilled),
                                   {0}};
  static const char *const names[MS_MAX_VENTRICLES][3] = {
      {"0/history.phases", "0/history.beats", "0/history.last"},
      {"1/history.phases", "1/history.beats", "1/history.last"}};
  history *own = &w->recorder->indices.histories[ventricle];
  MS_TRY(
      pass_list(w, names[ventricle][0], MS_STRUCT(ms_phase_change, change), GROWING(own->phases)));
  MS_TRY(pass_list(w, names[ventricle][1], MS_STRUCT(ms_beat, beat), GROWING(own->beats)));
  return pass_structs(w, names[ventricle][2], MS_STRUCT(history, last), 1, own);
}

static ms_status pass_potentials(const walk *w, ms_potentials *potentials)
{
  typedef __typeof__(potentials->now) progress;
  static const ms_member sample[] = {MS_MEMBER(ms_membrane_sample, time),
                                     MS_MEMBER(ms_membrane_sample, voltage),
                                     MS_MEMBER(ms_membrane_sample, calcium),
                                     {0}};
  static const ms_member beat[] = {
      MS_MEMBER(ms_potential_beat, rest),           MS_MEMBER(ms_potential_beat, peak),
      MS_MEMBER(ms_potential_beat, peak_calcium),   MS_MEMBER(ms_potential_beat, upstroke),
      MS_MEMBER(ms_potential_beat, repolarisation), MS_MEMBER(ms_potential_beat, is_stimulated),
      MS_MEMBER(ms_potential_beat, has_fired),      {0}};
  static const ms_member now[] = {
      MS_MEMBER(progress, peak),          MS_MEMBER(progress, lowest),
      MS_MEMBER(progress, is_stimulated), MS_MEMBER(progress, has_fired),
      MS_MEMBER(progress, had_current),   {0}};
  MS_TRY(pass_list(w, "indices.samples", MS_STRUCT(ms_membrane_sample, sample),
                   CHANGING(potentials->samples)));
  MS_TRY(pass_list(w, "indices.potentials", MS_STRUCT(ms_potential_beat, beat),
                   GROWING(potentials->beats)));
  return pass_structs(w, "indices.potential", MS_STRUCT(progress, now), 1, &potentials->now);
}

static ms_status pass_indices(const walk *w)
{
  static const ms_member members[] = {MS_MEMBER(ms_wall_figures, figures), {0}};
  const ms_struct_type wall = MS_STRUCT(ms_wall_figures, members);
  ms_indices *indices = &w->recorder->indices;
  for (int v = 0; v < MS_MAX_VENTRICLES; v++)
    MS_TRY(pass_history(w, v));
  /* Format 1 has only the histories, since its indices came from the traces. */
  if (w->is_loading && w->blocks->format == 1)
    return ms_indices_rebuild(indices);
  MS_TRY(pass_potentials(w, &indices->potentials));
  MS_TRY(pass_structs(w, "indices.wall.diastole", wall, 1, &indices->wall.diastole));
  MS_TRY(pass_structs(w, "indices.wall.peak", wall, 1, &indices->wall.peak));
  return pass_list(w, "indices.systoles", wall, GROWING(indices->systoles));
}

static ms_status pass_records(const walk *w)
{
  ms_recorder *recorder = w->recorder;
  typedef __typeof__(recorder->closure.progress) closure;
  static const ms_member progress[] = {MS_MEMBER(closure, beats), MS_MEMBER(closure, change), {0}};
  const ms_struct_type number = {.size = sizeof(double)}, byte = {.size = 1};
  MS_TRY(pass_traces(w));
  MS_TRY(pass_list(w, "field_times", number, GROWING(recorder->field_times)));
  MS_TRY(pass_list(w, "filaments", number, GROWING(recorder->reentry.table.values)));
  MS_TRY(pass_list(w, "filament_times", number, GROWING(recorder->reentry.times)));
  MS_TRY(pass_list(w, "film.frames", byte, CHANGING(recorder->animation.frames)));
  MS_TRY(pass_list(w, "film.tracks", byte, CHANGING(recorder->animation.track_names)));
  MS_TRY(pass_bytes(w, "film.interval", &recorder->animation.interval, sizeof(double)));
  MS_TRY(pass_bytes(w, "rows_due", &recorder->rows_due, sizeof recorder->rows_due));
  MS_TRY(pass_structs(w, "closure.progress", MS_STRUCT(closure, progress), 1,
                      &recorder->closure.progress));
  return pass_indices(w);
}

static ms_status pass_all(const walk *w)
{
  const ms_state_table *table = &w->recorder->simulation->state.table;
  for (int i = 0; i < table->entries.count; i++) {
    const ms_state_entry *entry = &table->entries.items[i];
    const size_t bytes = entry->count * sizeof(double);
    if (entry->layout.place != MS_AT_NO_PLACE)
      continue;
    if (w->is_loading)
      MS_TRY(load_bytes(w, entry->name,
                        ms_parts_take_array(w->recorder->simulation, w->blocks, entry->name),
                        entry->values, bytes));
    else
      MS_TRY(pass_bytes(w, entry->name, entry->values, bytes));
  }
  for (int i = 0; i < table->memories.count; i++) {
    const ms_state_memory *memory = &table->memories.items[i];
    if (memory->type.members)
      MS_TRY(pass_structs(w, memory->name, memory->type, memory->bytes / memory->type.size,
                          memory->data));
    else
      MS_TRY(pass_bytes(w, memory->name, memory->data, memory->bytes));
  }
  return pass_records(w);
}

ms_status ms_values_store(ms_pool *pool, ms_recorder *recorder, ms_blocks *blocks)
{
  return pass_all(&(walk){pool, recorder, blocks, false});
}

ms_status ms_values_load(ms_pool *pool, ms_recorder *recorder, ms_blocks *blocks)
{
  const ms_column_names usual = recorder->sampler.usual_columns;
  if (blocks->format == 1)
    MS_TRY(ms_format1_name_members(pool, usual.count, usual.items, blocks));
  return pass_all(&(walk){pool, recorder, blocks, true});
}
