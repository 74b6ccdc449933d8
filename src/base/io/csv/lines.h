/* The lines of a table, and the cells into which a separator cuts one. */
#ifndef MS_BASE_IO_CSV_LINES_H
#define MS_BASE_IO_CSV_LINES_H

#include "base/pool.h"

typedef struct {
  const char *text; /* without a comment's mark */
  int number;       /* in the file */
  bool is_comment;
} ms_csv_line;

typedef MS_LIST(ms_csv_line) ms_csv_lines;
typedef MS_LIST(const char *) ms_csv_cells;

/* Appends the file's lines that are not blank. */
ms_status ms_csv_read_lines(ms_pool *pool, const char *path, ms_csv_lines *lines);

/* The separator that a line seems to have. A space stands for any run of spaces. */
char ms_csv_separator(const char *line);
/* The cells lose their quotes and padding, and empty ones at the end are dropped. */
ms_status ms_csv_split(ms_pool *pool, const char *line, char separator, ms_csv_cells *cells);

/* The cell at that index; empty if there is none. */
static inline const char *ms_csv_cell(const ms_csv_cells *cells, int index)
{
  return index >= 0 && index < cells->count ? cells->items[index] : "";
}

#endif
