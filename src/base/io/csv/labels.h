/* What a table's text says of a column: its name, and its unit. */
#ifndef MS_BASE_IO_CSV_LABELS_H
#define MS_BASE_IO_CSV_LABELS_H

#include "base/io/columns.h"

/* What follows the longest of the column's names at the start of a label, or NULL. */
const char *ms_label_after_name(const char *label, const ms_column *column);

typedef struct {
  double factor;    /* to the column's own unit; 0 if the text names none */
  const char *rest; /* what follows a closing bracket */
} ms_label_unit;

/* Reads a unit, as in "(nM)", "_s", "/ ms" or "in seconds". */
ms_status ms_label_read_unit(const char *text, const ms_column *column, ms_label_unit *unit);
/* The factor from the unit in the text to the column's; 0 if the text is no unit of that kind. */
double ms_label_factor(const char *text, const ms_column *column);

typedef struct {
  char text[32];
} ms_label_word;

/* A word of the text that is a unit of the column's kind, but not its own; empty if none is. */
ms_label_word ms_label_find_other_unit(const char *text, const ms_column *column);

#endif
