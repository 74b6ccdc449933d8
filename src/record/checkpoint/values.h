/* What a checkpoint holds beside the arrays over a mesh. One walk over it serves both directions.
 */
#ifndef MS_RECORD_CHECKPOINT_VALUES_H
#define MS_RECORD_CHECKPOINT_VALUES_H

#include "output/checkpoint.h"
#include "record/recorder.h"

/* The blocks point into the run, and into the pool. */
ms_status ms_values_store(ms_pool *pool, ms_recorder *recorder, ms_blocks *blocks);
/* What the blocks lack keeps the value that the set-up gave it. */
ms_status ms_values_load(ms_pool *pool, ms_recorder *recorder, ms_blocks *blocks);

#endif
