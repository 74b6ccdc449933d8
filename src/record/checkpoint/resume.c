#include "record/checkpoint/resume.h"

#include <string.h>

#include "record/checkpoint/fingerprint.h"
#include "record/checkpoint/values.h"
#include "splitting/start.h"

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

static ms_status store_json(ms_pool *pool, const char *name, const json_t *value, ms_blocks *blocks)
{
  char *text;
  MS_TRY(ms_json_dump(pool, value, 0, &text));
  MS_APPEND(pool, *blocks, ms_block_of(name, strlen(text), text));
  return MS_OK;
}

ms_status ms_resumption_save(ms_resumption *run, bool is_last)
{
  MS_SCRATCH(scratch);
  ms_blocks blocks = {0};
  const ms_simulation *simulation = run->recorder->simulation;
  ms_splitting_collect_counts(&simulation->problem);
  if (!ms_ranks_is_root(simulation->problem.ranks))
    return ms_parts_save(&scratch, &run->parts, &blocks);
  if (!run->fingerprint)
    MS_TRY(ms_fingerprint_make(run->recorder->pool, simulation, &run->fingerprint));
  MS_APPEND(&scratch, blocks, ms_block_of("case", strlen(run->fingerprint), run->fingerprint));
  MS_TRY(store_json(&scratch, "notices", run->notices->kept, &blocks));
  MS_TRY(store_json(&scratch, "notices.omitted", run->notices->omitted, &blocks));
  MS_TRY(ms_values_store(&scratch, run->recorder, &blocks));
  MS_TRY(ms_parts_save(&scratch, &run->parts, &blocks));
  MS_TRY(ms_checkpoint_update(&run->writer, &blocks, is_last));
  return ms_parts_remove_older(&run->parts);
}

static const char *text_of(const ms_blocks *blocks, const char *name)
{
  const ms_block *block = ms_checkpoint_find(blocks, name);
  return block ? block->data : "";
}

static void load_notices(const ms_blocks *blocks, ms_notices *notices)
{
  json_t *kept = json_loads(text_of(blocks, "notices"), 0, NULL),
         *omitted = json_loads(text_of(blocks, "notices.omitted"), 0, NULL);
  ms_notices_restore(notices, kept, omitted);
  json_decref(kept);
  json_decref(omitted);
}

/* On the root rank. What one preconditioner remembers is of no use to another. */
static ms_status check_case(ms_resumption *run, const ms_blocks *blocks, bool *has_other_rows)
{
  const ms_simulation *simulation = run->recorder->simulation;
  const char *then = text_of(blocks, "case");
  MS_TRY(ms_fingerprint_make(run->recorder->pool, simulation, &run->fingerprint));
  MS_TRY(ms_fingerprint_check(simulation, then, run->fingerprint, run->parts.path));
  if (ms_fingerprint_differs(then, run->fingerprint, "mechanics.preconditioner"))
    ms_checkpoint_drop(blocks, "tangent.");
  *has_other_rows = ms_fingerprint_differs(then, run->fingerprint, "output.interval");
  return MS_OK;
}

ms_status ms_resumption_load(ms_resumption *run)
{
  MS_SCRATCH(scratch);
  ms_blocks blocks = {0};
  const ms_simulation *simulation = run->recorder->simulation;
  ms_ranks *ranks = simulation->problem.ranks;
  bool has_other_rows = false;
  MS_TRY(ms_checkpoint_read(&scratch, run->parts.path, &blocks));
  /* Without these a file is no checkpoint. All else has a default. */
  static const char *const essential[] = {"case", "time", "traces"};
  for (int i = 0; i < MS_COUNT(essential); i++)
    if (!ms_checkpoint_find(&blocks, essential[i]))
      return ms_checkpoint_misfit(&blocks, essential[i]);
  if (ms_ranks_is_root(ranks))
    MS_TRY(check_case(run, &blocks, &has_other_rows));
  has_other_rows = ms_ranks_any(ranks, has_other_rows);
  MS_TRY(ms_ranks_agree(ranks, MS_OK));
  load_notices(&blocks, run->notices);
  if (run->fingerprint &&
      ms_fingerprint_differs(text_of(&blocks, "case"), run->fingerprint, "output.fields"))
    ms_notify(simulation->observer,
              "output.fields is not the checkpoint's. A new column is nan in the earlier rows, and "
              "one that is no longer asked for is dropped from them.");
  MS_TRY(ms_values_load(&scratch, run->recorder, &blocks));
  MS_TRY(ms_parts_load(&run->parts, &blocks));
  const double time = *simulation->state.time;
  if (time > simulation->problem.clock.end + MS_TIME_RESOLUTION)
    return ms_case_fail(simulation->settings, "time.end", "the checkpoint is already at %.10g ms",
                        time);
  if (has_other_rows && simulation->row_interval > 0)
    run->recorder->rows_due = 1 + (long)((time + MS_TIME_RESOLUTION) / simulation->row_interval);
  run->recorder->started = true;
  return ms_splitting_resume(&simulation->problem);
}
