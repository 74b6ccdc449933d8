/* What the stages of reading a table share. */
#ifndef MS_BASE_IO_CSV_READER_H
#define MS_BASE_IO_CSV_READER_H

#include "base/io/columns.h"
#include "base/io/csv/lines.h"

typedef struct {
  int line;                    /* the header's index among the lines; -1 if there is none */
  char separator;              /* between the cells of the rows */
  ms_csv_cells labels;         /* without a header, an empty one for each required column */
  int places[MS_MOST_COLUMNS]; /* for each wanted column, the index of its label, or -1 */
  int rivals[MS_MOST_COLUMNS]; /* for each, a second label that would do as well, or -1 */
} ms_csv_header;

typedef struct {
  ms_pool *scratch;
  const char *path;
  ms_columns *table;
  ms_csv_lines lines;
  ms_csv_header header;
  double factors[MS_MOST_COLUMNS]; /* from the file's unit; 0 while it has named none */
  int first_row;                   /* the index of the first line after the header and its units */
  int first_numbers; /* that of the first line that is surely a row; past the last if none is */
  MS_LIST(ms_csv_cells) rows;
} ms_csv_reader;

/* Finds the header among the lines, and the wanted columns in it. */
ms_status ms_csv_find_header(ms_csv_reader *reader);
/* Reads the units in the header and in the rows under it, and finds the first row after those. */
ms_status ms_csv_read_units(ms_csv_reader *reader);
/* Tells the observer of each column and remark that was passed over and may matter. */
ms_status ms_csv_account(const ms_csv_reader *reader);

#endif
