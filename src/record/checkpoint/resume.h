/* What a checkpoint holds: the case that it is of, the state, what the solvers remember, and all
 * that has been recorded. */
#ifndef MS_RECORD_CHECKPOINT_RESUME_H
#define MS_RECORD_CHECKPOINT_RESUME_H

#include "record/checkpoint/parts.h"
#include "record/notices.h"
#include "record/recorder.h"

typedef struct {
  ms_recorder *recorder;
  ms_notices *notices;
  ms_checkpoint_writer writer;
  ms_parts parts;
  const char *fingerprint; /* NULL until it is first needed */
} ms_resumption;

ms_status ms_resumption_create(ms_pool *pool, ms_recorder *recorder, ms_notices *notices,
                               ms_resumption *run);
/* `is_last` if the run ends or stops here. */
ms_status ms_resumption_save(ms_resumption *run, bool is_last);
/* Refuses the checkpoint of another case, and changes no file. The recorder must not be open yet.
 */
ms_status ms_resumption_load(ms_resumption *run);

#endif
