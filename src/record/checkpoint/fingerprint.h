/* What tells one case from another: a sorted line for each key in force, and a last one for the
 * checksum of the mesh and the models. Only the root rank has read all the keys. */
#ifndef MS_RECORD_CHECKPOINT_FINGERPRINT_H
#define MS_RECORD_CHECKPOINT_FINGERPRINT_H

#include "setup/simulation.h"

ms_status ms_fingerprint_make(ms_pool *pool, const ms_simulation *simulation, const char **text);
/* Refuses a case that cannot go on from the checkpoint at `path`, whose fingerprint is `then`. */
ms_status ms_fingerprint_check(const ms_simulation *simulation, const char *then, const char *now,
                               const char *path);
/* Whether the key has another value in the two. */
bool ms_fingerprint_differs(const char *then, const char *now, const char *key);

#endif
