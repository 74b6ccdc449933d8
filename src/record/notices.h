/* The notices of a run. Those that differ only in their numbers are of one kind. The first few of
 * each kind are kept and the rest are counted, so no kind crowds out another. */
#ifndef MS_RECORD_NOTICES_H
#define MS_RECORD_NOTICES_H

#include "output/json.h"

typedef struct {
  json_t *kept;    /* the texts, in their order */
  json_t *kinds;   /* for each kind, its kept texts */
  json_t *omitted; /* for each kind that has more, their count and the last of them */
} ms_notices;

ms_status ms_notices_create(ms_pool *pool, ms_notices *notices);
/* Passes over a text that it has already. Its type suits an ms_observer. */
void ms_notices_add(void *notices, const char *text);
/* Puts those of a checkpoint first. `omitted` may be NULL. */
void ms_notices_restore(ms_notices *notices, const json_t *kept, json_t *omitted);
/* The kept texts, and then one that counts the rest of each kind. The caller owns the array. */
json_t *ms_notices_list(const ms_notices *notices);

#endif
