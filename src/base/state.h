/* The table of every array that changes during a run. Rollback and checkpoints follow from it. */
#ifndef MS_BASE_STATE_H
#define MS_BASE_STATE_H

#include "base/pool.h"

typedef struct {
  const char *name, *unit;
  size_t count;
  double *values, *saved;
} ms_state_entry;

/* What a solver or a count carries from step to step. A checkpoint holds it; a rollback does not.
 */
typedef struct {
  const char *name;
  size_t bytes;
  void *data;
} ms_state_memory;

typedef struct {
  ms_pool *pool;
  MS_LIST(ms_state_entry) entries;
  MS_LIST(ms_state_memory) memories;
} ms_state_table;

/* Allocates `count` zeros in the table's pool. The strings must outlive the table. */
ms_status ms_state_declare(ms_state_table *table, const char *name, const char *unit, size_t count,
                           double **values);
/* `data` holds no pointers, and must outlive the table. */
ms_status ms_state_remember(ms_state_table *table, const char *name, void *data, size_t bytes);
void ms_state_save(const ms_state_table *table);
/* The saved copy of a declared array. */
const double *ms_state_saved(const ms_state_table *table, const double *values);
void ms_state_restore(const ms_state_table *table);

#endif
