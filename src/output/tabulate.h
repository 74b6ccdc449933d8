/* A table of words and numbers in several notations. `rows` is a JSON array of objects that have
 * the same keys, in the order of the columns; null is an empty cell. */
#ifndef MS_OUTPUT_TABULATE_H
#define MS_OUTPUT_TABULATE_H

#include "output/json.h"

typedef enum {
  MS_NOTATION_TEXT,
  MS_NOTATION_CSV,
  MS_NOTATION_MARKDOWN,
  MS_NOTATION_LATEX
} ms_notation;

/* CSV has every column and twelve digits. The others have three, and leave out empty columns. */
void ms_tabulate(const json_t *rows, ms_notation notation, FILE *file);
/* Writes one cell of a CSV file, with quotes if it needs them. */
void ms_csv_write_text(FILE *file, const char *text);

#endif
