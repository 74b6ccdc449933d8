/* The table of every array that changes during a run. Rollback and checkpoints follow from it. */
#ifndef MS_BASE_STATE_H
#define MS_BASE_STATE_H

#include <stddef.h>

#include "base/pool.h"

/* Where an array's values lie. Ranks divide all but the first among them. */
typedef enum {
  MS_AT_NO_PLACE,
  MS_AT_CELLS,      /* the nodes of the tissue's finest mesh */
  MS_AT_WHOLE,      /* the nodes of that mesh with its bath */
  MS_AT_QUADRATURE, /* the tissue's quadrature points in that mesh */
  MS_AT_POINTS,     /* the mechanics' quadrature points */
  MS_AT_BODY,       /* the mechanics' nodes */
  MS_AT_UNKNOWNS,   /* the mechanics' unknowns */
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
  double *values, *saved; /* the second is the copy to which a rollback returns */
} ms_state_entry;

/* A struct in a checkpoint is stored member by member. A list has them all in order, and ends with
 * an empty one. */
typedef struct {
  const char *name;
  size_t offset, bytes;
} ms_member;

typedef struct {
  size_t size;
  const ms_member *members;
} ms_struct_type;

/* clang-format off */
#define MS_MEMBER(type, member) {#member, offsetof(type, member), sizeof(((type *)0)->member)}
#define MS_UNSTORED(type, member) {"", offsetof(type, member), sizeof(((type *)0)->member)}
/* clang-format on */
#define MS_STRUCT(type, members) ((ms_struct_type){sizeof(type), members})

/* What a solver or a count carries between steps. A checkpoint holds it; a rollback does not. */
typedef struct {
  const char *name;
  size_t bytes;
  void *data;
  ms_struct_type type; /* it has no members for plain numbers */
} ms_state_memory;

typedef struct {
  ms_pool *pool;
  MS_LIST(ms_state_entry) entries;
  MS_LIST(ms_state_memory) memories;
} ms_state_table;

/* Allocates `count` zeros in the table's pool. The strings must outlive the table. The name is the
 * array's own in every checkpoint, and so must never change. If a checkpoint lacks it, the array
 * keeps what the set-up left in it. */
ms_status ms_state_declare(ms_state_table *table, const char *name, const char *unit, size_t count,
                           double **values);
/* The same for `items` of a place, each with one value. */
ms_status ms_state_declare_at(ms_state_table *table, ms_place place, const char *name,
                              const char *unit, size_t items, double **values);
ms_status ms_state_declare_laid_out(ms_state_table *table, ms_state_layout layout, const char *name,
                                    const char *unit, size_t count, double **values);
/* `data` is one number or an array of them, and must outlive the table. */
ms_status ms_state_remember(ms_state_table *table, const char *name, void *data, size_t bytes);
/* The same for `count` structs. */
ms_status ms_state_remember_structs(ms_state_table *table, const char *name,
                                    const ms_member *members, size_t size, size_t count,
                                    void *data);
/* Declares an array that is laid out as `like` is, under the name "LIKE/name". */
ms_status ms_state_declare_like(ms_state_table *table, const double *like, const char *name,
                                double **values);
/* These two copy every array to its saved copy, and back. */
void ms_state_save(const ms_state_table *table);
void ms_state_restore(const ms_state_table *table);
/* `values` must be the start of a declared array. */
const ms_state_entry *ms_state_entry_of(const ms_state_table *table, const double *values);

#endif
