/* The arrays of a checkpoint that ranks divide. Each item is stored with a key that no division
 * changes, so any number of ranks can read them. One process keeps them in the checkpoint's file;
 * many each write one of their own. */
#ifndef MS_RECORD_CHECKPOINT_PARTS_H
#define MS_RECORD_CHECKPOINT_PARTS_H

#include "output/checkpoint.h"
#include "setup/simulation.h"

typedef struct {
  const ms_simulation *simulation;
  const char *path; /* of the checkpoint's own file */
  long generation;  /* of the ranks' files that were last written or read; 0 for none */
} ms_parts;

/* Writes this rank's file if there are many, and adds what the checkpoint's own file needs. */
ms_status ms_parts_save(ms_pool *pool, ms_parts *parts, ms_blocks *blocks);
/* Once that is in place, the generation before may go. */
ms_status ms_parts_remove_older(ms_parts *parts);
/* The block of one of the state's arrays. If there is none, the user is told. */
const ms_block *ms_parts_take_array(const ms_simulation *simulation, const ms_blocks *blocks,
                                    const char *name);
ms_status ms_parts_load(ms_parts *parts, const ms_blocks *blocks);

#endif
