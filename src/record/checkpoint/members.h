/* Structs in a checkpoint. The block NAME holds their members' bytes without padding, and the block
 * NAME.members has a line "BYTES MEMBER" for each. So a struct may gain, lose or reorder members.
 */
#ifndef MS_RECORD_CHECKPOINT_MEMBERS_H
#define MS_RECORD_CHECKPOINT_MEMBERS_H

#include "base/state.h"
#include "output/checkpoint.h"

/* Adds both blocks for `count` structs. The first `settled` will be the same in later checkpoints.
 */
ms_status ms_members_store(ms_pool *pool, const char *name, ms_struct_type type, size_t count,
                           size_t settled, const void *structs, ms_blocks *blocks);

typedef struct {
  const char *members, *bytes;
  size_t size, count; /* of each stored struct; and 0 if the checkpoint has none */
} ms_stored_structs;

ms_status ms_members_find(const ms_blocks *blocks, const char *name, ms_stored_structs *stored);
/* Fills in the first `count` structs. A member that was not stored keeps its value. */
void ms_members_load(const ms_stored_structs *stored, ms_struct_type type, size_t count,
                     void *structs);

#endif
