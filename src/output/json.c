#include "output/json.h"

#include <math.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/io/file.h"

/* Room for a last summary when memory has run out; jansson's parser would abort without it. */
static max_align_t reserve[(1 << 20) / sizeof(max_align_t)];
static atomic_size_t reserve_used;
static atomic_bool has_lost_a_value;

static void *allocate(size_t size)
{
  void *memory = malloc(size);
  if (memory)
    return memory;
  const size_t count = size / sizeof *reserve + 1, first = atomic_fetch_add(&reserve_used, count);
  if (first + count <= MS_COUNT(reserve))
    return reserve + first;
  has_lost_a_value = true;
  return NULL;
}

static void release(void *memory)
{
  if ((uintptr_t)memory - (uintptr_t)reserve >= sizeof reserve)
    free(memory);
}

void ms_json_watch_memory(void)
{
  json_set_alloc_funcs(allocate, release);
}

json_t *ms_json_number(double value)
{
  return isfinite(value) ? json_real(value) : json_null();
}

json_t *ms_json_numbers(int count, const double *values)
{
  json_t *array = json_array();
  for (int i = 0; i < count; i++)
    json_array_append_new(array, ms_json_number(values[i]));
  return array;
}

json_t *ms_json_text(const char *text)
{
  json_t *value = json_string(text);
  char *plain = value ? NULL : strdup(text);
  if (!plain)
    return value;
  for (char *c = plain; *c; c++)
    if ((unsigned char)*c > 127)
      *c = '?';
  value = json_string(plain);
  free(plain);
  return value;
}

void ms_json_put(json_t *object, const char *key, double value)
{
  json_object_set_new(object, key, ms_json_number(value));
}

void ms_json_put_count(json_t *object, const char *key, long value)
{
  json_object_set_new(object, key, json_integer(value));
}

static json_t *put(json_t *object, const char *key, json_t *value)
{
  json_t *name = ms_json_text(key);
  const int failed = json_object_set_new(object, json_string_value(name), value);
  json_decref(name);
  return failed ? NULL : value;
}

json_t *ms_json_put_object(json_t *object, const char *key)
{
  return put(object, key, json_object());
}

json_t *ms_json_put_array(json_t *object, const char *key)
{
  return put(object, key, json_array());
}

json_t *ms_json_append_object(json_t *array)
{
  json_t *object = json_object();
  return json_array_append_new(array, object) ? NULL : object;
}

ms_status ms_json_dump(ms_pool *pool, const json_t *value, size_t flags, char **text)
{
  *text = json_dumps(value, flags);
  MS_TRY(ms_pool_defer(pool, release, *text));
  return !*text || has_lost_a_value ? ms_fail_memory() : MS_OK;
}

ms_status ms_json_print(const json_t *value, FILE *file)
{
  MS_SCRATCH(scratch);
  char *text;
  MS_TRY(ms_json_dump(&scratch, value, JSON_INDENT(2) | JSON_REAL_PRECISION(12), &text));
  return fprintf(file, "%s\n", text) < 0 ? ms_fail(MS_ERROR_OTHER, "cannot write JSON") : MS_OK;
}

ms_status ms_json_write(const json_t *value, const char *path)
{
  FILE *file;
  MS_TRY(ms_file_draft(path, &file));
  return ms_file_publish(path, file, ms_json_print(value, file));
}

bool ms_json_holds(const json_t *array, const json_t *value)
{
  for (size_t i = 0; i < json_array_size(array); i++)
    if (json_equal(json_array_get(array, i), value))
      return true;
  return false;
}

double ms_json_get_number(const json_t *object, const char *key)
{
  const json_t *value = json_object_get(object, key);
  return json_is_number(value) ? json_number_value(value) : NAN;
}

void ms_json_release(void *value)
{
  json_decref(value);
}
