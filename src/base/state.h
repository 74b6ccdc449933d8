/* The table of every array that changes during a run. Rollback and checkpoints follow from it. */
#ifndef MS_BASE_STATE_H
#define MS_BASE_STATE_H

#include "base/pool.h"

/* What an array has values for. Ranks divide all but the first among them. */
typedef enum {
  MS_AT_NO_PLACE,
  MS_AT_CELLS,      /* the nodes of the tissue's finest mesh */
  MS_AT_WHOLE,      /* the same with its bath */
  MS_AT_QUADRATURE, /* the tissue's quadrature points there */
  MS_AT_POINTS,     /* of the mechanics */
  MS_AT_BODY,       /* its nodes */
  MS_AT_UNKNOWNS,   /* its unknowns */
  MS_PLACES
} ms_place;

/* The array has so many rows of equal length, and in each `width` values for each item, which
 * padding may follow. */
typedef struct {
  ms_place place;
  int width, rows;
} ms_state_layout;

typedef struct {
  const char *name, *unit;
  size_t count;
  ms_state_layout layout;
  double *values, *saved;
  bool is_optional; /* a checkpoint may lack it */
} ms_state_entry;

/* What a solver or a count carries from step to step. A checkpoint holds it; a rollback does not.
 */
typedef struct {
  const char *name;
  size_t bytes;
  void *data;
  bool is_optional;
} ms_state_memory;

typedef struct {
  ms_pool *pool;
  MS_LIST(ms_state_entry) entries;
  MS_LIST(ms_state_memory) memories;
} ms_state_table;

/* Allocates `count` zeros in the table's pool. The strings must outlive the table. */
ms_status ms_state_declare(ms_state_table *table, const char *name, const char *unit, size_t count,
                           double **values);
/* The same for `items` of a place, each with one value. */
ms_status ms_state_declare_at(ms_state_table *table, ms_place place, const char *name,
                              const char *unit, size_t items, double **values);
ms_status ms_state_declare_laid_out(ms_state_table *table, ms_state_layout layout, const char *name,
                                    const char *unit, size_t count, double **values);
/* The same for an array that earlier checkpoints lack. After one of those it holds what the set-up
 * left in it. No other array may have its name. */
ms_status ms_state_declare_optional(ms_state_table *table, ms_place place, const char *name,
                                    const char *unit, size_t items, double **values);
/* `data` holds no pointers, and must outlive the table. */
ms_status ms_state_remember(ms_state_table *table, const char *name, void *data, size_t bytes);
/* The same for what a checkpoint may lack, such as an earlier one or one of another back end. */
ms_status ms_state_offer(ms_state_table *table, const char *name, void *data, size_t bytes);
void ms_state_save(const ms_state_table *table);
const ms_state_entry *ms_state_entry_of(const ms_state_table *table, const double *values);
/* The saved copy of a declared array. */
const double *ms_state_saved(const ms_state_table *table, const double *values);
void ms_state_restore(const ms_state_table *table);

#endif
