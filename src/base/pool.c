#include "base/pool.h"

#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/machine.h"

enum { ALIGNMENT = 64, LARGE_BYTES = 1 << 24 };

struct ms_pool_block {
  struct ms_pool_block *older;
  void (*release)(void *);
  void *object;
};

void *ms_pool_allocate(ms_pool *pool, size_t count, size_t size)
{
  if (size && count > SIZE_MAX / 2 / size)
    return NULL;
  /* The kernel overcommits: calloc would succeed, and the process be killed when it writes. */
  if (count * size > LARGE_BYTES &&
      (double)(pool->bytes + count * size) > ms_machine_memory_bytes())
    return NULL;
  struct ms_pool_block *block = calloc(1, sizeof *block + ALIGNMENT + count * size);
  if (!block)
    return NULL;
  block->older = pool->newest;
  pool->newest = block;
  pool->bytes += count * size;
  char *data = (char *)(block + 1);
  return data + (ALIGNMENT - (uintptr_t)data % ALIGNMENT);
}

ms_status ms_pool_defer(ms_pool *pool, void (*release)(void *), void *object)
{
  if (!ms_pool_allocate(pool, 0, 0)) {
    release(object);
    return ms_fail_memory();
  }
  pool->newest->release = release;
  pool->newest->object = object;
  return MS_OK;
}

ms_status ms_pool_print(ms_pool *pool, const char **text, const char *format, ...)
{
  char *printed = NULL;
  va_list arguments;
  va_start(arguments, format);
  const int length = vasprintf(&printed, format, arguments);
  va_end(arguments);
  if (length < 0)
    return ms_fail_memory();
  MS_TRY(ms_pool_defer(pool, free, printed));
  *text = printed;
  return MS_OK;
}

void *ms_pool_enlarge(ms_pool *pool, const void *array, int *capacity, size_t size)
{
  if (*capacity > INT_MAX / 2)
    return NULL;
  const int larger = *capacity ? 2 * *capacity : 16;
  void *copy = ms_pool_allocate(pool, (size_t)larger, size);
  if (!copy)
    return NULL;
  if (array)
    memcpy(copy, array, (size_t)*capacity * size);
  *capacity = larger;
  return copy;
}

void ms_pool_clear(ms_pool *pool)
{
  while (pool->newest) {
    struct ms_pool_block *block = pool->newest;
    pool->newest = block->older;
    if (block->release)
      block->release(block->object);
    free(block);
  }
  pool->bytes = 0;
}

void ms_pool_release(void *pool)
{
  ms_pool_clear(pool);
}
