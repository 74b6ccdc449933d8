/* The columns of traces.csv. */
#ifndef MS_RECORD_COLUMNS_H
#define MS_RECORD_COLUMNS_H

#include "record/sample.h"

typedef struct ms_trace_row ms_trace_row;

/* Columns that are measured together. One function both names them and fills them in, so a name
 * cannot part from its value. It gives the same columns at every call of a run. */
typedef struct {
  const char *owner;       /* what the manual puts before each name, such as "PROBE." */
  const ms_quantity *rows; /* ended by an empty one */
  void (*put)(ms_trace_row *row, const ms_simulation *simulation);
} ms_column_group;

/* In the order of the file, then NULL. */
const ms_column_group *ms_column_group_at(int index);
/* The wall's figures, which are indices too. */
extern const ms_quantity ms_wall_rows[];

/* Lists the sampler's columns. */
ms_status ms_columns_name(ms_pool *pool, ms_sampler *sampler);
/* Gives every rank a value for each column, from the state. */
ms_status ms_columns_fill(ms_sampler *sampler, double *values);

#endif
