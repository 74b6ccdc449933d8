/* A checkpoint's file: named blocks of bytes in one gzip stream, whose CRC-32 covers them all. */
#ifndef MS_OUTPUT_CHECKPOINT_H
#define MS_OUTPUT_CHECKPOINT_H

#include "output/growing.h"

enum { MS_CHECKPOINT_FORMAT = 2 };
#define MS_CHECKPOINT_FILE "checkpoint.gz"
#define MS_CHECKPOINT_FOLDER "checkpoint" /* of the files of many ranks */

typedef struct {
  const char *name;
  size_t bytes;
  const void *data;
  size_t settled; /* how many of its first bytes will be the same in every later checkpoint */
} ms_block;

/* A list, as MS_LIST would make it. */
typedef struct {
  ms_block *items;
  int count, capacity;
  const char *path; /* of the file that they were read from */
  int format;       /* of that file */
} ms_blocks;

static inline ms_block ms_block_of(const char *name, size_t bytes, const void *data)
{
  return (ms_block){.name = name, .bytes = bytes, .data = data};
}

/* The file is replaced in one step, once the new one is on the disk. */
ms_status ms_checkpoint_write(const char *path, const ms_blocks *blocks);

/* Writes one checkpoint after another, each with the same blocks in the same order. */
typedef struct {
  ms_pool *pool;
  ms_growing_file *file;
  size_t *stored[2]; /* for each copy of the file and each block: the settled bytes that it has */
} ms_checkpoint_writer;

/* As ms_checkpoint_write, but settled bytes are not packed again. The last is written whole. */
ms_status ms_checkpoint_update(ms_checkpoint_writer *writer, const ms_blocks *blocks, bool is_last);

/* Each block has a zero after it. A damaged file, or one of a later format, is an input error. */
ms_status ms_checkpoint_read(ms_pool *pool, const char *path, ms_blocks *blocks);
/* NULL if there is none. Format 1 gave several blocks one name, where there is now "OWNER/NAME". It
 * must be asked for those in their order, and each taken, which hides it from later searches. */
const ms_block *ms_checkpoint_find(const ms_blocks *blocks, const char *name);
const ms_block *ms_checkpoint_take(const ms_blocks *blocks, const char *name);
/* Passes over the blocks whose names hold this text. */
void ms_checkpoint_drop(const ms_blocks *blocks, const char *text);
ms_status ms_checkpoint_misfit(const ms_blocks *blocks, const char *name);

#endif
