/* A checkpoint's file: named blocks of bytes in one gzip stream, whose CRC-32 covers them all. */
#ifndef MS_OUTPUT_CHECKPOINT_H
#define MS_OUTPUT_CHECKPOINT_H

#include "base/pool.h"

enum { MS_CHECKPOINT_FORMAT = 1 };
#define MS_CHECKPOINT_FILE "checkpoint.gz"
#define MS_CHECKPOINT_FOLDER "checkpoint" /* of the files of many ranks */

typedef struct {
  const char *name;
  size_t bytes;
  void *data;
} ms_block;

typedef MS_LIST(ms_block) ms_blocks;

/* The file is replaced in one step, once the new one is on the disk. */
ms_status ms_checkpoint_write(const char *path, const ms_blocks *blocks);
/* Each block has a zero after it. A damaged file, or one of a later format, is an input error. */
ms_status ms_checkpoint_read(ms_pool *pool, const char *path, ms_blocks *blocks);
bool ms_checkpoint_has(const ms_blocks *blocks, const char *name);
/* The first block of this name that has not yet been taken. */
ms_status ms_checkpoint_take(const ms_blocks *blocks, const char *path, const char *name,
                             ms_block *found);
ms_status ms_checkpoint_misfit(const char *path, const char *name);

#endif
