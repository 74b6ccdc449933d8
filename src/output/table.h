/* A table of numbers that grows by rows, kept in memory and written to CSV as it grows. */
#ifndef MS_OUTPUT_TABLE_H
#define MS_OUTPUT_TABLE_H

#include <stdio.h>

#include "base/pool.h"

typedef struct {
  ms_pool *pool;
  int column_count;
  const char *const *names;
  MS_LIST(double) values; /* by rows */
  const char *path;
  FILE *file;     /* NULL unless the table is open */
  int unwritten;  /* the bytes in the file's buffer */
  double flushed; /* when that was last emptied, in seconds on the machine's clock */
} ms_table;

/* Gives the table a file, and writes the rows so far. `path` must outlive it. */
ms_status ms_table_open(ms_table *table, const char *path);
ms_status ms_table_add(ms_table *table, const double *row);
/* Copies the names and the values into the pool. The copy has no file. */
ms_status ms_table_copy(ms_pool *pool, const ms_table *table, ms_table *copy);
/* Does nothing to a table that is not open. */
ms_status ms_table_close(ms_table *table);

/* The column's index, or -1. */
int ms_table_column(const ms_table *table, const char *name);

static inline int ms_table_rows(const ms_table *table)
{
  return table->column_count ? table->values.count / table->column_count : 0;
}

static inline double ms_table_at(const ms_table *table, int row, int column)
{
  return table->values.items[(size_t)row * table->column_count + column];
}

#endif
