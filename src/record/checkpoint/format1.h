/* Checkpoints of format 1 hold structs as they lay in memory, and do not name their members. */
#ifndef MS_RECORD_CHECKPOINT_FORMAT1_H
#define MS_RECORD_CHECKPOINT_FORMAT1_H

#include "output/checkpoint.h"

/* Adds the blocks NAME.members that format 2 would have. Nor are the traces' columns named, so they
 * must be the run's own. */
ms_status ms_format1_name_members(ms_pool *pool, int column_count, const char *const *columns,
                                  ms_blocks *blocks);

#endif
