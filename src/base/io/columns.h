/* Tables of numbers as spreadsheets and scripts save them: with commas, semicolons, tabs or spaces
 * between, decimal commas, a title, blank rows, and units in the header. */
#ifndef MS_BASE_IO_COLUMNS_H
#define MS_BASE_IO_COLUMNS_H

#include "base/pool.h"

typedef struct {
  const char *names; /* that its header may have, in any letter case, with spaces between */
  const char *unit;  /* of the values, and of a header without one */
  double *values;    /* NULL if the table lacks it */
} ms_column;

typedef struct {
  int count, required; /* the first columns must be there; they are all of a table with no header */
  ms_column *columns;
  int row_count;
  int *lines; /* of the rows, for messages */
} ms_columns;

/* The counts, and each column's names and unit, are set on entry. Other columns are passed over. */
ms_status ms_columns_read(ms_pool *pool, const char *path, ms_columns *table);

#endif
