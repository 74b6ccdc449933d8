#include "record/resume.h"

#include <string.h>

#include "record/fingerprint.h"
#include "splitting/start.h"

/* One walk over all that is kept serves both directions. */
typedef struct {
  ms_resumption *run;
  ms_pool *scratch;
  bool loading;
  ms_blocks blocks;
} exchange;

static ms_status take(const exchange *x, const char *name, ms_block *found)
{
  return ms_checkpoint_take(&x->blocks, x->run->parts.path, name, found);
}

static ms_status pass(exchange *x, const char *name, void *data, size_t bytes)
{
  ms_block block = ms_block_of(name, bytes, data);
  if (!x->loading) {
    MS_APPEND(x->scratch, x->blocks, block);
    return MS_OK;
  }
  MS_TRY(take(x, name, &block));
  if (block.bytes != bytes)
    return ms_checkpoint_misfit(x->run->parts.path, name);
  if (bytes)
    memcpy(data, block.data, bytes);
  return MS_OK;
}

static ms_status pass_list(exchange *x, const char *name, size_t size, void *items, int *count,
                           int *capacity)
{
  char *data;
  ms_block block = {0};
  memcpy(&data, items, sizeof data);
  if (!x->loading)
    return pass(x, name, data, size * *count);
  MS_TRY(take(x, name, &block));
  MS_NEW(x->run->recorder->pool, data, block.bytes);
  if (block.bytes)
    memcpy(data, block.data, block.bytes);
  memcpy(items, &data, sizeof data);
  *count = *capacity = (int)(block.bytes / size);
  return MS_OK;
}

/* The list that was last passed only grows, and only its last item may still change. */
static void settle(exchange *x, size_t item_size)
{
  ms_block *block = x->loading ? NULL : &x->blocks.items[x->blocks.count - 1];
  if (block && block->bytes > 0)
    block->settled = block->bytes - item_size;
}

#define PASS(x, name, value) pass(x, name, &(value), sizeof(value))
#define PASS_LIST(x, name, list)                                                                   \
  pass_list(x, name, sizeof *(list).items, &(list).items, &(list).count, &(list).capacity)
#define PASS_GROWING(x, name, list)                                                                \
  do {                                                                                             \
    MS_TRY(PASS_LIST(x, name, list));                                                              \
    settle(x, sizeof *(list).items);                                                               \
  } while (0)

static ms_status pass_records(exchange *x)
{
  ms_recorder *recorder = x->run->recorder;
  const size_t row = recorder->sampler.columns.count * sizeof(double);
  PASS_GROWING(x, "traces", recorder->traces.values);
  PASS_GROWING(x, "field_times", recorder->field_times);
  PASS_GROWING(x, "filaments", recorder->reentry.table.values);
  PASS_GROWING(x, "filament_times", recorder->reentry.times);
  MS_TRY(PASS_LIST(x, "film.frames", recorder->animation.frames));
  MS_TRY(PASS(x, "film.interval", recorder->animation.interval));
  MS_TRY(PASS(x, "rows_due", recorder->rows_due));
  MS_TRY(pass(x, "last_row", recorder->last_row, row));
  MS_TRY(pass(x, "closure.at_start", recorder->closure.at_start, row));
  MS_TRY(pass(x, "closure.largest", recorder->closure.largest, row));
  MS_TRY(PASS(x, "closure.progress", recorder->closure.progress));
  for (int v = 0; v < MS_MAX_VENTRICLES; v++) {
    ms_ventricle_history *history = &recorder->indices.histories[v];
    PASS_GROWING(x, "history.phases", history->phases);
    PASS_GROWING(x, "history.beats", history->beats);
    MS_TRY(pass(x, "history.last", &history->time,
                sizeof *history - offsetof(ms_ventricle_history, time)));
  }
  return MS_OK;
}

static bool is_absent(const exchange *x, const char *name, bool is_optional)
{
  return x->loading && is_optional && !ms_checkpoint_has(&x->blocks, name);
}

/* The first release kept none of these, and took its indices from the traces. */
static ms_status pass_indices(exchange *x)
{
  ms_indices *indices = &x->run->recorder->indices;
  if (is_absent(x, "indices.wall", true))
    return ms_indices_rebuild(indices);
  MS_TRY(PASS(x, "indices.wall", indices->wall));
  MS_TRY(PASS_LIST(x, "indices.samples", indices->potentials.samples));
  MS_TRY(PASS(x, "indices.potential", indices->potentials.now));
  PASS_GROWING(x, "indices.potentials", indices->potentials.beats);
  PASS_GROWING(x, "indices.systoles", indices->systoles);
  for (int v = 0; v < MS_MAX_VENTRICLES; v++)
    MS_TRY(PASS(x, "indices.onset", indices->histories[v].onset));
  return MS_OK;
}

static ms_status pass_state(exchange *x)
{
  const ms_state_table *table = &x->run->recorder->simulation->state.table;
  for (int i = 0; i < table->entries.count; i++) {
    const ms_state_entry *entry = &table->entries.items[i];
    if (entry->layout.place == MS_AT_NO_PLACE && !is_absent(x, entry->name, entry->is_optional))
      MS_TRY(pass(x, entry->name, entry->values, entry->count * sizeof(double)));
  }
  for (int i = 0; i < table->memories.count; i++) {
    const ms_state_memory *memory = &table->memories.items[i];
    if (!is_absent(x, memory->name, memory->is_optional))
      MS_TRY(pass(x, memory->name, memory->data, memory->bytes));
  }
  MS_TRY(pass_records(x));
  return pass_indices(x);
}

static ms_status pass_json(exchange *x, const char *name, const json_t *value)
{
  char *text;
  MS_TRY(ms_json_dump(x->scratch, value, 0, &text));
  return pass(x, name, text, strlen(text));
}

ms_status ms_resumption_create(ms_pool *pool, ms_recorder *recorder, ms_notices *notices,
                               ms_resumption *run)
{
  *run = (ms_resumption){.recorder = recorder,
                         .notices = notices,
                         .parts.simulation = recorder->simulation,
                         .writer.pool = pool};
  MS_TRY(ms_pool_print(pool, &run->parts.path, "%s/" MS_CHECKPOINT_FILE,
                       recorder->folder ? recorder->folder : ""));
  return ms_growing_create(pool, run->parts.path, &run->writer.file);
}

ms_status ms_resumption_save(ms_resumption *run, bool is_last)
{
  MS_SCRATCH(scratch);
  exchange x = {.run = run, .scratch = &scratch};
  const ms_simulation *simulation = run->recorder->simulation;
  ms_splitting_collect_counts(&simulation->problem);
  if (!ms_ranks_is_root(simulation->problem.ranks))
    return ms_parts_save(&scratch, &run->parts, &x.blocks);
  if (!run->fingerprint)
    MS_TRY(ms_fingerprint_make(run->recorder->pool, simulation, &run->fingerprint));
  MS_TRY(pass(&x, "case", (char *)run->fingerprint, strlen(run->fingerprint)));
  MS_TRY(pass_json(&x, "notices", run->notices->kept));
  MS_TRY(pass_json(&x, "notices.omitted", run->notices->omitted));
  MS_TRY(pass_state(&x));
  MS_TRY(ms_parts_save(&scratch, &run->parts, &x.blocks));
  MS_TRY(ms_checkpoint_update(&run->writer, &x.blocks, is_last));
  return ms_parts_remove_older(&run->parts);
}

static ms_status load_json(const exchange *x, const char *name, json_t **value)
{
  ms_block block = {.data = ""};
  if (ms_checkpoint_has(&x->blocks, name))
    MS_TRY(take(x, name, &block));
  *value = json_loads(block.data, 0, NULL);
  return ms_pool_defer(x->scratch, ms_json_release, *value);
}

static ms_status load_notices(const exchange *x)
{
  json_t *kept, *omitted;
  MS_TRY(load_json(x, "notices", &kept));
  MS_TRY(load_json(x, "notices.omitted", &omitted));
  ms_notices_restore(x->run->notices, kept, omitted);
  return MS_OK;
}

/* On the root rank. What one preconditioner remembers is of no use to another. */
static ms_status check_case(const exchange *x, bool *has_other_rows)
{
  ms_resumption *run = x->run;
  const ms_simulation *simulation = run->recorder->simulation;
  ms_block then = {.data = ""};
  MS_TRY(take(x, "case", &then));
  MS_TRY(ms_fingerprint_make(run->recorder->pool, simulation, &run->fingerprint));
  MS_TRY(ms_fingerprint_check(simulation, then.data, run->fingerprint, run->parts.path));
  if (ms_fingerprint_differs(then.data, run->fingerprint, "mechanics.preconditioner"))
    ms_checkpoint_drop(&x->blocks, "tangent.");
  *has_other_rows = ms_fingerprint_differs(then.data, run->fingerprint, "output.interval");
  return MS_OK;
}

ms_status ms_resumption_load(ms_resumption *run)
{
  MS_SCRATCH(scratch);
  exchange x = {.run = run, .scratch = &scratch, .loading = true};
  const ms_simulation *simulation = run->recorder->simulation;
  ms_ranks *ranks = simulation->problem.ranks;
  bool has_other_rows = false;
  MS_TRY(ms_checkpoint_read(&scratch, run->parts.path, &x.blocks));
  if (ms_ranks_is_root(ranks))
    MS_TRY(check_case(&x, &has_other_rows));
  has_other_rows = ms_ranks_any(ranks, has_other_rows);
  MS_TRY(ms_ranks_agree(ranks, MS_OK));
  MS_TRY(load_notices(&x));
  MS_TRY(pass_state(&x));
  MS_TRY(ms_parts_load(&run->parts, &x.blocks));
  const double time = *simulation->state.time;
  if (time > simulation->problem.clock.end + MS_TIME_RESOLUTION)
    return ms_case_fail(simulation->settings, "time.end", "the checkpoint is already at %.10g ms",
                        time);
  if (has_other_rows && simulation->row_interval > 0)
    run->recorder->rows_due = 1 + (long)((time + MS_TIME_RESOLUTION) / simulation->row_interval);
  run->recorder->started = true;
  return ms_splitting_resume(&simulation->problem);
}
