/* A pool owns memory and library handles, and releases them together. A function that takes a pool
 * puts its results there, so no object has a destructor and an early return leaks nothing. */
#ifndef MS_BASE_POOL_H
#define MS_BASE_POOL_H

#include "base/error.h"

typedef struct {
  struct ms_pool_block *newest;
  size_t bytes; /* allocated so far */
} ms_pool;

/* Room for `count` items, zeroed and aligned for any vector unit. NULL when memory runs out. */
void *ms_pool_allocate(ms_pool *pool, size_t count, size_t size);
/* Has `release(object)` called when the pool is cleared, newest first, or at once if this fails. */
ms_status ms_pool_defer(ms_pool *pool, void (*release)(void *), void *object);
/* sprintf into the pool. ms_text_copy gives a string that may be written to. */
ms_status ms_pool_print(ms_pool *pool, const char **text, const char *format, ...) MS_PRINTF(3, 4);
/* A copy of `array` with room for twice as many items, or NULL. */
void *ms_pool_enlarge(ms_pool *pool, const void *array, int *capacity, size_t size);
void ms_pool_clear(ms_pool *pool);
/* ms_pool_clear, with a type that suits ms_pool_defer. */
void ms_pool_release(void *pool);

/* Declares a pool that is cleared when its scope ends. */
#define MS_SCRATCH(name) __attribute__((cleanup(ms_pool_clear))) ms_pool name = {0}

/* Points `pointer` at `count` zeroed items, or returns an error from the calling function. */
#define MS_NEW(pool, pointer, count)                                                               \
  do {                                                                                             \
    (pointer) = ms_pool_allocate((pool), (size_t)(count), sizeof(__typeof__(*(pointer))));         \
    if (!(pointer))                                                                                \
      return ms_fail_memory();                                                                     \
  } while (0)

/* A growing array, which starts as {0}. MS_APPEND may move its items, and fails as MS_NEW does. */
#define MS_LIST(type)                                                                              \
  struct {                                                                                         \
    __typeof__(type) *items;                                                                       \
    int count, capacity;                                                                           \
  }

#define MS_APPEND(pool, list, ...)                                                                 \
  do {                                                                                             \
    if ((list).count == (list).capacity) {                                                         \
      void *ms_larger = ms_pool_enlarge((pool), (list).items, &(list).capacity,                    \
                                        sizeof(__typeof__(*(list).items)));                        \
      if (!ms_larger)                                                                              \
        return ms_fail_memory();                                                                   \
      (list).items = ms_larger;                                                                    \
    }                                                                                              \
    (list).items[(list).count] = (__VA_ARGS__);                                                    \
    (list).count++;                                                                                \
  } while (0)

#endif
