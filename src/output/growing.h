/* A file that is replaced in one step, again and again, and whose beginning stays the same. Two
 * copies take turns: the older one is kept as the next draft, so only what is new is written. */
#ifndef MS_OUTPUT_GROWING_H
#define MS_OUTPUT_GROWING_H

#include <stdio.h>
#include <sys/types.h>

#include "base/pool.h"

typedef struct {
  const char *path, *draft_path, *link_path;
  int draft;    /* which of the two copies is written next */
  bool is_used; /* a draft has been opened */
  struct {
    off_t lasting, size; /* in bytes; `lasting` is the beginning that can be kept */
    ino_t inode;         /* with the size, shows whether the user has touched the copy */
  } copies[2];
} ms_growing_file;

/* Clearing the pool removes the spare copy. */
ms_status ms_growing_create(ms_pool *pool, const char *path, ms_growing_file **result);
/* Opens the draft at the end of what lasts in it. `is_empty` is set if that is nothing. */
ms_status ms_growing_draft(ms_growing_file *growing, FILE **file, bool *is_empty);
/* Marks what the draft holds so far as lasting. Without this call none of it is kept. */
void ms_growing_mark(ms_growing_file *growing, FILE *file);
/* Does as ms_file_publish. With `is_synced` it first waits until the draft is on the disk. */
ms_status ms_growing_publish(ms_growing_file *growing, FILE *file, bool is_synced,
                             ms_status written);
/* Makes the next draft start empty. */
void ms_growing_forget(ms_growing_file *growing);

#endif
