/* How a method reads its own keys from the case, without knowing what a case is. */
#ifndef MS_BASE_KEY_READER_H
#define MS_BASE_KEY_READER_H

#include "base/error.h"
#include "base/function.h"

typedef struct {
  void *context;
  /* The value in the key's unit. An absent key gives its default, or NaN if it has none. */
  double (*number)(void *context, const char *key);
  bool (*is)(void *context, const char *key, const char *word);
  /* Compiles a formula in t. An absent key leaves `course` as it is. */
  ms_status (*course)(void *context, const char *key, ms_function *course);
  /* Puts the key, and its place in the case, before an error. */
  ms_status (*blame)(void *context, const char *key, ms_status error);
} ms_key_reader;

#define MS_READ_NUMBER(keys, key) (keys)->number((keys)->context, key)
#define MS_READ_IS(keys, key, word) (keys)->is((keys)->context, key, word)
#define MS_REFUSE_KEY(keys, key, ...)                                                              \
  (keys)->blame((keys)->context, key, ms_fail(MS_ERROR_INPUT, __VA_ARGS__))

#endif
