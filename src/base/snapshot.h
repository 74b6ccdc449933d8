/* A copy of a state table, apart from the one with which a step is undone. */
#ifndef MS_BASE_SNAPSHOT_H
#define MS_BASE_SNAPSHOT_H

#include "base/state.h"

/* The caller sets the first two members. The first copy allocates the bytes in the table's pool. */
typedef struct {
  const ms_state_table *table;
  bool has_memories;
  char *bytes;
} ms_snapshot;

size_t ms_snapshot_size(const ms_snapshot *snapshot);
ms_status ms_snapshot_take(ms_snapshot *snapshot);
void ms_snapshot_restore(const ms_snapshot *snapshot);

#endif
