/* What a field, a column or an index says of itself, for the files, the report and the manual. */
#ifndef MS_BASE_QUANTITY_H
#define MS_BASE_QUANTITY_H

typedef struct {
  const char *name;    /* in the files; it ends in the unit, if there is one */
  const char *unit;    /* or "fraction", which a report shows in per cent; or "count"; or "" */
  const char *label;   /* a few words for a plot or a table */
  const char *meaning; /* one line for the manual */
} ms_quantity;

#endif
