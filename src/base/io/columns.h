/* Tables of numbers as spreadsheets and scripts save them: with commas, semicolons, tabs or spaces
 * between, decimal commas, a title, comments, blank rows, and units in the header or under it. */
#ifndef MS_BASE_IO_COLUMNS_H
#define MS_BASE_IO_COLUMNS_H

#include "base/pool.h"

enum { MS_MOST_COLUMNS = 16 };

typedef struct {
  const char *names; /* the accepted names, with spaces between; messages use the first */
  const char *unit;  /* the values are converted to this; it is assumed if the file names none */
  double *values;    /* one for each row, in the pool; NULL if the table lacks the column */
} ms_column;

typedef struct {
  int count, required; /* the first `required` must be there; without a header, no others are */
  ms_column *columns;
  const ms_observer *observer; /* is told what was passed over or guessed */
  int row_count;
  int *lines; /* the file's line of each row, for messages */
} ms_columns;

/* The counts, the observer, and each column's names and unit are set on entry. */
ms_status ms_columns_read(ms_pool *pool, const char *path, ms_columns *table);

#endif
