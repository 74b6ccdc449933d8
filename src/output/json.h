/* Conveniences over jansson. A failed allocation leaves a value out; see ms_json_watch_memory. */
#ifndef MS_OUTPUT_JSON_H
#define MS_OUTPUT_JSON_H

#include <jansson.h>

#include "base/pool.h"

/* Makes printing fail once a value has been left out. This sets jansson's allocator for the whole
 * process, so only the command calls it. */
void ms_json_watch_memory(void);

/* New values, which the caller owns. A number that is not finite becomes null. */
json_t *ms_json_number(double value);
json_t *ms_json_numbers(int count, const double *values);
/* Bytes that are not UTF-8 become question marks. */
json_t *ms_json_text(const char *text);
void ms_json_put(json_t *object, const char *key, double value);
void ms_json_put_count(json_t *object, const char *key, long value);
/* These add an empty object or array, and return it. Its parent owns it. */
json_t *ms_json_put_object(json_t *object, const char *key);
json_t *ms_json_put_array(json_t *object, const char *key);
json_t *ms_json_append_object(json_t *array);

/* Whether the array has an item that equals the value. */
bool ms_json_holds(const json_t *array, const json_t *value);
/* The number under `key`, or NaN. */
double ms_json_get_number(const json_t *object, const char *key);

/* The value as text, in the pool. `flags` are those of json_dumps. */
ms_status ms_json_dump(ms_pool *pool, const json_t *value, size_t flags, char **text);
ms_status ms_json_print(const json_t *value, FILE *file);
ms_status ms_json_write(const json_t *value, const char *path);
/* json_decref, with a type that suits ms_pool_defer. */
void ms_json_release(void *value);

#endif
